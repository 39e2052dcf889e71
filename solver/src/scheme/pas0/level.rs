//! The function of a user's power that equals the water level at the optimum.
//!
//! For `Σ w·R^(1−f)/(1−f)` it is the inverse of the marginal utility, `k·R^f/(w·R2')`, which is
//! nearly linear in the power. Above `f = 1` its `f`-th root is taken, which keeps it so and
//! within range. For max-min it is `R/w`. Factors that all users share, the efficiency and the
//! sending share, are left out.

use crate::channel::combined::Combined;
use crate::channel::rates::Rates;
use crate::math::elementary::{exp, ln};
use crate::math::lanes::Lanes;
use crate::problem::cell::Cell;
use crate::problem::settings::Fairness;

/// Stands for the rate of a user with no direct link and no power, whose logarithm is needed.
const NO_RATE: f64 = 1e-40;

#[derive(Clone, Copy)]
pub enum Aim {
    SumRate,
    Proportional,
    /// The exponents of `cost/R2'` and of the rate.
    General(f64, f64),
    MaxMin,
}

/// What the level depends on besides the combined rate.
#[derive(Clone, Copy)]
pub struct Terms<L> {
    pub cost: L,
    pub unit_power: L,
    pub subchannels: L,
    /// The direct rate over the sending share, which puts it on the gain's scale.
    pub direct: L,
}

/// A level, as a fixed `base` and the `extra` that moves with the power. At low SNR the extra can
/// be below the base's last digit.
#[derive(Clone, Copy, Debug)]
pub struct Level<L> {
    pub base: L,
    pub extra: L,
    /// The derivative of the power in the level.
    pub power_per_level: L,
}

impl<L: Lanes> Level<L> {
    /// The height above `anchor`. Where that is small it is also accurate.
    #[inline(always)]
    pub fn above(self, anchor: f64) -> L {
        (self.base - anchor) + self.extra
    }
}

impl Level<f64> {
    pub fn of(cell: &Cell, rates: &Rates, user: usize, rate: Combined<f64>) -> Self {
        let aim = Aim::of(cell);
        let unit_power = cell.unit_power[user];
        let subchannels = cell.subchannels[user].max(1.0);
        let cost = aim.cost(unit_power, subchannels, nonzero(cell.weight[user]));
        let direct = rates.direct[user] / rates.shares.send;
        aim.level(Terms { cost, unit_power, subchannels, direct }, rate)
    }
}

/// An idle user's bounds fix its power, so any weight that keeps its level finite will do.
#[inline(always)]
pub fn nonzero<L: Lanes>(weight: L) -> L {
    L::select(weight.above_zero(), weight, weight.constant(1.0))
}

impl Aim {
    pub fn of(cell: &Cell) -> Self {
        match cell.fairness {
            Fairness::Alpha(0.0) => Self::SumRate,
            Fairness::Alpha(1.0) => Self::Proportional,
            Fairness::Alpha(f) => Self::General(1.0 / f.max(1.0), f.min(1.0)),
            Fairness::MaxMin => Self::MaxMin,
        }
    }

    /// The part of the level that is fixed for a user.
    #[inline(always)]
    pub fn cost<L: Lanes>(self, unit_power: L, subchannels: L, weight: L) -> L {
        match self {
            Self::MaxMin => subchannels / weight,
            _ => unit_power / (subchannels * weight),
        }
    }

    #[inline(always)]
    pub fn level<L: Lanes>(self, terms: Terms<L>, at: Combined<L>) -> Level<L> {
        let Terms { cost, unit_power, subchannels, direct } = terms;
        let inverse_slope = at.inverse_slope();
        let zero = cost.constant(0.0);
        let rate = direct + at.gain;
        match self {
            Self::SumRate => Level {
                base: cost,
                extra: cost * at.inverse_slope_m1,
                power_per_level: unit_power / (cost * at.curvature),
            },
            Self::Proportional => {
                let cost = cost * subchannels;
                let power_per_level = unit_power / at.curvature.fma(rate * cost, cost);
                Level { base: zero, extra: cost * inverse_slope * rate, power_per_level }
            }
            Self::General(of_slope, of_rate) => {
                let rate = rate + NO_RATE;
                let log = ln(cost * inverse_slope) * of_slope + ln(rate * subchannels) * of_rate;
                let extra = exp(log);
                let growth = at.curvature * of_slope + rate.inverse() * of_rate;
                let power_per_level = unit_power / extra * inverse_slope / growth;
                Level { base: zero, extra, power_per_level }
            }
            Self::MaxMin => Level {
                base: cost * direct,
                extra: cost * at.gain,
                power_per_level: unit_power * inverse_slope / cost,
            },
        }
    }
}
