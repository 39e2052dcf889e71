//! The safeguard: bisection on the common level, with exact caps, and every user's power found
//! exactly at each trial level. It is tens of times slower than Newton's method, and cannot fail
//! to converge.

use std::mem::swap;

use super::level::{Level, Objective, Terms};
use crate::math::bracket::Bracket;

use crate::math::sum::accurate_sum;
use crate::model::cap;
use crate::model::error::Error;
use crate::model::problem::Problem;
use crate::model::rates::Rates;
use crate::model::rayleigh::Combined;
use crate::model::search::Step;
use crate::scheme::solver::Solver;
use crate::scheme::vessels::blend;

/// The bisection ends when every user's power is known to this, relative.
const TOLERANCE: f64 = 1e-11;

#[derive(Debug, Default)]
pub struct Memory {
    /// Each user's level at its lower bound, and at its upper bound.
    levels: [Vec<Level<f64>>; 2],
    /// The powers at the upper end of the bracket. Those at the lower end are the allocation's.
    upper: Vec<f64>,
    trial: Vec<f64>,
}

/// Writes the powers to the allocation.
pub fn solve(solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
    let Solver { rates, vessels, search, allocation, pas0: memory, .. } = solver;
    let (low, high, lower) = (&vessels.low, &mut vessels.high, &mut allocation.power);
    cap::find_limits_afresh(problem, rates, search, high)?;
    for ((high, limit), &low) in high.iter_mut().zip(&memory.limit).zip(low) {
        *high = high.min(*limit).max(low);
    }
    let Memory { levels, upper, trial } = &mut memory.bisection;
    for (levels, bound) in levels.iter_mut().zip([low, high]) {
        rates.evaluate(problem, bound)?;
        let at_bound = |user| level(problem, rates, user, rates.combined(user));
        levels.clear();
        levels.extend((0..problem.users).map(at_bound));
    }
    lower.copy_from_slice(low);
    upper.clone_from(high);
    let total = |power: &[f64]| accurate_sum(power.iter().zip(low).map(|(power, low)| power - low));

    // The second stage looks between the two neighbouring floats at which the first one ends.
    let (mut anchor, mut bracket) = (0.0, Bracket::new(0.0, f64::MAX));
    for _ in 0..2 {
        while let Some(height) = bracket.bisect()
            && lower.iter().zip(&*upper).any(|(lower, upper)| upper - lower > TOLERANCE * upper)
        {
            trial.clone_from(lower);
            for user in 0..problem.users {
                let (least, most) = (lower[user], upper[user]);
                if levels[1][user].above(anchor) <= height {
                    trial[user] = most;
                } else if levels[0][user].above(anchor) < height && least < most {
                    search.add(user, Bracket::new(least, most), least.midpoint(most), 0.0);
                }
            }
            search.run(problem, rates, 1e-8, trial, |trial| {
                let level = level(problem, rates, trial.user, trial.rate);
                let residual = level.above(anchor) - height;
                Step { residual, change: -residual * level.width }
            })?;
            let residual = total(trial) - memory.spare;
            bracket.narrow(height, residual);
            swap(trial, if residual < 0.0 { lower } else { upper });
        }
        (anchor, bracket) = (bracket.low, Bracket::new(0.0, bracket.high - bracket.low));
    }
    let totals = [total(lower), total(upper)];
    blend(lower, upper, totals, memory.spare);
    Ok(())
}

fn level(problem: &Problem, rates: &Rates, user: usize, rate: Combined<f64>) -> Level<f64> {
    let objective = Objective::of(problem);
    let (unit_power, subchannels) = (problem.unit_power[user], problem.subchannels[user]);
    let cost = objective.cost(unit_power, subchannels, problem.weight[user]);
    objective.level(Terms { cost, unit_power, subchannels, direct: rates.direct[user] }, rate)
}
