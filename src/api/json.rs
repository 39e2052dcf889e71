//! An answer as JSON. A number that is not finite is written as `null`.

use relay_power_solver::problem::output::parts;
use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::request::written::LocatedWarning;
use relay_power_solver::study::assign::answer::ASSIGNED_RELAY;
use serde::ser::{Error as _, SerializeMap};
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::answer::Answer;
use super::id::JsonId;
use super::refusal::{Details, Kind, Refusal};
use crate::{AssignedRelay, Output, Placement};

pub fn to_bytes(body: &impl Serialize, capacity: usize) -> Result<Vec<u8>, Refusal> {
    let mut bytes = Vec::with_capacity(capacity);
    serde_json::to_writer(&mut bytes, body).map(|()| bytes).map_err(|error| {
        Refusal::new(Kind::Internal, format!("the answer could not be written: {error}"))
    })
}

impl Serialize for Answer<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        let mut ids = Some(self.ids()).filter(|ids| !ids.is_empty());
        for part in self.parts() {
            // The ids are the first column.
            if let Some(ids) = ids.take_if(|_| part.value.is_column()) {
                map.serialize_entry("id", &ids)?;
            }
            map.serialize_entry(part.about.name, &Json(part.value))?;
        }
        match self.outcome {
            Outcome::Comparison(all) => {
                let skipped = all.skipped.iter();
                let skipped =
                    skipped.map(|(scheme, reason)| Skipped { scheme: scheme.name(), reason });
                map.serialize_entry("results", &self.results(all).collect::<Vec<_>>())?;
                map.serialize_entry("skipped", &skipped.collect::<Vec<_>>())?;
            }
            Outcome::Placement(found) => {
                map.serialize_entry("relay", &Position(found))?;
                map.serialize_entry("map", &RateMap(found))?;
            }
            Outcome::Assignment(found) => {
                map.serialize_entry(
                    "relays",
                    &found.relays.iter().map(JsonRelay).collect::<Vec<_>>(),
                )?;
            }
            Outcome::Allocation(_)
            | Outcome::Compared(_)
            | Outcome::Evaluation(_)
            | Outcome::Simulation(_) => {}
        }
        if !self.warnings.is_empty() {
            map.serialize_entry(
                "warnings",
                &self.warnings.iter().map(JsonWarning::from).collect::<Vec<_>>(),
            )?;
        }
        map.end()
    }
}

struct Position<'a>(&'a Placement);

impl Serialize for Position<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.axes().into_iter().chain(["z"]).zip(self.0.relay))
    }
}

struct RateMap<'a>(&'a Placement);

impl Serialize for RateMap<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Placement { x, y, sum_rate, .. } = self.0;
        let [across, up] = self.0.axes();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry(across, x)?;
        map.serialize_entry(up, y)?;
        map.serialize_entry("sum_rate", &sum_rate.chunks(x.len()).collect::<Vec<_>>())?;
        map.end()
    }
}

struct JsonRelay<'a>(&'a AssignedRelay);

impl Serialize for JsonRelay<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some(id) = &self.0.id {
            map.serialize_entry("id", &JsonId::from(id))?;
        }
        parts(ASSIGNED_RELAY, self.0)
            .try_for_each(|part| map.serialize_entry(part.about.name, &Json(part.value)))?;
        map.end()
    }
}

struct Json<'a>(Output<'a>);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Output::Number(number) => number.serialize(serializer),
            Output::Count(count) => count.serialize(serializer),
            Output::Word(word) => word.serialize(serializer),
            Output::Numbers(numbers) => numbers.serialize(serializer),
            Output::Statuses(statuses) => {
                serializer.collect_seq(statuses.iter().map(|status| status.name()))
            }
            Output::Users(whole) | Output::Counts(whole) => whole.serialize(serializer),
            Output::Indices(indices) => indices.serialize(serializer),
            other => Err(S::Error::custom(format!("JSON has no form for {other:?}"))),
        }
    }
}

/// Pointers in it start at the batch's root: `/requests/3/pr`.
#[derive(Serialize, ToSchema)]
pub struct BatchFailure<'a> {
    #[schema(value_type = Details)]
    pub error: &'a Refusal,
}

/// A scheme that cannot honour a field of the request.
#[derive(Serialize, ToSchema)]
pub struct Skipped<'a> {
    scheme: &'static str,
    reason: &'a str,
}

/// Input that is valid but cannot be what was meant. The answer is for the input as it was given.
#[derive(Serialize, ToSchema)]
#[schema(as = Warning)]
pub struct JsonWarning<'a> {
    /// Such as `wrong-sign` or `wrong-unit`. More kinds may be added.
    kind: &'static str,
    /// A JSON pointer into the body.
    pointer: &'a str,
    /// The likely slip and its cure, in words.
    detail: &'a str,
}

impl<'a> From<&'a LocatedWarning> for JsonWarning<'a> {
    fn from(LocatedWarning { kind, pointer, detail }: &'a LocatedWarning) -> Self {
        Self { kind: kind.name(), pointer, detail }
    }
}
