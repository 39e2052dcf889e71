//! Files with spaces between their cells, as NumPy's `savetxt` writes them.

use super::records::{LINE_ENDS, is_comment};

/// The same lines with `delimiter` between the cells.
pub fn delimited(text: &str, delimiter: u8) -> String {
    let mut out = String::new();
    for line in text.split_inclusive(LINE_ENDS) {
        let mut before = None;
        for cell in line.split_whitespace() {
            // A unit in brackets stays with its name, and a comment stays one.
            let is_joined = cell.starts_with(['(', '[']) || before == Some("#");
            out.extend(before.map(|_| if is_joined { ' ' } else { char::from(delimiter) }));
            out.push_str(cell);
            before = Some(cell);
        }
        out.extend(line.matches(LINE_ENDS));
    }
    out
}

/// Whether these rows have spaces between their numbers, whatever their header has.
pub fn are_in(rows: &str, width: usize) -> bool {
    let first = rows.split(LINE_ENDS).find(|line| !line.trim().is_empty() && !is_comment(line));
    let mut cells = first.unwrap_or_default().split(' ').filter(|cell| !cell.is_empty());
    width > 1 && cells.clone().count() == width && cells.all(|cell| cell.parse::<f64>().is_ok())
}
