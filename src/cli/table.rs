//! An answer as a table for a terminal.

use serde_json::Value;

use super::columns::user_columns;
use crate::link_budget::echo::echo;

/// Each single value's pointer, its label and its unit.
const TOTALS: [(&str, &str, &str); 12] = [
    ("/scheme", "scheme", ""),
    ("/relay/x", "best relay x", ""),
    ("/relay/y", "best relay y", ""),
    ("/listen_share", "listening share", ""),
    ("/sum_rate", "sum rate", "bit/s/Hz"),
    ("/direct_sum_rate", "without the relay", "bit/s/Hz"),
    ("/throughput_bps", "throughput", "bit/s"),
    ("/bits_per_joule", "energy efficiency", "bit/J"),
    ("/power_unused", "unused power", "mW"),
    ("/power_price", "price of power", "bit/s/Hz per mW"),
    ("/optimality_gap", "optimality gap", ""),
    ("/loss", "loss", ""),
];

/// The parts of each scheme's answer that a comparison shows, and their headings.
const COMPARED: [(&str, &str); 5] = [
    ("scheme", "scheme"),
    ("sum_rate", "sum rate (bit/s/Hz)"),
    ("loss", "loss"),
    ("power_unused", "unused power (mW)"),
    ("solve_seconds", "time (s)"),
];

pub fn render(answer: &Value) -> String {
    let (columns, below): (Vec<Vec<String>>, Vec<String>) = match answer["results"].as_array() {
        Some(results) => {
            let of_schemes =
                |(name, heading)| column(heading, results.iter().map(|result| &result[name]));
            let skipped = answer["skipped"].as_array().into_iter().flatten();
            let reasons = skipped
                .filter_map(|skipped| Some(format!("skipped: {}", skipped["reason"].as_str()?)));
            (COMPARED.map(of_schemes).into(), reasons.collect())
        }
        None => {
            let shown = user_columns(answer)
                .into_iter()
                .filter_map(|own| Some(column(own.heading?, own.values.iter())));
            let totals = TOTALS.iter().filter_map(|(pointer, label, unit)| {
                Some(
                    format!("{label:<19}{} {unit}", cell(answer.pointer(pointer)?))
                        .trim_end()
                        .to_owned(),
                )
            });
            (shown.collect(), totals.collect())
        }
    };
    let width =
        |column: &Vec<String>| column.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = columns.iter().map(width).collect();
    let rows = (0..columns[0].len()).map(|row| {
        let cells =
            columns.iter().zip(&widths).map(|(column, width)| format!("{:>width$}", column[row]));
        cells.collect::<Vec<_>>().join("  ")
    });
    let gap = (!below.is_empty()).then(String::new);
    rows.chain(gap).chain(below).map(|line| line + "\n").collect()
}

fn column<'a>(heading: &str, values: impl Iterator<Item = &'a Value>) -> Vec<String> {
    [heading.to_owned()].into_iter().chain(values.map(cell)).collect()
}

fn cell(value: &Value) -> String {
    match (value, value.as_f64().filter(|_| value.is_f64())) {
        (Value::String(text), _) => echo(text),
        (Value::Null | Value::Bool(false), _) => "-".to_owned(),
        (Value::Bool(true), _) => "yes".to_owned(),
        (_, Some(0.0)) => "0".to_owned(),
        (_, Some(number)) if (0.01..1e4).contains(&number.abs()) => format!("{number:.4}"),
        (_, Some(number)) => format!("{number:.3e}"),
        _ => value.to_string(),
    }
}
