//! Every error of a POST route, for the spec.

use std::collections::BTreeMap;

use utoipa::IntoResponses;
use utoipa::openapi::example::ExampleBuilder;
use utoipa::openapi::schema::{KnownFormat, SchemaFormat, Type};
use utoipa::openapi::{
    ContentBuilder, HeaderBuilder, ObjectBuilder, Ref, RefOr, Response, ResponseBuilder,
};

use crate::api::refusal::{FieldError, Kind, Refusal};

pub struct Refusals;

impl IntoResponses for Refusals {
    fn responses() -> BTreeMap<String, RefOr<Response>> {
        let by_status = Kind::ALL.chunk_by(|a, b| a.status() == b.status());
        by_status.map(|kinds| (kinds[0].status().to_string(), response(kinds).into())).collect()
    }
}

fn response(kinds: &[Kind]) -> Response {
    let lines: Vec<String> =
        kinds.iter().map(|kind| format!("`{}`: {}.", kind.name(), kind.title())).collect();
    let examples = kinds.iter().map(|&kind| {
        (kind.name(), ExampleBuilder::new().value(serde_json::to_value(example(kind)).ok()))
    });
    let content = ContentBuilder::new().schema(Some(Ref::from_schema_name("Problem")));
    let response = ResponseBuilder::new()
        .description(lines.join(" "))
        .content("application/problem+json", content.examples_from_iter(examples).build());
    if kinds[0].status() != 503 {
        return response.build();
    }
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
