//! What a task found, and the outputs that it has.

use crate::problem::allocation::Allocation;
use crate::problem::output::{OutputPart, parts};
use crate::problem::output_table::ALLOCATION;
use crate::study::assign::answer::{ASSIGNMENT, Assignment, is_at_top};
use crate::study::compare::{COMPARED, Compared, Comparison};
use crate::study::evaluate::{EVALUATION, Evaluation};
use crate::study::place::Placement;
use crate::study::simulate::{SIMULATION, Simulation};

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

impl<'a> Outcome<'a> {
    /// Its outputs, in the order in which they are written. A comparison has none of its own.
    pub fn parts(self) -> Vec<OutputPart<'a>> {
        let mut all = Vec::with_capacity(ALLOCATION.len() + SIMULATION.len());
        let of = |allocation| parts(ALLOCATION, allocation);
        match self {
            Self::Allocation(allocation) => all.extend(of(allocation)),
            Self::Comparison(_) => {}
            Self::Compared(result) => {
                all.extend(of(&result.allocation).chain(parts(COMPARED, result)))
            }
            Self::Evaluation(rated) => {
                all.extend(of(&rated.allocation).filter(|part| part.about.is_evaluated));
                all.extend(parts(EVALUATION, rated));
            }
            Self::Simulation(drawn) => {
                all.extend(of(&drawn.allocation).chain(parts(SIMULATION, drawn)))
            }
            Self::Placement(found) => all.extend(of(&found.allocation)),
            Self::Assignment(found) => {
                all.extend(of(&found.allocation).filter(|part| is_at_top(part.about.name)));
                // A user's relay stands before its power.
                all.splice(1..1, parts(ASSIGNMENT, found));
            }
        }
        all
    }
}
