//! An answer as JSON. A number that is not finite is written as `null`.
//!
//! Outputs are written directly, since no name or status needs escaping. Whatever holds a caller's text
//! goes through serde.

use serde::Serialize;
use utoipa::ToSchema;

use super::answer::{Answer, Outcome};
use super::id::JsonId;
use super::refusal::{Details, Kind, Refusal};
use crate::Output;
use crate::problem::output::{Part, parts};
use crate::study::assign::answer::ASSIGNED_RELAY;

pub fn to_bytes(body: &impl Serialize) -> Result<Vec<u8>, Refusal> {
    serde_json::to_vec(body).map_err(unwritten)
}

pub fn of_answer(answer: Answer<'_>, capacity: usize) -> Result<Vec<u8>, Refusal> {
    let mut writer = Writer { out: Vec::with_capacity(capacity), error: None };
    writer.answer(answer);
    writer.error.map_or(Ok(writer.out), |error| Err(unwritten(error)))
}

fn unwritten(error: serde_json::Error) -> Refusal {
    Refusal::new(Kind::Internal, format!("the answer could not be written: {error}"))
}

struct Writer {
    out: Vec<u8>,
    error: Option<serde_json::Error>,
}

impl Writer {
    fn answer(&mut self, answer: Answer<'_>) {
        self.object(|writer| {
            let mut ids = Some(answer.request.ids()).filter(|ids| !ids.is_empty());
            for part in answer.parts() {
                // The ids are the first column.
                if let Some(ids) = ids.take_if(|_| part.value.is_column()) {
                    writer.key("id").by_serde(&ids);
                }
                writer.part(part);
            }
            writer.nested_parts(answer);
            if !answer.warnings.is_empty() {
                writer.key("warnings").by_serde(&answer.warnings);
            }
        });
    }

    fn nested_parts(&mut self, answer: Answer<'_>) {
        match answer.outcome {
            Outcome::Comparison(all) => {
                self.key("results").array(answer.results(all), Self::answer);
                self.key("skipped").array(&all.skipped, |writer, (scheme, reason)| {
                    writer.by_serde(&Skipped { scheme: scheme.name(), reason })
                });
            }
            Outcome::Placement(found) => {
                let [across, up] = found.axes();
                self.key("relay").object(|writer| {
                    [across, up, "z"]
                        .into_iter()
                        .zip(found.relay)
                        .for_each(|(axis, at)| writer.key(axis).number(at))
                });
                self.key("map").object(|writer| {
                    writer.key(across).numbers(&found.x);
                    writer.key(up).numbers(&found.y);
                    writer
                        .key("sum_rate")
                        .array(found.sum_rate.chunks(found.x.len()), Self::numbers);
                });
            }
            Outcome::Assignment(found) => {
                self.key("relays").array(&found.relays, |writer, relay| {
                    writer.object(|writer| {
                        relay.id.iter().for_each(|id| writer.key("id").by_serde(&JsonId::from(id)));
                        parts(ASSIGNED_RELAY, relay).for_each(|part| writer.part(part));
                    });
                })
            }
            Outcome::Allocation(_)
            | Outcome::Compared(_)
            | Outcome::Evaluation(_)
            | Outcome::Simulation(_) => {}
        }
    }

    fn part(&mut self, Part { about, value }: Part<'_>) {
        self.key(about.name);
        match value {
            Output::Number(number) => self.number(number),
            Output::Count(count) => self.by_serde(&count),
            Output::Word(word) => self.word(word),
            Output::Numbers(numbers) => self.numbers(numbers),
            Output::Statuses(statuses) => {
                self.array(statuses, |writer, status| writer.word(status.name()))
            }
            Output::Users(whole) | Output::Counts(whole) => self.by_serde(&whole),
            Output::Indices(indices) => self.by_serde(&indices),
        }
    }

    fn object(&mut self, members: impl FnOnce(&mut Self)) {
        self.out.push(b'{');
        members(self);
        self.out.push(b'}');
    }

    fn key(&mut self, name: &'static str) -> &mut Self {
        self.separate(b'{');
        self.word(name);
        self.out.push(b':');
        self
    }

    #[inline]
    fn array<T>(&mut self, items: impl IntoIterator<Item = T>, write: impl Fn(&mut Self, T)) {
        self.out.push(b'[');
        for item in items {
            self.separate(b'[');
            write(self, item);
        }
        self.out.push(b']');
    }

    /// A comma, unless this is the first entry after `opening`.
    #[inline]
    fn separate(&mut self, opening: u8) {
        if self.out.last() != Some(&opening) {
            self.out.push(b',');
        }
    }

    #[inline]
    fn word(&mut self, word: &'static str) {
        self.out.push(b'"');
        self.out.extend_from_slice(word.as_bytes());
        self.out.push(b'"');
    }

    fn numbers(&mut self, numbers: &[f64]) {
        self.array(numbers, |writer, &number| writer.number(number));
    }

    /// With serde's own digits.
    #[inline]
    fn number(&mut self, number: f64) {
        match number {
            _ if number.to_bits() == 0 => self.out.extend_from_slice(b"0.0"),
            _ if number.is_finite() => {
                self.out.extend_from_slice(zmij::Buffer::new().format_finite(number).as_bytes())
            }
            _ => self.out.extend_from_slice(b"null"),
        }
    }

    fn by_serde(&mut self, value: &impl Serialize) {
        self.error = self.error.take().or(serde_json::to_writer(&mut self.out, value).err());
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
