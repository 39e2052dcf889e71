//! Finds a file's header among its first records, and with it the delimiter.

use std::borrow::Cow;
use std::collections::HashSet;

use relay_power_solver::math::allowance::{Allowance, Stopped};

use super::column::Column;
use super::headings::Headings;
use super::records::{Records, is_comment, line_ends, trimmed};
use super::{spaces, units};
use crate::Field;

/// The header may follow a title and notes, but no more records than this.
const MOST_ABOVE: usize = 100;
/// It ends within so many bytes, and has at most so many columns.
const REACH: usize = 1 << 16;
const WIDEST: usize = 1000;
const HEADING_WORK: u64 = 2000;
/// On a tie the first wins, so that a single column can have decimal commas.
const DELIMITERS: [u8; 4] = [b';', b'\t', b',', b'|'];

pub struct Header {
    pub delimiter: u8,
    pub columns: Vec<Column>,
    /// Its line, from 1.
    pub line: u64,
    /// The byte at which the rows start, which is after any row of units.
    end: usize,
    is_a_comment: bool,
    has_numbers: bool,
}

/// The text under a header.
pub struct Body<'a> {
    text: Cow<'a, str>,
    delimiter: u8,
    first_line: u64,
}

impl Body<'_> {
    pub fn records(&self) -> Records<'_> {
        Records::new(&self.text, self.delimiter, self.first_line)
    }
}

pub fn find<'a>(
    text: &'a str,
    headings: &Headings<'_>,
    allowance: &Allowance,
) -> Result<Option<(Header, Body<'a>)>, Stopped> {
    let (header, text) = match best(text, &DELIMITERS, headings, allowance)? {
        Some(header) => (header, Cow::Borrowed(text)),
        None => {
            let with_tabs = spaces::delimited(text, b'\t');
            let Some(header) = best(&with_tabs, b"\t", headings, allowance)? else {
                return Ok(None);
            };
            (header, Cow::Owned(with_tabs))
        }
    };
    // A record that ends in CRLF ends, for the reader, between the two.
    let is_within_crlf = text[..header.end].ends_with('\r') && text[header.end..].starts_with('\n');
    let end = header.end + usize::from(is_within_crlf);
    let first_line = 1 + line_ends(&text[..end]);
    let rows = match text {
        _ if spaces::are_in(&text[end..], header.columns.len()) => {
            spaces::delimited(&text[end..], header.delimiter).into()
        }
        Cow::Borrowed(text) => text[end..].into(),
        Cow::Owned(mut text) => text.split_off(end).into(),
    };
    let body = Body { text: rows, delimiter: header.delimiter, first_line };
    Ok(Some((header, body)))
}

/// The first of the records that look most like a header.
fn best(
    text: &str,
    delimiters: &[u8],
    headings: &Headings<'_>,
    allowance: &Allowance,
) -> Result<Option<Header>, Stopped> {
    let start = &text[..text.floor_char_boundary(REACH)];
    let has_comments = start.contains("# ");
    let mut best = None::<Header>;
    for reads_comments in [false, true].into_iter().filter(|&reads| has_comments || !reads) {
        for &delimiter in delimiters {
            let mut records = Records::new(start, delimiter, 1).reading_comments(reads_comments);
            let mut early = Vec::new();
            while early.len() <= MOST_ABOVE + 1 && records.advance() {
                let is_whole = records.end() < start.len() || start.len() == text.len();
                let cells = records.record.iter().map(|cell| trimmed(cell).to_owned());
                let is_a_comment = is_comment(&records.record[0]);
                let cells = cells.filter(|_| is_whole && records.record.len() <= WIDEST);
                early.push(Early {
                    cells: cells.collect(),
                    line: records.line,
                    end: records.end(),
                    is_a_comment,
                });
            }
            for (index, record) in early.iter().enumerate().take(MOST_ABOVE + 1) {
                allowance.spend(record.cells.len(), HEADING_WORK)?;
                let found = record.as_header(early.get(index + 1), delimiter, headings);
                best = [found, best].into_iter().flatten().max_by_key(Header::likeness);
            }
        }
    }
    Ok(best)
}

/// A record that may be the header.
struct Early {
    cells: Vec<String>,
    line: u64,
    end: usize,
    is_a_comment: bool,
}

impl Early {
    fn as_header(
        &self,
        below: Option<&Self>,
        delimiter: u8,
        headings: &Headings<'_>,
    ) -> Option<Header> {
        let is_number = |cell: &String| cell.replace(',', ".").parse::<f64>().is_ok();
        let numbers = self.cells.iter().filter(|cell| is_number(cell)).count();
        if numbers == self.cells.len() {
            return None;
        }
        let with = |units: &[String]| -> Vec<Column> {
            let unit = |index: usize| units.get(index).map_or("", String::as_str);
            let cells = self.cells.iter().enumerate();
            cells.map(|(index, cell)| headings.column(index, cell, unit(index))).collect()
        };
        let bare = with(&[]);
        let has_only_ids = bare.iter().all(|column| column.field() == Some(Field::ID));
        let units = below.filter(|below| !has_only_ids && units::is_a_row(&below.cells));
        let header = Header {
            delimiter,
            columns: units.map_or(bare, |units| with(&units.cells)),
            line: self.line,
            end: units.unwrap_or(self).end,
            is_a_comment: self.is_a_comment,
            has_numbers: numbers > 0,
        };
        (header.fields() > 0).then_some(header)
    }
}

impl Header {
    /// How many different fields it names. A title may well hold `Name`, so that does not count.
    fn fields(&self) -> usize {
        let counts = |column: &&Column| column.has_own_name || column.named() != Some(Field::ID);
        self.columns.iter().filter(counts).filter_map(Column::named).collect::<HashSet<_>>().len()
    }

    fn likeness(&self) -> (bool, bool, usize) {
        let fields = self.fields();
        (!self.has_numbers || fields > 1, !self.is_a_comment, fields)
    }
}
