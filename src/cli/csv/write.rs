//! An answer as CSV, a row a user.

use std::error::Error;

use relay_power_solver::request::outcome::Outcome;

use super::formulas::guarded;
use crate::api::answer::Answer;
use crate::cli::columns::{Datum, UserColumn, user_columns};

pub fn write(answer: Answer<'_>) -> Result<Vec<u8>, Box<dyn Error>> {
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
    Ok(out.into_inner()?)
}

fn tables(answer: Answer<'_>) -> Vec<Vec<UserColumn<'_>>> {
    let for_all = |name, cell| UserColumn {
        name,
        heading: String::new(),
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
            let names = if found.in_degrees {
                ["relay_lon", "relay_lat", "relay_z"]
            } else {
                ["relay_x", "relay_y", "relay_z"]
            };
            columns.extend(
                names
                    .into_iter()
                    .zip(found.relay)
                    .map(|(name, at)| for_all(name, Datum::Number(at))),
            );
        }
        Outcome::Assignment(found) if found.relays.iter().any(|relay| relay.id.is_some()) => {
            let id = |index: &Option<usize>| {
                Datum::of_id(index.and_then(|at| found.relays[at].id.as_ref()))
            };
            let cells = found.relay_index.iter().map(id).collect();
            columns.push(UserColumn { name: "relay_id", heading: String::new(), cells });
        }
        _ => {}
    }
    vec![columns]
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
