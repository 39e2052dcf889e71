//! A text's records, each with its line.

use std::io::{Cursor, SeekFrom};

use csv::{Position, Reader, ReaderBuilder, StringRecord};

pub const LINE_ENDS: [char; 2] = ['\r', '\n'];

pub struct Records<'a> {
    text: &'a str,
    reader: Reader<Cursor<&'a str>>,
    reads_comments: bool,
    /// The record that was read last, the line on which it starts, and its first byte.
    pub record: StringRecord,
    pub line: u64,
    start: usize,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, delimiter: u8, first_line: u64) -> Self {
        let mut builder = ReaderBuilder::new();
        // The buffer is filled anew after each comment.
        builder.delimiter(delimiter).has_headers(false).flexible(true).buffer_capacity(512);
        let reader = builder.from_reader(Cursor::new(text));
        let record = StringRecord::new();
        Self { text, reader, reads_comments: false, record, line: first_line, start: 0 }
    }

    /// NumPy's `savetxt` writes its header as a comment.
    pub fn reading_comments(self, reads_comments: bool) -> Self {
        Self { reads_comments, ..self }
    }

    /// Whether there was another record.
    pub fn advance(&mut self) -> bool {
        let next = self.text[self.end()..].trim_start_matches(LINE_ENDS);
        let mut rest = next;
        while !self.reads_comments && is_comment(rest) {
            rest = rest.trim_start_matches(|c| !LINE_ENDS.contains(&c));
            rest = rest.trim_start_matches(LINE_ENDS);
        }
        let start = self.text.len() - rest.len();
        self.line += line_ends(&self.text[self.start..start]);
        self.start = start;
        // A comment is not parsed, since a quote in it would open a cell.
        if rest.len() < next.len() {
            let mut position = Position::new();
            position.set_byte(start as u64);
            let moved = self.reader.seek_raw(SeekFrom::Start(start as u64), position);
            moved.expect("a cursor can go anywhere");
        }
        self.reader.read_record(&mut self.record).expect("the text is UTF-8, and in memory")
    }

    /// The byte after the record.
    pub fn end(&self) -> usize {
        self.reader.position().byte() as usize
    }

    /// Whether a quote is never closed, or only by another row, which would have so many cells.
    pub fn runs_into_rows(&self, delimiter: u8, width: usize) -> bool {
        let later = self.record.iter().flat_map(|cell| cell.split(LINE_ENDS).skip(1));
        let mut later = later.filter(|line| !line.trim().is_empty()).peekable();
        let is_open = || {
            self.end() == self.text.len() && self.text[self.start..].matches('"').count() % 2 == 1
        };
        later.peek().is_some()
            && (is_open() || later.any(|line| line.split(char::from(delimiter)).count() == width))
    }
}

/// `#7` may be an id, so a comment has a space after its `#`.
pub fn is_comment(line: &str) -> bool {
    line.strip_prefix('#')
        .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\r', '\n']))
}

pub fn line_ends(text: &str) -> u64 {
    let ends = text
        .bytes()
        .enumerate()
        .filter(|&(at, byte)| byte == b'\r' || byte == b'\n' && !text[..at].ends_with('\r'));
    ends.count() as u64
}

/// A cell without the spaces around it, or the quotes that a space before them has hidden.
/// One of dashes is empty.
pub fn trimmed(cell: &str) -> &str {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
    let cell = cell.trim_matches(is_blank);
    let unquoted = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let cell = unquoted.filter(|inner| !inner.contains('"')).unwrap_or(cell);
    if cell.chars().all(|c| matches!(c, '-' | '–' | '—' | '−')) { "" } else { cell }
}
