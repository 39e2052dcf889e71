//! `waterfill`: `P = max(level − 1/G, 0)` on the mean gains. It ignores the decode caps.

use super::ranking::inverse_gain;
use super::solver::Solver;
use super::vessels::Pour;
use crate::model::problem::Problem;

pub fn allocate(solver: &mut Solver, problem: &Problem) {
    solver.vessels.reset(problem.padded());
    solver.vessels.high[..problem.users].fill(problem.budget);
    within_bounds(solver, problem);
}

/// Water-fills up to the vessels' upper bounds. Returns the level, or `None` if all are full.
pub fn within_bounds(solver: &mut Solver, problem: &Problem) -> Option<f64> {
    let vessels = &mut solver.vessels;
    let open = (0..problem.users).filter(|&user| vessels.high[user] > 0.0);
    let best = open.map(|user| inverse_gain(problem, user)).fold(f64::MAX, f64::min);
    // Levels count from the best user's, so that a small budget is not lost beside `1/G`.
    for (user, surface) in vessels.surface[..problem.users].iter_mut().enumerate() {
        *surface = inverse_gain(problem, user) - best;
    }
    let pour = Pour::exactly(problem.budget);
    Some(best + vessels.fill(solver.rates.backend, pour, &mut solver.allocation.power)?)
}
