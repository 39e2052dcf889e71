//! What the spec says of each POST route.

use serde_json::Value;
use utoipa::IntoResponses;
use utoipa::openapi::example::ExampleBuilder;
use utoipa::openapi::path::OperationBuilder;
use utoipa::openapi::request_body::RequestBodyBuilder;
use utoipa::openapi::schema::Type;
use utoipa::openapi::{
    Content, ContentBuilder, HeaderBuilder, HttpMethod, Object, Paths, Ref, Response,
    ResponseBuilder, ResponsesBuilder, SecurityRequirement,
};

use crate::api::operation::Operation;
use crate::api::spec::errors::Refusals;

const JSON: &str = "application/json";

/// The parts in which the routes differ.
struct Entry {
    id: &'static str,
    summary: &'static str,
    description: Option<&'static str>,
    request_schema: &'static str,
    examples: Examples,
    answer_schema: &'static str,
    answer: &'static str,
    /// The answer to the first example, rounded.
    example_answer: &'static str,
}

/// Requests, as JSON.
enum Examples {
    One(&'static str),
    /// Each is its title and its request.
    Titled(&'static [(&'static str, &'static str)]),
}

macro_rules! example {
    ($name:literal) => {
        include_str!(concat!("../../../examples/requests/", $name, ".json"))
    };
}

fn entry(operation: Operation) -> Entry {
    match operation {
        Operation::Allocate => Entry {
            id: "allocate",
            summary: "Split the relay's power",
            description: Some("The same request gives the same bytes."),
            request_schema: "AllocateRequest",
            examples: Examples::Titled(&[
                ("1. Three users", example!("three-users")),
                ("2. A street cell in dBm", example!("street")),
                ("3. A scheduler's fields, as columns", example!("scheduler")),
                ("4. A real radio, from measured SNRs", example!("measured")),
                ("5. A slot's grants: an MCS and a power each", example!("grants")),
                ("6. A whole NR slot: PRBs, MCS and bytes", example!("nr-slot")),
            ]),
            answer_schema: "Allocation",
            answer: "The allocation.",
            example_answer: include_str!("answers/allocate.json"),
        },
        Operation::Batch => Entry {
            id: "allocate_batch",
            summary: "Split it for many requests at once",
            description: Some(
                "Each result is the answer, or the error, that the request would get alone.",
            ),
            request_schema: "BatchRequest",
            examples: Examples::One(example!("batch")),
            answer_schema: "BatchResults",
            answer: "The results.",
            example_answer: include_str!("answers/batch.json"),
        },
        Operation::Compare => Entry {
            id: "compare",
            summary: "Run every scheme on one request",
            description: None,
            request_schema: "CompareRequest",
            examples: Examples::One(example!("three-users")),
            answer_schema: "Comparison",
            answer: "Each scheme's answer, loss and time.",
            example_answer: include_str!("answers/compare.json"),
        },
        Operation::Evaluate => Entry {
            id: "evaluate",
            summary: "Rate a power vector of your own",
            description: Some(
                "A vector that breaks the budget, a `max_power` or a `min_rate` by more than 1e-6, \
                 relative, is refused. Where `if_infeasible` is `drop` or `scale`, a missed \
                 `min_rate` is listed in `unmet` instead.",
            ),
            request_schema: "EvaluateRequest",
            examples: Examples::One(example!("evaluate")),
            answer_schema: "Evaluation",
            answer: "Its rates and its loss.",
            example_answer: include_str!("answers/evaluate.json"),
        },
        Operation::Simulate => Entry {
            id: "simulate",
            summary: "Check an allocation against drawn fading",
            description: Some(
                "A given `h2_sr` is not redrawn, and a user's subchannels fade together.",
            ),
            request_schema: "SimulateRequest",
            examples: Examples::One(example!("simulate")),
            answer_schema: "Simulation",
            answer: "The allocation and the measured rates.",
            example_answer: include_str!("answers/simulate.json"),
        },
        Operation::Place => Entry {
            id: "place",
            summary: "Find where the relay should stand",
            description: Some("Takes a request by positions whose `relay` has only its `z`."),
            request_schema: "PlaceRequest",
            examples: Examples::One(example!("place")),
            answer_schema: "Placement",
            answer: "The allocation at the best place, and the map.",
            example_answer: include_str!("answers/place.json"),
        },
        Operation::Assign => Entry {
            id: "assign",
            summary: "Choose which of several relays each user goes through",
            description: Some(
                "A relay's cell is the request with that relay's object laid over it.",
            ),
            request_schema: "AssignRequest",
            examples: Examples::One(example!("assign")),
            answer_schema: "Assignment",
            answer: "Each user's relay, power and rate.",
            example_answer: include_str!("answers/assign.json"),
        },
        Operation::Cover => Entry {
            id: "cover",
            summary: "Find the fewest relays that meet the floors",
            description: Some(
                "It chooses among the sites in `relays`, or with none among the points of a grid. \
                 A floor that cannot be met is listed in `unmet`.",
            ),
            request_schema: "CoverRequest",
            examples: Examples::One(example!("cover")),
            answer_schema: "Cover",
            answer: "The chosen sites, and each user's relay, power and rate.",
            example_answer: include_str!("answers/cover.json"),
        },
    }
}

/// The operation's part of the spec.
pub fn paths(operation: Operation) -> Paths {
    let entry = entry(operation);
    let request = RequestBodyBuilder::new().content(JSON, request_content(&entry));
    let responses = ResponsesBuilder::new()
        .response("200", answer(&entry))
        .responses_from_iter(Refusals::responses());
    let no_scopes: [&str; 0] = [];
    let described = OperationBuilder::new()
        .tag("Power")
        .operation_id(Some(entry.id))
        .summary(Some(entry.summary))
        .description(entry.description)
        .request_body(Some(request.build()))
        .responses(responses)
        // A key is needed only where the service was given some.
        .security(SecurityRequirement::default())
        .security(SecurityRequirement::new("key", no_scopes));
    let mut paths = Paths::new();
    paths.add_path_operation(operation.path(), vec![HttpMethod::Post], described);
    paths
}

fn request_content(entry: &Entry) -> Content {
    let parsed = |request: &str| serde_json::from_str::<Value>(request).ok();
    let content = ContentBuilder::new().schema(Some(Ref::from_schema_name(entry.request_schema)));
    match entry.examples {
        Examples::One(request) => content.example(parsed(request)).build(),
        Examples::Titled(requests) => {
            let example = |&(title, request)| (title, ExampleBuilder::new().value(parsed(request)));
            content.examples_from_iter(requests.iter().map(example)).build()
        }
    }
}

fn answer(entry: &Entry) -> Response {
    let timing = HeaderBuilder::new()
        .schema(Some(Object::with_type(Type::String)))
        .description(Some("`solve;dur=<milliseconds>`"));
    let content = ContentBuilder::new()
        .schema(Some(Ref::from_schema_name(entry.answer_schema)))
        .example(serde_json::from_str::<Value>(entry.example_answer).ok());
    ResponseBuilder::new()
        .description(entry.answer)
        .header("Server-Timing", timing.build())
        .content(JSON, content.build())
        .build()
}
