//! An allocation as a table for a terminal.

use serde_json::Value;

use crate::api::echo::echo;

/// Each vector of the answer, and its heading.
const COLUMNS: [(&str, &str); 5] = [
    ("id", "id"),
    ("power", "power (mW)"),
    ("power_dbm", "power (dBm)"),
    ("rate", "rate (bit/s/Hz)"),
    ("status", "status"),
];

/// Each single value, its label and its unit.
const TOTALS: [(&str, &str, &str); 7] = [
    ("scheme", "scheme", ""),
    ("sum_rate", "sum rate", "bit/s/Hz"),
    ("direct_sum_rate", "without the relay", "bit/s/Hz"),
    ("throughput_bps", "throughput", "bit/s"),
    ("power_unused", "unused power", "mW"),
    ("power_price", "price of power", "bit/s/Hz per mW"),
    ("optimality_gap", "optimality gap", ""),
];

pub fn render(answer: &Value) -> String {
    let users = answer["power"].as_array().map_or(0, Vec::len);
    let column = |heading: &str, cells: Vec<String>| [vec![heading.to_owned()], cells].concat();
    let mut columns = vec![column("user", (0..users).map(|user| user.to_string()).collect())];
    for (name, heading) in COLUMNS {
        columns.extend(
            answer[name]
                .as_array()
                .map(|values| column(heading, values.iter().map(cell).collect())),
        );
    }
    let width =
        |column: &Vec<String>| column.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = columns.iter().map(width).collect();

    let rows = (0..=users).map(|row| {
        let cells =
            columns.iter().zip(&widths).map(|(column, width)| format!("{:>width$}", column[row]));
        cells.collect::<Vec<_>>().join("  ")
    });
    let totals = TOTALS.iter().filter_map(|(name, label, unit)| {
        Some(format!("{label:<19}{} {unit}", cell(answer.get(name)?)).trim_end().to_owned())
    });
    rows.chain([String::new()]).chain(totals).map(|line| line + "\n").collect()
}

fn cell(value: &Value) -> String {
    match (value, value.as_f64().filter(|_| value.is_f64())) {
        (Value::String(text), _) => echo(text),
        (Value::Null, _) => "-".to_owned(),
        (_, Some(0.0)) => "0".to_owned(),
        (_, Some(number)) if (0.01..1e6).contains(&number.abs()) => format!("{number:.4}"),
        (_, Some(number)) => format!("{number:.3e}"),
        _ => value.to_string(),
    }
}
