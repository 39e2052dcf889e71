//! What the service says about itself.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::{Json, extract};
use serde::Serialize;
use utoipa::ToSchema;

use crate::api::limits::Limits;
use crate::api::refusal::{Details, Kind, Refusal};
use crate::server::state::State;
use crate::{Scheme, Solver};

type Shared = extract::State<Arc<State>>;

#[derive(Serialize, ToSchema)]
pub struct Info {
    version: &'static str,
    schemes: Vec<&'static str>,
    /// The vector instructions in use: `avx2`, `neon` or `scalar`. More may be added.
    simd: &'static str,
    /// Whether the POST routes need a bearer key.
    key_required: bool,
    limits: LimitsInForce,
}

/// Each is set by the flag of the same name.
#[derive(Serialize, ToSchema)]
struct LimitsInForce {
    #[serde(flatten)]
    #[schema(inline)]
    of_a_request: Limits,
    #[schema(format = Int64)]
    max_connections: usize,
    #[schema(format = Int64)]
    max_in_flight_bytes: usize,
    #[schema(format = Int64)]
    threads: usize,
    #[schema(format = Int64)]
    workers: usize,
    #[schema(format = Int64)]
    max_queue: usize,
    compute_timeout_seconds: f64,
    header_timeout_seconds: f64,
    body_timeout_seconds: f64,
    idle_timeout_seconds: f64,
}

/// The version, the schemes and the limits in force
#[utoipa::path(get, path = "/v1/info", tag = "Service",
    responses((status = 200, description = "This instance's settings.", body = Info,
        example = json!(serde_json::from_str::<serde_json::Value>(include_str!("answers/info.json")).ok()))))]
pub async fn info(state: Shared) -> Json<Info> {
    let capacity = state.config.capacity;
    let times = state.config.timeouts;
    Json(Info {
        version: env!("CARGO_PKG_VERSION"),
        schemes: Scheme::ALL.iter().map(|scheme| scheme.name()).collect(),
        simd: Solver::new().simd(),
        key_required: state.keys.required(),
        limits: LimitsInForce {
            of_a_request: state.limits,
            max_connections: capacity.max_connections,
            max_in_flight_bytes: capacity.max_in_flight_bytes,
            threads: capacity.threads(),
            workers: capacity.workers(),
            max_queue: capacity.max_queue,
            compute_timeout_seconds: times.compute_timeout.as_secs_f64(),
            header_timeout_seconds: times.header_timeout.as_secs_f64(),
            body_timeout_seconds: times.body_timeout.as_secs_f64(),
            idle_timeout_seconds: times.idle_timeout.as_secs_f64(),
        },
    })
}

/// Liveness
#[utoipa::path(get, path = "/healthz", tag = "Service",
    responses((status = 200, description = "The process is serving.", body = String, content_type = "text/plain", example = "ok\n")))]
pub async fn healthz() -> &'static str {
    "ok\n"
}

/// Readiness
#[utoipa::path(get, path = "/readyz", tag = "Service", responses(
    (status = 200, description = "It takes requests.", body = String, content_type = "text/plain", example = "ok\n"),
    (status = 503, description = "It is shutting down.", body = Details, content_type = "application/problem+json",
        example = json!(shutting_down())),
))]
pub async fn readyz(state: Shared) -> Result<&'static str, Refusal> {
    match state.ready.load(Ordering::Relaxed) {
        true => Ok("ok\n"),
        false => Err(shutting_down()),
    }
}

fn shutting_down() -> Refusal {
    Refusal::new(Kind::Overloaded, "the service is shutting down")
}

const SOME_METRICS: &str = "\
    # HELP relay_power_http_requests_in_flight Requests being served, other than scrapes.\n\
    # TYPE relay_power_http_requests_in_flight gauge\n\
    relay_power_http_requests_in_flight 0\n";

/// Prometheus metrics
#[utoipa::path(get, path = "/metrics", tag = "Service",
    responses((status = 200, description = "The text format, version 0.0.4.", body = String, content_type = "text/plain",
        example = json!(SOME_METRICS))))]
pub async fn metrics(state: Shared) -> Result<impl IntoResponse, Refusal> {
    let text =
        state.metrics.render().map_err(|error| Refusal::new(Kind::Internal, error.to_string()))?;
    Ok(([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text))
}
