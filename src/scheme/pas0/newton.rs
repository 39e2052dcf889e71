//! Newton's method on all users at once.
//!
//! A pass evaluates the rates, replaces each user's level by its tangent and its decode cap by an
//! estimate from the same evaluation, and water-fills. The tangents converge quadratically and the
//! caps cubically, and no cap is searched for on its own.

use std::mem::swap;

use super::level::{Objective, Terms};
use crate::math::backend::dispatch;
use crate::math::lanes::{Isa, Lanes, cut, cut_mut};
use crate::model::cap::rough_snr_for;
use crate::model::error::Error;
use crate::model::problem::Problem;
use crate::model::rayleigh::Combined;
use crate::scheme::solver::Solver;
use crate::scheme::vessels::{EXACT, Pour};

const MAX_PASSES: usize = 30;
/// A step below this, relative, is the last. It leaves an error of about its square.
const LAST_STEP: f64 = 3e-5;
/// The rounding error of a level, relative, with a wide margin. Steps within it count as none.
const LEVEL_NOISE: f64 = 1e-12;

/// Writes the powers to the allocation. Returns whether they converged.
pub fn solve(solver: &mut Solver, problem: &Problem) -> Result<bool, Error> {
    let (backend, objective) = (solver.rates.backend, Objective::of(problem));
    let amount = solver.pas0.spare;
    solver.pas0.cost.resize(problem.padded(), 0.0);
    solver.pas0.noise.resize(problem.padded(), 0.0);
    dispatch!(backend, isa => start(isa, solver, problem, objective));
    let rough = Pour { amount, tolerance: 1e-2, guess: None };
    let level = solver.vessels.fill(backend, rough, &mut solver.allocation.power);

    // Levels count from the last one found, which keeps the small differences that matter exact.
    let mut anchor = level.filter(|_| problem.maximises_sum_rate());
    let mut tolerance = 1e-3;
    for _ in 0..MAX_PASSES {
        solver.rates.evaluate(problem, &solver.allocation.power)?;
        swap(&mut solver.vessels.content, &mut solver.allocation.power);
        let base = anchor.unwrap_or(0.0);
        dispatch!(backend, isa => match objective {
            // As a constant, the commonest one gets a loop of its own.
            Objective::SumRate => linearise(isa, solver, problem, Objective::SumRate, base),
            _ => linearise(isa, solver, problem, objective, base),
        });
        let pour = Pour { amount, tolerance, guess: anchor.map(|_| 0.0) };
        let rise = solver.vessels.fill(backend, pour, &mut solver.allocation.power);
        anchor = rise.map(|rise| base + rise).or(anchor);

        let level_settled = rise.is_none_or(|rise| rise.abs() <= 1e-2 * base.abs());
        if tolerance == EXACT && level_settled && dispatch!(backend, isa => settled(isa, solver)) {
            return Ok(true);
        }
        tolerance = EXACT;
    }
    Ok(false)
}

/// Sets up water-filling within rough caps, on a straight line that stands in for `1/R2'`. The
/// line starts between the true value, `s/g(s)`, and that without fading, `1 + s`. Its constants
/// were picked for the fewest passes on the paper's scenarios, and do not affect the answer.
#[inline(always)]
fn start<I: Isa>(isa: I, solver: &mut Solver, problem: &Problem, objective: Objective) {
    let (Solver { rates, vessels, pas0: memory, .. }, count) = (solver, problem.padded());
    let [s, k, subchannels, weight] = cut(
        count,
        [&problem.direct_snr, &problem.unit_power, &problem.subchannels, &problem.weight],
    );
    let [direct, headroom, low, limit] =
        cut(count, [&rates.direct, &rates.headroom, &vessels.low, &memory.limit]);
    let [cost, surface, width, high] = cut_mut(
        count,
        [&mut memory.cost, &mut vessels.surface, &mut vessels.width, &mut vessels.high],
    );
    for at in isa.steps(count) {
        let (s, k, direct) = (isa.load(s, at), isa.load(k, at), isa.load(direct, at));
        let subchannels = isa.load(subchannels, at).max(isa.splat(1.0));
        let weight = isa.load(weight, at);
        objective.cost(k, subchannels, weight).store(cost, at);

        let worth = subchannels * weight;
        let intercept = (s + 1.0) * 0.2 + s / direct * 0.8;
        (k / worth * intercept).store(surface, at);
        (worth * (1.0 / 1.3)).store(width, at);
        let cap = rough_snr_for(isa.load(headroom, at).max(isa.splat(0.0)), s, direct) * k;
        cap.min(isa.load(limit, at)).max(isa.load(low, at)).store(high, at);
    }
}

/// Makes each vessel the tangent of a user's level at its content.
#[inline(always)]
fn linearise<I: Isa>(
    isa: I,
    solver: &mut Solver,
    problem: &Problem,
    objective: Objective,
    anchor: f64,
) {
    let (Solver { rates, vessels, pas0: memory, .. }, count) = (solver, problem.padded());
    let [gain, excess, stiffness] = cut(count, [&rates.gain, &rates.excess, &rates.stiffness]);
    let [cost, k, subchannels, direct] =
        cut(count, [&memory.cost, &problem.unit_power, &problem.subchannels, &rates.direct]);
    let [headroom, content, low, limit] =
        cut(count, [&rates.headroom, &vessels.content, &vessels.low, &memory.limit]);
    let [surface, width, high, noise] = cut_mut(
        count,
        [&mut vessels.surface, &mut vessels.width, &mut vessels.high, &mut memory.noise],
    );
    for at in isa.steps(count) {
        let terms = Terms {
            cost: isa.load(cost, at),
            unit_power: isa.load(k, at),
            subchannels: isa.load(subchannels, at).max(isa.splat(1.0)),
            direct: isa.load(direct, at),
        };
        let combined = Combined {
            gain: isa.load(gain, at),
            excess: isa.load(excess, at),
            stiffness: isa.load(stiffness, at),
        };
        let level = objective.level(terms, combined);
        level.above(anchor).store(surface, at);
        level.width.store(width, at);
        (level.extra * level.width * LEVEL_NOISE).store(noise, at);

        let to_cap = combined.step_to(isa.load(headroom, at));
        let cap = to_cap.fma(terms.unit_power, isa.load(content, at));
        cap.min(isa.load(limit, at)).max(isa.load(low, at)).store(high, at);
    }
}

/// Whether every user's last step was small.
#[inline(always)]
fn settled<I: Isa>(isa: I, solver: &Solver) -> bool {
    let Solver { allocation, vessels, pas0: memory, .. } = solver;
    let count = allocation.power.len();
    let [power, before, noise, high] =
        cut(count, [&allocation.power, &vessels.content, &memory.noise, &vessels.high]);
    for at in isa.steps(count) {
        let power = isa.load(power, at);
        let step = (power - isa.load(before, at)).abs();
        // A cap does not depend on the level, so the level's noise excuses no step onto one.
        let noise = isa.load(noise, at).or_zero(power.below(isa.load(high, at)));
        if I::Lanes::any(power.fma(isa.splat(LAST_STEP), noise).below(step)) {
            return false;
        }
    }
    true
}
