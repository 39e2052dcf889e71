//! Tells the connection's time-outs of each request, and sees that an early refusal reaches a client
//! that is still sending.

use std::sync::Arc;

use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::http::header::CONNECTION;
use axum::http::{HeaderValue, Version};
use axum::response::Response;
use futures_util::TryFutureExt;

use super::step::{Answering, Next};
use crate::api::refusal::Kind;
use crate::server::connection_state::{Admission, ConnectionState};
use crate::server::stream::{Lingering, marked};

pub fn deliver<S: Next>(
    connection: &Arc<ConnectionState>,
    mut request: Request,
    next: &mut S,
) -> impl Answering + use<S> {
    let multiplexed = request.version() == Version::HTTP_2;
    let serving = connection.activity.serve(multiplexed);
    let has_body = !request.body().is_end_stream();
    let is_last_request = connection.admission != Admission::Full;
    if multiplexed {
        let patience = connection.state.config.timeouts.body_timeout;
        request = request.map(|body| Body::new(Lingering { body, patience }));
    }

    next.call(request).map_ok(move |mut response| {
        if multiplexed {
            return response.map(|answer| marked(answer, serving.activity().deliver()));
        }
        // HTTP/1 cannot go on after a body that was not read.
        let unread = has_body && may_precede_the_body(&response);
        if unread {
            serving.activity().linger_on_close();
        }
        if unread || is_last_request {
            response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
        }
        response
    })
}

fn may_precede_the_body(response: &Response) -> bool {
    matches!(response.status().as_u16(), 401..=415 | 503)
        || response.extensions().get() == Some(&Kind::BadRequest)
}
