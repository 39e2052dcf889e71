//! A request's `tracing` span. It is at the level `debug`, so by default none is made and no
//! `traceparent` is parsed.

use axum::http::HeaderValue;
use tracing::field::Empty;
use tracing::{Level, Span};

use super::route::Route;
use super::traceparent::TraceParent;

/// What is known of a request from its headers.
pub struct Identity {
    pub route: Route,
    pub request_id: HeaderValue,
    pub traceparent: Option<HeaderValue>,
}

/// A macro, since a span's level must be a constant.
macro_rules! request_span {
    ($level:expr, $identity:expr) => {
        tracing::span!(
            $level,
            "request",
            route = $identity.route.label(),
            request_id = $identity.request_id.to_str().unwrap_or_default(),
            trace_id = $identity.parent().map(|parent| parent.trace_id),
            parent_span_id = $identity.parent().map(|parent| parent.span_id),
            users = Empty,
            solve_seconds = Empty,
            status = Empty,
        )
    };
}

impl Identity {
    pub fn debug_span(&self) -> Span {
        request_span!(Level::DEBUG, self)
    }

    /// For the line of a request that failed while it had no span.
    pub fn error_span(&self) -> Span {
        request_span!(Level::ERROR, self)
    }

    fn parent(&self) -> Option<TraceParent<'_>> {
        TraceParent::parse(self.traceparent.as_ref()?.to_str().ok()?)
    }
}
