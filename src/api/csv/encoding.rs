//! From a file's bytes to its text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub struct Text<'a> {
    pub text: Cow<'a, str>,
    /// Whether it was not Unicode, so that its code page is a guess.
    pub guessed: bool,
}

pub fn decode(bytes: &[u8]) -> Result<Text<'_>, &'static str> {
    let (encoding, mark) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err("is UTF-32; save it as UTF-8");
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err("is a workbook or an archive; save it as CSV");
        }
        [0x1f, 0x8b, ..] => return Err("is compressed; unpack it"),
        _ if let Some(marked) = Encoding::for_bom(bytes) => marked,
        [_, 0, ..] => (UTF_16LE, 0),
        [0, _, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let mut text = text.ok_or("is not in the encoding that it starts with; save it as UTF-8")?;
    if !text.contains('\n') {
        text = text.replace('\r', "\n").into();
    }
    Ok(Text { text, guessed: encoding == WINDOWS_1252 })
}
