//! Turns a panic in a handler into a 500 for that request alone.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use axum::extract::Request;
use axum::response::IntoResponse;
use futures_util::FutureExt;

use super::step::{Answering, Next};
use crate::api::refusal::{Kind, Refusal};
use crate::server::connection_state::ConnectionState;

pub fn catch_panic<S: Next>(
    _: &Arc<ConnectionState>,
    request: Request,
    next: &mut S,
) -> impl Answering + use<S> {
    AssertUnwindSafe(next.call(request)).catch_unwind().map(|outcome| {
        outcome.unwrap_or_else(|_| {
            let detail = "this is a bug in the service; its log has the cause";
            Ok(Refusal::new(Kind::Internal, detail).into_response())
        })
    })
}
