//! A pass: at given prices, each user takes its grant of the highest surplus.
//!
//! The capacity at those prices, plus the surpluses, is the pass's **worth**. No choice that fits has more value.

use super::grant::{Grant, Prices};
use super::offers::{Offers, Store};
use super::probe::PROBED_SHARE;
use crate::math::backend::dispatch;
use crate::math::cpu::Stopped;
use crate::math::lanes::refill;

/// For one member, apart from its points.
const MEMBER_WORK: u64 = 15;

#[derive(Debug, Default)]
pub struct Pass {
    /// Each member's highest surplus.
    pub surplus: Vec<f64>,
    /// The point that has it.
    point: Vec<usize>,
    /// The members that get a grant although they need not.
    admitted: Vec<usize>,
    /// The surplus that another member would have to beat. It is above 0 only where the grants run out.
    pub admission: f64,
}

impl Pass {
    /// Runs over the known points, and returns the worth. That is a bound if no line is curved.
    pub fn run(&mut self, offers: &mut Offers<'_>, prices: Prices) -> Result<f64, Stopped> {
        let cpu = offers.market.slot.cpu;
        let Store { open, points, .. } = &*offers.store;
        let work = MEMBER_WORK * open.len() as u64 + points.count() as u64 / 2;
        cpu.spend(2, work)?;
        offers.effort += work;
        refill(&mut self.surplus, open.len(), 0.0);
        refill(&mut self.point, open.len(), 0);
        dispatch!(cpu.backend, isa => {
            for ((offer, surplus), point) in open.iter().zip(&mut self.surplus).zip(&mut self.point) {
                (*surplus, *point) = points.best(isa, &offer.points, prices);
            }
        });
        Ok(self.admit(offers, prices))
    }

    /// Makes the last pass, which was at these prices, a bound for curved lines too.
    pub fn prove(&mut self, offers: &mut Offers<'_>, prices: Prices) -> Result<f64, Stopped> {
        for member in 0..offers.members() {
            let known = self.surplus[member];
            let bar = if offers.store.open[member].is_required {
                known
            } else {
                known.max(self.admission)
            };
            self.surplus[member] = offers.probe(member, prices, bar)?;
        }
        Ok(self.admit(offers, prices) / PROBED_SHARE)
    }

    /// Admits the required members, and then those of the highest surplus. Returns the worth.
    fn admit(&mut self, offers: &Offers<'_>, prices: Prices) -> f64 {
        let capacity = offers.market.capacity;
        let mut worth = prices.cost(capacity.size, capacity.power);
        let mut required = 0;
        self.admitted.clear();
        for (member, (offer, &surplus)) in offers.store.open.iter().zip(&self.surplus).enumerate() {
            if offer.is_required {
                required += 1;
                worth += surplus;
            } else if surplus > 0.0 {
                self.admitted.push(member);
            }
        }
        let Some(free) = capacity.grants.checked_sub(required) else { return f64::NEG_INFINITY };
        self.admission = 0.0;
        if self.admitted.len() > free {
            // Positive floats order as their bits do.
            let rank = |&member: &usize| (!self.surplus[member].to_bits(), member);
            self.admitted.select_nth_unstable_by_key(free, rank);
            self.admitted.truncate(free);
            self.admission =
                self.admitted.iter().map(|&member| self.surplus[member]).fold(f64::MAX, f64::min);
        }
        worth + self.admitted.iter().map(|&member| self.surplus[member]).sum::<f64>()
    }

    /// The size of a member's best point, whose surplus must be finite.
    pub fn size_of(&self, offers: &Offers<'_>, member: usize) -> usize {
        offers.store.points.get(self.point[member]).size
    }

    /// Writes the grants of a pass whose worth was finite, over a choice that is all idle. Returns their total.
    pub fn write_choice(&self, offers: &Offers<'_>, choice: &mut [Grant]) -> Grant {
        let Store { open, points, .. } = &*offers.store;
        let required = (0..open.len()).filter(|&member| open[member].is_required);
        let mut total = Grant::default();
        for member in required.chain(self.admitted.iter().copied()) {
            let grant = points.get(self.point[member]);
            choice[member] = grant;
            total.size += grant.size;
            total.power += grant.power;
            total.value += grant.value;
        }
        total
    }
}
