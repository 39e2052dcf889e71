//! Each user's least and most power, and whether the minimum rates can be met at all.

use std::f64::consts::{LN_2, LOG2_E};

use crate::math::sum::accurate_sum;
use crate::model::cap;
use crate::model::error::{Error, Shortfall};
use crate::model::problem::Problem;
use crate::scheme::solver::Solver;
use crate::scheme::vessels::{EXACT, blend};

/// A demand that misses by less than this, relative, is met. So the figures in an error can be
/// sent back as they are, whatever rounding they met on the way.
const LENIENCE: f64 = 1e-11;

/// Sets the vessels' lower bounds, and the memory's `limit` and `spare`.
pub fn find(solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
    let Solver { rates, vessels, search, pas0: memory, .. } = solver;
    vessels.reset(problem.padded());
    memory.limit.resize(problem.padded(), 0.0);
    if problem.leak.is_empty() {
        let users = memory.limit.iter_mut().zip(&problem.max_power).zip(&rates.headroom);
        users
            .for_each(|((limit, &max), &headroom)| *limit = if headroom > 0.0 { max } else { 0.0 });
    } else {
        // The cap then depends on a second moving rate, so it is found ahead of the iteration.
        cap::find_limits_afresh(problem, rates, search, &mut memory.limit)?;
    }

    let required =
        if problem.min_rate.is_empty() { 0.0 } else { find_floors(solver, problem, 1.0)? };
    if required > problem.budget {
        fit_floors_to_budget(solver, problem, required)?;
    }
    let (floors, memory) = (&solver.vessels.low, &mut solver.pas0);
    memory.spare = (problem.budget - required).max(0.0);
    // Twice the spare, so that a user who takes it all is not at a bound and still sets the level.
    for (limit, floor) in memory.limit.iter_mut().zip(floors) {
        *limit = limit.min(floor + 2.0 * memory.spare);
    }
    Ok(())
}

/// Gives a user who has the whole budget but for rounding exactly that, unless another has the
/// rest: behind a floor, even a rounding error can be worth much to someone else.
pub fn snap_to_budget(solver: &mut Solver, problem: &Problem) {
    let users = solver.allocation.power.iter_mut().zip(&solver.vessels.high);
    let mut served = users.filter(|(power, _)| **power > 0.0);
    if let (Some((power, high)), None) = (served.next(), served.next())
        && *power >= problem.budget * (1.0 - EXACT)
    {
        *power = high.min(problem.budget);
    }
}

/// Lowers floors that overspend, as far as the lenience allows. That is granted in rate, since
/// where the relay adds little the last digit of a rate is worth a good share of the power.
fn fit_floors_to_budget(
    solver: &mut Solver,
    problem: &Problem,
    required: f64,
) -> Result<(), Error> {
    solver.allocation.power.copy_from_slice(&solver.vessels.low);
    solver.vessels.low.fill(0.0);
    let least = find_floors(solver, problem, 1.0 - LENIENCE)?;
    if least > problem.budget {
        return Err(Error::BudgetTooSmall { power_required: required });
    }
    blend(&mut solver.vessels.low, &solver.allocation.power, [least, required], problem.budget);
    Ok(())
}

/// Sets the floors for this `share` of each minimum rate, and returns the power that they add up to.
fn find_floors(solver: &mut Solver, problem: &Problem, share: f64) -> Result<f64, Error> {
    let Solver { rates, vessels, search, pas0: memory, .. } = solver;
    let floors = &mut vessels.low;
    for (user, min_rate) in problem.min_rate.iter().enumerate() {
        let gain = share * min_rate * LN_2 / problem.subchannels[user] - rates.direct[user];
        if gain <= 4.0 * f64::EPSILON * rates.direct[user] {
            continue;
        }
        if gain > rates.headroom[user] {
            floors[user] = f64::INFINITY;
        } else {
            let guess = cap::rough_power_for(problem, rates, user, gain);
            search.add(user, cap::bracket(problem, user), guess, gain);
        }
    }
    search.reach_targets(problem, rates, floors)?;
    let past_limit = |(floor, limit): (&f64, &f64)| floor > limit || floor.is_infinite();
    if floors.iter().zip(&memory.limit).any(past_limit) {
        settle_floors_past_limits(solver, problem)?;
    }
    Ok(accurate_sum(solver.vessels.low.iter().copied()))
}

/// Fails for the users whose best rate is short. Any other was past its limit only by rounding.
fn settle_floors_past_limits(solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
    let Solver { rates, vessels, search, .. } = solver;
    cap::find_limits_afresh(problem, rates, search, &mut vessels.high)?;
    rates.evaluate(problem, &vessels.high)?;
    let mut shortfalls = Vec::new();
    for (user, min_rate) in problem.min_rate.iter().enumerate() {
        let gain = rates.gain[user].min(rates.headroom[user]).max(0.0);
        let max_rate = (rates.direct[user] + gain) * (problem.subchannels[user] * LOG2_E);
        if *min_rate > max_rate * (1.0 + LENIENCE) {
            shortfalls.push(Shortfall { user, max_rate });
        }
        vessels.low[user] = vessels.low[user].min(vessels.high[user]);
    }
    if shortfalls.is_empty() { Ok(()) } else { Err(Error::RateOutOfReach { shortfalls }) }
}
