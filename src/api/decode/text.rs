//! From a body's bytes to text: UTF-8, or UTF-16 with a byte-order mark.

use std::borrow::Cow;

use super::syntax::malformed;
use crate::api::refusal::Refusal;

pub fn as_text(body: &[u8]) -> Result<Cow<'_, str>, Refusal> {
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
