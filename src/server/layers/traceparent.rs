//! The `traceparent` header of W3C Trace Context, which names the caller's trace and span.

use axum::http::{HeaderMap, HeaderName, HeaderValue};

const HEADER: HeaderName = HeaderName::from_static("traceparent");

pub struct TraceParent<'a> {
    pub trace_id: &'a str,
    pub span_id: &'a str,
}

/// A header that is given twice names no one trace, and is ignored.
pub fn header(headers: &HeaderMap) -> Option<&HeaderValue> {
    let mut values = headers.get_all(HEADER).iter();
    values.next().filter(|_| values.next().is_none())
}

impl<'a> TraceParent<'a> {
    /// `None` if it is not valid, in which case the standard says to ignore it.
    pub fn parse(text: &'a str) -> Option<Self> {
        let mut fields = text.split('-');
        let mut hex_field = |digits| fields.next().filter(|field| is_hex(field, digits));
        let version = hex_field(2).filter(|&version| version != "ff")?;
        let trace_id = hex_field(32).filter(|id| !is_zero(id))?;
        let span_id = hex_field(16).filter(|id| !is_zero(id))?;
        let _flags = hex_field(2)?;
        // Only a later version may have more fields.
        let is_valid = version != "00" || fields.next().is_none();
        is_valid.then_some(Self { trace_id, span_id })
    }
}

fn is_hex(field: &str, digits: usize) -> bool {
    field.len() == digits && field.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

fn is_zero(id: &str) -> bool {
    id.bytes().all(|byte| byte == b'0')
}
