//! The id that ties an answer to its log lines: the caller's own, or a new one.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use axum::http::{HeaderMap, HeaderName, HeaderValue};

pub const HEADER: HeaderName = HeaderName::from_static("x-request-id");
const MAX_BYTES: usize = 128;

/// Counts up from a random start, which keeps replicas apart.
static NEXT: LazyLock<AtomicU64> =
    LazyLock::new(|| RandomState::new().hash_one(std::process::id()).into());

/// An id that is too long, or is not visible ASCII, is replaced and not repeated.
pub fn of(headers: &HeaderMap) -> HeaderValue {
    let fit = |id: &&HeaderValue| {
        (1..=MAX_BYTES).contains(&id.len()) && id.as_bytes().iter().all(u8::is_ascii_graphic)
    };
    let own = headers.get(HEADER).filter(fit).cloned();
    own.unwrap_or_else(|| NEXT.fetch_add(1, Ordering::Relaxed).into())
}
