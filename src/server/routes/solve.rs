//! The POST routes. They differ only in their spec and in the operation that they name.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use axum::body::Body;
use axum::extract::{self, Request};
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderName, HeaderValue};
use axum::response::Response;
use serde_json::Value;

use crate::api::context::{Context, Reply};
use crate::api::job::Job;
use crate::api::operation::Operation;
use crate::api::refusal::{Kind, Refusal};
use crate::api::spec::errors::Refusals;
use crate::server::body;
use crate::server::memory::{Account, SMALL_BODY};
use crate::server::state::State;

/// The work that a request may do on its connection's thread. Past that it starts again on the pool.
const INLINE_WORK: Duration = Duration::from_micros(600);

type Shared = extract::State<Arc<State>>;

macro_rules! example {
    ($name:literal) => {
        serde_json::from_str::<Value>(include_str!(concat!(
            "../../../examples/requests/",
            $name,
            ".json"
        )))
        .unwrap_or_default()
    };
}

/// Split the relay's power
///
/// The same request gives the same bytes.
#[utoipa::path(
    post, path = "/v1/allocate", tag = "Power", security((), ("key" = [])),
    request_body(content = ref("#/components/schemas/AllocateRequest"), content_type = "application/json", examples(
        ("1. Three users" = (value = json!(example!("three-users")))),
        ("2. A street cell in dBm" = (value = json!(example!("street")))),
        ("3. A scheduler's fields, as columns" = (value = json!(example!("scheduler")))),
        ("4. A real radio, from measured SNRs" = (value = json!(example!("measured")))),
        ("5. A slot's grants: an MCS and a power each" = (value = json!(example!("grants")))),
    )),
    responses(
        (status = 200, description = "The allocation.", body = ref("#/components/schemas/Allocation"), content_type = "application/json",
         headers(("Server-Timing" = String, description = "`solve;dur=<milliseconds>`"))),
        Refusals,
    )
)]
pub async fn allocate(state: Shared, request: Request) -> Result<Response, Refusal> {
    answer(Operation::Allocate, &state, request).await
}

/// Split it for many requests at once
///
/// Each result is the answer, or the error, that the request would get alone.
#[utoipa::path(
    post, path = "/v1/allocate/batch", tag = "Power", security((), ("key" = [])),
    request_body(content = ref("#/components/schemas/BatchRequest"), content_type = "application/json", example = json!(example!("batch"))),
    responses((status = 200, description = "The results.", body = ref("#/components/schemas/BatchResults"), content_type = "application/json"), Refusals)
)]
pub async fn allocate_batch(state: Shared, request: Request) -> Result<Response, Refusal> {
    answer(Operation::Batch, &state, request).await
}

/// Run every scheme on one request
#[utoipa::path(
    post, path = "/v1/compare", tag = "Power", security((), ("key" = [])),
    request_body(content = ref("#/components/schemas/CompareRequest"), content_type = "application/json", example = json!(example!("three-users"))),
    responses((status = 200, description = "Each scheme's answer, loss and time.", body = ref("#/components/schemas/Comparison"), content_type = "application/json"), Refusals)
)]
pub async fn compare(state: Shared, request: Request) -> Result<Response, Refusal> {
    answer(Operation::Compare, &state, request).await
}

/// Rate a power vector of your own
///
/// A vector that breaks the budget, a `max_power` or a `min_rate` by more than 1e-6, relative, is
/// refused. Where `if_infeasible` is `drop` or `scale`, a missed `min_rate` is listed in `unmet` instead.
#[utoipa::path(
    post, path = "/v1/evaluate", tag = "Power", security((), ("key" = [])),
    request_body(content = ref("#/components/schemas/EvaluateRequest"), content_type = "application/json", example = json!(example!("evaluate"))),
    responses((status = 200, description = "Its rates and its loss.", body = ref("#/components/schemas/Evaluation"), content_type = "application/json"), Refusals)
)]
pub async fn evaluate(state: Shared, request: Request) -> Result<Response, Refusal> {
    answer(Operation::Evaluate, &state, request).await
}

/// Check an allocation against drawn fading
///
/// A given `h2_sr` is not redrawn, and a user's subchannels fade together.
#[utoipa::path(
    post, path = "/v1/simulate", tag = "Power", security((), ("key" = [])),
    request_body(content = ref("#/components/schemas/SimulateRequest"), content_type = "application/json", example = json!(example!("simulate"))),
    responses((status = 200, description = "The allocation and the measured rates.", body = ref("#/components/schemas/Simulation"), content_type = "application/json"), Refusals)
)]
pub async fn simulate(state: Shared, request: Request) -> Result<Response, Refusal> {
    answer(Operation::Simulate, &state, request).await
}

/// Find where the relay should stand
///
/// Takes a request by positions whose `relay` has only its `z`.
#[utoipa::path(
    post, path = "/v1/place", tag = "Power", security((), ("key" = [])),
    request_body(content = ref("#/components/schemas/PlaceRequest"), content_type = "application/json", example = json!(example!("place"))),
    responses((status = 200, description = "The allocation at the best place, and the map.", body = ref("#/components/schemas/Placement"), content_type = "application/json"), Refusals)
)]
pub async fn place(state: Shared, request: Request) -> Result<Response, Refusal> {
    answer(Operation::Place, &state, request).await
}

/// Choose which of several relays each user goes through
///
/// A relay's cell is the request with that relay's object laid over it.
#[utoipa::path(
    post, path = "/v1/assign", tag = "Power", security((), ("key" = [])),
    request_body(content = ref("#/components/schemas/AssignRequest"), content_type = "application/json", example = json!(example!("assign"))),
    responses((status = 200, description = "Each user's relay, power and rate.", body = ref("#/components/schemas/Assignment"), content_type = "application/json"), Refusals)
)]
pub async fn assign(state: Shared, request: Request) -> Result<Response, Refusal> {
    answer(Operation::Assign, &state, request).await
}

pub async fn answer(
    operation: Operation,
    state: &Arc<State>,
    request: Request,
) -> Result<Response, Refusal> {
    state.keys.check(request.headers())?;
    if let Some(refusal) = body::refuse_type(request.headers()) {
        return Ok(refusal);
    }
    let (bytes, charge) = body::read(state, request.into_body()).await?;

    let mut decoded = None;
    if bytes.len() <= SMALL_BODY {
        if let Some(outcome) = try_inline(operation, state, &bytes, &mut decoded) {
            return Ok(response(outcome?, &state.memory.small));
        }
        // A small body can have a large answer, so it waits its turn when those fill their share.
        state.memory.large.reserve(0)?;
    }
    let shared = state.clone();
    let work = move |cancel: &Arc<AtomicBool>| {
        let observe = |event| shared.metrics.record(event);
        let context = Context::new(&shared.limits, &observe).until(cancel);
        let mut job = decoded.map_or_else(|| Job::decode(operation, &bytes, &context), Ok)?;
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
        Job::decode(operation, body, &context).and_then(|job| decoded.insert(job).run(&context));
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

fn response(reply: Reply, account: &Account) -> Response {
    let mut response = Response::new(Body::from(account.hold(reply.body)));
    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    let nanoseconds = reply.solve_time.as_nanos() as u64;
    let timing = format!("solve;dur={}.{:06}", nanoseconds / 1_000_000, nanoseconds % 1_000_000);
    if let Ok(timing) = HeaderValue::try_from(timing) {
        headers.insert(HeaderName::from_static("server-timing"), timing);
    }
    response
}
