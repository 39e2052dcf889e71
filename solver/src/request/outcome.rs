//! What a task found, and the outputs that it has.

use crate::problem::allocation::Allocation;
use crate::problem::output::{Output, OutputPart, parts};
use crate::problem::output_table::ALLOCATION;
use crate::study::assign::answer::{ASSIGNMENT, Assignment, is_at_top};
use crate::study::compare::{COMPARED, Compared, Comparison};
use crate::study::cover::answer::{COVER, Cover};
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
    Cover(&'a Cover),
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
            Self::Cover(found) => {
                all = Self::Assignment(&found.assignment).parts();
                all.extend(parts(COVER, found));
            }
        }
        all
    }

    /// Its users' powers and rates. A comparison has none of its own.
    pub fn allocation(self) -> Option<&'a Allocation> {
        Some(match self {
            Self::Allocation(allocation) => allocation,
            Self::Comparison(_) => return None,
            Self::Compared(result) => &result.allocation,
            Self::Evaluation(rated) => &rated.allocation,
            Self::Simulation(drawn) => &drawn.allocation,
            Self::Placement(found) => &found.allocation,
            Self::Assignment(found) => &found.allocation,
            Self::Cover(found) => &found.assignment.allocation,
        })
    }

    /// Who goes through which relay, where there are several.
    pub fn assignment(self) -> Option<&'a Assignment> {
        match self {
            Self::Assignment(found) => Some(found),
            Self::Cover(found) => Some(&found.assignment),
            _ => None,
        }
    }

    /// The outputs of one relay of that assignment, all but its id. One that it lacks is `None`.
    pub fn relay_outputs(self, relay: usize) -> Vec<(&'static str, Option<Output<'a>>)> {
        let site =
            if let Self::Cover(found) = self { Some(found.site_outputs(relay)) } else { None };
        let assigned = self.assignment().map(|found| found.relays[relay].outputs());
        site.into_iter().flatten().chain(assigned.into_iter().flatten()).collect()
    }
}
