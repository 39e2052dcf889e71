//! Guards text that a spreadsheet would run as a formula, by OWASP's rules for CSV: an apostrophe goes before it.

const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// A spreadsheet that splits on another delimiter than the comma ignores our quotes, and starts a cell after these.
const BREAKS: [char; 5] = [';', '\t', '|', '\r', '\n'];

/// A spreadsheet may drop a NUL or another control character, and so reach a sign behind it.
fn starts_a_formula(text: &str) -> bool {
    let is_skipped = |c: char| c.is_whitespace() || c.is_control() || c == '"';
    text.trim_start_matches(is_skipped).starts_with(SIGNS)
        || text.starts_with(['\0', '\t', '\r', '\n'])
}

/// The text as one cell of a file.
pub fn guarded(text: &str) -> String {
    let is_number = text.starts_with('-') && text.parse::<f64>().is_ok_and(f64::is_finite);
    let guard = |piece| {
        if starts_a_formula(piece) && !is_number { format!("'{piece}") } else { piece.to_owned() }
    };
    let safe: String = text.split_inclusive(BREAKS).map(guard).collect();
    match safe == text && !text.contains(BREAKS) && !text.contains([',', '"']) {
        true => safe,
        false => format!("\"{}\"", safe.replace('"', "\"\"")),
    }
}

/// The text of a cell that [`guarded`] may have written.
pub fn unguarded(cell: &str) -> String {
    cell.split_inclusive(BREAKS)
        .map(|piece| {
            piece.strip_prefix('\'').filter(|rest| starts_a_formula(rest)).unwrap_or(piece)
        })
        .collect()
}
