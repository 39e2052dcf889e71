//! Gives each curved line its first two points, at sizes that a good choice might have.

use super::curve::{Curve, Trial};
use super::market::Market;
use super::offers::{Offer, Store};
use crate::math::cpu::Stopped;

/// A line's size is multiplied by this until it needs a share of the budget.
const SEED_GROWTH: usize = 4;
const SEED_SHARE: f64 = 0.25;

impl Store {
    /// Both points of each line must be at its first size.
    pub fn seed(
        &mut self,
        market: &Market<'_>,
        curve: &Curve<'_>,
        offer: &Offer,
    ) -> Result<(), Stopped> {
        let Self { lines, points, trials, .. } = self;
        let enough_power = SEED_SHARE * market.capacity.power;
        trials.clear();
        trials.extend(offer.curved.clone().map(|index| Trial {
            line: index,
            size: lines[index].first,
            unit_power: lines[index].unit_power,
        }));
        loop {
            Trial::advance(trials, |trial| {
                let last = lines[trial.line].last;
                (trial.size < last && trial.power() <= enough_power)
                    .then(|| last.min(SEED_GROWTH * trial.size))
            });
            if trials.is_empty() {
                return Ok(());
            }
            curve.evaluate(market.slot.cpu, lines, trials)?;
            for trial in &*trials {
                let line = &mut lines[trial.line];
                if trial.power() > offer.most_power {
                    line.last = trial.size - 1;
                    continue;
                }
                let place = offer.points_of(trial.line);
                points.set(place + 1, points.get(place));
                points.set(place, line.grant(trial.size, trial.unit_power, offer.most_value));
            }
        }
    }
}
