//! The score of an allocation: the one number by which its problem's objective judges it.

use super::allocation::{Allocation, Status};
use super::cell::Cell;
use super::settings::{Fairness, Objective};
use crate::math::elementary::{exp_and_expm1, ln};
use crate::math::lanes::Lanes;

/// Higher is better. For `max_min` it is the lowest `rate/weight` alone.
pub fn score(cell: &Cell, allocation: &Allocation) -> f64 {
    match (cell.objective, cell.fairness) {
        (Objective::LeastPower, _) => -allocation.power_spent,
        (Objective::EnergyEfficiency { circuit_power }, _) => {
            allocation.weighted_sum_rate / allocation.power_drawn(circuit_power)
        }
        (Objective::Rate, Fairness::Alpha(0.0)) => allocation.weighted_sum_rate,
        (Objective::Rate, Fairness::Alpha(fairness)) => {
            PowerMean::of(fairness, fairly_treated(cell, allocation)).value
        }
        (Objective::Rate, Fairness::MaxMin) => {
            let levels = fairly_treated(cell, allocation).map(|(weight, rate)| rate / weight);
            levels.reduce(f64::min).unwrap_or(0.0)
        }
    }
}

/// A fair objective leaves out the users with no weight, and those whose rate is 0 at any power.
#[inline]
fn is_fairly_treated(cell: &Cell, allocation: &Allocation, user: usize) -> bool {
    cell.is_active(user) && (allocation.rate[user] > 0.0 || allocation.status[user] == Status::Idle)
}

/// The weight and the rate of each user that it counts.
pub fn fairly_treated(
    cell: &Cell,
    allocation: &Allocation,
) -> impl Iterator<Item = (f64, f64)> + Clone {
    (0..cell.users)
        .filter(move |&user| is_fairly_treated(cell, allocation, user))
        .map(|user| (cell.weight[user], allocation.rate[user]))
}

/// A user's term of a fair objective, `weight · rate^(1−f)/(1−f)`, scaled so that the terms of many
/// users can be added and compared.
#[derive(Clone, Copy, Debug)]
pub struct Utility {
    pub fairness: f64,
    /// Of the users that count.
    pub total_weight: f64,
    /// Rates are taken relative to this, which should be near the score.
    pub unit: f64,
}

impl Utility {
    /// Near `f = 1` every power of a rate is close to 1, and only its excess over that is kept.
    fn keeps_excess(self) -> bool {
        (self.fairness - 1.0).abs() < 0.5
    }

    /// The term, and its derivative in the rate. A rate so low that the term would overflow counts
    /// as higher, which keeps a bound on the sum true.
    #[inline(always)]
    pub fn of<L: Lanes>(self, weight: L, rate: L) -> (L, L) {
        const MOST_EXPONENT: f64 = 200.0;
        let weight = weight * (1.0 / self.total_weight);
        let exponent = 1.0 - self.fairness;
        if self.fairness == 0.0 {
            let slope = weight * (1.0 / self.unit);
            return (slope * rate, slope);
        }
        let relative = (rate * (1.0 / self.unit)).within(1e-100, 1e100);
        let per_rate = weight / (relative * self.unit);
        if exponent == 0.0 {
            return (weight * ln(relative), per_rate);
        }
        let (power, excess) = exp_and_expm1((ln(relative) * exponent).at_most(MOST_EXPONENT));
        (
            weight * if self.keeps_excess() { excess } else { power } * (1.0 / exponent),
            per_rate * power,
        )
    }

    /// What this sum would gain if the score rose by a factor of e, at the present rate.
    pub fn scale(self, sum: f64) -> f64 {
        (sum * (1.0 - self.fairness) + f64::from(self.keeps_excess())).abs()
    }

    /// The score at which the terms have this sum.
    pub fn score(self, sum: f64) -> f64 {
        let exponent = 1.0 - self.fairness;
        let log = match sum * exponent {
            _ if exponent == 0.0 => sum,
            excess if self.keeps_excess() => excess.max(-1.0).ln_1p() / exponent,
            power => power.max(0.0).ln() / exponent,
        };
        self.unit * log.exp()
    }
}

/// `(Σ weight · rate^(1−f) / Σ weight)^(1/(1−f))`, which at `f = 1` is the geometric mean. It ranks
/// allocations as `Σ weight · rate^(1−f)/(1−f)` does, but it is a rate, and cannot overflow.
#[derive(Clone, Copy)]
pub struct PowerMean {
    pub value: f64,
    fairness: f64,
    total_weight: f64,
}

impl PowerMean {
    /// Of pairs of a weight and a rate. With none it is 0.
    pub fn of(fairness: f64, users: impl Iterator<Item = (f64, f64)> + Clone) -> Self {
        let exponent = 1.0 - fairness;
        let total_weight: f64 = users.clone().map(|(weight, _)| weight).sum();
        // Rates are taken relative to the one with the largest term, so that no term is above 1.
        let dominant = if exponent > 0.0 { f64::max } else { f64::min };
        let unit = users.clone().map(|(_, rate)| rate).reduce(dominant).unwrap_or(0.0);
        let mean_of = |term: &dyn Fn(f64) -> f64| {
            let terms = users.clone().map(|(weight, rate)| weight * term((rate / unit).ln()));
            terms.sum::<f64>() / total_weight
        };
        let value = match exponent {
            _ if unit == 0.0 => 0.0,
            0.0 => unit * mean_of(&|log| log).exp(),
            // Near the geometric mean every term is close to 1, and only its excess counts.
            -0.01..0.01 => {
                unit * (mean_of(&|log| (exponent * log).exp_m1()).ln_1p() / exponent).exp()
            }
            _ => unit * mean_of(&|log| (exponent * log).exp()).powf(1.0 / exponent),
        };
        Self { value, fairness, total_weight }
    }

    /// The mean's derivative in one user's rate.
    pub fn marginal(self, weight: f64, rate: f64) -> f64 {
        weight / self.total_weight * (self.value / rate).powf(self.fairness)
    }
}
