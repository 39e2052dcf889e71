//! Where the relay should stand.

pub mod merit;
mod refusal;
mod search;

use self::merit::MeritMap;
use self::refusal::{Nearest, reword};
use self::search::{Scout, Searched};
use super::area::Area;
use super::movable::{Movable, fraction, with_a_relay};
use crate::choices::IfInfeasible;
use crate::fields::Field;
use crate::fields::task::Task;
use crate::link_budget::builder::ProblemBuilder;
use crate::problem::allocation::Allocation;
use crate::problem::error::{Error, Fault};
use crate::problem::warning::Warning;
use crate::scheme::solver::Solver;

/// The best place for the relay, and the sum rate at each point of a grid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Placement {
    /// The best place, as `x`, `y` and `z`: the fewest unmet floors, then the problem's objective.
    pub relay: [f64; 3],
    #[doc(hidden)]
    pub in_degrees: bool,
    /// The allocation there.
    pub allocation: Allocation,
    /// The warnings of the problem there.
    pub warnings: Vec<Warning>,
    /// The grid's `x` coordinates. They rise, but for a jump at the date line.
    pub x: Vec<f64>,
    /// Its `y` coordinates.
    pub y: Vec<f64>,
    /// A row for each `y`, one after another. It is NaN where the floors cannot be met.
    pub sum_rate: Vec<f64>,
    #[doc(hidden)]
    pub merits: MeritMap,
}

impl Placement {
    /// The names in the HTTP API of what is `x` and `y` here: `lon` and `lat` if it was asked in degrees.
    pub fn axes(&self) -> [&'static str; 2] {
        if self.in_degrees { ["lon", "lat"] } else { ["x", "y"] }
    }
}

/// Searches the builder's `area`, on the threads of the current rayon pool. Its `relay` may have
/// only a `z`. An SNR above 200 dB, as on top of a user, counts as 200 dB.
///
/// `progress` is told the steps that are done, and how many there are. The solver's cancel flag
/// stops the search; its work limit does not.
///
/// # Errors
/// Those of [`ProblemBuilder::build`], and those of [`Solver::solve`] if no place has an answer. The
/// shortfalls in such an error are those at the place that meets the most floors.
pub fn place(
    solver: &mut Solver,
    builder: &ProblemBuilder,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Placement, Error> {
    if builder.users() == 0 {
        return Err(Fault::of_list("users", "is empty, so no place is better than another").into());
    }
    let builder = with_a_relay(builder, Task::Place)?;
    let mut scout =
        Scout { movable: Movable::new(&builder, Task::Place)?, scheme: builder.scheme() };
    let area = scout.movable.area;
    let grid = builder.number(Field::GRID) as usize;
    let landmarks = area.landmarks(&builder);
    let Searched { best, ranks, sum_rates } = scout.search(solver, grid, &landmarks, &progress)?;
    let mut place = scout.movable.move_to(best);
    if let Err(error @ (Error::RateOutOfReach { .. } | Error::BudgetTooSmall { .. })) =
        solver.solve_for_a_study(&scout.movable.problem, scout.scheme)
    {
        solver.release_buffers();
        let mut lenient = scout.clone();
        lenient.movable.problem.cell.if_infeasible = IfInfeasible::Drop;
        let best = lenient.search(solver, grid, &landmarks, &progress)?.best;
        lenient.movable.move_to(best);
        let problem = &lenient.movable.problem;
        let unmet =
            solver.solve_for_a_study(problem, lenient.scheme)?.unmet().unwrap_or_default().to_vec();
        place = scout.movable.move_to(best);
        if let Err(there) = solver.solve_for_a_study(&scout.movable.problem, scout.scheme) {
            // The first search has found the place that needs the least power.
            let error = if matches!(error, Error::BudgetTooSmall { .. }) { error } else { there };
            let nearest = Nearest { place, floors: problem.cell.floors(), unmet };
            return Err(if nearest.unmet.is_empty() {
                error
            } else {
                reword(error, &builder, &nearest)
            });
        }
    }
    scout.movable.review()?;
    let mut problem = scout.movable.problem;
    Area::warn(&builder, &mut problem.given.warnings);
    let axis = |axis: usize| {
        (0..grid).map(|step| area.position([fraction(step, grid); 2])[axis]).collect()
    };
    Ok(Placement {
        relay: [place[0], place[1], builder.number(Field::RELAY_Z)],
        in_degrees: builder.coordinates().are_degrees,
        allocation: solver.solve_for_a_study(&problem, scout.scheme)?.clone(),
        x: axis(0),
        y: axis(1),
        sum_rate: sum_rates,
        merits: MeritMap::new(&problem.cell, &ranks),
        warnings: problem.given.warnings,
    })
}
