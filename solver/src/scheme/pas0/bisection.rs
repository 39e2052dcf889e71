//! The safeguard: bisection on the water level, with exact caps, and every user's power found
//! exactly at each trial level. It is tens of times slower than Newton's method, and cannot fail
//! to converge.

use std::mem::swap;

use super::bounds::Bounds;
use super::level::Level;
use super::solving::Solving;
use crate::channel::cap;
use crate::channel::rates::PASS_WORK;
use crate::channel::search::{SECOND_ORDER_STEP, Step};
use crate::math::bracket::Bracket;
use crate::math::cpu::Stopped;
use crate::math::quadrature::Accuracy;
use crate::math::sum::accurate_sum;
use crate::math::water_filling::blend;

/// The bisection ends when every user's power is known to this, relative.
const TOLERANCE: f64 = 1e-11;

/// Each user's level at its lower bound and at its upper one.
#[derive(Debug, Default)]
pub struct LevelRanges([Vec<Level<f64>>; 2]);

impl LevelRanges {
    pub fn find(
        &mut self,
        Solving { cpu, cell, rates, .. }: &mut Solving<'_>,
        bounds: [&[f64]; 2],
    ) -> Result<(), Stopped> {
        for (levels, bound) in self.0.iter_mut().zip(bounds) {
            rates.evaluate(cpu, cell, bound, Accuracy::Full)?;
            let at_bound = |user| Level::of(cell, rates, user, rates.combined_of(user));
            levels.clear();
            levels.extend((0..cell.users).map(at_bound));
        }
        Ok(())
    }

    /// Finds each user's power at the water level `anchor + height`, which is known to lie between
    /// `least` and `most`.
    pub fn powers_at(
        &self,
        Solving { cpu, cell, rates, search }: &mut Solving<'_>,
        [anchor, height]: [f64; 2],
        [least, most]: [&[f64]; 2],
        power: &mut [f64],
    ) -> Result<(), Stopped> {
        cpu.spend(cell.users + 4, PASS_WORK)?;
        power.copy_from_slice(least);
        for user in 0..cell.users {
            let least = least[user];
            let most = most[user];
            if self.0[1][user].above(anchor) <= height {
                power[user] = most;
            } else if self.0[0][user].above(anchor) < height && least < most {
                search.add_within(user, Bracket::new(least, most), least.midpoint(most), 0.0);
            }
        }
        search.run(cpu, cell, rates, SECOND_ORDER_STEP, power, |trial| {
            let level = Level::of(cell, rates, trial.user, trial.rate);
            let residual = level.above(anchor) - height;
            Ok(Step { residual, change: -residual * level.power_per_level })
        })
    }
}

#[derive(Debug, Default)]
pub struct Bisection {
    ranges: LevelRanges,
    /// The powers at the upper end of the bracket. Those at the lower end are the answer's.
    above: Vec<f64>,
    trial: Vec<f64>,
}

impl Bisection {
    /// Writes the powers, and the upper bounds that they were cut to.
    pub fn solve(
        &mut self,
        solving: &mut Solving<'_>,
        Bounds { floor, limit, spare }: Bounds<'_>,
        upper: &mut [f64],
        below: &mut Vec<f64>,
    ) -> Result<(), Stopped> {
        let Self { ranges, above, trial } = self;
        let Solving { cpu, cell, .. } = *solving;
        cap::find_all_limits(cpu, cell, solving.rates, solving.search, |_| None, upper)?;
        for ((upper, &limit), &floor) in upper.iter_mut().zip(limit).zip(floor) {
            *upper = upper.min(limit).max(floor);
        }
        ranges.find(solving, [floor, upper])?;
        below.copy_from_slice(floor);
        upper.clone_into(above);
        trial.resize(cell.padded(), 0.0);
        let total =
            |power: &[f64]| accurate_sum(power.iter().zip(floor).map(|(p, floor)| p - floor));

        // The second stage looks between the two neighbouring floats at which the first one ends.
        let mut anchor = 0.0;
        let mut bracket = Bracket::new(0.0, f64::MAX);
        for _ in 0..2 {
            while let Some(height) = bracket.bisect()
                && below.iter().zip(&*above).any(|(below, above)| above - below > TOLERANCE * above)
            {
                ranges.powers_at(solving, [anchor, height], [below, above], trial)?;
                let residual = total(trial) - spare;
                bracket.narrow(height, residual);
                swap(trial, if residual < 0.0 { below } else { above });
            }
            anchor = bracket.low;
            bracket = Bracket::new(0.0, bracket.high - bracket.low);
        }
        let totals = [total(below), total(above)];
        blend(below, above, totals, spare);
        Ok(())
    }
}
