//! Every error of a POST route, for the spec.

use std::collections::BTreeMap;

use serde_json::json;
use utoipa::IntoResponses;
use utoipa::openapi::example::ExampleBuilder;
use utoipa::openapi::schema::{KnownFormat, SchemaFormat, Type};
use utoipa::openapi::{
    ContentBuilder, HeaderBuilder, ObjectBuilder, Ref, RefOr, Response, ResponseBuilder,
};

use crate::Error;
use crate::api::refusal::{FieldError, Kind, Refusal};

/// An error that the compose stack's proxy gives in the service's own form.
struct OfTheProxy {
    status: u16,
    kind: Kind,
    title: &'static str,
    detail: &'static str,
}

const OF_THE_PROXY: [OfTheProxy; 2] = [
    OfTheProxy {
        status: 502,
        kind: Kind::Overloaded,
        title: "No replica answered",
        detail: "the replica closed the connection; send the request again",
    },
    OfTheProxy {
        status: 504,
        kind: Kind::DeadlineExceeded,
        title: "No replica answered in time",
        detail: "the proxy gave up waiting for the replica",
    },
];

pub struct Refusals;

impl IntoResponses for Refusals {
    fn responses() -> BTreeMap<String, RefOr<Response>> {
        let by_status = Kind::ALL.chunk_by(|a, b| a.status() == b.status());
        let of_service = by_status.map(|kinds| (kinds[0].status(), response(kinds)));
        let of_proxy = OF_THE_PROXY.map(|OfTheProxy { status, kind, title, detail }| {
            let words = format!("`{}`, from a proxy: {detail}.", kind.name());
            let example = json!({"type": kind, "title": title, "status": status, "detail": detail});
            (status, with_retry(problem(words, ContentBuilder::new().example(Some(example)))))
        });
        of_service
            .chain(of_proxy)
            .map(|(status, response)| (status.to_string(), response.into()))
            .collect()
    }
}

fn response(kinds: &[Kind]) -> Response {
    let lines: Vec<String> =
        kinds.iter().map(|kind| format!("`{}`: {}.", kind.name(), kind.title())).collect();
    let examples = kinds.iter().map(|&kind| {
        (kind.name(), ExampleBuilder::new().value(serde_json::to_value(example(kind)).ok()))
    });
    let response = problem(lines.join(" "), ContentBuilder::new().examples_from_iter(examples));
    if kinds[0].status() == 503 { with_retry(response) } else { response.build() }
}

fn problem(description: String, content: ContentBuilder) -> ResponseBuilder {
    let content = content.schema(Some(Ref::from_schema_name("Problem")));
    ResponseBuilder::new()
        .description(description)
        .content("application/problem+json", content.build())
}

fn with_retry(response: ResponseBuilder) -> Response {
    let seconds = HeaderBuilder::new().schema(Some(
        ObjectBuilder::new()
            .schema_type(Type::Integer)
            .format(Some(SchemaFormat::KnownFormat(KnownFormat::Int64))),
    ));
    response.header("Retry-After", seconds.description(Some("In seconds.")).build()).build()
}

fn example(kind: Kind) -> Refusal {
    match kind {
        Kind::InvalidRequest => Refusal::invalid("/users/3/d_sr", "must be above 0, got -1"),
        Kind::Infeasible => {
            let detail = "the minimum rates need 14.2 mW, more than the relay's budget".to_owned();
            let mut refusal =
                Refusal::of_fields(kind, vec![FieldError { pointer: "/pr".to_owned(), detail }]);
            refusal.power_required = Some(14.2);
            refusal
        }
        Kind::MalformedJson => {
            let detail = "JSON allows no trailing comma; remove it, at line 1, column 11";
            let mut refusal = Refusal::new(kind, detail);
            refusal.line = Some(1);
            refusal.column = Some(11);
            refusal
        }
        Kind::TooLarge => {
            let mut refusal = Refusal::at_limit(kind, "more than 100000 users", "--max-users");
            refusal.limit = Some(100_000);
            refusal
        }
        Kind::BadRequest => {
            Refusal::new(kind, "an HTTP/1.1 request needs exactly one `Host` header")
        }
        Kind::Unauthorized => Refusal::new(kind, "send `Authorization: Bearer <key>`"),
        Kind::Forbidden => Refusal::new(kind, "a browser sent this for another site's page"),
        Kind::NotFound => Refusal::new(kind, "nothing is at `/v2`; /docs lists the routes"),
        Kind::MethodNotAllowed => {
            Refusal::new(kind, "GET is not allowed here; see the Allow header")
        }
        Kind::RequestTimeout => {
            Refusal::at_limit(kind, "the body did not arrive within 10s", "--body-timeout")
        }
        Kind::UnsupportedMediaType => {
            Refusal::new(kind, "Content-Type is `text/xml`; send application/json")
        }
        Kind::Internal => Refusal::new(kind, "this is a bug in the service; its log has the cause"),
        Kind::Unproven => Refusal::new(kind, Error::Unproven.to_string()),
        Kind::Overloaded => {
            Refusal::at_limit(kind, "too many connections are open", "--max-connections")
        }
        Kind::DeadlineExceeded => {
            Refusal::at_limit(kind, "the work did not finish within 10s", "--compute-timeout")
        }
    }
}
