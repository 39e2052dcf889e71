//! The one handler of the POST routes.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use axum::body::Body;
use axum::extract::Request;
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderName, HeaderValue};
use axum::response::Response;

use crate::api::context::{Context, Reply};
use crate::api::job::Job;
use crate::api::operation::Operation;
use crate::api::refusal::{Kind, Refusal};
use crate::server::memory::{Account, SMALL_BODY};
use crate::server::state::State;
use crate::server::{body, span};

/// The work that a request may do on its connection's thread. Past that it starts again on the pool.
const INLINE_WORK: Duration = Duration::from_millis(1);

pub async fn answer(
    operation: Operation,
    state: Arc<State>,
    request: Request,
) -> Result<Response, Refusal> {
    state.keys.check(request.headers())?;
    if let Some(refusal) = body::refuse_type(request.headers()) {
        return Ok(refusal);
    }
    let (bytes, charge) = body::read(&state, request.into_body()).await?;

    let mut decoded = None;
    if bytes.len() <= SMALL_BODY
        && let Some(outcome) = try_inline(operation, &state, &bytes, &mut decoded)
    {
        return Ok(response(outcome?, &state.memory.small));
    }
    let shared = state.clone();
    let work = move |cancel: &Arc<AtomicBool>| {
        // Any body can have a large answer, so no work starts while those overdraw their share.
        shared.memory.large.reserve(0)?;
        let observe = |event| shared.metrics.record(event);
        let context = Context::new(&shared.limits, &observe).until(cancel);
        let mut job = decoded.map_or_else(|| decode(operation, &bytes, &context), Ok)?;
        drop((bytes, charge));
        job.run(&context)
    };
    Ok(response(state.pool.run(work).await?, &state.memory.large))
}

/// `None` if the work ran past its allowance. What was decoded by then is left in `decoded`.
fn try_inline(
    operation: Operation,
    state: &State,
    body: &[u8],
    decoded: &mut Option<Job>,
) -> Option<Result<Reply, Refusal>> {
    // Held back, so that work which starts again is not counted twice.
    let events = Mutex::new(Vec::new());
    let observe = |event| events.lock().unwrap_or_else(PoisonError::into_inner).push(event);
    let context = Context::new(&state.limits, &observe).within(INLINE_WORK);
    let outcome =
        decode(operation, body, &context).and_then(|job| decoded.insert(job).run(&context));
    if outcome.as_ref().is_err_and(|refusal| refusal.kind == Kind::DeadlineExceeded) {
        return None;
    }
    events
        .into_inner()
        .unwrap_or_default()
        .into_iter()
        .for_each(|event| state.metrics.record(event));
    Some(outcome)
}

fn decode(operation: Operation, body: &[u8], context: &Context<'_>) -> Result<Job, Refusal> {
    Job::decode(operation, body, context).inspect(|job| span::record_users(users(job)))
}

/// Those of a whole batch, but for its entries that could not be read.
fn users(job: &Job) -> usize {
    match job {
        Job::Single(_, request) => request.builder.users(),
        Job::Batch(entries) => entries.iter().flatten().map(|entry| entry.builder.users()).sum(),
    }
}

fn response(reply: Reply, account: &Account) -> Response {
    span::record_solve_time(reply.solve_time);
    let mut response = Response::new(Body::from(account.hold(reply.body)));
    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, const { HeaderValue::from_static("application/json") });
    if let Ok(timing) = HeaderValue::try_from(server_timing(reply.solve_time)) {
        headers.insert(const { HeaderName::from_static("server-timing") }, timing);
    }
    response
}

/// In milliseconds, with six places. This spares each request the machinery of `format!`.
fn server_timing(time: Duration) -> Vec<u8> {
    const NAME: &[u8] = b"solve;dur=";
    let nanoseconds = time.as_nanos() as u64;
    let mut milliseconds = itoa::Buffer::new();
    let milliseconds = milliseconds.format(nanoseconds / 1_000_000).as_bytes();
    let places =
        [100_000, 10_000, 1000, 100, 10, 1].map(|unit| b'0' + (nanoseconds / unit % 10) as u8);
    [NAME, milliseconds, b".", &places].concat()
}
