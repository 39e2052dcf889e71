//! A first pass over the rows, for what only all of them together can tell.

use relay_power_solver::fields::value::Entry;
use relay_power_solver::math::allowance::Allowance;

use super::column::Meaning;
use super::header::{Body, Header};
use super::marks::Marks;
use super::names::Names;
use super::records::trimmed;
use super::subject::Subject;
use super::write::is_our_own_column;
use crate::api::refusal::Unanswered;
use crate::{Field, Value};

pub const CELL_WORK: u64 = 100;

/// The file's decimal marks. It is refused if a quote swallows rows, or a column holds a field of the top.
pub fn survey(
    header: &Header,
    body: &Body<'_>,
    subject: Subject,
    allowance: &Allowance,
) -> Result<Marks, Unanswered> {
    let mut marks = Marks::default();
    let mut of_the_top = fields_of_the_top(header, subject);
    let mut is_filled = vec![false; header.columns.len()];
    let mut records = body.records();
    while records.advance() {
        allowance.spend(records.record.len(), CELL_WORK)?;
        if records.runs_into_rows(header.delimiter, header.columns.len()) {
            let cause = "has a quoted cell that runs into the next rows; close its quote";
            return Err(subject.refuse_line(records.line, cause).into());
        }
        let cells = header.columns.iter().zip(records.record.iter().map(trimmed)).enumerate();
        for (index, (column, cell)) in cells.filter(|(_, (_, cell))| !cell.is_empty()) {
            is_filled[index] = true;
            of_the_top[index].take_if(|field| !could_take(*field, cell));
            if column.field().is_some_and(|field| field != Field::ID) {
                marks.observe(cell, records.line);
            }
        }
    }
    if let Some(index) = (0..is_filled.len()).find(|&at| is_filled[at] && of_the_top[at].is_some())
    {
        let name = of_the_top[index].map_or("", Field::name);
        let cause = format!("holds for the whole request; give it with --set {name}=VALUE");
        return Err(subject
            .refuse_column(header.line, &header.columns[index].heading, &cause)
            .into());
    }
    let commas_are_usual = header.delimiter == b';' && header.columns.len() > 1;
    let checked = marks.check(if commas_are_usual { ',' } else { '.' });
    checked.map_err(|(line, cause)| subject.refuse_line(line, &cause))?;
    Ok(marks)
}

/// For each column that is left out, the field that it names although no row can have that.
fn fields_of_the_top(header: &Header, subject: Subject) -> Vec<Option<Field>> {
    let fields = Field::all().filter(|&field| !subject.takes(field) && !field.is_list());
    let names: Names = fields.map(|field| (field.name(), field)).collect();
    let named = header.columns.iter().map(|column| match names.meaning(&column.heading) {
        _ if column.meaning != Meaning::Unknown || is_our_own_column(&column.heading) => None,
        Some(Meaning::Field(field, _)) => Some(field),
        _ => names.misspelt(&column.heading),
    });
    named.collect()
}

fn could_take(field: Field, cell: &str) -> bool {
    match Value::Text(&cell.replace(',', ".")).entry(field) {
        Ok(Entry::Number(number)) => field.row().range().is_some_and(|range| range.holds(number)),
        entry => entry.is_ok(),
    }
}
