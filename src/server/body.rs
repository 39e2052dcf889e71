//! Reads a request's body within the limits on its type, size and time.

use axum::body::{Body, HttpBody};
use axum::http::HeaderMap;
use axum::http::header::{ACCEPT_ENCODING, CONTENT_ENCODING, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use http_body_util::BodyExt;
use relay_power_solver::text::echo;

use super::memory::{Charge, SMALL_BODY};
use super::state::State;
use crate::api::decode::CSV_IS_NOT_JSON;
use crate::api::refusal::{Kind, Refusal};

/// JSON's own types, and those that clients send when they are not told one.
const TYPES: [&str; 6] = [
    "application/json",
    "text/json",
    "text/plain",
    "application/x-www-form-urlencoded",
    "application/octet-stream",
    "",
];

/// The answer to a body whose type or encoding cannot be JSON.
pub fn refuse_type(headers: &HeaderMap) -> Option<Response> {
    let text = |name| headers.get(name).map(|value| String::from_utf8_lossy(value.as_bytes()));
    let refusal = |detail| Refusal::new(Kind::UnsupportedMediaType, detail);
    if let Some(coding) = text(CONTENT_ENCODING).filter(|c| !c.eq_ignore_ascii_case("identity")) {
        let detail = format!("Content-Encoding is `{}`; send the body uncompressed", echo(&coding));
        // RFC 9110 asks for this header here, and forbids it where the type is at fault.
        return Some(([(ACCEPT_ENCODING, "identity")], refusal(detail)).into_response());
    }
    let header = text(CONTENT_TYPE).unwrap_or_default();
    let essence = header.split(';').next().unwrap_or_default().trim();
    let is = |known: &&str| known.eq_ignore_ascii_case(essence);
    if TYPES.iter().any(is) || essence.to_ascii_lowercase().ends_with("+json") {
        return None;
    }
    let cure = if is(&"text/csv") { CSV_IS_NOT_JSON } else { "send application/json" };
    Some(refusal(format!("Content-Type is `{}`; {cure}", echo(essence))).into_response())
}

/// The body, and its share of the memory bound. What its declared length alone can refuse is
/// refused before any of it is read.
pub async fn read(state: &State, body: Body) -> Result<(Bytes, Charge), Refusal> {
    let declared = usize::try_from(body.size_hint().lower()).unwrap_or(usize::MAX);
    state.limits.check_body(declared)?;
    if declared > SMALL_BODY {
        state.pool.check_room()?;
        state.memory.reserve(declared)?;
    }
    let timeout = state.config.timeouts.body_timeout;
    tokio::time::timeout(timeout, collect(state, body, declared)).await.unwrap_or_else(|_| {
        let cause = format!("the body did not arrive within {timeout:?}");
        Err(Refusal::at_limit(Kind::RequestTimeout, cause, "--body-timeout"))
    })
}

/// Room is taken only as the bytes arrive, since it costs a client nothing to declare a length.
async fn collect(
    state: &State,
    mut body: Body,
    declared: usize,
) -> Result<(Bytes, Charge), Refusal> {
    let limits = &state.limits;
    let (mut room, mut charge) = (0, state.memory.reserve(0)?);
    let most = if declared > 0 { declared } else { limits.max_body_bytes };
    let mut bytes = Vec::new();
    while let Some(frame) = body.frame().await {
        let broken =
            |error| Refusal::new(Kind::MalformedJson, format!("the body broke off: {error}"));
        let Ok(data) = frame.map_err(broken)?.into_data() else { continue };
        let length = bytes.len() + data.len();
        if bytes.is_empty() && length == declared && length <= SMALL_BODY {
            // It is in the connection's own buffer, so bodies that never end cannot keep it out.
            return Ok((data, charge));
        }
        limits.check_body(length)?;
        if length > room {
            room = (2 * room).min(most).max(length);
            drop(charge);
            charge = state.memory.reserve(room)?;
        }
        bytes.reserve_exact(room - bytes.len());
        bytes.extend_from_slice(&data);
    }
    Ok((bytes.into(), charge))
}
