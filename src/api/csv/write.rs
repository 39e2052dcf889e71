//! An answer as CSV, a row a user.

use relay_power_solver::request::outcome::Outcome;

use super::formulas::guarded;
use crate::api::answer::Answer;
use crate::api::columns::{Datum, UserColumn, user_columns};
use crate::{Assignment, Cover, Field, ProblemBuilder};

pub fn write(answer: Answer<'_>) -> Vec<u8> {
    rows(answer).expect("the rows are of one length, and go to memory")
}

fn rows(answer: Answer<'_>) -> csv::Result<Vec<u8>> {
    // Only an id can need quotes, and it brings its own.
    let mut out =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Never).from_writer(Vec::new());
    for (index, columns) in tables(answer).iter().enumerate() {
        if index == 0 {
            out.write_record(columns.iter().map(|column| column.name))?;
        }
        for user in 0..columns[0].cells.len() {
            out.write_record(columns.iter().map(|column| text(column.cells[user])))?;
        }
    }
    Ok(out.into_inner().map_err(|error| error.into_error())?)
}

fn tables(answer: Answer<'_>) -> Vec<Vec<UserColumn<'_>>> {
    let for_all = |name, cell| UserColumn {
        name,
        about: None,
        cells: vec![cell; answer.request.builder.users()],
    };
    let mut columns = user_columns(answer);
    match answer.outcome {
        // Each scheme's rows in turn, after a column of its name.
        Outcome::Comparison(all) => {
            let results = answer.results(all).zip(&all.results).map(|(result, compared)| {
                [for_all("scheme", Datum::Text(compared.scheme.name()))]
                    .into_iter()
                    .chain(user_columns(result))
                    .collect()
            });
            return results.collect();
        }
        Outcome::Placement(found) => {
            let names = position_names(found.in_degrees);
            columns.extend(
                names
                    .into_iter()
                    .zip(found.relay)
                    .map(|(name, at)| for_all(name, Datum::Number(at))),
            );
        }
        Outcome::Assignment(found) => columns.extend(relay_ids(found)),
        Outcome::Cover(found) => {
            columns.extend(relay_ids(&found.assignment));
            columns.extend(site_columns(found));
            columns.extend(places_and_floors(&answer.request.builder));
        }
        _ => {}
    }
    vec![columns]
}

/// Whether we write such a column, among those that have the name of a field of the top.
pub fn is_our_own_column(heading: &str) -> bool {
    let mut positions = [true, false].into_iter().flat_map(position_names);
    ["scheme", "relay_id"].contains(&heading) || positions.any(|name| name == heading)
}

fn position_names(in_degrees: bool) -> [&'static str; 3] {
    if in_degrees {
        ["relay_lon", "relay_lat", "relay_z"]
    } else {
        ["relay_x", "relay_y", "relay_z"]
    }
}

/// A column with something of each user's relay.
fn of_each_users_relay<'a>(
    found: &Assignment,
    name: &'static str,
    cell: impl Fn(usize) -> Datum<'a>,
) -> UserColumn<'a> {
    let cells = found.relay_index.iter().map(|relay| relay.map_or(Datum::Empty, &cell)).collect();
    UserColumn { name, about: None, cells }
}

fn relay_ids(found: &Assignment) -> Option<UserColumn<'_>> {
    let id = |relay: usize| Datum::of_id(found.relays[relay].id.as_ref());
    let has_ids = found.relays.iter().any(|relay| relay.id.is_some());
    has_ids.then(|| of_each_users_relay(found, "relay_id", id))
}

fn site_columns(Cover { assignment, sites, in_degrees, .. }: &Cover) -> Vec<UserColumn<'_>> {
    let mut columns = Vec::new();
    if sites.iter().any(|site| site.index.is_some()) {
        let index =
            |relay: usize| sites[relay].index.map_or(Datum::Empty, |at| Datum::Integer(at as i128));
        columns.push(of_each_users_relay(assignment, "relay_site", index));
    }
    if sites.iter().any(|site| site.position.is_some()) {
        for (axis, name) in position_names(*in_degrees).into_iter().enumerate() {
            let coordinate = |relay: usize| {
                sites[relay].position.map_or(Datum::Empty, |at| Datum::Number(at[axis]))
            };
            columns.push(of_each_users_relay(assignment, name, coordinate));
        }
    }
    columns
}

/// Each user's position and floor as they were given, so that a plan can be read without its input.
fn places_and_floors(builder: &ProblemBuilder) -> impl Iterator<Item = UserColumn<'_>> {
    let [east, north, _] = builder.coordinates().source;
    let fields = [east, north, Field::MIN_RATE, Field::MIN_RATE_BPS];
    fields.into_iter().filter(|&field| builder.has(field)).map(|field| {
        let cell = |user| builder.number_for_user(user, field).map_or(Datum::Empty, Datum::of);
        let cells = (0..builder.users()).map(cell).collect();
        UserColumn { name: field.name(), about: None, cells }
    })
}

fn text(cell: Datum<'_>) -> String {
    match cell {
        Datum::Empty => String::new(),
        Datum::Text(text) => guarded(text),
        // With the same digits as in JSON.
        Datum::Number(number) => serde_json::Value::from(number).to_string(),
        Datum::Integer(number) => number.to_string(),
        Datum::Flag(flag) => flag.to_string(),
    }
}
