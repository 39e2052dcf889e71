//! Turns a panic into a 500 for that request alone.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use axum::extract::Request;
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;

use super::step::Next;
use crate::api::refusal::{Kind, Refusal};
use crate::server::connection_state::ConnectionState;

pub async fn catch_panic(_: Arc<ConnectionState>, request: Request, next: impl Next) -> Response {
    AssertUnwindSafe(next.run(request)).catch_unwind().await.unwrap_or_else(|_| {
        let detail = "this is a bug in the service; its log has the cause";
        Refusal::new(Kind::Internal, detail).into_response()
    })
}
