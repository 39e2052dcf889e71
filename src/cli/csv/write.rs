//! An answer as CSV, a row a user.

use std::error::Error;

use serde_json::Value;

use crate::cli::columns::user_columns;

pub fn write(answer: &Value) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut out = csv::Writer::from_writer(Vec::new());
    // A comparison has the rows of each scheme in turn.
    let compared = answer["results"].as_array();
    for (index, result) in
        compared.map_or(std::slice::from_ref(answer), Vec::as_slice).iter().enumerate()
    {
        let (columns, scheme) = (user_columns(result), compared.map(|_| &result["scheme"]));
        if index == 0 {
            out.write_record(
                scheme
                    .map(|_| "scheme")
                    .into_iter()
                    .chain(columns.iter().map(|column| column.name)),
            )?;
        }
        for user in 0..columns[0].values.len() {
            out.write_record(
                scheme
                    .into_iter()
                    .chain(columns.iter().map(|column| &column.values[user]))
                    .map(cell),
            )?;
        }
    }
    Ok(out.into_inner()?)
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        // A spreadsheet shows what follows an apostrophe as text.
        Value::String(text) if starts_a_formula(text) => format!("'{text}"),
        Value::String(text) => text.clone(),
        _ => value.to_string(),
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
