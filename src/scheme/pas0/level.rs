//! The function of a user's power that is equal across users at the optimum.
//!
//! For `Σ w·R^(1−f)/(1−f)` it is the inverse of the marginal utility, `k·R^f/(w·R2')`, which is
//! nearly linear in the power. Above `f = 1` its `f`-th root is taken, which keeps it so and
//! within range. For max-min it is `R/w`.

use crate::math::elementary::{exp_and_expm1, ln};
use crate::math::lanes::Lanes;
use crate::model::problem::{Fairness, Problem};
use crate::model::rayleigh::Combined;

#[derive(Clone, Copy)]
pub enum Objective {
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
    pub direct: L,
}

/// A level, as a fixed `base` and the `extra` that moves with the power. At low SNR the extra can
/// be below the base's last digit.
#[derive(Clone, Copy, Debug)]
pub struct Level<L> {
    pub base: L,
    pub extra: L,
    /// The power that raises the level by 1, along its tangent.
    pub width: L,
}

impl<L: Lanes> Level<L> {
    /// The height above `anchor`. Where that is small it is also accurate.
    #[inline(always)]
    pub fn above(self, anchor: f64) -> L {
        (self.base - anchor) + self.extra
    }
}

impl Objective {
    pub fn of(problem: &Problem) -> Self {
        match problem.fairness {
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
        let inverse_slope = at.excess + 1.0;
        let rate = direct + at.gain;
        let zero = cost.constant(0.0);
        match self {
            Self::SumRate => Level {
                base: cost,
                extra: cost * at.excess,
                width: unit_power / (cost * at.stiffness),
            },
            Self::Proportional => {
                let cost = cost * subchannels;
                let width = unit_power / at.stiffness.fma(rate * cost, cost);
                Level { base: zero, extra: cost * inverse_slope * rate, width }
            }
            Self::General(of_slope, of_rate) => {
                let log = ln(cost * inverse_slope) * of_slope + ln(rate * subchannels) * of_rate;
                let extra = exp_and_expm1(log).0;
                let growth = at.stiffness * of_slope + rate.inverse() * of_rate;
                Level { base: zero, extra, width: unit_power / extra * inverse_slope / growth }
            }
            Self::MaxMin => Level {
                base: cost * direct,
                extra: cost * at.gain,
                width: unit_power * inverse_slope / cost,
            },
        }
    }
}
