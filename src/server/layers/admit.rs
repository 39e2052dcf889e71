//! Refuses a request that is not valid HTTP, and a POST on a connection opened past the limit or during shutdown.

use axum::Extension;
use axum::extract::Request;
use axum::http::header::HOST;
use axum::http::{Method, Version};

use crate::api::refusal::{Kind, Refusal};
use crate::server::connection_state::{Admission, ConnectionState};

pub async fn admit(
    Extension(ConnectionState { admission, .. }): Extension<ConnectionState>,
    request: Request,
) -> Result<Request, Refusal> {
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
        _ => Ok(request),
    }
}
