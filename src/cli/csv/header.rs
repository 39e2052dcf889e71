//! Finds a file's header, its delimiter, and what each column is.

use super::subject::Subject;
use crate::Field;
use crate::link_budget::fields::coordinates::{BOTH, DEGREES};
use crate::link_budget::fields::hints::words;

/// The header may follow a title and notes, but no more lines than this.
const MOST_LINES_ABOVE: usize = 100;
/// No header is longer, in bytes.
const LONGEST: usize = 1 << 16;
/// On a tie the first wins, so that a single column can have decimal commas.
const DELIMITERS: [u8; 4] = [b';', b'\t', b',', b'|'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Column {
    Field(Field),
    /// The row numbers that a data frame or a spreadsheet adds.
    Index,
    Unknown,
    /// A field's name, but left out for this reason.
    Spare(&'static str),
}

pub struct Header {
    pub delimiter: u8,
    /// Each column, and its name as written.
    pub columns: Vec<(Column, String)>,
    /// Its line, from 1, and the byte after it.
    pub line: u64,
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
    /// The first of the early lines that names the most fields.
    pub fn find(text: &str, subject: Subject) -> Option<Self> {
        let spellings = |field: Field| {
            // Drive tests and site planners write these out.
            let others =
                if DEGREES.source[..2].contains(&field) { field.row().also_called } else { &[] };
            [field.name()]
                .into_iter()
                .chain(others.iter().copied())
                .map(move |name| (words(name).concat(), field))
        };
        let names: Vec<(String, Field)> =
            Field::all().filter(|&field| subject.takes(field)).flat_map(spellings).collect();
        let column = |(index, name): (usize, &str)| {
            let letters = words(name).concat();
            let field = names
                .iter()
                .find(|(own, _)| *own == letters)
                .map(|&(_, field)| Column::Field(field));
            let is_index =
                index == 0 && ["", "unnamed0", "index", "row", "no"].contains(&letters.as_str());
            (
                field.unwrap_or(if is_index { Column::Index } else { Column::Unknown }),
                name.to_owned(),
            )
        };
        let (mut best, mut end) = (None::<Self>, 0);
        for (line, content) in (1..).zip(text.split_inclusive('\n').take(MOST_LINES_ABOVE + 1)) {
            end += content.len();
            for delimiter in DELIMITERS.into_iter().filter(|_| content.len() <= LONGEST) {
                let Some(Ok(record)) = reader(content, delimiter).into_records().next() else {
                    continue;
                };
                let columns = record.iter().map(trimmed).enumerate().map(column).collect();
                let found = Self { delimiter, columns, line, end };
                if found.fields() > best.as_ref().map_or(0, Self::fields) {
                    best = Some(found);
                }
            }
        }
        best
    }

    /// Leaves out the coordinates that are there only as a note. A drive test has its degrees in
    /// each row, whether or not the request has any use for them.
    pub fn keep_one_kind_of_position(&mut self, subject: Subject) {
        let has = |field| self.columns.iter().any(|(column, _)| *column == Column::Field(field));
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
            if matches!(column, Column::Field(field) if spare.source[..2].contains(field)) {
                *column = Column::Spare(reason);
            }
        }
    }

    fn fields(&self) -> usize {
        self.columns.iter().filter(|(column, _)| matches!(column, Column::Field(_))).count()
    }
}
