//! Gives each request its id, its span, its metrics and its line in the log.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::Request;
use axum::response::Response;
use futures_util::TryFutureExt;
use tracing::{Instrument, Span};

use super::step::{Answering, Next};
use crate::api::refusal::Kind;
use crate::server::connection_state::ConnectionState;
use crate::server::metrics::CLIENT_LEFT;
use crate::server::request_id;
use crate::server::route::Route;
use crate::server::span::Identity;
use crate::server::traceparent;

pub fn observe<S: Next>(
    connection: &Arc<ConnectionState>,
    request: Request,
    next: &mut S,
) -> impl Answering + use<S> {
    let identity = Identity {
        route: Route::of(request.uri().path()),
        request_id: connection.state.request_ids.for_request(request.headers()),
        traceparent: traceparent::header(request.headers()).cloned(),
    };
    let record = Record::start(connection.clone(), &identity);
    next.call(request).instrument(record.span.clone()).map_ok(move |mut response| {
        record.finish(&identity, &response);
        response.headers_mut().insert(request_id::HEADER, identity.request_id);
        response
    })
}

/// Reports when it is dropped, so that an abandoned request is counted too.
struct Record {
    connection: Arc<ConnectionState>,
    route: Route,
    span: Span,
    start: Instant,
    status: u16,
    error: Option<Kind>,
}

impl Record {
    fn start(connection: Arc<ConnectionState>, identity: &Identity) -> Self {
        connection.state.metrics.request_started(identity.route);
        Self {
            connection,
            route: identity.route,
            span: identity.debug_span(),
            start: Instant::now(),
            status: CLIENT_LEFT,
            error: None,
        }
    }

    fn finish(mut self, identity: &Identity, response: &Response) {
        self.status = response.status().as_u16();
        self.error = response.extensions().get().copied();
        if self.is_bug() && self.span.is_disabled() {
            self.span = identity.error_span();
        }
    }

    fn is_bug(&self) -> bool {
        self.status == 500
    }

    fn log(&self, seconds: f64) {
        let _entered = self.span.record("status", self.status).enter();
        let error = self.error.map(Kind::name);
        if self.is_bug() {
            tracing::error!(error, seconds, "request");
        } else {
            tracing::debug!(error, seconds, "request");
        }
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        let metrics = &self.connection.state.metrics;
        let time = self.start.elapsed();
        metrics.request_ended(self.route, self.status, time);
        if let Some(kind) = self.error {
            metrics.refused(kind);
        }
        self.log(time.as_secs_f64());
    }
}
