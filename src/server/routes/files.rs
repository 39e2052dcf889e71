//! The routes by which the explorer opens and saves files, with the command line's own readers and writer.
//! They have the keys and limits of the other POST routes, but are outside the spec and may change.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use axum::extract::Request as HttpRequest;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use axum::{Router, extract};
use relay_power_solver::fields::coordinates::{DEGREES, LENGTHS};
use relay_power_solver::request::written::Request;

use crate::Task;
use crate::api::context::Context;
use crate::api::csv::{self, Subject};
use crate::api::id::id_bytes_as_rows;
use crate::api::job::check_limits;
use crate::api::json::JsonWarning;
use crate::api::key::Scope;
use crate::api::operation::Operation;
use crate::api::refusal::{Kind, Refusal};
use crate::api::{decode, plain, work};
use crate::server::body;
use crate::server::route::EXPLORER_FILES;
use crate::server::state::State;

/// What a route does with its body.
#[derive(Clone, Copy)]
enum Conversion {
    /// Reads a request of any route, which may lack its users.
    OpenJson,
    OpenCsv(Subject),
    /// Solves a request, and writes its answer as CSV.
    Save(Operation),
}

/// A file may have both kinds of position, and the request that it joins decides which is read.
const OPENED: [(&str, Conversion); 5] = [
    ("request", Conversion::OpenJson),
    ("relays", Conversion::OpenCsv(Subject::Relays)),
    ("users", Conversion::OpenCsv(Subject::Users(Task::Place, None))),
    ("users-in-degrees", Conversion::OpenCsv(Subject::Users(Task::Allocate, Some(&DEGREES)))),
    ("users-in-lengths", Conversion::OpenCsv(Subject::Users(Task::Allocate, Some(&LENGTHS)))),
];

fn single_operations() -> impl Iterator<Item = Operation> {
    Operation::ALL.into_iter().filter(|&operation| operation != Operation::Batch)
}

pub fn router() -> Router<Arc<State>> {
    let opened = OPENED.map(|(name, conversion)| (format!("/open/{name}"), conversion));
    let saved = single_operations()
        .map(|operation| (format!("/save{}", operation.path()), Conversion::Save(operation)));
    opened.into_iter().chain(saved).fold(Router::new(), |router, (path, conversion)| {
        let handler = move |extract::State(state), request| answer(conversion, state, request);
        router.route(&format!("{EXPLORER_FILES}{path}"), post(handler))
    })
}

async fn answer(
    conversion: Conversion,
    state: Arc<State>,
    request: HttpRequest,
) -> Result<Response, Refusal> {
    state.keys.check(request.headers())?;
    let (bytes, charge) = body::read(&state, request.into_body()).await?;
    let shared = state.clone();
    let work = move |cancel: &Arc<AtomicBool>| {
        shared.memory.large.reserve(0)?;
        let observe = |event| shared.metrics.record(event);
        let context = Context::new(&shared.limits, &observe).until(cancel);
        let converted = convert(conversion, &bytes, &context);
        drop((bytes, charge));
        converted
    };
    let converted = state.pool.run(work).await?;
    let content_type = match conversion {
        Conversion::OpenJson | Conversion::OpenCsv(_) => "application/json",
        Conversion::Save(_) => "text/csv; charset=utf-8",
    };
    Ok(([(CONTENT_TYPE, content_type)], state.memory.large.hold(converted)).into_response())
}

fn convert(conversion: Conversion, body: &[u8], context: &Context<'_>) -> Result<Vec<u8>, Refusal> {
    match conversion {
        Conversion::OpenJson => {
            let request = decode::request(body, Scope::AnyTop, &[], context)?;
            check_limits(Task::Allocate, &request, context.limits)?;
            opened(request, context)
        }
        Conversion::OpenCsv(subject) => {
            let mut request = Request::default();
            csv::read(body, subject, context, &mut request)?;
            opened(request, context)
        }
        Conversion::Save(operation) => {
            let mut request = decode::request(body, Scope::Top(operation), &[], context)?;
            check_limits(operation.task(), &request, context.limits)?;
            if id_bytes_as_rows(&request) > context.limits.max_body_bytes {
                return Err(context.limits.ids_too_large());
            }
            let reply = work::run(operation.task(), &mut request, context, |answer| {
                csv::write(answer).map_err(internal)
            });
            Ok(reply?.body)
        }
    }
}

fn opened(mut request: Request, context: &Context<'_>) -> Result<Vec<u8>, Refusal> {
    request.spread_single_values();
    let warnings: Vec<JsonWarning<'_>> = request.warnings.iter().map(JsonWarning::from).collect();
    let warnings = serde_json::to_vec(&warnings).map_err(internal)?;
    let request = plain::write(&request, context.limits)?;
    Ok([&b"{\"request\":"[..], &request, b",\"warnings\":", &warnings, b"}"].concat())
}

fn internal(error: impl ToString) -> Refusal {
    Refusal::new(Kind::Internal, error.to_string())
}
