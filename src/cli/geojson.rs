//! An answer as an RFC 7946 FeatureCollection: the destination, the relays, the users and their links.

use std::collections::BTreeMap;

use relay_power_solver::fields::coordinates::DEGREES;
use relay_power_solver::link_budget::earth::beside;
use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::request::written::Request;
use serde::{Serialize, Serializer};

use crate::api::answer::Answer;
use crate::api::columns::{Datum, UserColumn, cells, user_columns};

/// A longitude and a latitude. A height is above the ground, where GeoJSON's is above the ellipsoid.
type Place = [f64; 2];
type Properties<'a> = BTreeMap<&'static str, Datum<'a>>;

#[derive(Serialize)]
#[serde(tag = "type", rename = "FeatureCollection")]
pub struct Collection<'a> {
    features: Features<'a>,
}

/// Each is made as it is written, since all of them would take many times the memory of the answer.
struct Features<'a> {
    answer: Answer<'a>,
    relays: Vec<Option<[f64; 3]>>,
    columns: Vec<UserColumn<'a>>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    /// Without one, a GIS takes a user's `id` for the feature's key, and renumbers those that repeat.
    id: usize,
    geometry: Option<Geometry>,
    properties: Properties<'a>,
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Place),
    LineString([Place; 2]),
    MultiLineString([[Place; 2]; 2]),
}

/// Whether a request's positions are in degrees, as GeoJSON needs.
pub fn suits(request: &Request) -> bool {
    [request].into_iter().chain(&request.relays).any(|part| part.builder.coordinates().are_degrees)
}

impl<'a> Collection<'a> {
    pub fn of(answer: Answer<'a>) -> Self {
        let relays = answer.relay_positions();
        Self { features: Features { answer, relays, columns: user_columns(answer) } }
    }
}

impl Serialize for Features<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let users = 0..self.answer.request.builder.users();
        let all = [self.destination()]
            .into_iter()
            .chain((0..self.relays.len()).map(|relay| self.relay(relay)))
            .chain(users.clone().map(|user| self.user(user)))
            .chain(users.filter_map(|user| self.link(user)));
        serializer.collect_seq((1..).zip(all).map(|(id, feature)| Feature { id, ..feature }))
    }
}

impl<'a> Features<'a> {
    fn destination(&self) -> Feature<'a> {
        let totals = self.answer.parts().into_iter().filter(|part| !part.value.is_column());
        let totals = totals.map(|part| (part.about.name, cells(part.value, 0)[0]));
        let place = self.answer.request.builder.position(None, DEGREES.destination);
        Feature::new("destination", place.map(Geometry::Point), totals.collect())
    }

    fn relay(&self, relay: usize) -> Feature<'a> {
        let mut properties = self.names_of_relay(relay, "id");
        properties.extend(self.relays[relay].map(|[.., height]| ("z", Datum::Number(height))));
        let outputs = self.answer.outcome.relay_outputs(relay).into_iter();
        properties.extend(outputs.filter_map(|(name, output)| Some((name, cells(output?, 0)[0]))));
        Feature::new("relay", self.place_of_relay(relay).map(Geometry::Point), properties)
    }

    fn user(&self, user: usize) -> Feature<'a> {
        let point = self.place_of_user(user).map(Geometry::Point);
        Feature::new("user", point, self.properties_of_user(user))
    }

    fn link(&self, user: usize) -> Option<Feature<'a>> {
        let line = line(self.place_of_user(user)?, self.place_of_relay(self.relay_of(user)?)?);
        Some(Feature::new("link", Some(line), self.properties_of_user(user)))
    }

    fn properties_of_user(&self, user: usize) -> Properties<'a> {
        let of_relay = self.relay_of(user).map(|relay| self.names_of_relay(relay, "relay_id"));
        let mut properties = of_relay.unwrap_or_default();
        properties.extend(self.columns.iter().map(|column| (column.name, column.cells[user])));
        properties
    }

    /// Its index, and its id under this name if it has one.
    fn names_of_relay(&self, relay: usize, id_as: &'static str) -> Properties<'a> {
        let id = self.answer.outcome.assignment().and_then(|found| found.relays[relay].id.as_ref());
        let id = id.map(|id| (id_as, Datum::of_id(Some(id))));
        [("relay_index", Datum::Integer(relay as i128))].into_iter().chain(id).collect()
    }

    fn relay_of(&self, user: usize) -> Option<usize> {
        match self.answer.outcome {
            Outcome::Placement(found) => (found.allocation.power()[user] > 0.0).then_some(0),
            outcome => outcome.assignment()?.relay_index[user],
        }
    }

    fn place_of_user(&self, user: usize) -> Option<Place> {
        self.answer.request.builder.position(Some(user), DEGREES.source)
    }

    fn place_of_relay(&self, relay: usize) -> Option<Place> {
        self.relays[relay].map(|[lon, lat, _]| [lon, lat])
    }
}

impl<'a> Feature<'a> {
    fn new(kind: &'static str, geometry: Option<Geometry>, mut properties: Properties<'a>) -> Self {
        properties.insert("kind", Datum::Text(kind));
        Self { id: 0, geometry, properties }
    }
}

/// A line across the date line is cut there, or it would go round the earth.
fn line(from: Place, to: Place) -> Geometry {
    let unbroken = beside(from[0], to[0]);
    if unbroken == to[0] {
        return Geometry::LineString([from, to]);
    }
    let edge = 180f64.copysign(from[0]);
    let part = if unbroken == from[0] { 0.0 } else { (edge - from[0]) / (unbroken - from[0]) };
    let latitude = from[1] + part * (to[1] - from[1]);
    Geometry::MultiLineString([[from, [edge, latitude]], [[-edge, latitude], to]])
}
