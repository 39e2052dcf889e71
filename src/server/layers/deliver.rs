//! Tells the connection's time-outs of each request, and sees that an early refusal reaches a client
//! that is still sending.

use std::time::Duration;

use axum::Extension;
use axum::body::{Body, HttpBody};
use axum::extract::{Request, State};
use axum::http::header::CONNECTION;
use axum::http::{HeaderValue, Version};
use axum::middleware::Next;
use axum::response::Response;

use super::stream::{Lingering, marked};
use crate::api::refusal::Kind;
use crate::server::connection_state::{Admission, ConnectionState};

/// `patience` is how long the rest of a refused body may take.
pub async fn deliver(
    State(patience): State<Duration>,
    Extension(ConnectionState { admission, activity }): Extension<ConnectionState>,
    request: Request,
    next: Next,
) -> Response {
    let _serving = activity.serve();
    if request.version() == Version::HTTP_2 {
        let response = next.run(request.map(|body| Body::new(Lingering { body, patience }))).await;
        return response.map(|answer| marked(answer, activity.deliver()));
    }
    let has_body = !request.body().is_end_stream();
    let mut response = next.run(request).await;
    // HTTP/1 cannot go on after a body that was not read.
    let is_unread = has_body && may_precede_the_body(&response);
    if is_unread {
        activity.linger_on_close();
    }
    if is_unread || admission != Admission::Full {
        response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
    }
    response
}

fn may_precede_the_body(response: &Response) -> bool {
    matches!(response.status().as_u16(), 401..=415 | 503)
        || response.extensions().get() == Some(&Kind::BadRequest)
}
