//! Runs a task on a request.

use super::outcome::Outcome;
use super::written::Request;
use crate::fields::Field;
use crate::fields::table::OPTIMAL;
use crate::fields::task::Task;
use crate::link_budget::convert::sweep::Sweep;
use crate::link_budget::relay::{MOST_SITES, Overlay, miscounted, not_one_to};
use crate::problem::Problem;
use crate::problem::error::{Error, Fault, Location};
use crate::problem::warning::Warning;
use crate::scheme::solver::Solver;
use crate::study::assign::assign_among;
use crate::study::compare::compare;
use crate::study::cover::cover_from;
use crate::study::evaluate::evaluate;
use crate::study::place::place;
use crate::study::simulate::simulate;

/// For the words of one fault or warning.
pub const MESSAGE_WORK: u64 = 1500;

const MOST_KEPT_BYTES: usize = 8 << 20;

/// The buffers that one thread keeps from request to request.
#[derive(Debug, Default)]
pub struct Workspace {
    pub problem: Problem,
    pub solver: Solver,
    sweep: Option<Sweep>,
}

impl Workspace {
    /// One whose requests all differ only in the values of their `changed` fields.
    pub fn for_a_batch() -> Self {
        Self { sweep: Some(Sweep::default()), ..Self::default() }
    }

    /// Gives up the buffers of a problem that is far larger than a slot's.
    pub fn shrink(&mut self) {
        if self.problem.cell.working_bytes() > MOST_KEPT_BYTES {
            *self = Self::default();
        }
    }
}

impl Task {
    /// Whether it solves many problems, perhaps on many threads. No limit on a solver's work bounds such a
    /// task, but its cancel flag stops it.
    #[doc(hidden)]
    pub fn is_a_search(self) -> bool {
        match self {
            Self::Allocate | Self::Compare | Self::Evaluate | Self::Simulate => false,
            Self::Place | Self::Assign | Self::Cover => true,
        }
    }
}

impl Request {
    /// Runs `task`, once the single values have been spread. The outcome borrows the workspace, so it is
    /// handed to `read`, with its warnings. A search tells `progress` its steps that are done, and all.
    pub fn run<T>(
        &self,
        task: Task,
        Workspace { problem, solver, sweep }: &mut Workspace,
        progress: &(dyn Fn(usize, usize) + Sync),
        read: impl FnOnce(Outcome<'_>, &[Warning]) -> T,
    ) -> Result<T, Error> {
        let builder = &self.builder;
        if task != Task::Allocate
            && builder.given(None, Field::LISTEN_SYMBOLS) == Some(OPTIMAL.into())
        {
            let detail = "can be `optimal` only for `allocate`; give a number";
            return Err(Location::top(Field::LISTEN_SYMBOLS).fault(detail).into());
        }
        if !task.is_a_search() {
            match sweep {
                Some(sweep) => builder.build_next(sweep, self.changed, problem)?,
                None => builder.build_into(problem)?,
            }
            solver.cpu().spend(problem.warnings().len(), MESSAGE_WORK)?;
        }
        let warnings = problem.warnings();
        Ok(match task {
            Task::Allocate => {
                read(Outcome::Allocation(solver.solve(problem, builder.scheme())?), warnings)
            }
            Task::Compare => {
                let comparison = compare(solver, problem)?;
                // Its answer is the largest, so it is not written beside the solver's buffers.
                if problem.cell.working_bytes() > MOST_KEPT_BYTES {
                    solver.release_buffers();
                }
                read(Outcome::Comparison(&comparison), warnings)
            }
            Task::Evaluate => {
                let rated = evaluate(solver, problem, builder.power())?;
                read(Outcome::Evaluation(&rated), warnings)
            }
            Task::Simulate => {
                let drawn = simulate(solver, problem, builder.scheme(), builder.draws())?;
                read(Outcome::Simulation(&drawn), warnings)
            }
            Task::Place => {
                let found = place(solver, builder, progress)?;
                read(Outcome::Placement(&found), &found.warnings)
            }
            Task::Assign => {
                let found = assign_among(solver, builder, &self.overlays()?, progress)?;
                read(Outcome::Assignment(&found), &found.warnings)
            }
            Task::Cover if self.lists_relays && self.relays.is_empty() => {
                return Err(not_one_to(MOST_SITES, 0).into());
            }
            Task::Cover => {
                let found = cover_from(solver, builder, &self.overlays()?, progress)?;
                read(Outcome::Cover(&found), &found.assignment.warnings)
            }
        })
    }

    fn overlays<'a>(&'a self) -> Result<Vec<Overlay<'a>>, Error> {
        let users = self.builder.users();
        let overlay = |(index, relay): (usize, &'a Request)| match relay.builder.users() {
            count if count == 0 || count == users => Ok(Overlay {
                id: relay.id.as_ref(),
                fields: &relay.builder,
                singles: relay.singles(),
                arrays_of_one: relay.arrays_of_one(),
            }),
            count => {
                Err(Error::from(Fault::of_list("users", miscounted(count, users))).in_relay(index))
            }
        };
        self.relays.iter().enumerate().map(overlay).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::mem::discriminant;

    use super::*;
    use crate::fields::Field;

    #[test]
    fn no_task_is_taken_for_another() -> Result<(), Error> {
        let mut kinds = HashSet::new();
        for &task in Task::ALL {
            let relays = vec![Request::default(); usize::from(task == Task::Assign)];
            let mut request = Request { relays, ..Request::default() };
            request.builder.set(Field::PR, 1.0)?.set(Field::GRID, 2)?;
            request.builder.set(Field::DESTINATION_X, 0.0)?.set(Field::DESTINATION_Y, 0.0)?;
            if matches!(task, Task::Cover | Task::Place) {
                request.builder.set(Field::PS, 1.0)?.set(Field::MIN_RATE, 1.0)?;
                request.builder.set_column(Field::X, &[1.0])?.set_column(Field::Y, &[1.0])?;
            }
            let kind =
                |outcome: Outcome<'_>, _: &[Warning]| format!("{:?}", discriminant(&outcome));
            assert!(
                kinds.insert(request.run(task, &mut Workspace::default(), &|_, _| {}, kind)?),
                "{task:?}"
            );
        }
        Ok(())
    }
}
