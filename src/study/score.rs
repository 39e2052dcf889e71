//! How good an allocation is by its problem's own objective, so that two can be ranked.

use crate::problem::Problem;
use crate::problem::allocation::Allocation;
use crate::problem::error::Error;
use crate::problem::settings::{Fairness, Objective};

/// How many of the lowest rates rank two allocations under max-min fairness.
const LOWEST: usize = 4;

/// Higher is better. The parts are compared in order.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Score {
    /// Minus the users that are unmet. Where floors are refused it is below any count of users, and
    /// rises as they come nearer to fitting, which leads a search towards the places where they do.
    feasibility: f64,
    objective: [f64; LOWEST],
    /// Minus the power spent.
    thrift: f64,
}

impl Score {
    pub fn of(problem: &Problem, allocation: &Allocation) -> Self {
        let counted = (0..problem.users)
            .filter(|&user| problem.is_active(user) && allocation.rate[user] > 0.0);
        let mut objective = [0.0; LOWEST];
        match (problem.objective, problem.fairness) {
            (Objective::LeastPower, _) => objective[0] = -allocation.power_spent,
            (Objective::EnergyEfficiency { circuit_power }, _) => {
                objective[0] =
                    allocation.weighted_sum_rate / (circuit_power + allocation.power_spent);
            }
            (_, Fairness::Alpha(0.0)) => objective[0] = allocation.weighted_sum_rate,
            (_, Fairness::Alpha(f)) => {
                // The power mean, which rises with the objective and cannot overflow.
                let lowest =
                    counted.clone().map(|user| allocation.rate[user]).fold(f64::MAX, f64::min);
                let (mut weights, mut sum) = (0.0, 0.0);
                for user in counted {
                    let log = (allocation.rate[user] / lowest).ln();
                    weights += problem.weight[user];
                    sum +=
                        problem.weight[user] * if f == 1.0 { log } else { ((1.0 - f) * log).exp() };
                }
                let mean = if f == 1.0 {
                    (sum / weights).exp()
                } else {
                    (sum / weights).powf(1.0 / (1.0 - f))
                };
                objective[0] = if weights > 0.0 { lowest * mean } else { 0.0 };
            }
            (_, Fairness::MaxMin) => {
                objective.fill(f64::MAX);
                for user in counted {
                    let mut rate = allocation.rate[user] / problem.weight[user];
                    for kept in &mut objective {
                        (*kept, rate) = (kept.min(rate), kept.max(rate));
                    }
                }
            }
        }
        let unmet = allocation.unmet().map_or(0, <[usize]>::len);
        Self {
            feasibility: -(unmet as f64),
            objective: objective.map(rounded),
            thrift: -allocation.power_spent,
        }
    }

    /// The score of floors that were refused. Any other error is returned.
    pub fn of_refusal(problem: &Problem, error: Error) -> Result<Self, Error> {
        let (out_of_reach, lack) = match error {
            Error::BudgetTooSmall { power_required, .. } => (0, power_required),
            Error::RateOutOfReach { shortfalls } => {
                let floor = |user: usize| problem.min_rate.get().map_or(0.0, |floors| floors[user]);
                (1, shortfalls.iter().map(|short| 1.0 - short.max_rate / floor(short.user)).sum())
            }
            other => return Err(other),
        };
        let feasibility = -((problem.users + 1 + out_of_reach) as f64);
        Ok(Self { feasibility, objective: [-lack; LOWEST], thrift: 0.0 })
    }
}

/// Cuts off the digits that rounding decides, so that the later parts can break a true tie.
fn rounded(value: f64) -> f64 {
    const NOISY_BITS: u32 = 16;
    f64::from_bits(value.to_bits() >> NOISY_BITS << NOISY_BITS)
}
