//! From a file's bytes to its text, unless it is surely no CSV file.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use serde::de::IgnoredAny;

pub const PLAIN_JSON: &str = "is JSON, not CSV; give a request as FILE";
const GEOJSON: &str =
    "is GeoJSON, which is not read; export its points as CSV, with the columns `lat` and `lon`";
const KML: &str =
    "is KML, which is not read; export its points as CSV, with the columns `lat` and `lon`";
const NOT_TEXT: &str = "is not text, and may be a workbook, an archive, UTF-32, or UTF-16 with no byte-order mark; save it as CSV in UTF-8";

pub struct Text<'a> {
    pub text: Cow<'a, str>,
    /// The code page, where it was not Unicode and so is a guess.
    pub guessed: Option<&'static Encoding>,
}

/// An error follows the words "the file".
pub fn decode(bytes: &[u8]) -> Result<Text<'_>, &'static str> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let (text, encoding, is_broken) = detector.guess(None, Utf8Detection::Allow).decode(bytes);
    if is_broken || text.contains('\0') {
        return Err(NOT_TEXT);
    }
    let guessed = Some(encoding).filter(|encoding| encoding.output_encoding() != UTF_8);
    other_format(text.trim_start()).map_or(Ok(Text { text, guessed }), Err)
}

/// A header could be found among the keys of such a file.
fn other_format(text: &str) -> Option<&'static str> {
    let first_value = || serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>().next();
    if text.starts_with("<?xml") || text.starts_with("<kml") {
        Some(if text.contains("<kml") { KML } else { "is XML, not CSV; export it as CSV" })
    } else if text.starts_with('{') && matches!(first_value(), Some(Ok(_))) {
        Some(if text.contains("\"Feature") { GEOJSON } else { PLAIN_JSON })
    } else {
        let is_fenced = text.lines().any(|line| line.trim_start().starts_with("```"));
        is_fenced.then_some("has a Markdown code fence; remove the ``` lines")
    }
}
