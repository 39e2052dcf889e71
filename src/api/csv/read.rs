//! Users or relays from a CSV file, as people save them.

use std::borrow::Cow;

use csv::StringRecord;
use relay_power_solver::fields::hints;
use relay_power_solver::fields::value::{Entry, mismatch};
use relay_power_solver::link_budget::relay::{MOST_SITES, not_one_to};
use relay_power_solver::math::allowance::{Allowance, Stopped};
use relay_power_solver::problem::error::{Location, MAX_FAULTS};
use relay_power_solver::problem::warning::WarningKind;
use relay_power_solver::request::census::Rules;
use relay_power_solver::request::written::{Layout, LocatedWarning, Request};
use relay_power_solver::text::echo;

use super::column::CsvColumn;
use super::decimals::Decimals;
use super::encoding::{Text, decode};
use super::header::{CELL_WORK, Header, reader, trimmed};
use super::subject::Subject;
use super::{formulas, other_formats, spaces, units};
use crate::api::job::Job;
use crate::api::refusal::{Refusal, Unanswered};
use crate::{Error, Fault, Field, Id, Value};

/// How R, databases, MATLAB and data frames write an empty cell.
const NOT_GIVEN: [&str; 7] = ["", "NA", "N/A", "null", "None", "NaN", "<NA>"];
/// In a link's column, these may once have been an infinity.
const LOST_NUMBERS: [&str; 2] = ["null", "NaN"];
/// How a spreadsheet's row of sums begins. Its numbers would pass for a user's.
const SUMMARIES: [&str; 9] =
    ["total", "totals", "subtotal", "grand total", "sum", "average", "avg", "mean", "median"];

/// Replaces the request's users, or its relays.
pub fn read(
    bytes: &[u8],
    subject: Subject,
    Job { limits, allowance: cpu, .. }: &Job<'_>,
    request: &mut Request,
) -> Result<(), Unanswered> {
    let Text { text, guessed } =
        decode(bytes).map_err(|cause| subject.refuse(format!("the file {cause}")))?;
    if let Some(cause) = other_formats::recognise(&text) {
        return Err(subject.refuse(format!("the file {cause}")).into());
    }
    if let Some(line) = text.lines().position(|line| line.trim_start().starts_with("```")) {
        return Err(subject
            .refuse_line(line as u64 + 1, "is a Markdown code fence; remove the ``` lines")
            .into());
    }
    let (mut header, body) =
        header_and_rows(&text, subject, cpu)?.ok_or_else(|| no_header(&text, subject))?;
    header.keep_one_kind_of_position(subject);
    let mut rows = Rows {
        header: &header,
        subject,
        request,
        decimals: Decimals::default(),
        lines: Vec::new(),
        power: Vec::new(),
        faults: Vec::new(),
    };
    rows.check_header()?;
    if subject.clear(rows.request) {
        rows.warn(
            WarningKind::Unused,
            format!("the request's own {}s are replaced by those of the CSV file", subject.noun()),
        );
    }

    let body = &*body;
    let mut record = StringRecord::new();
    let mut records = reader(body, header.delimiter);
    let mut line = header.first_row;
    let mut counted = 0;
    while records.read_record(&mut record).map_err(|error| subject.refuse(error.to_string()))? {
        cpu.spend(record.len(), CELL_WORK)?;
        // A record's position is before the empty lines that lead up to it.
        let from = record.position().map_or(0, |position| position.byte() as usize);
        let start =
            from + body.as_bytes()[from..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        line +=
            body.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count() as u64;
        counted = start;
        if swallows_rows(&header, &record, &body[start..records.position().byte() as usize]) {
            return Err(subject
                .refuse_line(
                    line,
                    "has a quoted cell that runs into the next rows; close its quote",
                )
                .into());
        }
        rows.add(&record, line)?;
        limits.check_users(rows.lines.len())?;
        if rows.request.relays.len() > MOST_SITES {
            return Err(subject.refuse(not_one_to(MOST_SITES, rows.lines.len()).detail).into());
        }
    }
    Ok(rows.finish(guessed)?)
}

fn header_and_rows<'a>(
    text: &'a str,
    subject: Subject,
    cpu: &Allowance,
) -> Result<Option<(Header, Cow<'a, str>)>, Stopped> {
    let Some(header) = Header::find(text, subject, cpu)? else {
        let with_tabs = spaces::delimited(spaces::uncommented(text), b'\t');
        return Ok(Header::find(&with_tabs, subject, cpu)?.map(|header| {
            let rows = spaces::rows(text).skip(header.first_row as usize - 1);
            (header, spaces::delimited(rows, b'\t').into())
        }));
    };
    let rows = &text[header.end..];
    let rows = if spaces::only_in_rows(&header, rows) {
        spaces::delimited(spaces::rows(rows), header.delimiter).into()
    } else {
        rows.into()
    };
    Ok(Some((header, rows)))
}

/// Whether a quote is never closed, or is closed only by another row's. `written` is the record's text.
fn swallows_rows(header: &Header, record: &StringRecord, written: &str) -> bool {
    let mut later = record
        .iter()
        .flat_map(|cell| cell.lines().skip(1))
        .filter(|line| !line.trim().is_empty())
        .peekable();
    // An open quote takes in one more line too.
    let is_open =
        || reader(&format!("{written}\nmore"), header.delimiter).into_records().count() == 1;
    later.peek().is_some()
        && (is_open()
            || later.any(|line| {
                line.split(char::from(header.delimiter)).count() == header.columns.len()
            }))
}

fn no_header(text: &str, subject: Subject) -> Refusal {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or_default();
    let cure = |name| {
        Some(format!(
            "; for `{}`: {}",
            echo(name),
            hints::cure(name, |field| subject.takes(field))?
        ))
    };
    subject.refuse(match first.chars().next() {
        None => "the file is empty".to_owned(),
        Some('{' | '[') => format!("the file {}", other_formats::PLAIN_JSON),
        _ => format!(
            "no line is a header with the name of a {}'s field, such as `d_sr`; the first is `{}`{}",
            subject.noun(),
            echo(first),
            first.split([',', ';', '\t']).take(MAX_FAULTS).find_map(cure).unwrap_or_default()
        ),
    })
}

struct Rows<'a> {
    header: &'a Header,
    subject: Subject,
    request: &'a mut Request,
    decimals: Decimals,
    /// Each row's line.
    lines: Vec<u64>,
    power: Vec<f64>,
    faults: Vec<Fault>,
}

impl Rows<'_> {
    fn warn(&mut self, kind: WarningKind, detail: String) {
        self.request.warnings.push(LocatedWarning {
            kind,
            pointer: self.subject.pointer(),
            detail,
        });
    }

    fn check_header(&mut self) -> Result<(), Refusal> {
        let columns = &self.header.columns;
        for (index, (column, name)) in columns.iter().enumerate() {
            match column {
                CsvColumn::WrongUnit(field) => {
                    return Err(self
                        .subject
                        .refuse_line(self.header.line, &units::refusal(name, *field)));
                }
                CsvColumn::Field(field)
                | CsvColumn::Percent(field)
                | CsvColumn::Scaled { field, .. }
                    if columns[..index]
                        .iter()
                        .any(|(earlier, _)| earlier.field() == Some(*field)) =>
                {
                    return Err(self.subject.refuse_line(
                        self.header.line,
                        &format!("has two columns for `{}`", field.name()),
                    ));
                }
                CsvColumn::Field(field) => {
                    if let Some(doubt) = units::doubt(name, *field) {
                        self.warn(WarningKind::WrongUnit, doubt);
                    }
                }
                CsvColumn::Spare(reason) => self.warn(
                    WarningKind::Unused,
                    format!("the column `{}` is left out, since {reason}", echo(name)),
                ),
                CsvColumn::Rival(field) => self.warn(
                    WarningKind::Unused,
                    format!(
                        "the column `{}` is left out, since another column may give the same; rename the one that you want to `{}`",
                        echo(name),
                        field.name()
                    ),
                ),
                CsvColumn::Unknown
                    if !name.is_empty() && self.request.warnings.len() < MAX_FAULTS =>
                {
                    let cure = match Field::find(name).filter(|&field| field != Field::POWER) {
                        Some(_) => {
                            Some("it holds for the whole cell, so give it with --set".to_owned())
                        }
                        None => hints::cure(name, |field| self.subject.takes(field))
                            .map(|cure| cure.to_string()),
                    };
                    let cure = cure.map(|cure| format!("; {cure}")).unwrap_or_default();
                    self.warn(
                        WarningKind::Unused,
                        format!(
                            "the column `{}` is not a {}'s field, and is left out{cure}",
                            echo(name),
                            self.subject.noun()
                        ),
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn add(&mut self, record: &StringRecord, line: u64) -> Result<(), Refusal> {
        let columns = &self.header.columns;
        let filled = record.iter().map(trimmed).enumerate().filter(|(_, cell)| !cell.is_empty());
        if filled
            .clone()
            .all(|(index, _)| matches!(columns.get(index), Some((CsvColumn::Index, _))))
        {
            return Ok(());
        }
        let is_unnamed = |index| {
            columns.get(index).is_none_or(|(column, name): &(CsvColumn, String)| {
                *column == CsvColumn::Unknown && name.is_empty()
            })
        };
        if let Some((index, cell)) = filled.clone().find(|&(index, _)| is_unnamed(index)) {
            let cause = format!(
                "has `{}` in column {}, which has no name in the header; a decimal comma needs quotes, or semicolons between the cells",
                echo(cell),
                index + 1
            );
            return Err(self.subject.refuse_line(line, &cause));
        }
        if let Some((_, label)) = filled.clone().next()
            && SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(label.trim_end_matches(':')))
        {
            let cause = format!(
                "begins with `{label}`, so it looks like a summary and not a {}; delete it, or give it another name",
                self.subject.noun()
            );
            return Err(self.subject.refuse_line(line, &cause));
        }
        let user = self.lines.len();
        self.lines.push(line);
        self.subject.add(self.request, line);
        for (index, (column, _)) in columns.iter().enumerate() {
            let cell = record.get(index).map_or("", trimmed);
            if let Err(Error::Invalid { faults, .. }) = self.set(user, *column, cell, line)
                && self.faults.len() < MAX_FAULTS
            {
                self.faults.extend(faults);
            }
        }
        Ok(())
    }

    fn set(&mut self, user: usize, column: CsvColumn, cell: &str, line: u64) -> Result<(), Error> {
        let Some(field) = column.field() else { return Ok(()) };
        if field == Field::ID {
            return self.subject.set(self.request, user, Field::ID, id(&formulas::unguarded(cell)));
        }
        let number = column.in_fields_unit(self.decimals.normalise(cell, line));
        let value = if NOT_GIVEN.iter().any(|word| word.eq_ignore_ascii_case(cell)) {
            Value::Unset
        } else {
            Value::Text(&number)
        };
        let is_meant = value == Value::Unset
            && !LOST_NUMBERS.iter().any(|word| word.eq_ignore_ascii_case(cell));
        if is_meant && field != Field::POWER && self.subject != Subject::Relays {
            self.request.builder.leave_out(user, field);
            return Ok(());
        } else if field != Field::POWER {
            return self.subject.set(self.request, user, field, value);
        }
        match value.entry(Field::POWER) {
            Ok(Entry::Number(power)) => self.power.push(power),
            other => {
                let cause = other.err().unwrap_or_else(|| mismatch(Field::POWER, "an empty cell"));
                return Err(Location { user: Some(user), field: Field::POWER }.fault(cause).into());
            }
        }
        Ok(())
    }

    fn finish(mut self, code_page_guessed: bool) -> Result<(), Refusal> {
        let commas_are_usual = self.header.delimiter == b';' && self.header.columns.len() > 1;
        self.decimals
            .check(if commas_are_usual { ',' } else { '.' })
            .map_err(|(line, cause)| self.subject.refuse_line(line, &cause))?;
        let is_foreign = |id: &Option<Id>| matches!(id, Some(Id::Text(text)) if !text.is_ascii());
        if let Some(user) = self
            .request
            .builder
            .ids()
            .iter()
            .position(is_foreign)
            .filter(|_| code_page_guessed && self.subject != Subject::Relays)
        {
            let line = self.lines[user];
            self.warn(WarningKind::GuessedEncoding, format!("the file is not UTF-8, so the id on line {line} was read as Windows-1252; save it as UTF-8 to be sure of it"));
        }
        let Self { subject, request, lines, power, faults, .. } = self;
        if subject != Subject::Relays {
            request.add_rows(lines.len());
            request.count_users(Rules::JSON);
            request.layout = Layout::Lines(lines);
            request.advice.clear();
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
