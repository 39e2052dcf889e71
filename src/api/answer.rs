//! A successful answer, before it is written as JSON, a table or CSV.

use relay_power_solver::problem::output::OutputPart;
use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::request::written::{LocatedWarning, Request};

use super::id::Ids;
use crate::Comparison;

#[derive(Clone, Copy)]
pub struct Answer<'a> {
    pub request: &'a Request,
    pub outcome: Outcome<'a>,
    pub warnings: &'a [LocatedWarning],
}

impl<'a> Answer<'a> {
    pub fn parts(&self) -> Vec<OutputPart<'a>> {
        self.outcome.parts()
    }

    pub fn ids(&self) -> Ids<'a> {
        Ids { given: self.request.builder.ids(), users: self.request.builder.users() }
    }

    /// Where each of its relays stands, if that is known.
    pub fn relay_positions(&self) -> Vec<Option<[f64; 3]>> {
        let Request { builder, relays, .. } = self.request;
        match self.outcome {
            Outcome::Placement(found) => vec![Some(found.relay)],
            Outcome::Cover(found) => found.sites.iter().map(|site| site.position).collect(),
            _ => relays.iter().map(|relay| relay.builder.position_as_a_relay(builder)).collect(),
        }
    }

    /// Each scheme's answer within a comparison.
    pub fn results(self, comparison: &'a Comparison) -> impl Iterator<Item = Answer<'a>> {
        let answer =
            move |result| Self { outcome: Outcome::Compared(result), warnings: &[], ..self };
        comparison.results.iter().map(answer)
    }
}
