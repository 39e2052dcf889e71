//! Request schemas, built from the field table. Every object and every set of words is a named
//! component, so that generated clients get readable types.

use std::collections::BTreeMap;

use relay_power_solver::choices::MOST_MCS;
use relay_power_solver::fields::coordinates;
use relay_power_solver::fields::range::Range;
use relay_power_solver::fields::row::{Entries, Fallback, FieldKind};
use relay_power_solver::fields::unit::Unit;
use relay_power_solver::link_budget::relay::{MOST_RELAYS, MOST_SITES};
use utoipa::openapi::schema::{AdditionalProperties, KnownFormat, SchemaFormat, Type};
use utoipa::openapi::{ArrayBuilder, ObjectBuilder, RefOr, Schema};

use super::shapes::{any_of, array, named};
use crate::Field;
use crate::api::key::{Key, Scope};
use crate::api::operation::Operation;

const REQUEST: &str = "Needs `pr` or `pr_dbm`, and for each user three links: as distances, losses, \
    SNRs or positions. A user's field that stands here holds for the users that do not give it.";
const COLUMNS: &str = "One array a field. A bare value or a one-element array holds for all users, \
    and `null` leaves one user's value out.";

const RELAY: &str = "What one relay has in place of the request's plain values. The coordinates are its \
    position, and one value for all links is for `sr` and `rd` here.";

pub fn schemas() -> BTreeMap<String, RefOr<Schema>> {
    let request =
        |operation| object(Scope::Top(operation), property).description(Some(REQUEST)).into();
    let bodies = [
        ("AllocateRequest", request(Operation::Allocate)),
        ("BatchRequest", object(Scope::Top(Operation::Batch), property).into()),
        ("CompareRequest", request(Operation::Compare)),
        ("EvaluateRequest", request(Operation::Evaluate)),
        ("SimulateRequest", request(Operation::Simulate)),
        ("PlaceRequest", request(Operation::Place)),
        ("AssignRequest", request(Operation::Assign)),
        (
            "CoverRequest",
            object(Scope::Top(Operation::Cover), of_a_cover).description(Some(REQUEST)).into(),
        ),
        ("OneRelay", object(Scope::Relay, of_a_relay).description(Some(RELAY)).into()),
        ("RelayUser", object(Scope::RelaysUser, property).into()),
        ("RelayUserColumns", object(Scope::RelaysUser, column).description(Some(COLUMNS)).into()),
        ("User", object(Scope::User, property).into()),
        ("UserColumns", object(Scope::User, column).description(Some(COLUMNS)).into()),
    ];
    let words = Field::all().filter_map(|field| {
        let words = ObjectBuilder::new()
            .schema_type(Type::String)
            .enum_values(Some([field.row().words, field.row().also_written].concat()));
        Some((words_name(field)?, words.into()))
    });
    let parts = Field::all().filter_map(|field| {
        let add = |object: ObjectBuilder, &part: &Field| {
            object.property(part.key(), any_of(or_null(forms(part)), &description(part)))
        };
        Some((parts_name(field)?, field.parts().iter().fold(closed_object(), add).into()))
    });
    bodies
        .into_iter()
        .map(|(name, schema)| (name.to_owned(), schema))
        .chain(words)
        .chain(parts)
        .collect()
}

fn camel_case(name: &str) -> String {
    name.split('_').flat_map(|word| [word[..1].to_uppercase(), word[1..].to_owned()]).collect()
}

fn words_name(field: Field) -> Option<String> {
    match field.row().words {
        [] => None,
        [word] => Some(camel_case(word)),
        _ => Some(camel_case(field.whole().name())),
    }
}

fn parts_name(field: Field) -> Option<String> {
    field.parts().first()?;
    Some(
        camel_case(field.name())
            + if matches!(field.row().kind, FieldKind::Group) { "" } else { "PerLink" },
    )
}

fn closed_object() -> ObjectBuilder {
    ObjectBuilder::new().additional_properties(Some(AdditionalProperties::FreeForm(false)))
}

fn object(scope: Scope, schema: fn(Key) -> RefOr<Schema>) -> ObjectBuilder {
    Key::all().filter(|key| key.belongs_in(scope)).fold(closed_object(), |object, key| {
        let object = object.property(key.name(), schema(key));
        if key.is_required_in(scope) { object.required(key.name()) } else { object }
    })
}

fn number(range: Range) -> RefOr<Schema> {
    let (kind, format) = if range.whole {
        (Type::Integer, KnownFormat::Int64)
    } else {
        (Type::Number, KnownFormat::Double)
    };
    let bounded = range.high < if range.whole { i64::MAX as f64 } else { f64::MAX };
    ObjectBuilder::new()
        .schema_type(kind)
        .format(Some(SchemaFormat::KnownFormat(format)))
        .minimum(Some(if range.zero { 0.0 } else { range.low }).filter(|low| low.is_finite()))
        .maximum(bounded.then_some(range.high))
        .into()
}

fn list(entry: RefOr<Schema>, fewest: usize, most: usize) -> RefOr<Schema> {
    ArrayBuilder::new().items(entry).min_items(Some(fewest)).max_items(Some(most)).into()
}

/// Each form that one value of a field may have.
fn forms(field: Field) -> Vec<RefOr<Schema>> {
    let plain = match (field.row().kind, field.row().range()) {
        (FieldKind::Id, _) => Some(named("Id")),
        (FieldKind::List(range, Entries::PerUser), _) => Some(array(number(range))),
        (FieldKind::List(range, Entries::PerMcs), _) => {
            Some(list(any_of(or_null(vec![number(range)]), ""), 1, MOST_MCS))
        }
        (FieldKind::List(range, Entries::Interval), _) => Some(list(number(range), 2, 2)),
        (_, range) => range.map(number),
    };
    plain
        .into_iter()
        .chain(words_name(field).into_iter().chain(parts_name(field)).map(named))
        .collect()
}

/// `null` means "not given".
fn or_null(mut forms: Vec<RefOr<Schema>>) -> Vec<RefOr<Schema>> {
    forms.push(ObjectBuilder::new().schema_type(Type::Null).into());
    forms
}

fn property(key: Key) -> RefOr<Schema> {
    match key {
        Key::Field(field) => any_of(or_null(forms(field)), &description(field)),
        Key::Users => any_of(
            or_null(vec![array(named("User")), named("UserColumns")]),
            "Rows or columns. No users at all is valid, and `null` says so too.",
        ),
        Key::Relays => any_of(
            vec![relays(MOST_RELAYS)],
            "Each has a budget of its own. A `relay` beside them may hold only a `z` for all.",
        ),
        Key::Requests => any_of(
            or_null(vec![array(named("AllocateRequest"))]),
            "One bad request does not fail the rest.",
        ),
    }
}

fn relays(most: usize) -> RefOr<Schema> {
    ArrayBuilder::new().items(named("OneRelay")).min_items(Some(1)).max_items(Some(most)).into()
}

fn of_a_cover(key: Key) -> RefOr<Schema> {
    match key {
        Key::Relays => any_of(
            or_null(vec![relays(MOST_SITES)]),
            "The sites to choose among. With none, they are the points of `grid` over `area`.",
        ),
        _ => property(key),
    }
}

fn of_a_relay(key: Key) -> RefOr<Schema> {
    match key {
        Key::Users => any_of(
            vec![array(named("RelayUser")), named("RelayUserColumns")],
            "Each user's own values for this relay, in the request's order.",
        ),
        Key::Field(field) if coordinates::of_relay(field).is_some() => {
            any_of(or_null(forms(field)), "The relay's position.")
        }
        _ => property(key),
    }
}

fn column(key: Key) -> RefOr<Schema> {
    let Key::Field(field) = key else { return property(key) };
    let entry = or_null(forms(field));
    any_of([entry.clone(), vec![array(any_of(entry, ""))]].concat(), &description(field))
}

fn description(field: Field) -> String {
    let row = field.row();
    let unit = match row.unit {
        Unit::None | Unit::Subchannels | Unit::Length | Unit::Share => String::new(),
        Unit::Linear => " It is linear.".to_owned(),
        unit => format!(" In {}.", unit.symbol()),
    };
    match row.default {
        Fallback::None => format!("{}{unit}", row.description),
        Fallback::Number(number) => format!("{}{unit} Default {number}.", row.description),
        Fallback::Word(word) => format!("{}{unit} Default `{word}`.", row.description),
    }
}
