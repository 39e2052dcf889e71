//! Finds a file's header, its delimiter, and what each column is.

use relay_power_solver::fields::coordinates::{BOTH, DEGREES};
use relay_power_solver::math::allowance::{Allowance, Stopped};

use super::column::CsvColumn;
use super::names::Names;
use super::other_names::OtherNames;
use super::subject::Subject;
use super::units;
use crate::Field;

/// The header may follow a title and notes, but no more lines than this.
const MOST_LINES_ABOVE: usize = 100;
/// No header is longer, in bytes, or has more columns.
const LONGEST: usize = 1 << 16;
const WIDEST: usize = 1000;
pub const CELL_WORK: u64 = 100;
/// On a tie the first wins, so that a single column can have decimal commas.
const DELIMITERS: [u8; 4] = [b';', b'\t', b',', b'|'];

pub struct Header {
    pub delimiter: u8,
    /// Each column, and its name as written.
    pub columns: Vec<(CsvColumn, String)>,
    /// Its line, from 1.
    pub line: u64,
    /// The line and the byte at which the rows start, which is after any row of units.
    pub first_row: u64,
    pub end: usize,
}

pub fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// A cell without the spaces around it, or the quotes that a space before them has hidden.
pub fn trimmed(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
    });
    cell.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'))
        .unwrap_or(cell)
}

impl Header {
    /// The first of the early lines that names the most fields. Other names than their own break a tie.
    pub fn find(text: &str, subject: Subject, cpu: &Allowance) -> Result<Option<Self>, Stopped> {
        let names = Names::of(subject);
        let lines: Vec<&str> = text.split_inclusive('\n').take(MOST_LINES_ABOVE + 2).collect();
        let other_names = OtherNames::of(subject);
        let mut best = None::<Self>;
        let mut most_fields = [0, 0];
        for at in 0..lines.len().min(MOST_LINES_ABOVE + 1) {
            for delimiter in DELIMITERS {
                let [written, below] =
                    [at, at + 1].map(|at| cells(lines.get(at).unwrap_or(&""), delimiter));
                cpu.spend(written.len(), CELL_WORK)?;
                let has_numbers = written.iter().any(|name| names.exactly(name) != Some(Field::ID));
                let units = Some(&below[..]).filter(|below| has_numbers && units::is_a_row(below));
                let above = at + 1 + usize::from(units.is_some());
                let column = |(index, name): (usize, &String)| {
                    names.column(index, name, units.and_then(|units| units.get(index)))
                };
                let mut columns: Vec<_> = written.iter().enumerate().map(column).collect();
                let by_own_names = columns.iter().filter_map(|(column, _)| column.named()).count();
                let fields = [by_own_names, other_names.read(&mut columns)];
                let end = lines[..above].iter().map(|line| line.len()).sum();
                let found = Self {
                    delimiter,
                    columns,
                    line: at as u64 + 1,
                    first_row: above as u64 + 1,
                    end,
                };
                if fields > most_fields {
                    most_fields = fields;
                    best = Some(found);
                }
            }
        }
        Ok(best.map(|header| header.without_copies(&names)))
    }

    /// A column with a unit in its name yields to one that has the same quantity under a field's own name.
    fn without_copies(mut self, names: &Names) -> Self {
        let plain: Vec<Field> =
            self.columns.iter().filter_map(|(_, name)| names.exactly(name)).collect();
        for (column, name) in &mut self.columns {
            if let Some(field) = column.named()
                && names.exactly(name).is_none()
                && field.spellings().iter().any(|spelling| plain.contains(spelling))
            {
                *column = CsvColumn::COPY;
            }
        }
        self
    }

    /// Leaves out the coordinates that are there only as a note. A drive test has its degrees in
    /// each row, whether or not the request has any use for them.
    pub fn keep_one_kind_of_position(&mut self, subject: Subject) {
        let has = |field| self.columns.iter().any(|(column, _)| column.field() == Some(field));
        let [has_lengths, has_degrees] =
            BOTH.map(|kind| has(kind.source[0]) || has(kind.source[1]));
        let (spare, reason) = match subject.takes_degrees(has_lengths) {
            true if has_degrees => {
                (BOTH[0], "the request's positions are `lat` and `lon`, and it takes one kind")
            }
            true => return,
            false => (
                &DEGREES,
                "no other position is in degrees; give the relay and the destination as `lat` and `lon` too, in place of `x` and `y`",
            ),
        };
        for (column, _) in &mut self.columns {
            if column.named().is_some_and(|field| spare.source[..2].contains(&field)) {
                *column = CsvColumn::Spare(reason);
            }
        }
    }
}

fn cells(line: &str, delimiter: u8) -> Vec<String> {
    let record = (line.len() <= LONGEST).then(|| reader(line, delimiter).into_records().next());
    record
        .flatten()
        .and_then(Result::ok)
        .filter(|record| record.len() <= WIDEST)
        .iter()
        .flatten()
        .map(|cell| trimmed(cell).to_owned())
        .collect()
}
