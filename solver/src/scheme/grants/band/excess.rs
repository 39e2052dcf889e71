//! How far an NR block's rate can be above its unrounded one. A plan that allows for that bounds the true optimum.

use crate::channel::transport::{MOST_ROUNDING, SMALLEST_BITS};
use crate::problem::frame::BITS_FOR_A_RATE_OF_ONE;
use crate::scheme::grants::slot::Slot;

/// A true rate is at most `factor` times the unrounded one, plus `of_one_block`.
#[derive(Clone, Copy)]
pub struct Excess {
    factor: f64,
    of_one_block: f64,
}

impl Excess {
    pub fn of(slot: Slot<'_>) -> Self {
        if slot.frame.is_none() {
            return Self { factor: 1.0, of_one_block: 0.0 };
        }
        let thinnest = slot.shares.into_iter().fold(1.0, f64::min) * slot.scheduling.table[0].bits;
        let smallest = f64::from(SMALLEST_BITS) / BITS_FOR_A_RATE_OF_ONE;
        Self { factor: MOST_ROUNDING, of_one_block: (smallest - MOST_ROUNDING * thinnest).max(0.0) }
    }

    /// The least unrounded rate of a block that has this true one.
    pub fn taken_off(self, rate: f64) -> f64 {
        ((rate - self.of_one_block) / self.factor).max(f64::MIN_POSITIVE.min(rate))
    }

    /// From a bound on the unrounded value of at most so many grants to one on the true value.
    pub fn added_to(self, bound: f64, slot: Slot<'_>, grants: usize) -> f64 {
        let weights = slot.cell.weight.iter().copied();
        let heaviest = weights.clone().fold(0.0, f64::max);
        let of_grants = weights.clone().sum::<f64>().min(heaviest * grants as f64);
        let worth = |(user, weight): (usize, f64)| {
            if weight > 0.0 { weight * slot.cell.top_rate_of(user) } else { 0.0 }
        };
        let all_demands: f64 = weights.take(slot.cell.users).enumerate().map(worth).sum();
        (self.factor * bound + self.of_one_block * of_grants).min(all_demands)
    }
}
