//! `pas2`: equal shares among the better users, up to their exact caps.
//!
//! In each round, the uncapped users with `1/G < Pr + 1/G_best` share what is left of the budget.
//! Those whose share is above their cap are fixed there, and the next round starts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::solver::Solver;
use super::vessels::Pour;
use crate::math::backend::dispatch;
use crate::math::elementary::exp_and_expm1;
use crate::math::lanes::{Isa, Lanes};
use crate::math::sum::Sum;
use crate::model::cap;
use crate::model::error::Error;
use crate::model::problem::Problem;
use crate::model::rates::Rates;

#[derive(Debug, Default)]
pub struct Memory {
    /// The users that share power, as the bits of their limit and their rank; lowest limit first.
    sharing: BinaryHeap<Reverse<(u64, usize)>>,
    /// By rank.
    capped: Vec<bool>,
}

pub fn allocate(solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
    let Solver { rates, vessels, .. } = solver;
    vessels.reset(problem.padded());
    let spread = dispatch!(rates.backend, isa => survey(isa, problem, rates, &mut vessels.high));
    if spread < problem.budget && problem.leak.is_empty() {
        share_among_all(solver, problem)
    } else {
        share_in_rounds(solver, problem)
    }
}

/// Sets `limits` to a lower bound on each user's limit, from the tangent of the concave `exp(R2)`
/// at 0. Returns the spread of `1/G` over the users that the relay can help.
#[inline(always)]
fn survey<I: Isa>(isa: I, problem: &Problem, rates: &Rates, limits: &mut [f64]) -> f64 {
    let [mut worst, mut minus_best] = [isa.splat(-f64::MAX); 2];
    for at in isa.steps(problem.padded()) {
        let (s, k) = (isa.load(&problem.direct_snr, at), isa.load(&problem.unit_power, at));
        let headroom = isa.load(&rates.headroom, at);
        let helped = isa.splat(0.0).below(headroom);
        let least_cap = exp_and_expm1(headroom).1 * s / isa.load(&rates.direct, at) * k;
        least_cap.min(isa.load(&problem.max_power, at)).or_zero(helped).store(limits, at);
        let inverse_gain = k * (s + 1.0);
        worst = Lanes::select(helped, worst.max(inverse_gain), worst);
        minus_best = Lanes::select(helped, minus_best.max(-inverse_gain), minus_best);
    }
    worst.largest() + minus_best.largest()
}

/// With everyone in from the first round, the rounds end at `min(limit, level)`. That needs no
/// sort, and an exact cap only where the lower bound is under the level.
fn share_among_all(solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
    let Solver { rates, vessels, search, allocation, .. } = solver;
    let pour = Pour::exactly(problem.budget);
    let level = vessels.fill(rates.backend, pour, &mut allocation.power);
    let highest_level = level.unwrap_or(f64::INFINITY);
    for (user, &least) in vessels.high.iter().enumerate() {
        if (least > 0.0) & (least <= highest_level) {
            let guess = least * (1.0 + rates.headroom[user].min(1.0));
            search.add(user, cap::bracket(problem, user), guess, rates.headroom[user]);
        }
    }
    search.reach_targets(problem, rates, &mut vessels.high)?;
    cap::apply_max_power(problem, &mut vessels.high);
    vessels.fill(rates.backend, Pour { guess: level, ..pour }, &mut allocation.power);
    Ok(())
}

/// Each user enters the heap once and leaves it at most once, so this is O(M log M).
fn share_in_rounds(solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
    let Solver { rates, vessels, search, ranking, allocation, pas2: memory, .. } = solver;
    let (limits, power) = (&mut vessels.high, &mut allocation.power);
    cap::find_limits_afresh(problem, rates, search, limits)?;
    let ranked = ranking.of(problem, (0..problem.users).filter(|&user| rates.headroom[user] > 0.0));
    let Memory { sharing, capped } = memory;
    sharing.clear();
    capped.clear();
    capped.resize(ranked.len(), false);
    power.fill(0.0);

    let (mut best, mut entered, mut remaining) = (0, 0, Sum::starting_at(problem.budget));
    while let Some(skipped) = capped[best..].iter().position(|&capped| !capped) {
        best += skipped;
        while let Some(&(inverse_gain, user)) = ranked.get(entered)
            && (entered == best || inverse_gain - ranked[best].0 < problem.budget)
        {
            sharing.push(Reverse((limits[user].to_bits(), entered)));
            entered += 1;
        }
        let before = sharing.len();
        let share = f64::max(remaining.total(), 0.0) / before as f64;
        while let Some(&Reverse((limit, rank))) = sharing.peek()
            && f64::from_bits(limit) < share
        {
            sharing.pop();
            capped[rank] = true;
            power[ranked[rank].1] = f64::from_bits(limit);
            remaining.add(-f64::from_bits(limit));
        }
        if sharing.len() == before {
            sharing.iter().for_each(|&Reverse((_, rank))| power[ranked[rank].1] = share);
            break;
        }
    }
    Ok(())
}
