//! The routes by which the explorer opens and saves files, with the command line's own readers and writer.
//! They have the keys and limits of the other POST routes, but are outside the spec and may change.

use std::sync::Arc;

use axum::extract::{Query, Request as HttpRequest};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use axum::{Router, extract};
use bytes::BufMut;
use relay_power_solver::fields::coordinates::{DEGREES, LENGTHS};
use relay_power_solver::request::written::Request;
use serde::Serialize;

use crate::Task;
use crate::api::csv::{self, Subject, Wishes};
use crate::api::decode;
use crate::api::id::id_bytes_as_rows;
use crate::api::job::Job;
use crate::api::json::JsonWarning;
use crate::api::key::Scope;
use crate::api::operation::Operation;
use crate::api::plain::Plain;
use crate::api::refusal::{Kind, Refusal, Unanswered};
use crate::server::body;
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

/// Each is compared with every heading, and a person adds them one click at a time.
const MOST_IGNORED: usize = 32;

#[derive(Serialize)]
struct Opened<'a> {
    request: Plain<'a>,
    warnings: Vec<JsonWarning<'a>>,
}

pub fn router() -> Router<Arc<State>> {
    let opened = OPENED.map(|(name, conversion)| (format!("/open/{name}"), conversion));
    let saved = Operation::ALL
        .into_iter()
        .filter(|&operation| operation != Operation::Batch)
        .map(|operation| (format!("/save{}", operation.path()), Conversion::Save(operation)));
    opened.into_iter().chain(saved).fold(Router::new(), |router, (path, conversion)| {
        let handler = move |extract::State(state), request| answer(conversion, state, request);
        router.route(&format!("/explorer/files{path}"), post(handler))
    })
}

async fn answer(
    conversion: Conversion,
    state: Arc<State>,
    request: HttpRequest,
) -> Result<Response, Refusal> {
    state.keys.check(request.headers())?;
    let pairs = Query::<Vec<(String, String)>>::try_from_uri(request.uri());
    let Query(pairs) = pairs.map_err(|fault| Refusal::new(Kind::BadRequest, fault.body_text()))?;
    let ignore = pairs.into_iter().filter(|(key, _)| key == "ignore").map(|(_, heading)| heading);
    let wishes = Wishes { ignore: ignore.take(MOST_IGNORED).collect(), rename: Vec::new() };
    let (bytes, charge) = body::read(&state, request.into_body()).await?;
    let shared = state.clone();
    let work = move |allowance| {
        let _charge = charge;
        shared.memory.large.check_room()?;
        convert(conversion, &bytes, &wishes, &Job::new(&shared.limits, allowance))
    };
    let converted = state.pool.run(work).await?;
    let content_type = match conversion {
        Conversion::OpenJson | Conversion::OpenCsv(_) => "application/json",
        Conversion::Save(_) => "text/csv; charset=utf-8",
    };
    Ok(([(CONTENT_TYPE, content_type)], state.memory.large.hold(converted)).into_response())
}

fn convert(
    conversion: Conversion,
    body: &[u8],
    wishes: &Wishes,
    job: &Job<'_>,
) -> Result<Vec<u8>, Unanswered> {
    let decode = |scope| decode::request(body, scope, &[], job.limits, &job.allowance);
    let mut request = Request::default();
    match conversion {
        Conversion::OpenJson => request = decode(Scope::AnyTop)?,
        Conversion::OpenCsv(subject) => drop(csv::read(body, subject, wishes, job, &mut request)?),
        Conversion::Save(operation) => {
            request = decode(Scope::Top(operation))?;
            job.limits.check(operation.task(), &[&request])?;
            job.limits.check_ids(id_bytes_as_rows(&request))?;
            return job.solve(operation.task(), &mut request, csv::write);
        }
    }
    job.limits.check(Task::Allocate, &[&request])?;
    request.spread_single_values();
    let warnings = request.warnings.iter().map(JsonWarning::from).collect();
    // The explorer will send it back, so the writing ends where it is too large for that.
    let mut json = Vec::new();
    let bounded = (&mut json).limit(job.limits.max_body_bytes + 1).writer();
    let written =
        serde_json::to_writer(bounded, &Opened { request: Plain::of(&request), warnings });
    job.limits.check_body(json.len())?;
    Ok(written.map(|()| json)?)
}
