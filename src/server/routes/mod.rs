//! The routes, each registered together with its part of the spec.

mod files;
mod pages;
mod solve;
mod solve_spec;
mod status;

use std::sync::Arc;

use axum::http::header::{CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, Method, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use axum::{Router, extract};
use relay_power_solver::text::echo;
use utoipa::OpenApi;
use utoipa::openapi::Server;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::state::State;
use crate::api::id::JsonId;
use crate::api::json::{BatchFailure, JsonWarning, Skipped};
use crate::api::operation::Operation;
use crate::api::refusal::{Details, Kind, Refusal};
use crate::api::spec;

const DESCRIPTION: &str = "Splits a radio relay's transmit power among its users. Powers are in mW, \
    and rates in bit/s per Hz of one subchannel. Every error is RFC 9457 problem details. Every \
    answer has an `X-Request-Id` header: the caller's own, if it sent one. A W3C `traceparent` \
    header puts the caller's trace id in the service's log.";

#[derive(OpenApi)]
#[openapi(
    components(schemas(BatchFailure, Details, JsonId, JsonWarning, Skipped)),
    tags(
        (name = "Power", description = "Allocations and their rates."),
        (name = "Service", description = "Probes and metrics. They need no key and are never shed.")
    )
)]
struct Spec;

fn api() -> OpenApiRouter<Arc<State>> {
    let mut spec = Spec::openapi();
    spec.info.contact = None;
    spec.info.description = Some(DESCRIPTION.to_owned());
    // Relative to the spec's own address, so that it holds behind a path prefix too.
    spec.servers = Some(vec![Server::new("./")]);
    let components = spec.components.get_or_insert_default();
    components.schemas.extend(spec::requests::schemas());
    components.schemas.extend(spec::answers::schemas());
    components.add_security_scheme("key", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));

    let mut api = OpenApiRouter::with_openapi(spec);
    for operation in Operation::ALL {
        let handler =
            move |extract::State(state), request| solve::answer(operation, state, request);
        let no_more_schemas = Vec::new();
        api = api.routes((no_more_schemas, solve_spec::paths(operation), post(handler)));
    }
    api.routes(routes!(status::info))
        .routes(routes!(status::healthz))
        .routes(routes!(status::readyz))
        .routes(routes!(status::metrics))
}

/// The spec, as it is served, printed and committed.
pub fn spec_json() -> String {
    api().into_openapi().to_pretty_json().expect("the spec has only string keys") + "\n"
}

pub fn router(state: Arc<State>) -> Router {
    let not_found = async |uri: Uri| {
        Refusal::new(
            Kind::NotFound,
            format!("nothing is at `{}`; /docs lists the routes", echo(uri.path())),
        )
    };
    let wrong_method = async |method: Method| {
        let detail = format!("{} is not allowed here; see the Allow header", echo(method.as_str()));
        Refusal::new(Kind::MethodNotAllowed, detail)
    };
    Router::from(api())
        .merge(pages::router(spec_json()))
        .merge(files::router())
        .fallback(not_found)
        .method_not_allowed_fallback(wrong_method)
        .with_state(state)
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let status =
            StatusCode::from_u16(self.kind.status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, axum::Json(&self)).into_response();
        let mut set =
            |name, value| response.headers_mut().insert(name, HeaderValue::from_static(value));
        set(CONTENT_TYPE, "application/problem+json");
        match status {
            StatusCode::SERVICE_UNAVAILABLE => set(RETRY_AFTER, "1"),
            StatusCode::UNAUTHORIZED => set(WWW_AUTHENTICATE, "Bearer realm=\"relay-power\""),
            _ => None,
        };
        response.extensions_mut().insert(self.kind);
        response
    }
}
