//! Gives each request its id, its span, its metrics and its line in the log.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{self, MatchedPath, Request};
use axum::middleware::Next;
use axum::response::Response;
use tracing::field::Empty;
use tracing::{Instrument, Level, Span};

use super::request_id;
use super::traceparent::{self, TraceParent};
use crate::api::refusal::Kind;
use crate::server::metrics::{CLIENT_LEFT, Route};
use crate::server::state::State;

pub async fn observe(
    extract::State(state): extract::State<Arc<State>>,
    path: Option<MatchedPath>,
    request: Request,
    next: Next,
) -> Response {
    let route = state.metrics.route(path.as_ref().map(MatchedPath::as_str));
    let id = request_id::of(request.headers());
    let traceparent = traceparent::header(request.headers()).cloned();
    let parent = traceparent.as_ref().and_then(|header| TraceParent::parse(header.to_str().ok()?));
    // A macro, since a span's level must be a constant.
    macro_rules! span_at {
        ($level:expr) => {
            tracing::span!(
                $level,
                "request",
                route = route.label,
                request_id = id.to_str().unwrap_or_default(),
                trace_id = parent.as_ref().map(|parent| parent.trace_id),
                parent_span_id = parent.as_ref().map(|parent| parent.span_id),
                users = Empty,
                solve_seconds = Empty,
                status = Empty,
            )
        };
    }
    state.metrics.request_started(route);
    let span = span_at!(Level::DEBUG);
    let mut record = Record {
        state: &state,
        route,
        span,
        start: Instant::now(),
        status: CLIENT_LEFT,
        error: None,
    };
    let mut response = next.run(request).instrument(record.span.clone()).await;
    record.status = response.status().as_u16();
    record.error = response.extensions().get().copied();
    if record.status == 500 && record.span.is_disabled() {
        record.span = span_at!(Level::ERROR);
    }
    response.headers_mut().insert(request_id::HEADER, id);
    response
}

/// Reports when it is dropped, so that an abandoned request is counted too.
struct Record<'a> {
    state: &'a State,
    route: &'a Route,
    span: Span,
    start: Instant,
    status: u16,
    error: Option<Kind>,
}

impl Drop for Record<'_> {
    fn drop(&mut self) {
        let seconds = self.start.elapsed().as_secs_f64();
        let error = self.error.map(Kind::name);
        self.state.metrics.request_ended(self.route, self.status, seconds);
        error.inspect(|reason| self.state.metrics.rejected(reason));
        let _entered = self.span.record("status", self.status).enter();
        if self.status == 500 {
            tracing::error!(error, seconds, "request");
        } else {
            tracing::debug!(error, seconds, "request");
        }
    }
}
