//! Requests that many tests start from.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Output, Stdio};

use serde_json::{Value, json};

use crate::http;
use crate::server::binary;

pub const ALLOCATE: &str = "/v1/allocate";
pub const BATCH: &str = "/v1/allocate/batch";
pub const COMPARE: &str = "/v1/compare";
pub const EVALUATE: &str = "/v1/evaluate";
pub const SIMULATE: &str = "/v1/simulate";
pub const POST_ROUTES: [&str; 5] = [ALLOCATE, BATCH, COMPARE, EVALUATE, SIMULATE];

pub fn three_users() -> Value {
    serde_json::from_str(include_str!("../../examples/requests/three-users.json")).unwrap()
}

/// [`three_users`], with these fields set at the top.
pub fn with(fields: Value) -> Value {
    let mut request = three_users();
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

pub fn many_users(count: u32) -> Value {
    let d_sr: Vec<f64> = (0..count).map(|user| 0.1 + f64::from(user % 50) / 100.0).collect();
    with(json!({"pr": 4 * count, "users": {"d_sr": d_sr, "d_sd": 1.1}}))
}

/// The flag that lets [`endless`] in.
pub const ANY_DRAWS: &str = "--max-user-draws=1000000000000000";

/// A simulation that would take days, so it holds a worker until something stops it.
pub fn endless() -> Vec<u8> {
    http::post(SIMULATE, &[], with(json!({"draws": 1e13})).to_string())
}

/// A new, empty folder.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// Runs `relay-power allocate -` on `body`.
pub fn allocate_command(flags: &[&str], body: &[u8]) -> Output {
    let mut command = binary();
    command.args(["allocate", "-"]).args(flags);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut process = command.spawn().unwrap();
    process.stdin.take().unwrap().write_all(body).unwrap();
    process.wait_with_output().unwrap()
}

#[track_caller]
pub fn assert_says(text: &Value, words: &str) {
    assert!(text.as_str().is_some_and(|text| text.contains(words)), "{text} lacks {words:?}");
}
