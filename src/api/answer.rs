//! A successful answer, before it is written as JSON, a table or CSV.

use relay_power_solver::problem::output::{Part, parts};
use relay_power_solver::problem::output_table::ALLOCATION;
use relay_power_solver::study::assign::answer::{ASSIGNMENT, is_at_top};
use relay_power_solver::study::compare::COMPARED;
use relay_power_solver::study::evaluate::EVALUATION;
use relay_power_solver::study::simulate::SIMULATION;

use super::request::{JsonWarning, Request};
use crate::{Allocation, Assignment, Compared, Comparison, Evaluation, Placement, Simulation};

#[derive(Clone, Copy)]
pub struct Answer<'a> {
    pub request: &'a Request,
    pub outcome: Outcome<'a>,
    pub warnings: &'a [JsonWarning],
}

/// What the library returned.
#[derive(Clone, Copy)]
pub enum Outcome<'a> {
    Allocation(&'a Allocation),
    Comparison(&'a Comparison),
    /// One result of a comparison.
    Compared(&'a Compared),
    Evaluation(&'a Evaluation),
    Simulation(&'a Simulation),
    Placement(&'a Placement),
    Assignment(&'a Assignment),
}

impl<'a> Answer<'a> {
    /// Its outputs, in order. A comparison has none of its own.
    pub fn parts(&self) -> Vec<Part<'a>> {
        let mut all = Vec::with_capacity(ALLOCATION.len() + SIMULATION.len());
        let of = |allocation| parts(ALLOCATION, allocation);
        match self.outcome {
            Outcome::Allocation(allocation) => all.extend(of(allocation)),
            Outcome::Comparison(_) => {}
            Outcome::Compared(own) => all.extend(of(&own.allocation).chain(parts(COMPARED, own))),
            Outcome::Evaluation(own) => {
                let evaluated = of(&own.allocation).filter(|part| part.about.is_evaluated);
                all.extend(evaluated.chain(parts(EVALUATION, own)));
            }
            Outcome::Simulation(own) => {
                all.extend(of(&own.allocation).chain(parts(SIMULATION, own)))
            }
            Outcome::Placement(own) => all.extend(of(&own.allocation)),
            Outcome::Assignment(own) => {
                all.extend(of(&own.allocation).filter(|part| is_at_top(part.about.name)));
                // A user's relay stands before its power.
                all.splice(1..1, parts(ASSIGNMENT, own));
            }
        }
        all
    }

    /// Each scheme's answer within a comparison.
    pub fn results(self, comparison: &'a Comparison) -> impl Iterator<Item = Answer<'a>> {
        let result = move |own| Self { outcome: Outcome::Compared(own), warnings: &[], ..self };
        comparison.results.iter().map(result)
    }
}
