//! An answer as CSV, a row a user.

use std::error::Error;

use crate::api::answer::{Answer, Outcome};
use crate::cli::columns::{Cell, UserColumn, user_columns};

pub fn write(answer: Answer<'_>) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut out = csv::Writer::from_writer(Vec::new());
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

/// A comparison has the rows of each scheme in turn, after a column of the scheme's name.
fn tables(answer: Answer<'_>) -> Vec<Vec<UserColumn<'_>>> {
    let Outcome::Comparison(all) = answer.outcome else { return vec![user_columns(answer)] };
    let results = answer.results(all).zip(&all.results).map(|(result, own)| {
        let mut columns = user_columns(result);
        let cells = vec![Cell::Text(own.scheme.name()); columns[0].cells.len()];
        columns.insert(0, UserColumn { name: "scheme", heading: String::new(), cells });
        columns
    });
    results.collect()
}

fn text(cell: Cell<'_>) -> String {
    match cell {
        Cell::Empty => String::new(),
        // A spreadsheet shows what follows an apostrophe as text.
        Cell::Text(text) if starts_a_formula(text) => format!("'{text}"),
        Cell::Text(text) => text.to_owned(),
        // With the same digits as in JSON.
        Cell::Number(number) => serde_json::Value::from(number).to_string(),
        Cell::Integer(number) => number.to_string(),
        Cell::Flag(flag) => flag.to_string(),
    }
}

/// Whether a spreadsheet would run this text. A negative number it only reads.
pub fn starts_a_formula(text: &str) -> bool {
    let is_negative_number = text.strip_prefix('-').is_some_and(|rest| {
        rest.parse::<f64>().is_ok_and(f64::is_finite) && !rest.starts_with(['+', '-'])
    });
    (text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']))
        && !is_negative_number
}
