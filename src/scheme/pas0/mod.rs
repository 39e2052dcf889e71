//! `pas0`: the exact optimum, for every objective and bound.
//!
//! The problem is separable and concave. So each user has a rising [`level`] function of its
//! power, and at the optimum all users between their bounds are at one common level. The
//! objectives differ only in that function.
//!
//! [`bounds`] finds the floors, [`newton`] finds the level in a few passes, [`bisection`] takes
//! over on the rare input where that fails, and [`certificate`] proves the sum rate.

mod bisection;
mod bounds;
mod certificate;
mod level;
mod newton;

use super::solver::Solver;
use crate::model::error::Error;
use crate::model::problem::Problem;

/// The largest optimality gap that an answer may have.
const MAX_GAP: f64 = 1e-9;

#[derive(Debug, Default)]
pub struct Memory {
    /// Each user's upper bound, apart from a decode cap that has not been looked for.
    limit: Vec<f64>,
    /// The budget less the floors, which are the vessels' lower bounds.
    spare: f64,
    /// Each user's [`level::Objective::cost`].
    cost: Vec<f64>,
    /// The change in each user's power that rounding in its level could cause.
    noise: Vec<f64>,
    bisection: bisection::Memory,
}

pub fn allocate(solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
    bounds::find(solver, problem)?;
    if newton::solve(solver, problem)? && prove(solver, problem)? {
        return Ok(());
    }
    bisection::solve(solver, problem)?;
    if prove(solver, problem)? { Ok(()) } else { Err(Error::Unproven) }
}

/// Describes the allocation, and tells whether it passes its proof, where it has one.
fn prove(solver: &mut Solver, problem: &Problem) -> Result<bool, Error> {
    bounds::snap_to_budget(solver, problem);
    solver.describe(problem)?;
    if !problem.maximises_sum_rate() {
        return Ok(true);
    }
    let (price, gap) = certificate::price_and_gap(solver, problem);
    solver.allocation.power_price = Some(price);
    solver.allocation.optimality_gap = Some(gap);
    Ok(gap <= MAX_GAP)
}

#[cfg(test)]
mod tests;
