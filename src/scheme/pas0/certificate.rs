//! The proof of optimality: a dual upper bound, computed from the returned powers alone.
//!
//! For any price `μ ≥ 0`, the best weighted sum rate is at most
//! `μ·Pr + Σ max over x of (w·rate(x) − μ·x)`. Each maximum is bounded in closed form. By Jensen's
//! inequality `−R2'' ≥ R2'²` under any fading, so `exp(R2)` is concave, and
//! `R2(x) ≤ R2(P) + ln(1 + y)` with `y = R2'(P)·(x − P)`. With `τ = μ/(w·R2'(P))`, a user's term
//! exceeds its value at `P` by at most `w` times the least of
//!
//! - `(1 − τ)²/τ`, which is above the maximum of `ln(1 + y) − τ·y`;
//! - `(1 − τ)·y` at the bound that the user would move towards;
//! - for `τ < 1`, `(1 − τ)·(R1 − R2(P))`, since the rate cannot pass `R1`.
//!
//! Summing these excesses avoids subtracting two nearly equal totals.

use std::f64::consts::LOG2_E;

use crate::math::backend::dispatch;
use crate::math::lanes::{Isa, Lanes, cut};
use crate::math::sum::Sum;
use crate::model::allocation::Status;
use crate::model::problem::Problem;
use crate::scheme::solver::Solver;

/// The price of power in bit/s/Hz per mW, and the relative gap, of a described allocation. The gap
/// is infinite if the powers overspend.
pub fn price_and_gap(solver: &Solver, problem: &Problem) -> (f64, f64) {
    let (price, excess, spent) = dispatch!(solver.rates.backend, isa => {
        let price = price(isa, solver, problem);
        let (excess, spent) = excess_and_spent(isa, solver, problem, price);
        (price, excess, spent)
    });
    let unspent = solver.pas0.spare - spent;
    let bound = (excess + price * unspent.max(0.0)) * LOG2_E;
    let gap = match bound {
        _ if unspent < -1e-12 * problem.budget => f64::INFINITY,
        ..=0.0 => 0.0,
        _ => bound / solver.allocation.weighted_sum_rate(),
    };
    (price * LOG2_E, gap)
}

/// The best marginal rate among the users that more power would help: the derivative of the
/// optimum in the budget, from above.
#[inline(always)]
fn price<I: Isa>(isa: I, solver: &Solver, problem: &Problem) -> f64 {
    let (Solver { rates, allocation, .. }, count) = (solver, problem.padded());
    let [weight, subchannels] = cut(count, [&problem.weight, &problem.subchannels]);
    let [snr_per_power, excess, status] =
        cut(count, [&rates.snr_per_power, &rates.excess, &allocation.status_code]);
    let mut price = isa.splat(0.0);
    for at in isa.steps(count) {
        let worth = isa.load(weight, at) * isa.load(subchannels, at);
        let slope = isa.load(snr_per_power, at) / (isa.load(excess, at) + 1.0);
        let full = isa.load(status, at).below(isa.splat(Status::Idle.code()));
        price = price.max((worth * slope).or_zero(!full));
    }
    price.largest()
}

/// The users' summed excess in nats, and the power spent above the floors.
#[inline(always)]
fn excess_and_spent<I: Isa>(isa: I, solver: &Solver, problem: &Problem, price: f64) -> (f64, f64) {
    let (Solver { rates, allocation, vessels, pas0: memory, .. }, count) =
        (solver, problem.padded());
    let [weight, subchannels, k] =
        cut(count, [&problem.weight, &problem.subchannels, &problem.unit_power]);
    let [power, low, limit] = cut(count, [&allocation.power, &vessels.low, &memory.limit]);
    let [gain, slope_excess, most_headroom, headroom] = cut(
        count,
        [&rates.gain, &rates.excess, &rates.headroom, allocation.headroom(problem, rates)],
    );
    let (zero, one) = (isa.splat(0.0), isa.splat(1.0));
    let (mut excess, mut spent) = (zero, Sum::starting_at(zero));
    for at in isa.steps(count) {
        let (power, low, gain) = (isa.load(power, at), isa.load(low, at), isa.load(gain, at));
        let worth = isa.load(weight, at) * isa.load(subchannels, at).max(one);
        let inverse_slope = isa.load(k, at) * (isa.load(slope_excess, at) + 1.0);
        let tau = (inverse_slope / worth * price).within(1e-100, 1e100);
        let pull = one - tau;
        let wants_more = zero.below(pull);

        let bound = Lanes::select(wants_more, isa.load(limit, at), low);
        let to_bound = (bound - power) / inverse_slope;
        let to_cap = isa.load(most_headroom, at).max(zero) - gain;
        let reach = Lanes::select(wants_more, to_bound.min(to_cap), to_bound);
        let undecoded = gain - isa.load(headroom, at).max(zero);
        let own = (pull * pull / tau).min(pull * reach) + undecoded.max(zero);
        excess = own.fma(worth, excess);
        spent.add(power - low);
    }
    (excess.sum(), spent.total())
}
