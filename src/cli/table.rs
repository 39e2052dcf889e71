//! An answer as a table for a terminal.

use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::study::assign::answer::ASSIGNED_RELAY;
use relay_power_solver::text::echo;

use super::columns::{Datum, best_place, cells, heading, user_columns};
use crate::api::answer::Answer;
use crate::{Assignment, Comparison};

/// Each column's heading and cells.
type Columns = Vec<Vec<String>>;

pub fn render(answer: Answer<'_>) -> String {
    let (columns, below): (_, Vec<String>) = match answer.outcome {
        Outcome::Comparison(all) => {
            let reasons = all.skipped.iter().map(|(_, reason)| format!("skipped: {reason}"));
            (of_schemes(answer, all), reasons.collect())
        }
        _ => (of_users(answer), totals(answer)),
    };
    let mut blocks = vec![aligned(&columns)];
    if let Some(found) = answer.outcome.assignment() {
        blocks.push(aligned(&of_relays(found)));
    }
    blocks.extend((!below.is_empty()).then(|| below.join("\n") + "\n"));
    blocks.join("\n")
}

fn aligned(columns: &Columns) -> String {
    let width =
        |column: &Vec<String>| column.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = columns.iter().map(width).collect();
    let line = |row: usize| {
        let cells =
            columns.iter().zip(&widths).map(|(column, width)| format!("{:>width$}", column[row]));
        cells.collect::<Vec<_>>().join("  ") + "\n"
    };
    (0..columns[0].len()).map(line).collect()
}

fn of_relays<'a>(found: &'a Assignment) -> Columns {
    let column = |heading: String, cell: &dyn Fn(usize) -> Datum<'a>| {
        [heading].into_iter().chain((0..found.relays.len()).map(cell).map(text)).collect()
    };
    let mut columns: Columns =
        vec![column("relay".to_owned(), &|index| Datum::Integer(index as i128))];
    if found.relays.iter().any(|relay| relay.id.is_some()) {
        columns
            .push(column("id".to_owned(), &|index| Datum::of_id(found.relays[index].id.as_ref())));
    }
    for row in
        ASSIGNED_RELAY.iter().filter(|row| found.relays.iter().any(|relay| row.of(relay).is_some()))
    {
        let cell = |index: usize| {
            row.of(&found.relays[index]).map_or(Datum::Empty, |output| cells(output, 0)[0])
        };
        columns.push(column(heading(&row.about), &cell));
    }
    columns
}

fn of_users(answer: Answer<'_>) -> Columns {
    let shown = user_columns(answer).into_iter().filter(|column| !column.heading.is_empty());
    shown
        .map(|column| {
            [column.heading].into_iter().chain(column.cells.into_iter().map(text)).collect()
        })
        .collect()
}

/// The schemes of one comparison all have the same outputs among those that are compared.
fn of_schemes(answer: Answer<'_>, all: &Comparison) -> Columns {
    let mut columns = Columns::new();
    for result in answer.results(all) {
        for (index, part) in result.parts().iter().filter(|part| part.about.is_compared).enumerate()
        {
            if index == columns.len() {
                columns.push(vec![heading(part.about)]);
            }
            columns[index].extend(cells(part.value, 0).into_iter().map(text));
        }
    }
    columns
}

fn totals(answer: Answer<'_>) -> Vec<String> {
    let line = |label: &str, value: String, unit: &str| {
        format!("{label:<19}{value} {unit}").trim_end().to_owned()
    };
    let singles = answer.parts().into_iter().filter(|part| !part.value.is_column());
    let mut lines: Vec<String> = singles
        .map(|part| line(part.about.label, text(cells(part.value, 0)[0]), part.about.unit))
        .collect();
    if let Outcome::Placement(found) = answer.outcome {
        lines.splice(
            1..1,
            best_place(found).map(|(axis, at)| line(&format!("best relay {axis}"), at, "")),
        );
    }
    lines
}

fn text(cell: Datum<'_>) -> String {
    match cell {
        Datum::Text(text) => echo(text),
        Datum::Empty | Datum::Flag(false) => "-".to_owned(),
        Datum::Flag(true) => "yes".to_owned(),
        Datum::Integer(number) => number.to_string(),
        Datum::Number(0.0) => "0".to_owned(),
        Datum::Number(number) if (0.01..1e4).contains(&number.abs()) => format!("{number:.4}"),
        Datum::Number(number) => format!("{number:.3e}"),
    }
}
