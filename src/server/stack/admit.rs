//! Refuses a request that is not valid HTTP, and a POST on a connection opened past the limit or during shutdown.

use std::sync::Arc;

use axum::extract::Request;
use axum::http::header::HOST;
use axum::http::{Method, Version};
use axum::response::IntoResponse;
use futures_util::future::{Either, ok};

use super::step::{Answering, Next};
use crate::api::refusal::{Kind, Refusal};
use crate::server::connection_state::{Admission, ConnectionState};

pub fn admit<S: Next>(
    connection: &Arc<ConnectionState>,
    request: Request,
    next: &mut S,
) -> impl Answering + use<S> {
    match check(connection.admission, &request) {
        Ok(()) => Either::Left(next.call(request)),
        Err(refusal) => Either::Right(ok(refusal.into_response())),
    }
}

fn check(admission: Admission, request: &Request) -> Result<(), Refusal> {
    let hosts = request.headers().get_all(HOST).iter().count();
    if request.version() == Version::HTTP_11 && hosts != 1 {
        let detail = "an HTTP/1.1 request needs exactly one `Host` header";
        return Err(Refusal::new(Kind::BadRequest, detail));
    }
    match (admission, request.method()) {
        (Admission::OverLimit, &Method::POST) => {
            let cause = "too many connections are open";
            Err(Refusal::at_limit(Kind::Overloaded, cause, "--max-connections"))
        }
        (Admission::ShuttingDown, &Method::POST) => {
            Err(Refusal::new(Kind::Overloaded, "the service is shutting down"))
        }
        _ => Ok(()),
    }
}
