//! Users or relays from a CSV file, as people save them.

use relay_power_solver::link_budget::relay::{MOST_SITES, not_one_to};
use relay_power_solver::problem::warning::WarningKind;
use relay_power_solver::request::written::Request;
use relay_power_solver::text::echo;

use super::column::Column;
use super::header;
use super::headings::{Headings, Wishes};
use super::records::{LINE_ENDS, is_comment};
use super::review;
use super::rows::Rows;
use super::subject::Subject;
use super::survey::{CELL_WORK, survey};
use super::text::{self, PLAIN_JSON, Text};
use crate::api::job::Job;
use crate::api::refusal::{Refusal, Unanswered};
use crate::{Field, Id};

/// Replaces the request's users, or its relays, and returns the file's columns.
pub fn read(
    bytes: &[u8],
    subject: Subject,
    wishes: &Wishes,
    Job { limits, allowance, .. }: &Job<'_>,
    request: &mut Request,
) -> Result<Vec<Column>, Unanswered> {
    let Text { text, guessed } =
        text::decode(bytes).map_err(|cause| subject.refuse(format!("the file {cause}")))?;
    let headings = Headings::new(subject, wishes);
    let found = header::find(&text, &headings, allowance)?;
    let (mut header, body) = found.ok_or_else(|| no_header(&text, subject))?;
    review::mark_spares(&mut header.columns, subject);
    for (index, column) in header.columns.iter().enumerate() {
        if let Some(cause) = review::fault(column, &header.columns[..index], &headings.own) {
            return Err(subject.refuse_column(header.line, &column.heading, &cause).into());
        }
    }
    let marks = survey(&header, &body, subject, allowance)?;

    if let Some(detail) = review::left_out(&header.columns, subject) {
        subject.warn(request, WarningKind::Unused, detail);
    }
    if subject.clear(request) {
        let noun = subject.noun();
        let detail = format!("the request's own {noun}s are replaced by those of the CSV file");
        subject.warn(request, WarningKind::Unused, detail);
    }
    let mut rows = Rows::new(&header.columns, marks, subject, request);
    let mut records = body.records();
    while records.advance() {
        allowance.spend(records.record.len(), CELL_WORK)?;
        let count = rows.add(&records.record, records.line)?;
        limits.check_users(count)?;
        if subject == Subject::Relays && count > MOST_SITES {
            return Err(subject.refuse(not_one_to(MOST_SITES, count).detail).into());
        }
    }
    rows.finish()?;
    advise_of_missing_fields(&header.columns, subject, request);
    if let Some((encoding, id)) = guessed.zip(foreign_id(subject, request)) {
        let detail = format!(
            "the file is not UTF-8, so it was read as {}, which gives the id `{id}`; save it as UTF-8 to be sure",
            encoding.name()
        );
        subject.warn(request, WarningKind::GuessedEncoding, detail);
    }
    Ok(header.columns)
}

fn no_header(text: &str, subject: Subject) -> Refusal {
    let mut lines = text.split(LINE_ENDS).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !is_comment(line)).unwrap_or_default();
    subject.refuse(match first.chars().next() {
        None => "the file is empty".to_owned(),
        Some('{' | '[') => format!("the file {PLAIN_JSON}"),
        _ => format!(
            "no line is a header with the name of a {}'s field, such as `lat`, `d_sr` or `snr_sr_db`; {}",
            subject.noun(),
            review::how_to_rename(first.split([',', ';', '\t']))
        ),
    })
}

fn advise_of_missing_fields(columns: &[Column], subject: Subject, request: &mut Request) {
    let rename = review::how_to_rename(columns.iter().map(|column| &*column.heading));
    let mut advised = Request::default();
    for field in Field::all().filter(|&field| subject.takes(field)) {
        let is_given =
            |column: &Column| column.field().is_some_and(|its| field.spellings().contains(&its));
        let words = if columns.iter().any(is_given) { "its cell is empty" } else { &rename };
        advised.advise_if_missing(field, words);
    }
    match subject {
        Subject::Users(..) => request.advice = advised.advice,
        Subject::Relays => {
            request.relays.iter_mut().for_each(|relay| relay.advice.clone_from(&advised.advice))
        }
    }
}

/// The first id whose letters depend on the code page.
fn foreign_id(subject: Subject, request: &Request) -> Option<String> {
    let foreign = |id: &Id| match id {
        Id::Text(text) if !text.is_ascii() => Some(echo(text)),
        _ => None,
    };
    match subject {
        Subject::Users(..) => request.builder.ids().iter().flatten().find_map(foreign),
        Subject::Relays => request.relays.iter().flat_map(|relay| &relay.id).find_map(foreign),
    }
}
