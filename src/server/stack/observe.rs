//! Gives each request its id, its span, its metrics and its line in the log.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::Request;
use axum::response::Response;
use tracing::{Instrument, Span};

use super::step::Next;
use crate::api::refusal::Kind;
use crate::server::connection_state::ConnectionState;
use crate::server::metrics::{CLIENT_LEFT, Metrics};
use crate::server::request_id;
use crate::server::route::Route;
use crate::server::span::Identity;
use crate::server::traceparent;

pub async fn observe(
    connection: Arc<ConnectionState>,
    request: Request,
    next: impl Next,
) -> Response {
    let state = &connection.state;
    let identity = Identity {
        route: Route::of(request.uri().path()),
        request_id: state.request_ids.for_request(request.headers()),
        traceparent: traceparent::header(request.headers()).cloned(),
    };
    let mut record = Record::start(&state.metrics, &identity);
    let mut response = next.run(request).instrument(record.span.clone()).await;
    record.finish(&response);
    drop(record);
    response.headers_mut().insert(request_id::HEADER, identity.request_id);
    response
}

/// Reports when it is dropped, so that an abandoned request is counted too.
struct Record<'a> {
    metrics: &'a Metrics,
    identity: &'a Identity,
    span: Span,
    start: Instant,
    status: u16,
    error: Option<Kind>,
}

impl<'a> Record<'a> {
    fn start(metrics: &'a Metrics, identity: &'a Identity) -> Self {
        metrics.request_started(identity.route);
        let span = identity.debug_span();
        Self { metrics, identity, span, start: Instant::now(), status: CLIENT_LEFT, error: None }
    }

    fn finish(&mut self, response: &Response) {
        self.status = response.status().as_u16();
        self.error = response.extensions().get().copied();
    }

    fn log(&mut self, seconds: f64) {
        let is_bug = self.status == 500;
        if is_bug && self.span.is_disabled() {
            self.span = self.identity.error_span();
        }
        let _entered = self.span.record("status", self.status).enter();
        let error = self.error.map(Kind::name);
        if is_bug {
            tracing::error!(error, seconds, "request");
        } else {
            tracing::debug!(error, seconds, "request");
        }
    }
}

impl Drop for Record<'_> {
    fn drop(&mut self) {
        let time = self.start.elapsed();
        self.metrics.request_ended(self.identity.route, self.status, time);
        if let Some(kind) = self.error {
            self.metrics.refused(kind);
        }
        self.log(time.as_secs_f64());
    }
}
