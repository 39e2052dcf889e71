//! An answer as JSON. A number that is not finite is written as `null`.

use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::request::written::LocatedWarning;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::answer::Answer;
use super::id::JsonId;
use super::json_writer::Object;
use super::refusal::{Details, Kind, Refusal};
use crate::{Cover, Id, Output, Placement};

/// `capacity` is a guess at its length.
pub fn of_answer(answer: Answer<'_>, capacity: usize) -> Result<Vec<u8>, Refusal> {
    let mut bytes = Vec::with_capacity(capacity);
    Object::write(&mut bytes, |object| fill_answer(object, answer)).map_err(unwritten)?;
    Ok(bytes)
}

/// A batch's entry for a request that failed.
pub fn of_failure(error: &Refusal) -> Result<Vec<u8>, Refusal> {
    serde_json::to_vec(&BatchFailure { error }).map_err(unwritten)
}

fn unwritten(error: serde_json::Error) -> Refusal {
    Refusal::new(Kind::Internal, format!("the answer could not be written: {error}"))
}

fn fill_answer(object: &mut Object<'_>, answer: Answer<'_>) -> serde_json::Result<()> {
    let mut ids = Some(answer.ids()).filter(|ids| !ids.is_empty());
    for part in answer.parts() {
        // The ids are the first column.
        if let Some(ids) = ids.take_if(|_| part.value.is_column()) {
            object.member("id", &ids)?;
        }
        object.output(part.about.name, part.value)?;
    }
    match answer.outcome {
        Outcome::Comparison(all) => {
            let skipped = all.skipped.iter();
            let skipped = skipped.map(|(scheme, reason)| Skipped { scheme: scheme.name(), reason });
            object.objects("results", answer.results(all), fill_answer)?;
            object.member("skipped", &skipped.collect::<Vec<_>>())?;
        }
        Outcome::Placement(found) => {
            object.member("relay", &Position(found))?;
            object.member("map", &RateMap(found))?;
        }
        Outcome::Assignment(found) | Outcome::Cover(Cover { assignment: found, .. }) => {
            object.objects(
                "relays",
                found.relays.iter().enumerate(),
                |object, (index, relay)| {
                    fill_relay(object, relay.id.as_ref(), &answer.outcome.relay_outputs(index))
                },
            )?;
        }
        Outcome::Allocation(_)
        | Outcome::Compared(_)
        | Outcome::Evaluation(_)
        | Outcome::Simulation(_) => {}
    }
    if !answer.warnings.is_empty() {
        let warnings: Vec<_> = answer.warnings.iter().map(JsonWarning::from).collect();
        object.member("warnings", &warnings)?;
    }
    Ok(())
}

fn fill_relay(
    object: &mut Object<'_>,
    id: Option<&Id>,
    outputs: &[(&'static str, Option<Output<'_>>)],
) -> serde_json::Result<()> {
    if let Some(id) = id {
        object.member("id", &JsonId::from(id))?;
    }
    outputs
        .iter()
        .try_for_each(|&(name, output)| output.map_or(Ok(()), |output| object.output(name, output)))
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
        Self { kind: kind.name(), pointer, detail }
    }
}
