//! Puts each row's cells into the request.

use csv::StringRecord;
use relay_power_solver::fields::value::{Entry, mismatch};
use relay_power_solver::problem::error::{Location, MAX_FAULTS};
use relay_power_solver::request::census::Rules;
use relay_power_solver::request::written::{Layout, Request};
use relay_power_solver::text::echo;

use super::column::{Column, Meaning};
use super::formulas;
use super::marks::Marks;
use super::records::trimmed;
use super::subject::Subject;
use crate::api::refusal::Refusal;
use crate::{Error, Fault, Field, Value};

/// How R, databases, MATLAB and data frames write an empty cell.
const NOT_GIVEN: [&str; 7] = ["", "NA", "N/A", "null", "None", "NaN", "<NA>"];
/// In a link's column, these may once have been an infinity.
const LOST_NUMBERS: [&str; 2] = ["null", "NaN"];
/// How a spreadsheet's row of sums begins. Its numbers would pass for a user's.
const SUMMARIES: [&str; 9] =
    ["total", "totals", "subtotal", "grand total", "sum", "average", "avg", "mean", "median"];

pub struct Rows<'a> {
    columns: &'a [Column],
    marks: Marks,
    subject: Subject,
    request: &'a mut Request,
    /// Each row's line.
    lines: Vec<u64>,
    power: Vec<f64>,
    faults: Vec<Fault>,
}

impl<'a> Rows<'a> {
    pub fn new(
        columns: &'a [Column],
        marks: Marks,
        subject: Subject,
        request: &'a mut Request,
    ) -> Self {
        let (lines, power, faults) = Default::default();
        Self { columns, marks, subject, request, lines, power, faults }
    }

    /// Returns how many there now are.
    pub fn add(&mut self, record: &StringRecord, line: u64) -> Result<usize, Refusal> {
        let columns = self.columns;
        let mut filled =
            record.iter().map(trimmed).enumerate().filter(|(_, cell)| !cell.is_empty());
        let is_index = |at: usize| columns.get(at).is_some_and(|c| c.meaning == Meaning::Index);
        if filled.clone().all(|(at, _)| is_index(at)) {
            return Ok(self.lines.len());
        }
        let is_unnamed =
            |at: usize| !is_index(at) && columns.get(at).is_none_or(|c| c.heading.is_empty());
        if let Some((index, cell)) = filled.clone().find(|&(at, _)| is_unnamed(at)) {
            let cause = format!(
                "has `{}` in column {}, which has no name in the header; a decimal comma needs quotes, or semicolons between the cells",
                echo(cell),
                index + 1
            );
            return Err(self.subject.refuse_line(line, &cause));
        }
        if let Some((_, label)) = filled.next()
            && SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(label.trim_end_matches(':')))
        {
            let cause = format!(
                "begins with `{label}`, so it looks like a summary and not a {}; delete it, or give it another name",
                self.subject.noun()
            );
            return Err(self.subject.refuse_line(line, &cause));
        }
        let row = self.lines.len();
        self.lines.push(line);
        self.subject.add(self.request, line);
        for (index, column) in columns.iter().enumerate() {
            let cell = record.get(index).map_or("", trimmed);
            if let Err(Error::Invalid { faults, .. }) = self.set(row, column, cell)
                && self.faults.len() < MAX_FAULTS
            {
                self.faults.extend(faults);
            }
        }
        Ok(self.lines.len())
    }

    fn set(&mut self, row: usize, column: &Column, cell: &str) -> Result<(), Error> {
        let Some(field) = column.field() else { return Ok(()) };
        if field == Field::ID {
            return self.subject.set(self.request, row, field, id(&formulas::unguarded(cell)));
        }
        let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
        let number = column.number(cell, &self.marks);
        let value = if is_among(&NOT_GIVEN) { Value::Unset } else { Value::Text(&number) };
        if field == Field::POWER {
            let power = value.entry(field).and_then(|entry| match entry {
                Entry::Number(power) => Ok(power),
                _ => Err(mismatch(field, "an empty cell")),
            });
            self.power
                .push(power.map_err(|cause| Location { user: Some(row), field }.fault(cause))?);
        } else if value == Value::Unset
            && !is_among(&LOST_NUMBERS)
            && self.subject != Subject::Relays
        {
            self.request.builder.leave_out(row, field);
        } else {
            self.subject.set(self.request, row, field, value)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), Refusal> {
        let Self { subject, request, lines, power, faults, .. } = self;
        if subject != Subject::Relays {
            request.add_rows(lines.len());
            request.count_users(Rules::JSON);
            request.layout = Layout::Lines(lines);
        }
        let outcome = Error::check(faults).and_then(|()| match power.is_empty() {
            true => Ok(()),
            false => request.builder.set_column(Field::POWER, &power).map(drop),
        });
        outcome.map_err(|error| Refusal::from(request.explain(&error)))
    }
}

/// An integer stays one if it is written as we would write it back.
fn id(cell: &str) -> Value<'_> {
    match cell.parse::<i64>() {
        _ if cell.is_empty() => Value::Unset,
        Ok(number) if number.to_string() == cell => number.into(),
        _ => Value::Text(cell),
    }
}
