//! Energy efficiency, by Dinkelbach's method.
//!
//! At the optimum the price of power equals the ratio that is maximised, unless the budget binds
//! first. So each round prices power at the last round's ratio. The ratio only rises, and the powers
//! only fall from those of the highest sum rate, which keeps them within the budget.

use super::bisection::LevelRanges;
use super::solving::Solving;
use crate::channel::formula::bits_per_gain;
use crate::math::cpu::Stopped;
use crate::math::quadrature::Accuracy;
use crate::math::sum::accurate_sum;

/// A ratio that rises by less than this, relative, is the last.
const LAST_RISE: f64 = 1e-14;
/// With next to no circuit power, each round only halves the powers.
const MAX_ROUNDS: usize = 400;

#[derive(Debug, Default)]
pub struct Dinkelbach {
    ranges: LevelRanges,
    before: Vec<f64>,
}

impl Dinkelbach {
    /// Lowers `power` from the optimum of the sum rate to that of the ratio.
    pub fn solve(
        &mut self,
        solving: &mut Solving<'_>,
        circuit_power: f64,
        floor: &[f64],
        power: &mut [f64],
    ) -> Result<(), Stopped> {
        let Solving { cpu, cell, .. } = *solving;
        self.ranges.find(solving, [floor, power])?;
        let mut last_level = f64::INFINITY;
        for _ in 0..MAX_ROUNDS {
            let rates = &*solving.rates;
            let rate = |user| rates.rate_with(cell, user, rates.combined.gain[user]);
            let weighted = accurate_sum((0..cell.users).map(|u| cell.weight[u] * rate(u)));
            let drawn =
                rates.shares.power_drawn(circuit_power, accurate_sum(power.iter().copied()));
            // One more mW of budget draws only the sending share of a mW.
            let price = weighted / drawn * rates.shares.send;
            let level = price.recip() * bits_per_gain(cell, rates.shares);
            if level >= last_level * (1.0 - LAST_RISE) {
                break;
            }
            last_level = level;
            power.clone_into(&mut self.before);
            self.ranges.powers_at(solving, [level, 0.0], [floor, &self.before], power)?;
            solving.rates.evaluate(cpu, cell, power, Accuracy::Full)?;
        }
        Ok(())
    }
}
