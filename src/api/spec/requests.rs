//! Request schemas, built from the same names and ranges that the decoder uses.

use utoipa::openapi::schema::{AdditionalProperties, AnyOfBuilder, Type};
use utoipa::openapi::{ArrayBuilder, ObjectBuilder, Ref, RefOr, Schema};

use crate::Scheme;
use crate::api::Operation;
use crate::api::key::{Key, Scope};
use crate::model::field::{Field, LINKS, NOT_NEGATIVE, Range};

pub fn schemas() -> Vec<(&'static str, RefOr<Schema>)> {
    let request = |operation| {
        let text = "Needs `pr` or `pr_dbm`, and for each user a source power and three links. A \
                    user's field that stands here holds for the users that do not give it.";
        object(Scope::Top(operation), described).description(Some(text)).into()
    };
    let column = |key| either([value(key), ArrayBuilder::new().items(value(key)).into()], key);
    let columns = "One array a field. A bare value or a one-element array holds for all users.";
    vec![
        ("AllocateRequest", request(Operation::Allocate)),
        ("BatchRequest", object(Scope::Top(Operation::Batch), described).into()),
        ("CompareRequest", request(Operation::Compare)),
        ("EvaluateRequest", request(Operation::Evaluate)),
        ("SimulateRequest", request(Operation::Simulate)),
        ("User", object(Scope::User, described).into()),
        ("UserColumns", object(Scope::User, column).description(Some(columns)).into()),
    ]
}

fn closed_object() -> ObjectBuilder {
    ObjectBuilder::new().additional_properties(Some(AdditionalProperties::FreeForm(false)))
}

fn object(scope: Scope, schema: impl Fn(Key) -> RefOr<Schema>) -> ObjectBuilder {
    Key::all().filter(|key| key.belongs_in(scope)).fold(closed_object(), |object, key| {
        let object = object.property(key.name(), schema(key));
        let required = matches!(key, Key::Users | Key::Power | Key::Requests);
        if required { object.required(key.name()) } else { object }
    })
}

fn either(options: impl IntoIterator<Item = RefOr<Schema>>, key: Key) -> RefOr<Schema> {
    let any = options.into_iter().fold(AnyOfBuilder::new(), AnyOfBuilder::item);
    Schema::AnyOf(any.description(Some(description(key))).build()).into()
}

fn number(range: Range) -> RefOr<Schema> {
    let kind = if range.whole { Type::Integer } else { Type::Number };
    ObjectBuilder::new()
        .schema_type(kind)
        .minimum(Some(if range.zero { 0.0 } else { range.low }))
        .maximum((range.high < f64::MAX).then_some(range.high))
        .into()
}

fn words(words: impl IntoIterator<Item = &'static str>) -> RefOr<Schema> {
    ObjectBuilder::new().schema_type(Type::String).enum_values(Some(words)).into()
}

fn value(key: Key) -> RefOr<Schema> {
    let named = |name| RefOr::Ref(Ref::from_schema_name(name));
    let array = |items: RefOr<Schema>| ArrayBuilder::new().items(items).into();
    match key {
        Key::Number(field) if field.is_per_link() => {
            let add = |links: ObjectBuilder, link: &crate::Link| {
                links.property(link.name(), number(field.range()))
            };
            either([number(field.range()), LINKS.iter().fold(closed_object(), add).into()], key)
        }
        Key::Number(field @ Field::Fairness) => {
            either([number(field.range()), words(["max_min"])], key)
        }
        Key::Number(field) => number(field.range()),
        Key::Scheme => words(Scheme::ALL.iter().map(|scheme| scheme.name()).chain(["optimal"])),
        Key::Users => either([array(named("User")), named("UserColumns")], key),
        Key::Id => named("Id"),
        Key::Power => array(number(NOT_NEGATIVE)),
        Key::Draws => number(Range::whole(2.0, f64::MAX)),
        Key::Seed => number(Range::whole(0.0, f64::MAX)),
        Key::OutageRate => number(NOT_NEGATIVE),
        Key::Requests => array(named("AllocateRequest")),
    }
}

fn described(key: Key) -> RefOr<Schema> {
    let mut schema = value(key);
    let text = Some(description(key).to_owned());
    match &mut schema {
        RefOr::T(Schema::Object(object)) => object.description = text,
        RefOr::T(Schema::Array(array)) => array.description = text,
        _ => {}
    }
    schema
}

fn description(key: Key) -> &'static str {
    let field = match key {
        Key::Number(field) => field,
        Key::Scheme => return "How to split the power. `pas0`, the default, is the exact optimum.",
        Key::Users => return "Rows or columns. No users at all is valid.",
        Key::Id => return "Returned as given.",
        Key::Power => return "The caller's own powers, in mW, one a user.",
        Key::Draws => return "Fading draws for each user. Default 2,000.",
        Key::Seed => return "The same seed gives the same draws. Default 0.",
        Key::OutageRate => return "A draw below this rate is an outage. Default 1.",
        Key::Requests => return "One bad request does not fail the rest.",
    };
    match field {
        Field::Ps => "The source's power, in mW.",
        Field::Pr => "The relay's budget, in mW. 0 is valid.",
        Field::PsDbm
        | Field::PrDbm
        | Field::NoiseRelayDbm
        | Field::NoiseDestDbm
        | Field::MaxPowerDbm => "The same in dBm. Give one spelling or the other.",
        Field::DistanceSr => "The distance from source to relay.",
        Field::DistanceSd => "The distance from source to destination.",
        Field::DistanceRd => "The distance from relay to destination.",
        Field::LossSr | Field::LossSd | Field::LossRd => {
            "The link's whole mean loss, in place of its distance."
        }
        Field::NoiseRelay | Field::NoiseDest => {
            "Noise and interference on one subchannel, in mW. Default 1, but required once any \
             power is in dBm."
        }
        Field::Subchannels => "The user spreads its powers over this many subchannels. Default 1.",
        Field::RicianK | Field::RicianKSr | Field::RicianKSd | Field::RicianKRd => {
            "Linear Rician K, for all links or per link. Default 0, which is Rayleigh."
        }
        Field::Weight => "The user's priority. Default 1.",
        Field::MinRate => "A guaranteed rate, in bit/s per Hz of one subchannel. Default 0.",
        Field::MaxPower => "The most relay power that the user may get, in mW.",
        Field::MeasuredGain => "The measured power gain |h|² from source to relay.",
        Field::Alpha | Field::AlphaSr | Field::AlphaSd | Field::AlphaRd => {
            "The path-loss exponent of links given as distances, for all or per link. Default 2."
        }
        Field::ReferenceLoss
        | Field::ReferenceLossSr
        | Field::ReferenceLossSd
        | Field::ReferenceLossRd => "Their loss at distance 1, for all or per link. Default 0.",
        Field::SelfInterference => "The relay's leak into its own receiver, such as −110.",
        Field::Fairness => {
            "0, the default, maximises the weighted sum rate; 1 is proportional fairness; \
             `max_min` raises the lowest rate/weight first."
        }
        Field::Bandwidth => "Of one subchannel. Scales `throughput_bps` only. Default 1e6.",
    }
}
