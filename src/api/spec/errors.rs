//! Every error of a POST route, for the spec.

use std::collections::BTreeMap;

use utoipa::IntoResponses;
use utoipa::openapi::example::ExampleBuilder;
use utoipa::openapi::schema::{KnownFormat, SchemaFormat, Type};
use utoipa::openapi::{
    ContentBuilder, HeaderBuilder, ObjectBuilder, Ref, RefOr, Response, ResponseBuilder,
};

use crate::api::refusal::{FieldError, Kind, Refusal};

/// The compose stack's proxy gives these in the service's own form.
const OF_THE_PROXY: [(u16, &str); 2] = [
    (502, "`overloaded`, from a proxy: the replica closed the connection."),
    (504, "`deadline-exceeded`, from a proxy: no replica answered in time."),
];

pub struct Refusals;

impl IntoResponses for Refusals {
    fn responses() -> BTreeMap<String, RefOr<Response>> {
        let by_status = Kind::ALL.chunk_by(|a, b| a.status() == b.status());
        let of_service = by_status.map(|kinds| (kinds[0].status(), response(kinds)));
        let of_proxy = OF_THE_PROXY.map(|(status, words)| {
            (status, with_retry(problem(words.to_owned(), ContentBuilder::new())))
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
        Kind::TooLarge => Refusal::at_limit(kind, "more than 100000 users", "--max-users"),
        _ => Refusal::new(kind, "the cause, in words"),
    }
}
