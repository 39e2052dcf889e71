//! An answer as an RFC 7946 FeatureCollection: the destination, the relays, the users and their links.

use relay_power_solver::fields::coordinates::DEGREES;
use relay_power_solver::link_budget::earth::beside;
use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::request::written::Request;
use serde_json::{Map, Value, json};

use crate::api::answer::Answer;
use crate::api::columns::{Datum, cells, user_columns};

/// A longitude and a latitude. A height is above the ground, where GeoJSON's is above the ellipsoid.
type Place = [f64; 2];

/// Whether a request's positions are in degrees, as GeoJSON needs.
pub fn suits(request: &Request) -> bool {
    [request].into_iter().chain(&request.relays).any(|part| part.builder.coordinates().are_degrees)
}

pub fn collection(answer: Answer<'_>) -> Value {
    let builder = &answer.request.builder;
    let relays = answer.relay_positions();
    let on_ground = |relay: usize| relays[relay].map(|[lon, lat, _]| [lon, lat]);
    let totals = answer.parts().into_iter().filter(|part| !part.value.is_column());
    let totals = totals.map(|part| (part.about.name, cells(part.value, 0)[0]));
    let destination = builder.position(None, DEGREES.destination);
    let mut features = vec![feature("destination", destination.map(point), totals)];

    for (relay, position) in relays.iter().enumerate() {
        let mut properties = names_of_relay(answer, relay, "id");
        properties.extend(position.map(|[.., height]| ("z", Datum::Number(height))));
        let outputs = answer.outcome.relay_outputs(relay).into_iter();
        properties.extend(outputs.filter_map(|(name, output)| Some((name, cells(output?, 0)[0]))));
        features.push(feature("relay", on_ground(relay).map(point), properties));
    }
    let columns = user_columns(answer);
    let mut links = Vec::new();
    for user in 0..builder.users() {
        let relay = relay_of(answer, user);
        let mut properties: Vec<_> =
            columns.iter().map(|column| (column.name, column.cells[user])).collect();
        properties
            .extend(relay.into_iter().flat_map(|relay| names_of_relay(answer, relay, "relay_id")));
        let place = builder.position(Some(user), DEGREES.source);
        if let Some((from, to)) = place.zip(relay.and_then(on_ground)) {
            links.push(feature("link", Some(line(from, to)), properties.clone()));
        }
        features.push(feature("user", place.map(point), properties));
    }
    features.extend(links);
    json!({"type": "FeatureCollection", "features": features})
}

fn relay_of(answer: Answer<'_>, user: usize) -> Option<usize> {
    match answer.outcome {
        Outcome::Placement(found) => (found.allocation.power()[user] > 0.0).then_some(0),
        outcome => outcome.assignment()?.relay_index[user],
    }
}

/// Its index, and its id under this name if it has one.
fn names_of_relay<'a>(
    answer: Answer<'a>,
    relay: usize,
    id_as: &'static str,
) -> Vec<(&'static str, Datum<'a>)> {
    let id = answer.outcome.assignment().and_then(|found| found.relays[relay].id.as_ref());
    let id = id.map(|id| (id_as, Datum::of_id(Some(id))));
    [("relay_index", Datum::Integer(relay as i128))].into_iter().chain(id).collect()
}

/// What has no position has a geometry of `null`.
fn feature<'a>(
    kind: &str,
    geometry: Option<Value>,
    properties: impl IntoIterator<Item = (&'static str, Datum<'a>)>,
) -> Value {
    let value = |datum| match datum {
        Datum::Empty => Value::Null,
        Datum::Number(number) => json!(number),
        Datum::Integer(number) => json!(number),
        Datum::Text(text) => json!(text),
        Datum::Flag(flag) => json!(flag),
    };
    let mut properties: Map<String, Value> =
        properties.into_iter().map(|(name, datum)| (name.to_owned(), value(datum))).collect();
    properties.insert("kind".to_owned(), json!(kind));
    json!({"type": "Feature", "geometry": geometry, "properties": properties})
}

fn point(at: Place) -> Value {
    json!({"type": "Point", "coordinates": at})
}

/// A line across the date line is cut there, or it would go round the earth.
fn line(from: Place, to: Place) -> Value {
    let unbroken = beside(from[0], to[0]);
    if unbroken == to[0] {
        return json!({"type": "LineString", "coordinates": [from, to]});
    }
    let edge = 180f64.copysign(from[0]);
    let part = if unbroken == from[0] { 0.0 } else { (edge - from[0]) / (unbroken - from[0]) };
    let latitude = from[1] + part * (to[1] - from[1]);
    json!({"type": "MultiLineString", "coordinates": [[from, [edge, latitude]], [[-edge, latitude], to]]})
}
