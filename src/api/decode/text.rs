//! From a body's bytes to the text of its JSON. It may be UTF-8, or UTF-16 with a byte-order mark.

use std::borrow::Cow;

use super::syntax::malformed;
use crate::Field;
use crate::api::refusal::Refusal;

const INFINITY: &str = "Infinity";
const NAN: &str = "NaN";

pub fn as_text(body: &[u8]) -> Result<Cow<'_, str>, Refusal> {
    let text = decode(body)?;
    let has_bare_words = text.contains(INFINITY) || text.contains(NAN);
    Ok(if has_bare_words { without_bare_words(&text).into() } else { text })
}

/// Python writes a bare `Infinity`, which is not JSON. In a field that takes one, this makes it the
/// text "inf", padded so that a later fault keeps its column. In an MCS table a bare `NaN` becomes `null`.
fn without_bare_words(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    let mut field: Option<Field> = None;
    while let Some(at) = rest.find(['"', 'I', 'N']) {
        let (before, from) = rest.split_at(at);
        let is_in_table = field.is_some_and(Field::is_per_mcs);
        let takes_it = || field.and_then(|field| field.row().range()?.infinity()).is_some();
        let length = if from.starts_with(NAN) && is_in_table {
            out.extend([before, "null"]);
            NAN.len()
        } else if from.starts_with(INFINITY) && (is_in_table || takes_it()) {
            let unsigned = before.strip_suffix('-');
            out.extend([
                unsigned.unwrap_or(before),
                if unsigned.is_some() { "\"-inf\"   " } else { "\"inf\"   " },
            ]);
            INFINITY.len()
        } else {
            let length = if from.starts_with('"') { string_length(from) } else { 1 };
            if length > 1 && from[length..].trim_start().starts_with(':') {
                field = field_of(&from[1..length - 1], field);
            }
            out.extend([before, &from[..length]]);
            length
        };
        rest = &from[length..];
    }
    out + rest
}

/// The field that a key names. After a field or one of its parts, the key may be that of a part.
fn field_of(key: &str, previous: Option<Field>) -> Option<Field> {
    let parts = previous.map_or(&[][..], |field| field.whole().parts());
    parts
        .iter()
        .copied()
        .find(|part| part.key().eq_ignore_ascii_case(key))
        .or_else(|| Field::find(key))
}

/// The bytes of the JSON string that `text` starts with, or all of them if it does not end.
fn string_length(text: &str) -> usize {
    let mut escaped = true;
    let end = text.bytes().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    end.map_or(text.len(), |end| end + 1)
}

fn decode(body: &[u8]) -> Result<Cow<'_, str>, Refusal> {
    match body {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(malformed("", "the body is UTF-32; send UTF-8"))
        }
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes).map(Cow::Owned),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes).map(Cow::Owned),
        [0x1f, 0x8b, ..] => Err(malformed("", "the body is gzip; send it uncompressed")),
        [0, _, ..] | [_, 0, ..] => {
            Err(malformed("", "the body looks like UTF-16 without a byte-order mark; send UTF-8"))
        }
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest).map(Cow::Borrowed),
        _ => utf8(body).map(Cow::Borrowed),
    }
}

fn utf8(bytes: &[u8]) -> Result<&str, Refusal> {
    str::from_utf8(bytes).map_err(|error| {
        let (before, rest) = bytes.split_at(error.valid_up_to());
        let cause = format!(
            "byte {:#04x} is not UTF-8; the body seems to be in a legacy code page such as \
             Windows-1252, so save it as UTF-8",
            rest[0]
        );
        malformed(&String::from_utf8_lossy(before), &cause)
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Refusal> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let c = decoded.map_err(|_| malformed(&text, "the UTF-16 has half of a surrogate pair"))?;
        text.push(c);
    }
    if odd.is_empty() { Ok(text) } else { Err(malformed(&text, "the UTF-16 ends in half a unit")) }
}
