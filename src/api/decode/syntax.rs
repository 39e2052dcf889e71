//! A body as text, and in words why it is not JSON.

use std::borrow::Cow;

use jiter::JiterError;

use crate::Field;
use crate::api::refusal::{Kind, Refusal};

pub const CSV_IS_NOT_JSON: &str = "the body is CSV, not JSON; give such a file to the command line as \
    `--users FILE.csv`, or send its rows as `users`";

pub const NOT_FINITE: &str = "NaN and Infinity are not JSON; send a finite number, \"blocked\" for no link, or \
    leave an optional field out";

/// It is UTF-8, unless a byte-order mark says otherwise.
pub fn as_text(body: &[u8]) -> Result<Cow<'_, str>, Refusal> {
    let (text, encoding, has_errors) = encoding_rs::UTF_8.decode(body);
    if !has_errors {
        return Ok(text);
    }
    let cause = format!(
        "this is not {}; the body may be compressed, UTF-16 with no byte-order mark, or in a legacy code page such as Windows-1252, so save it as UTF-8",
        encoding.name()
    );
    Err(malformed(text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default(), &cause))
}

/// A refusal for a fault that follows the text `before`.
pub fn malformed(before: &str, cause: &str) -> Refusal {
    let line = before.matches('\n').count() + 1;
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    let detail = format!("{cause}, at line {line}, column {column}");
    let mut refusal = Refusal::new(Kind::MalformedJson, detail);
    refusal.line = Some(line);
    refusal.column = Some(column);
    refusal
}

pub fn explain(text: &str, error: &JiterError) -> Refusal {
    let (before, after) = text.split_at(text.floor_char_boundary(error.index));
    let parsers_words = error.error_type.to_string();
    let cause = whole_body_habit(text.trim_start())
        .or_else(|| after.is_empty().then_some("the body ends before the JSON does"))
        .or_else(|| habit_at(before, after));
    malformed(before, cause.unwrap_or(&parsers_words))
}

fn whole_body_habit(text: &str) -> Option<&'static str> {
    let first_word = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    Some(match text.chars().next() {
        None => "the body is empty; send a JSON object",
        Some('`') => "the body is inside a Markdown code fence; remove the ``` lines",
        Some('\'') => {
            "the body is inside single quotes, which cmd.exe does not remove; put the JSON in a \
             file and send it with `-d @file`"
        }
        Some('@') => "the body is a file's name, not its content; with curl, use `-d @file`",
        _ if first_word.starts_with('=') => "the body is a form; send a JSON object",
        Some(first) if !"{[".contains(first) && has_csv_header(text) => CSV_IS_NOT_JSON,
        _ => return None,
    })
}

/// Whether one of the first lines names a user's field in a cell of its own.
fn has_csv_header(text: &str) -> bool {
    let cells = text
        .lines()
        .take(5)
        .filter(|line| !line.contains(['{', ':']))
        .flat_map(|line| line.split([',', ';', '\t']));
    cells
        .take(50)
        .any(|cell| Field::find(cell.trim_matches([' ', '"'])).is_some_and(Field::is_per_user))
}

/// The parser stops at the first character of `after`, which may be inside a word.
fn habit_at(before: &str, after: &str) -> Option<&'static str> {
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let lead = before.trim_end_matches(in_word);
    let word = &before[lead.len()..].chars().chain(after.chars());
    let word: String = word.clone().take_while(|&c| in_word(c)).take(16).collect();
    let follows_comma = lead.trim_end().ends_with(',');
    let digit_comma =
        lead.strip_suffix(',').is_some_and(|s| s.ends_with(|c: char| c.is_ascii_digit()));
    Some(match (word.to_ascii_lowercase().as_str(), after.chars().next()?) {
        ("nan" | "inf" | "infinity", _) => NOT_FINITE,
        _ if ["None", "True", "False"].contains(&word.as_str()) => {
            "this is Python's own notation, not JSON; write the body with json.dumps"
        }
        (_, '\0') => "the body looks like UTF-16 without a byte-order mark, or UTF-32; send UTF-8",
        (_, '/' | '#') => "JSON has no comments; remove this one",
        ("", '}' | ']') if follows_comma => "JSON allows no trailing comma; remove it",
        (_, '\'') => "JSON needs double quotes, not single quotes",
        (_, '“' | '”' | '‘' | '’') => {
            "JSON needs straight double quotes, not typographic ones"
        }
        (_, '−' | '–') => "this is a typographic minus; write `-`",
        (_, '\u{a0}') => "this is a no-break space; use a plain one",
        (_, '0'..='9') if digit_comma => "this looks like a decimal comma; write 0.5, not 0,5",
        (_, c) if c.is_ascii_alphabetic() => {
            "names and text need double quotes; if a shell removed them, send a file with `-d @file`"
        }
        _ => return None,
    })
}
