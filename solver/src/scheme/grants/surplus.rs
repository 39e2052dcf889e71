//! A run's best block at a price for power, found with few evaluations.
//!
//! A block's *surplus* is its value less the price of its power. Along a ladder that rises and then falls, so a
//! window of rungs slides from where the user's best was last, until the best is within it.

use std::ops::Range;

use super::floors::wants_rate;
use super::sender::Sender;
use crate::math::cpu::Stopped;
use crate::math::lanes::BLOCK;
use crate::problem::cell::Cell;

/// What blocks are valued by.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub cell: &'a Cell,
    /// By user, the rate that meets its floor, or 0.
    pub floors: &'a [f64],
    /// What meeting a floor is worth. It outweighs any rate.
    pub floor_value: f64,
    pub power_price: f64,
    pub budget: f64,
}

impl Terms<'_> {
    /// `hint` is the rung at which to start, and is kept for the user's next run.
    pub fn best_surplus(
        &self,
        user: usize,
        sender: &Sender<'_>,
        hint: &mut usize,
    ) -> Result<f64, Stopped> {
        let weight = if wants_rate(self.cell, user) { self.cell.weight[user] } else { 0.0 };
        let floor = self.floors[user];
        let direct_rate = sender.direct_rate();
        let rungs = sender.rungs_above(direct_rate);
        if direct_rate < floor {
            let meeting = sender.first_rung_at(floor).max(rungs.start)..rungs.end;
            let surplus = self.best_rung(sender, weight, meeting, hint)?;
            if surplus + self.floor_value > weight * direct_rate {
                return Ok(surplus + self.floor_value);
            }
        }
        let bonus = if floor > 0.0 && direct_rate >= floor { self.floor_value } else { 0.0 };
        Ok(bonus + self.best_rung(sender, weight, rungs, hint)?.max(weight * direct_rate))
    }

    fn best_rung(
        &self,
        sender: &Sender<'_>,
        weight: f64,
        rungs: Range<usize>,
        hint: &mut usize,
    ) -> Result<f64, Stopped> {
        let mut best = f64::NEG_INFINITY;
        if rungs.is_empty() {
            return Ok(best);
        }
        let most = sender.most_power_within_tolerance().min(self.budget);
        let highest_start = rungs.end.saturating_sub(BLOCK).max(rungs.start);
        let centre = (*hint).min(sender.rungs_decoded().saturating_sub(1));
        let first_start = centre.saturating_sub(BLOCK / 2).clamp(rungs.start, highest_start);
        let mut start = first_start;
        let mut best_rung = start;
        loop {
            let window = start..rungs.end.min(start + BLOCK);
            for (rung, power) in window.clone().zip(sender.powers_from(start)?) {
                let surplus = weight * sender.rate_of_rung(rung) - self.power_price * power;
                if power <= most && surplus > best {
                    (best, best_rung) = (surplus, rung);
                }
            }
            let is_lowest = best_rung == start || best == f64::NEG_INFINITY;
            start = match start {
                _ if is_lowest && start <= first_start && start > rungs.start => {
                    start.saturating_sub(BLOCK).max(rungs.start)
                }
                _ if best_rung + 1 == window.end
                    && start >= first_start
                    && window.end < rungs.end =>
                {
                    window.end
                }
                _ => break,
            };
        }
        // A rung that the first hop or the demand held down says nothing of the next run's.
        if best_rung > *hint || best_rung + BLOCK / 2 < centre.min(rungs.end) {
            *hint = best_rung;
        }
        Ok(best)
    }
}

/// Above the value of any choice of grants on so many subchannels.
pub fn above_any_value(cell: &Cell, subchannels: usize) -> f64 {
    const MOST_BITS_A_SYMBOL: f64 = 10.0;
    let heaviest = cell.weight.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    MOST_BITS_A_SYMBOL * heaviest * subchannels.max(1) as f64
}
