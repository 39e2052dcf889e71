//! The one handler of the POST routes.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::Request;
use axum::http::header::{CONTENT_TYPE, HeaderName, HeaderValue};
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use relay_power_solver::math::allowance::Allowance;
use tracing::Span;

use crate::api::job::Job;
use crate::api::operation::Operation;
use crate::api::refusal::{Refusal, Unanswered};
use crate::server::body;
use crate::server::memory::{Account, SMALL_BODY};
use crate::server::state::State;

/// The work that a request may do on its connection's thread, about 1 ms. Past that it starts again on the pool.
const INLINE_WORK: u64 = 1_000_000;

pub async fn answer(
    operation: Operation,
    state: Arc<State>,
    request: Request,
) -> Result<Response, Refusal> {
    state.keys.check(request.headers())?;
    if let Some(refusal) = body::refuse_type(request.headers()) {
        return Ok(refusal);
    }
    let (body, charge) = body::read(&state, request.into_body()).await?;
    if body.len() <= SMALL_BODY && !operation.task().is_a_search() {
        match run(operation, &state, body.clone(), Allowance::of(INLINE_WORK), &state.memory.small)
        {
            Ok(response) => return Ok(response),
            Err(Unanswered::Refused(refusal)) => return Err(refusal),
            Err(Unanswered::Stopped) => {}
        }
    }
    let shared = state.clone();
    let work = move |allowance| {
        let _charge = charge;
        run(operation, &shared, body, allowance, &shared.memory.large)
    };
    state.pool.run(work).await
}

fn run(
    operation: Operation,
    state: &State,
    body: Bytes,
    allowance: Allowance,
    account: &Account,
) -> Result<Response, Unanswered> {
    account.check_room()?;
    let job = Job::new(&state.limits, allowance);
    let answer = job.answer(operation, body);
    // Work that was stopped may start again, and must not count twice.
    if matches!(answer, Err(Unanswered::Stopped)) {
        return Err(Unanswered::Stopped);
    }
    let tally = job.tally();
    state.metrics.record(&tally);
    let span = Span::current();
    span.record("users", tally.users);
    let answer = account.hold(answer?);
    span.record("solve_seconds", tally.solve_time.as_secs_f64());
    let json = [(CONTENT_TYPE, HeaderValue::from_static("application/json"))];
    Ok((json, server_timing(tally.solve_time), answer).into_response())
}

fn server_timing(time: Duration) -> [(HeaderName, String); 1] {
    let milliseconds = 1e3 * time.as_secs_f64();
    [(HeaderName::from_static("server-timing"), format!("solve;dur={milliseconds:.6}"))]
}
