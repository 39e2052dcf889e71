//! Ranks the places of a relay: by the floors that are met there, and then by the objective.

use crate::problem::allocation::Allocation;
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::score::{fairly_treated, score};
use crate::problem::settings::{Fairness, Objective};

/// How many of the lowest rates rank two allocations under max-min fairness.
const LOWEST: usize = 4;

/// Higher is better. The parts are compared in order.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Rank {
    /// Minus the users that are unmet. Where floors are refused it is below any count of users, and
    /// rises as they come nearer to fitting, which leads a search towards the places where they do.
    feasibility: f64,
    objective: [f64; LOWEST],
    minus_power_spent: f64,
}

impl Rank {
    pub fn of(cell: &Cell, allocation: &Allocation) -> Self {
        let mut objective = [0.0; LOWEST];
        if (cell.objective, cell.fairness) == (Objective::Rate, Fairness::MaxMin) {
            // The score is only the lowest level, and the next ones break its ties.
            objective.fill(f64::MAX);
            for (weight, rate) in fairly_treated(cell, allocation) {
                let mut level = rate / weight;
                for kept in &mut objective {
                    (*kept, level) = (kept.min(level), kept.max(level));
                }
            }
        } else {
            objective[0] = score(cell, allocation);
        }
        let unmet = allocation.unmet().map_or(0, <[usize]>::len);
        Self {
            feasibility: -(unmet as f64),
            objective: objective.map(rounded),
            minus_power_spent: -allocation.power_spent,
        }
    }

    /// How many floors are unmet, and the objective's score. It is `None` where floors were refused.
    pub fn standing(&self, cell: &Cell) -> Option<(usize, f64)> {
        let unmet = -self.feasibility as usize;
        // Under max-min fairness, a cell in which nobody counts has no lowest rate.
        let score = if self.objective[0] < rounded(f64::MAX) { self.objective[0] } else { 0.0 };
        (unmet <= cell.users).then_some((unmet, score))
    }

    /// The rank of floors that were refused. Any other error is returned.
    pub fn of_refusal(cell: &Cell, error: Error) -> Result<Self, Error> {
        let (out_of_reach, lack) = match error {
            Error::BudgetTooSmall { power_required, .. } => (0, power_required),
            Error::TooFewSubchannels { subchannels_required } => (1, subchannels_required as f64),
            Error::RateOutOfReach { shortfalls, .. } => {
                let floor = |user| cell.min_rate_of(user);
                (2, shortfalls.iter().map(|short| 1.0 - short.max_rate / floor(short.user)).sum())
            }
            other => return Err(other),
        };
        let feasibility = -((cell.users + 1 + out_of_reach) as f64);
        Ok(Self { feasibility, objective: [-lack; LOWEST], minus_power_spent: 0.0 })
    }
}

/// Cuts off the digits that rounding decides, so that the later parts can break a true tie.
fn rounded(value: f64) -> f64 {
    const NOISY_BITS: u32 = 16;
    f64::from_bits(value.to_bits() >> NOISY_BITS << NOISY_BITS)
}
