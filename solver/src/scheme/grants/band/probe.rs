//! Bounds a user's surplus on its curved lines, with few evaluations of a power.
//!
//! A line's power on each subchannel never falls as it grows. So beyond a size that has been evaluated, a
//! straight line bounds its surplus. The probe skips every size at which that bound is below the best so far.

use std::hint::select_unpredictable;

use super::curve::Trial;
use super::grant::{Prices, real};
use super::line::{Line, round_down};
use super::offers::{Offers, Store, TRIAL_EFFORT};
use crate::math::cpu::Stopped;

/// A probe counts only this share of each value, or its jumps would shrink to one subchannel near the best
/// size. A bound that rests on it must be divided by this.
pub const PROBED_SHARE: f64 = 0.997;

/// A grant within this share of the best surplus may be the best at the next prices.
const NEAR: f64 = 0.1;

impl Offers<'_> {
    /// Returns a surplus, from `bar` up, that none of a member's open curved lines is above. The good
    /// grants that it meets become points. `bar` must be at least each point's surplus.
    pub fn probe(&mut self, member: usize, prices: Prices, mut bar: f64) -> Result<f64, Stopped> {
        let Self { market, senders, store, effort } = self;
        let Store { open, lines, points, trials, .. } = &mut **store;
        let offer = &open[member];
        // The first size above the one that was tried whose surplus may be above the bar. Whether there is one
        // cannot be predicted, so it takes no branch.
        let next_size = |line: &Line, tried: usize, unit_power: f64, bar: f64| {
            let cost = prices.size + prices.power * unit_power;
            let slope = PROBED_SHARE * line.value_per_size - cost;
            let size = tried.max(round_down(bar / slope)) + 1;
            let may_pay = PROBED_SHARE * offer.most_value - cost * real(size) > bar;
            ((slope > 0.0) & may_pay & (size <= line.last)).then_some(size)
        };
        market.slot.cpu.spend(offer.curved.len(), TRIAL_EFFORT)?;
        *effort += 2 * offer.curved.len() as u64;
        trials.clear();
        trials.extend(offer.curved.clone().map(|index| Trial::new(index, 0)));
        Trial::advance(trials, |trial| {
            let line = &lines[trial.line];
            next_size(line, line.first - 1, line.unit_power, bar)
        });
        if trials.is_empty() {
            return Ok(bar);
        }
        let curve = market.curve(senders, offer.user)?;
        while !trials.is_empty() {
            curve.evaluate(market.slot.cpu, lines, trials)?;
            *effort += (trials.len() as u64 + 3) * TRIAL_EFFORT;
            for trial in &*trials {
                let line = &mut lines[trial.line];
                let fits = trial.power() <= offer.most_power;
                line.last = select_unpredictable(fits, line.last, trial.size - 1);
                let grant = line.grant(trial.size, trial.unit_power, offer.most_value);
                let surplus = prices.surplus(grant);
                if fits & (surplus > bar - NEAR * bar.abs()) {
                    points.remember(offer.points_of(trial.line), grant, prices);
                    bar = bar.max(surplus);
                }
            }
            Trial::advance(trials, |trial| {
                next_size(&lines[trial.line], trial.size, trial.unit_power, bar)
            });
        }
        Ok(bar)
    }
}
