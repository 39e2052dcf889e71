//! Text files that are given in place of CSV.

use relay_power_solver::fields::hints::GEOJSON;
use serde::de::IgnoredAny;

pub const PLAIN_JSON: &str = "is JSON, not CSV; give a request as FILE";

/// What marks a format anywhere in a file, and what is then said of the file.
const JSON: &[(&str, &str)] =
    &[("\"Feature\"", GEOJSON), ("\"FeatureCollection\"", GEOJSON), ("", PLAIN_JSON)];
const XML: &[(&str, &str)] = &[
    (
        "<kml",
        "is KML, which is not read; export its points as CSV, with the columns `lat` and `lon`",
    ),
    ("", "is XML, not CSV; export it as CSV"),
];

/// Why the file is refused, if it is surely no CSV file. A header could be found in its keys.
pub fn recognise(text: &str) -> Option<&'static str> {
    let text = text.trim_start();
    let first_value = || serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>().next();
    let marks = if text.starts_with("<?xml") || text.starts_with("<kml") {
        XML
    } else if text.starts_with('{') && matches!(first_value(), Some(Ok(_))) {
        JSON
    } else {
        return None;
    };
    marks.iter().find(|(mark, _)| text.contains(mark)).map(|&(_, cause)| cause)
}
