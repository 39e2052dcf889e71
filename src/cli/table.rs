//! An answer as a table for a terminal.

use relay_power_solver::problem::output::{About, Measure, OutputPart};
use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::study::assign::answer::ASSIGNED_RELAY;
use relay_power_solver::text::{echo, short};

use super::words::{self, RateUnit};
use crate::api::answer::Answer;
use crate::api::columns::{Datum, UserColumn, best_place, cells, coordinate, user_columns};
use crate::{Assignment, Comparison, Cover, Field, Output, ProblemBuilder};

/// A heading, and then the cells.
type Column = Vec<String>;

pub fn render(answer: Answer<'_>) -> String {
    let (columns, below): (_, Vec<String>) = match answer.outcome {
        Outcome::Comparison(all) => {
            let reasons = all.skipped.iter().map(|(_, reason)| format!("skipped: {reason}"));
            (of_schemes(answer, all), reasons.collect())
        }
        _ => (of_users(answer), totals(answer)),
    };
    let mut blocks = vec![aligned(&columns)];
    if let Some(found) = answer.outcome.assignment().filter(|found| !found.relays.is_empty()) {
        blocks.push(aligned(&of_relays(answer, found)));
    }
    blocks.extend((!below.is_empty()).then(|| below.join("\n") + "\n"));
    blocks.join("\n")
}

fn aligned(columns: &[Column]) -> String {
    let width = |column: &Column| column.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = columns.iter().map(width).collect();
    let line = |row: usize| {
        let cells =
            columns.iter().zip(&widths).map(|(column, width)| format!("{:>width$}", column[row]));
        cells.collect::<Vec<_>>().join("  ") + "\n"
    };
    (0..columns[0].len()).map(line).collect()
}

fn column(label: &str, unit: &str, cells: impl Iterator<Item = String>) -> Column {
    let heading = if unit.is_empty() { label.to_owned() } else { format!("{label} ({unit})") };
    [heading].into_iter().chain(cells).collect()
}

/// Where a bandwidth is given every rate is shown in bit/s, so none is shown twice.
fn is_shown(about: &About, builder: &ProblemBuilder) -> bool {
    let is_repeated = about.measure == Measure::RateInBps && builder.given_bandwidth_hz().is_some();
    let misleads = about.needs_given_subchannels && builder.has(Field::TOTAL_SUBCHANNELS);
    !(about.label.is_empty() || is_repeated || misleads)
}

fn of_output(about: &About, cells: &[Datum<'_>], answer: Answer<'_>) -> Column {
    let builder = &answer.request.builder;
    let cells = cells.iter().copied();
    match (about.measure, answer.outcome.assignment()) {
        (Measure::Rate, _) if builder.given_bandwidth_hz().is_some() => {
            let rate = |cell| if let Datum::Number(rate) = cell { Some(rate) } else { None };
            // A column keeps the smaller unit up to ten of the larger, so that its low rates stay readable.
            let unit =
                RateUnit::of(builder, 0.1 * cells.clone().filter_map(rate).fold(0.0, f64::max));
            let shown = |cell| {
                rate(cell).map_or_else(|| text(cell), |rate| format!("{:.2}", rate * unit.factor))
            };
            column(about.label, unit.name, cells.map(shown))
        }
        (Measure::Relay, Some(found)) => {
            let named = |cell| match cell {
                Datum::Integer(index) => {
                    words::name(found.relays[index as usize].id.as_ref(), index as usize)
                }
                none => text(none),
            };
            column(about.label, about.unit, cells.map(named))
        }
        _ => column(about.label, about.unit, cells.map(text)),
    }
}

fn of_users(answer: Answer<'_>) -> Vec<Column> {
    let shown = |UserColumn { name, about, cells }| match about {
        Some(about) => {
            is_shown(about, &answer.request.builder).then(|| of_output(about, &cells, answer))
        }
        None => Some(column(name, "", cells.into_iter().map(text))),
    };
    user_columns(answer).into_iter().filter_map(shown).collect()
}

fn of_relays(answer: Answer<'_>, found: &Assignment) -> Vec<Column> {
    let relays = found.relays.iter();
    let names =
        relays.clone().enumerate().map(|(index, relay)| words::name(relay.id.as_ref(), index));
    let mut columns = vec![column("relay", "", names)];
    if let Outcome::Cover(found) = answer.outcome {
        columns.extend(of_sites(found));
    }
    for row in
        ASSIGNED_RELAY.iter().filter(|row| relays.clone().any(|relay| row.of(relay).is_some()))
    {
        let cell = |relay| row.of(relay).map_or(Datum::Empty, |output| cells(output, 0)[0]);
        columns.push(of_output(&row.about, &relays.clone().map(cell).collect::<Vec<_>>(), answer));
    }
    let unmet = words::unmet_by_relay(found);
    if unmet.iter().any(|&count| count > 0) {
        columns.push(column("unmet", "", unmet.iter().map(usize::to_string)));
    }
    columns
}

/// Each site's index, then its two coordinates on the ground, and its height.
fn of_sites(found: &Cover) -> Vec<Column> {
    let rows: Vec<_> = (0..found.sites.len()).map(|relay| found.site_outputs(relay)).collect();
    let is_on_ground = [false, true, true, false];
    let of_place = |place: usize| {
        let cell = |row: &[(&str, Option<Output<'_>>); 4]| match row[place].1 {
            Some(Output::Number(at)) if is_on_ground[place] => coordinate(at, found.in_degrees),
            Some(Output::Number(height)) => short(height),
            other => text(other.map_or(Datum::Empty, |output| cells(output, 0)[0])),
        };
        let (name, _) = rows.iter().map(|row| row[place]).find(|(_, output)| output.is_some())?;
        Some(column(name, "", rows.iter().map(cell)))
    };
    (0..is_on_ground.len()).filter_map(of_place).collect()
}

/// The schemes of one comparison all have the same outputs among those that are compared.
fn of_schemes(answer: Answer<'_>, all: &Comparison) -> Vec<Column> {
    let mut columns: Vec<(&About, Vec<Datum<'_>>)> = Vec::new();
    for result in answer.results(all) {
        let compared = result.parts().into_iter().filter(|part| part.about.is_compared);
        for (index, part) in compared.enumerate() {
            if index == columns.len() {
                columns.push((part.about, Vec::new()));
            }
            columns[index].1.extend(cells(part.value, 0));
        }
    }
    columns.iter().map(|(about, cells)| of_output(about, cells, answer)).collect()
}

fn totals(answer: Answer<'_>) -> Vec<String> {
    let builder = &answer.request.builder;
    let line = |label: &str, value: String| format!("{label:<19}{value}").trim_end().to_owned();
    let value = |OutputPart { about, value }: OutputPart<'_>| match (about.measure, value) {
        (Measure::Rate, Output::Number(rate)) if builder.given_bandwidth_hz().is_some() => {
            words::rate(builder, rate)
        }
        (Measure::RateInBps, Output::Number(bps)) => RateUnit::per_second(1.0, bps).show(bps),
        _ => format!("{} {}", text(cells(value, 0)[0]), about.unit),
    };
    let singles = answer
        .parts()
        .into_iter()
        .filter(|part| !part.value.is_column() && is_shown(part.about, builder));
    let mut lines: Vec<String> = singles.map(|part| line(part.about.label, value(part))).collect();
    // What was asked for comes last, where the terminal ends.
    if matches!(answer.outcome, Outcome::Placement(_) | Outcome::Assignment(_) | Outcome::Cover(_))
    {
        lines.extend(words::lowest_rate(answer).map(|lowest| line("lowest rate", lowest)));
    }
    lines.extend(words::floors_met(answer).map(|met| line("floors", met + " met")));
    match answer.outcome {
        Outcome::Placement(found) => {
            lines.extend(
                best_place(found).map(|(axis, at)| line(&format!("best relay {axis}"), at)),
            );
        }
        Outcome::Cover(found) => {
            lines.push(line("spectrum", words::spectrum(builder)));
            lines.push(line("relays", format!("{}, {}", found.sites.len(), words::proof(found))));
        }
        _ => {}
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
