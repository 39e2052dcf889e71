//! The parts of an answer that have a value for each user, in the order in which they are shown.

use std::borrow::Cow;

use serde_json::Value;

/// Each vector of an answer, and its heading in a table. One with none is only in CSV.
const VECTORS: [(&str, Option<&str>); 14] = [
    ("id", Some("id")),
    ("power", Some("power (mW)")),
    ("power_dbm", Some("power (dBm)")),
    ("rate", Some("rate (bit/s/Hz)")),
    ("rate_bps", Some("rate (bit/s)")),
    ("reliable_rate", Some("reliable rate")),
    ("status", Some("status")),
    ("unmet", Some("unmet")),
    ("decode_rate", None),
    ("decode_rate_stderr", None),
    ("combined_rate", None),
    ("combined_rate_stderr", None),
    ("instantaneous_rate", Some("drawn rate")),
    ("outage", Some("outage")),
];

pub struct UserColumn<'a> {
    pub name: &'static str,
    pub heading: Option<&'static str>,
    pub values: Cow<'a, [Value]>,
}

/// The users' indices, and then each vector that the answer has.
pub fn user_columns(answer: &Value) -> Vec<UserColumn<'_>> {
    let users = answer["rate"].as_array().map_or(0, Vec::len);
    let indices = UserColumn {
        name: "user",
        heading: Some("user"),
        values: (0..users).map(Value::from).collect(),
    };
    let vectors = VECTORS.into_iter().filter_map(|(name, heading)| {
        let mut values = Cow::Borrowed(answer[name].as_array()?.as_slice());
        if name == "unmet" {
            let mut flags = vec![Value::from(false); users];
            values
                .iter()
                .filter_map(Value::as_u64)
                .for_each(|user| flags[user as usize] = true.into());
            values = flags.into();
        }
        Some(UserColumn { name, heading, values })
    });
    [indices].into_iter().chain(vectors).collect()
}
