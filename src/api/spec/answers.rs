//! The schemas of successful answers, built from the rows of their outputs.

use relay_power_solver::problem::error::MAX_FAULTS;
use relay_power_solver::problem::output::{OutputRow, Read};
use relay_power_solver::problem::output_table::ALLOCATION;
use relay_power_solver::study::assign::answer::{ASSIGNED_RELAY, ASSIGNMENT, is_at_top};
use relay_power_solver::study::compare::COMPARED;
use relay_power_solver::study::cover::answer::COVER;
use relay_power_solver::study::evaluate::EVALUATION;
use relay_power_solver::study::simulate::SIMULATION;
use utoipa::openapi::schema::{
    AllOfBuilder, KnownFormat, OneOfBuilder, SchemaFormat, SchemaType, Type,
};
use utoipa::openapi::{ArrayBuilder, ObjectBuilder, RefOr, Schema};

use super::shapes::{any_of, array, named};

pub fn schemas() -> impl Iterator<Item = (String, RefOr<Schema>)> {
    let allocation = with_warnings(with_outputs(with_ids(), ALLOCATION.iter())).description(Some(
        "The powers and what they achieve. Vectors have one entry a user, in the request's order.",
    ));
    let evaluated =
        with_outputs(with_ids(), ALLOCATION.iter().filter(|row| row.about.is_evaluated));
    let evaluation = with_warnings(with_outputs(evaluated, EVALUATION.iter()))
        .description(Some("What the caller's own powers achieve."));
    let comparison = with_warnings(object_of([
        ("results", array(named("Compared"))),
        ("skipped", array(named("Skipped"))),
    ]))
    .description(Some("Every scheme on one request."));
    let batch = object_of([("results", array(named("BatchEntry")))])
        .description(Some("One result for each request, in order."));
    let batch_entry = OneOfBuilder::new().item(named("Allocation")).item(named("BatchFailure"));
    let compared = with_outputs(ObjectBuilder::new(), COMPARED.iter());
    let simulation = with_outputs(ObjectBuilder::new(), SIMULATION.iter());
    let placement = object_of([("relay", named("Position")), ("map", named("RateMap"))]);
    let number = |has_nulls| value(Type::Number, has_nulls);
    let position = with_axes(object_of([("z", number(false))]), number(false))
        .description(Some("The place with the fewest `unmet`, and among those the best by the request's objective. It has `x` and `y`, or `lat` and `lon`, as the request has."));
    let map = with_axes(object_of([("sum_rate", array(array(number(true))))]), array(number(false)))
        .description(Some("The sum rate with the relay at each point of a grid: a row for each `y` or `lat`, and `null` where the floors cannot be met."));
    let assigned = |relay: &str| {
        let shared = ALLOCATION.iter().filter(|row| is_at_top(row.about.name));
        with_warnings(with_outputs(with_outputs(with_ids(), shared), ASSIGNMENT.iter()))
            .property("relays", array(named(relay)))
            .required("relays")
    };
    let assignment = assigned("AssignedRelay")
        .description(Some("Each user's relay, power and rate. Its gap may be above 1e-9."));
    let cover = with_outputs(assigned("ChosenRelay"), COVER.iter()).required("unmet").description(
        Some("The assignment on the sites that were chosen. Its gap is for those relays."),
    );
    let any_relay =
        || with_outputs(ObjectBuilder::new().property("id", named("Id")), ASSIGNED_RELAY.iter());
    let relay = any_relay().description(Some("One relay's part, in the request's order."));
    let site = any_of(
        vec![value(Type::Integer, false)],
        "Its index among the request's `relays`, where those were given.",
    );
    let chosen = with_axes(any_relay().property("site", site), number(false))
        .property("z", number(false))
        .description(Some("One chosen site's part, with its position where it has one."));
    let schemas = [
        ("AssignedRelay", relay.into()),
        ("Assignment", assignment.into()),
        ("ChosenRelay", chosen.into()),
        ("Cover", cover.into()),
        ("Allocation", allocation.into()),
        ("Position", position.into()),
        ("RateMap", map.into()),
        ("BatchEntry", batch_entry.into()),
        ("BatchResults", batch.into()),
        ("Compared", allocation_and(compared, "One scheme's answer, with its loss and its time.")),
        ("Comparison", comparison.into()),
        ("Evaluation", evaluation.into()),
        (
            "Placement",
            allocation_and(
                placement,
                "The allocation at the best place for the relay, that place, and the map.",
            ),
        ),
        (
            "Simulation",
            allocation_and(simulation, "An allocation, and each user's rates over drawn fading."),
        ),
    ];
    schemas.into_iter().map(|(name, schema)| (name.to_owned(), schema))
}

fn allocation_and(more: ObjectBuilder, description: &str) -> RefOr<Schema> {
    AllOfBuilder::new().item(named("Allocation")).item(more).description(Some(description)).into()
}

/// An object whose properties are all required.
fn object_of<const N: usize>(properties: [(&str, RefOr<Schema>); N]) -> ObjectBuilder {
    let add = |object: ObjectBuilder, (name, schema)| object.property(name, schema).required(name);
    properties.into_iter().fold(ObjectBuilder::new(), add)
}

fn with_axes(object: ObjectBuilder, schema: RefOr<Schema>) -> ObjectBuilder {
    ["x", "y", "lat", "lon"]
        .into_iter()
        .fold(object, |object, name| object.property(name, schema.clone()))
}

/// One value of a kind, which `has_nulls` lets be `null`.
fn value(kind: Type, has_nulls: bool) -> RefOr<Schema> {
    let format = match kind {
        Type::Number => Some(KnownFormat::Double),
        Type::Integer => Some(KnownFormat::Int64),
        _ => None,
    };
    let types = if has_nulls { SchemaType::from_iter([kind, Type::Null]) } else { kind.into() };
    ObjectBuilder::new().schema_type(types).format(format.map(SchemaFormat::KnownFormat)).into()
}

fn with_ids() -> ObjectBuilder {
    let id =
        OneOfBuilder::new().item(named("Id")).item(ObjectBuilder::new().schema_type(Type::Null));
    ObjectBuilder::new()
        .property("id", any_of(vec![array(id.into())], "The ids as given, where any was."))
}

fn with_warnings(object: ObjectBuilder) -> ObjectBuilder {
    let warnings = ArrayBuilder::new().items(named("Warning")).max_items(Some(MAX_FAULTS));
    object.property("warnings", warnings.description(Some("Only where there are any.")))
}

fn with_outputs<T: 'static>(
    object: ObjectBuilder,
    rows: impl Iterator<Item = &'static OutputRow<T>>,
) -> ObjectBuilder {
    rows.fold(object, |object, OutputRow { about, read }| {
        let value = |kind| value(kind, about.has_nulls);
        let schema = match read {
            Read::Number(_) => value(Type::Number),
            Read::Count(_) => value(Type::Integer),
            Read::Word(_) => value(Type::String),
            Read::Numbers(_) => array(value(Type::Number)),
            Read::Statuses(_) => array(value(Type::String)),
            Read::Users(_) | Read::Indices(_) | Read::Counts(_) => array(value(Type::Integer)),
        };
        let object = object.property(about.name, any_of(vec![schema], about.description));
        if about.is_always { object.required(about.name) } else { object }
    })
}
