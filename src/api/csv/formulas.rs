//! Makes an id safe as a cell, in a way that reading the cell undoes.
//!
//! An apostrophe goes before what a spreadsheet would run as a formula, by OWASP's rules for CSV. A control
//! character, which a terminal would obey, is spelled out as in `\u{1b}`.

const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// A spreadsheet that splits on another delimiter than the comma ignores our quotes, and starts a cell after these.
const BREAKS: [char; 5] = [';', '\t', '|', '\r', '\n'];
const ESCAPE: &str = "\\u{";

/// The text as one cell of a file.
pub fn guarded(text: &str) -> String {
    let is_number = text.starts_with('-') && text.parse::<f64>().is_ok_and(f64::is_finite);
    let guard = |piece| {
        if needs_a_guard(piece) && !is_number { format!("'{piece}") } else { piece.to_owned() }
    };
    let safe: String = escaped(text).split_inclusive(BREAKS).map(guard).collect();
    match safe == text && !text.contains(BREAKS) && !text.contains([',', '"']) {
        true => safe,
        false => format!("\"{}\"", safe.replace('"', "\"\"")),
    }
}

/// The text of a cell that [`guarded`] may have written.
pub fn unguarded(cell: &str) -> String {
    let pieces = cell
        .split_inclusive(BREAKS)
        .map(|piece| piece.strip_prefix('\'').filter(|rest| needs_a_guard(rest)).unwrap_or(piece));
    unescaped(&pieces.collect::<String>())
}

/// A formula behind apostrophes of its own gets one more, so that the reader removes only ours.
fn needs_a_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(SIGNS)
        || text.starts_with(['\t', '\r', '\n'])
}

fn is_obeyed(character: char) -> bool {
    character.is_control() && !BREAKS.contains(&character)
}

/// A backslash is spelled out too where it would pass for the start of an escape.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for (at, character) in text.char_indices() {
        if is_obeyed(character) || text[at..].starts_with(ESCAPE) {
            out.extend(character.escape_unicode());
        } else {
            out.push(character);
        }
    }
    out
}

fn unescaped(cell: &str) -> String {
    let mut pieces = cell.split(ESCAPE);
    let mut out = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let spelled = piece.split_once('}').and_then(|(digits, rest)| {
            let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
            (is_obeyed(character) || character == '\\').then(|| format!("{character}{rest}"))
        });
        out += &spelled.unwrap_or_else(|| format!("{ESCAPE}{piece}"));
    }
    out
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn any_id_comes_back_and_none_commands_a_terminal(
            pieces in prop::collection::vec(prop::sample::select(&[
                "'", "=", "-", "1", " ", "\"", ";", ",", "\n", "\t", "\0", "\u{7}", "\u{1b}", "\u{9b}",
                "\\", "u{", "1b", "5c", "}",
            ][..]), 1..8)
        ) {
            let id = pieces.concat();
            let cell = guarded(&id);
            let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(cell.as_bytes());
            let record = reader.records().next().unwrap().unwrap();
            prop_assert_eq!(unguarded(&record[0]), id);
            let commands = ['\0', '\u{7}', '\u{1b}', '\u{9b}'];
            prop_assert!(!cell.contains(commands));
        }
    }
}
