//! `pas1`: the paper's Lagrangian scheme, with its formulas corrected.
//!
//! A rational approximation of `g` turns each user's condition "marginal rate = τ" into a quartic,
//! and a bisection on τ meets the budget. `docs/schemes.md` lists the corrections.

mod approximation;
mod table;

use std::mem::swap;

use self::approximation::{Approximation, approximate_cap};
use super::solver::Solver;
use super::vessels::blend;
use super::waterfill;
use crate::math::sum::accurate_sum;
use crate::model::cap;
use crate::model::error::Error;
use crate::model::problem::Problem;
use crate::model::rates::Rates;

/// The bisection ends when its two ends' totals differ by this share of the budget. Blending them
/// then loses far less than the table does.
const CLOSE_ENOUGH: f64 = 0.02;
const MAX_STEPS: usize = 80;
/// Each round looks up the table at the powers of the one before.
const ROUNDS: usize = 3;

#[derive(Debug, Default)]
pub struct Memory {
    users: Vec<Approximation>,
    trial: Vec<f64>,
    upper: Vec<f64>,
}

pub fn allocate(solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
    let Solver { rates, vessels, search, .. } = solver;
    vessels.reset(problem.padded());
    let guess = |user| approximate_cap(problem, rates, user);
    cap::find_limits(problem, rates, search, &mut vessels.high, guess)?;
    let Some(mut level) = waterfill::within_bounds(solver, problem) else { return Ok(()) };
    if problem.budget == 0.0 {
        return Ok(());
    }

    let Solver { rates, vessels, allocation, pas1: memory, .. } = solver;
    for _ in 0..ROUNDS {
        rates.evaluate(problem, &allocation.power)?;
        let power = &mut allocation.power[..problem.users];
        let around =
            |(user, &power)| Approximation::new(problem, rates, user, power, vessels.high[user]);
        memory.users.clear();
        memory.users.extend(power.iter().enumerate().map(around));
        level = memory.bisect(rates, level, problem.budget, power)?;
    }
    Ok(())
}

impl Memory {
    /// Bisects on the level `1/τ`, from `level` outwards, and returns the last one tried.
    fn bisect(
        &mut self,
        rates: &Rates,
        mut level: f64,
        budget: f64,
        power: &mut [f64],
    ) -> Result<f64, Error> {
        let Self { users, trial, upper } = self;
        // The ends start at no power and at every limit, so any blend of them is feasible.
        power.fill(0.0);
        upper.clear();
        upper.extend(users.iter().map(|user| user.limit));
        let mut totals = [0.0, accurate_sum(upper.iter().copied())];
        let (mut low, mut high, mut stride) = (0.0, f64::INFINITY, 1.04);
        for _ in 0..MAX_STEPS {
            rates.check_cancelled()?;
            trial.clear();
            trial.extend(users.iter().map(|user| user.power_at(level)));
            let total = accurate_sum(trial.iter().copied());
            if total < budget {
                power.copy_from_slice(trial);
                (low, totals[0]) = (level, total);
            } else {
                swap(upper, trial);
                (high, totals[1]) = (level, total);
            }
            let next = match (low, high) {
                (0.0, _) => high / stride,
                (_, f64::INFINITY) => low * stride,
                _ => low.sqrt() * high.sqrt(),
            };
            if totals[1] - totals[0] <= CLOSE_ENOUGH * budget || !(low < next && next < high) {
                break;
            }
            (level, stride) = (next, stride * stride);
        }
        blend(power, upper, totals, budget);
        Ok(level)
    }
}
