//! Each objective's proven gap, from the [`certificate`](super::certificate) of a weighted sum.
//!
//! - A power mean is concave and homogeneous, so it lies below its tangent. That is the sum with the
//!   weights `weight · rate^(−f)`.
//! - The least `rate/weight` is at most any weighted mean of them.
//! - For an energy efficiency `e`, the certificate bounds how far `Σ weight · rate − e · (power drawn)` can rise.
//!   That rise, divided by the circuit power, bounds how far `e` can.

use super::certificate::Certificate;
use crate::channel::formula::bits_per_gain;
use crate::math::backend::dispatch;
use crate::math::elementary::{exp, ln};
use crate::math::lanes::{Isa, Lanes};
use crate::problem::settings::{Fairness, Objective};

/// Powers that overspend by more than this share of the budget fail the proof.
const OVERSPENT: f64 = 1e-12;
/// A tangent is taken at no lower rate, where it would be vertical.
const LEAST_RATE: f64 = 1e-290;

/// The relative gap, and for the sum rate the price of power. `weights` is room for those of a tangent.
pub fn gap_and_price(proof: Certificate<'_>, weights: &mut Vec<f64>) -> (Option<f64>, Option<f64>) {
    let gap = match (proof.cell.objective, proof.cell.fairness) {
        (Objective::LeastPower, _) => return (None, None),
        (Objective::Rate, Fairness::Alpha(0.0)) => return of_sum_rate(proof),
        _ if proof.bounds.spare == 0.0 => 0.0,
        (Objective::Rate, Fairness::Alpha(fairness)) => of_power_mean(proof, fairness, weights),
        (Objective::Rate, Fairness::MaxMin) => of_least_rate(proof, weights),
        (Objective::EnergyEfficiency { circuit_power }, _) => of_ratio(proof, circuit_power),
    };
    (Some(gap), None)
}

/// `1 − score/bound`. A bound that overflowed proves nothing.
fn gap(score: f64, most_gain: f64) -> f64 {
    match most_gain {
        ..=0.0 => 0.0,
        ..f64::INFINITY => most_gain / (score + most_gain),
        _ => 1.0,
    }
}

fn of_sum_rate(proof: Certificate<'_>) -> (Option<f64>, Option<f64>) {
    let slack = proof.slack(None);
    let overspends = slack.unspent < -OVERSPENT * proof.cell.budget;
    let gap =
        if overspends { 1.0 } else { gap(proof.allocation.weighted_sum_rate, slack.most_gain()) };
    (Some(gap), Some(slack.price))
}

fn of_power_mean(proof: Certificate<'_>, fairness: f64, weights: &mut Vec<f64>) -> f64 {
    weights.resize(proof.cell.padded(), 0.0);
    let sum = dispatch!(proof.cpu.backend, isa => tangent(isa, proof, fairness, weights));
    gap(sum, Certificate { weight: weights, ..proof }.slack(None).most_gain())
}

/// Writes the tangent's weights, up to a common factor, and returns its value at these rates.
#[inline(always)]
fn tangent<I: Isa>(isa: I, proof: Certificate<'_>, fairness: f64, weights: &mut [f64]) -> f64 {
    let rates = &proof.allocation.rate;
    let steps = isa.steps(weights.len());
    // Rates count from the lowest, so that only the weight of a user with no rate can be large.
    let mut lowest = isa.splat(f64::MAX);
    for at in steps.clone() {
        let rate = isa.load(rates, at);
        lowest = lowest.min(Lanes::select(
            rate.above_zero() & isa.load(proof.weight, at).above_zero(),
            rate,
            lowest,
        ));
    }
    let lowest = isa.splat(-(-lowest).largest());
    let mut sum = isa.splat(0.0);
    for at in steps {
        let rate = isa.load(rates, at);
        let ratio = (lowest / rate.at_least(LEAST_RATE)).within(LEAST_RATE, 1.0 / LEAST_RATE);
        let factor = if fairness == 1.0 { ratio } else { exp(ln(ratio) * fairness) };
        let weight = factor.at_most(1e150) * isa.load(proof.weight, at);
        weight.store(weights, at);
        sum = weight.fma(rate, sum);
    }
    sum.sum()
}

fn of_least_rate(proof: Certificate<'_>, weights: &mut Vec<f64>) -> f64 {
    weights.resize(proof.cell.padded(), 0.0);
    let Lowest { least, mut ceiling, sum, total } =
        dispatch!(proof.cpu.backend, isa => lowest(isa, proof, weights));
    if total > 0.0 {
        ceiling = ceiling
            .min((sum + Certificate { weight: weights, ..proof }.slack(None).most_gain()) / total);
    }
    if least.is_finite() { gap(least, ceiling - least) } else { 0.0 }
}

struct Lowest {
    /// The least `rate/weight`.
    least: f64,
    /// The same if each user had all the power that it can use.
    ceiling: f64,
    /// The rates and the users' own weights, summed with the weights of the mean.
    sum: f64,
    total: f64,
}

/// Also writes the mean's weights: the users at the water level, each to the same marginal rate.
#[inline(always)]
fn lowest<I: Isa>(isa: I, proof: Certificate<'_>, weights: &mut [f64]) -> Lowest {
    let Certificate { cell, rates, bounds, description, allocation, .. } = proof;
    let bits_per_gain = bits_per_gain(cell, rates.shares);
    let combined = rates.combined.trimmed(weights.len());
    let zero = isa.splat(0.0);
    let none = isa.splat(f64::INFINITY);
    let [mut least, mut ceiling] = [none; 2];
    let [mut sum, mut total] = [zero; 2];
    for at in isa.steps(weights.len()) {
        let power = isa.load(&allocation.power, at);
        let rate = isa.load(&allocation.rate, at);
        let weight = isa.load(&cell.weight, at);
        let combined = combined.load(isa, at);
        let per_gain = isa.load(&cell.subchannels, at) * bits_per_gain;
        let can_use_more = description.can_use_more(isa, at);
        // The users of `score::is_fairly_treated`.
        let is_idle = can_use_more & !power.above_zero();
        let counts = weight.above_zero() & per_gain.above_zero() & (rate.above_zero() | is_idle);
        let above_floor = isa.load(bounds.floor, at).below(power);

        let power_per_gain = isa.load(&cell.unit_power, at) * combined.inverse_slope();
        let to_cap = isa.load(&description.headroom, at) - combined.gain;
        let to_limit = (isa.load(bounds.limit, at) - power) / power_per_gain;
        // Past its cap behind a leak, a user would gain by less power, but no more than it wastes.
        let reach = Lanes::select(to_cap.below(zero) & above_floor, -to_cap, to_limit.min(to_cap));
        let highest = rate + per_gain * reach.max(zero);
        least = least.min(Lanes::select(counts, rate / weight, none));
        ceiling = ceiling.min(Lanes::select(counts, highest / weight, none));

        let in_mean = (power_per_gain / per_gain).or_zero(counts & above_floor & can_use_more);
        in_mean.store(weights, at);
        sum = in_mean.fma(rate, sum);
        total = in_mean.fma(weight, total);
    }
    let [least, ceiling] = [-(-least).largest(), -(-ceiling).largest()];
    Lowest { least, ceiling, sum: sum.sum(), total: total.sum() }
}

fn of_ratio(proof: Certificate<'_>, circuit_power: f64) -> f64 {
    let shares = proof.rates.shares;
    let allocation = proof.allocation;
    let ratio =
        allocation.weighted_sum_rate / shares.power_drawn(circuit_power, allocation.power_spent);
    // What one more mW must gain to pay for itself. Where the budget binds, the price is above that.
    let break_even = ratio * shares.send;
    let free = proof.slack(Some(break_even));
    let bound = proof.slack(None);
    let most_gain = match bound.price - break_even {
        scarcity @ 0.0.. => free.excess.min(bound.excess + scarcity * bound.unspent.max(0.0)),
        _ => free.excess,
    };
    gap(ratio, most_gain / circuit_power)
}
