//! A dual upper bound on a weighted sum rate, computed from the returned powers alone.
//!
//! For any price `μ ≥ 0`, the best weighted sum rate is at most
//! `μ·Pr + Σ max over x of (w·rate(x) − μ·x)`. Each maximum is bounded in closed form. By Jensen's
//! inequality `−R2'' ≥ R2'²` under any fading, so `exp(R2)` is concave, and
//! `R2(x) ≤ R2(P) + ln(1 + y)` with `y = R2'(P)·(x − P)`. With `τ = μ/(w·R2'(P))`, a user's term
//! exceeds its value at `P` by at most `w` times the least of
//!
//! - `(1 − τ)²/τ`, which is above the maximum of `ln(1 + y) − τ·y`;
//! - `(1 − τ)·y` at the bound that the user would move towards;
//! - for `τ < 1`, `1 − τ` times the headroom that is left, which more power cannot raise.
//!
//! Each floor counts as the least power that was found to meet it. Summing these excesses avoids
//! subtracting two nearly equal totals.

use super::bounds::Bounds;
use crate::channel::describe::Description;
use crate::channel::formula::bits_per_gain;
use crate::channel::rates::Rates;
use crate::math::backend::dispatch;
use crate::math::cpu::Cpu;
use crate::math::lanes::{Isa, Lanes, trim};
use crate::math::sum::Sum;
use crate::problem::allocation::Allocation;
use crate::problem::cell::Cell;

/// A described allocation, and what its proof reads.
#[derive(Clone, Copy)]
pub struct Certificate<'a> {
    pub cpu: &'a Cpu,
    pub cell: &'a Cell,
    pub rates: &'a Rates,
    pub bounds: Bounds<'a>,
    pub description: &'a Description,
    pub allocation: &'a Allocation,
    /// The weights of the sum that is bounded.
    pub weight: &'a [f64],
}

/// The weighted sum rate at any powers within the bounds exceeds that at these by at most `excess`,
/// plus the price of the further power that they spend.
#[derive(Clone, Copy)]
pub struct Slack {
    /// In bit/s/Hz per mW.
    pub price: f64,
    pub excess: f64,
    /// What is left of the budget.
    pub unspent: f64,
}

impl Slack {
    /// The most that the weighted sum rate can gain within the budget.
    pub fn most_gain(self) -> f64 {
        self.excess + self.price * self.unspent.max(0.0)
    }
}

impl Certificate<'_> {
    /// At a price, or else at the one that makes the bound tight.
    pub fn slack(self, price: Option<f64>) -> Slack {
        let bits_per_gain = bits_per_gain(self.cell, self.rates.shares);
        let (price, (excess, spent)) = dispatch!(self.cpu.backend, isa => {
            let price = match price {
                Some(price) => price / bits_per_gain,
                None => self.price(isa),
            };
            (price, self.excess_and_spent(isa, price))
        });
        Slack {
            price: price * bits_per_gain,
            excess: excess * bits_per_gain,
            unspent: self.bounds.spare - spent,
        }
    }

    /// The best marginal gain among the users that more power would help. That is what one more mW
    /// of budget would add to the optimum.
    #[inline(always)]
    fn price<I: Isa>(self, isa: I) -> f64 {
        let Self { cell, rates, .. } = self;
        let count = self.cell.padded();
        let [weight, subchannels, snr_rd_per_mw, inverse_slope_m1] = trim(
            count,
            [self.weight, &cell.subchannels, &cell.snr_rd_per_mw, &rates.combined.inverse_slope_m1],
        );
        let mut price = isa.splat(0.0);
        for at in isa.steps(count) {
            let worth = isa.load(weight, at) * isa.load(subchannels, at);
            let slope = isa.load(snr_rd_per_mw, at) / (isa.load(inverse_slope_m1, at) + 1.0);
            price = price.max((worth * slope).or_zero(self.description.can_use_more(isa, at)));
        }
        price.largest()
    }

    /// The users' summed excess in nats of gain, and the power spent above the floors.
    #[inline(always)]
    fn excess_and_spent<I: Isa>(self, isa: I, price: f64) -> (f64, f64) {
        let Self { cell, rates, bounds, .. } = self;
        let count = self.cell.padded();
        let [weight, subchannels, k] =
            trim(count, [self.weight, &cell.subchannels, &cell.unit_power]);
        let [power, floor, limit, headroom] = trim(
            count,
            [&self.allocation.power, bounds.floor, bounds.limit, &self.description.headroom],
        );
        let combined = rates.combined.trimmed(count);
        let zero = isa.splat(0.0);
        let mut excess = zero;
        let mut spent = Sum::starting_at(zero);
        for at in isa.steps(count) {
            let power = isa.load(power, at);
            let floor = isa.load(floor, at);
            let combined = combined.load(isa, at);
            let above_floor = power - floor;
            let worth = isa.load(weight, at) * isa.load(subchannels, at);
            let power_per_gain = isa.load(k, at) * combined.inverse_slope();
            // `τ` is `cost/worth`, and `pull` is `1 − τ` times the worth. An idle user's worth is 0.
            let cost = (power_per_gain * price).at_most(f64::MAX);
            let pull = worth - cost;
            let wants_more = pull.above_zero();

            let bound = Lanes::select(wants_more, isa.load(limit, at).max(floor), floor);
            let to_bound = (bound - power) / power_per_gain;
            let to_cap = isa.load(headroom, at).max(zero) - combined.gain;
            let reach = Lanes::select(wants_more, to_bound.min(to_cap.max(zero)), to_bound);
            // Gain past the cap earns nothing, which is a loss unless a floor demands the power.
            let wasted = (-to_cap).max(zero).or_zero(above_floor.above_zero());
            let unbounded = pull / cost.at_least(f64::MIN_POSITIVE) * pull;
            excess = excess + wasted.fma(worth, unbounded.min(pull * reach));
            spent.add(above_floor);
        }
        (excess.sum(), spent.total())
    }
}
