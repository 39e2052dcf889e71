//! An answer as JSON. A number that is not finite is written as `null`.

use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::request::written::LocatedWarning;
use serde::ser::{Error as _, SerializeMap};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::answer::Answer;
use super::id::JsonId;
use super::refusal::{Details, Refusal};
use crate::{Output, Placement};

impl Serialize for Answer<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        let mut ids = Some(self.ids()).filter(|ids| !ids.is_empty());
        for part in self.parts() {
            // The ids are the first column.
            if let Some(ids) = ids.take_if(|_| part.value.is_column()) {
                map.serialize_entry("id", &ids)?;
            }
            map.serialize_entry(part.about.name, &JsonOutput(part.value))?;
        }
        if let Outcome::Comparison(all) = self.outcome {
            let skipped = all.skipped.iter();
            let skipped = skipped.map(|(scheme, reason)| Skipped { scheme: scheme.name(), reason });
            map.serialize_entry("results", &Vec::from_iter(self.results(all)))?;
            map.serialize_entry("skipped", &Vec::from_iter(skipped))?;
        } else if let Outcome::Placement(found) = self.outcome {
            map.serialize_entry("relay", &Position(found))?;
            map.serialize_entry("map", &RateMap(found))?;
        } else if let Some(found) = self.outcome.assignment() {
            let relays = found.relays.iter().enumerate().map(|(index, relay)| JsonRelay {
                id: relay.id.as_ref().map(JsonId::from),
                outputs: Outputs(self.outcome.relay_outputs(index)),
            });
            map.serialize_entry("relays", &Vec::from_iter(relays))?;
        }
        if !self.warnings.is_empty() {
            let warnings = self.warnings.iter().map(JsonWarning::from);
            map.serialize_entry("warnings", &Vec::from_iter(warnings))?;
        }
        map.end()
    }
}

struct JsonOutput<'a>(Output<'a>);

impl Serialize for JsonOutput<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Output::Number(number) => number.serialize(serializer),
            Output::Count(count) => count.serialize(serializer),
            Output::Word(word) => word.serialize(serializer),
            Output::Numbers(numbers) => numbers.serialize(serializer),
            Output::Statuses(all) => serializer.collect_seq(all.iter().map(|status| status.name())),
            Output::Users(counts) | Output::Counts(counts) => counts.serialize(serializer),
            Output::Indices(indices) => indices.serialize(serializer),
            other => Err(S::Error::custom(format!("JSON has no form for {other:?}"))),
        }
    }
}

#[derive(Serialize)]
struct JsonRelay<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<JsonId<'a>>,
    #[serde(flatten)]
    outputs: Outputs<'a>,
}

struct Outputs<'a>(Vec<(&'static str, Option<Output<'a>>)>);

impl Serialize for Outputs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            self.0.iter().filter_map(|&(name, output)| Some((name, JsonOutput(output?)))),
        )
    }
}

/// Each is written by the thread that solved it.
#[derive(Serialize)]
pub struct BatchResults {
    pub results: Vec<Box<RawValue>>,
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
    /// The likely mistake and its cure, in words.
    detail: &'a str,
}

impl<'a> From<&'a LocatedWarning> for JsonWarning<'a> {
    fn from(LocatedWarning { kind, pointer, detail }: &'a LocatedWarning) -> Self {
        Self { kind, pointer, detail }
    }
}
