//! Sharing out the subchannels with the power: a knapsack with two limits.

use super::offers::{Offers, Purpose, Store};
use super::sender::{Senders, Slot};
use crate::choices::IfInfeasible;
use crate::math::lanes::refill;
use crate::math::packing::{Classes, Effort, Limits, Packing, Pick};
use crate::problem::error::{Error, Shortfall};
use crate::problem::mcs::Band;

/// Up to so many floors, `drop` meets as many as can be met. With more it may meet two fewer.
const MOST_FLOORS_FOR_A_PROOF: usize = 32;

/// A beam of 32 states is widened to 128 for a gap above 1%, and to 512 for one above 3%.
const FOR_RATE: Effort = Effort {
    no_better: |rate| rate * 1.00001,
    near_enough: |rate, width| match width {
        ..128 => rate * 1.01,
        128..512 => rate * 1.03,
        _ => f64::INFINITY,
    },
};
/// A count is whole, so a bound below the next one proves it.
const FOR_FLOORS: Effort =
    Effort { no_better: |met| met + 0.999, near_enough: |met, _| met + 0.999 };
const FOR_MANY_FLOORS: Effort = Effort { near_enough: |met, _| met + 2.999, ..FOR_FLOORS };

#[derive(Debug, Default)]
pub struct Sharing {
    store: Store,
    /// Whether each user has a floor that is kept.
    kept: Vec<bool>,
    packing: Packing,
}

impl Sharing {
    /// Each user's subchannels and power, and a bound on the weighted sum rate.
    pub fn solve(
        &mut self,
        shared @ (slot, band): (Slot<'_>, &Band),
        senders: &mut Senders,
        budget: f64,
    ) -> Result<(&[Pick], f64), Error> {
        let cell = slot.cell;
        let limits = Limits { size: band.total, cost: budget };
        refill(&mut self.kept, cell.users, false);
        if let Some(floors) = cell.min_rate.get() {
            self.kept.iter_mut().zip(floors).for_each(|(kept, &floor)| *kept = floor > 0.0);
            match cell.if_infeasible {
                IfInfeasible::Refuse => self.refuse_what_cannot_be_met(shared, senders, budget)?,
                IfInfeasible::Drop | IfInfeasible::Scale => {
                    self.keep_the_most_floors(shared, senders, limits)?
                }
            }
        }
        let offers =
            &mut Offers::new(shared, (senders, &mut self.store), &self.kept, Purpose::Rate, budget);
        let bound = self.packing.most_value(slot.cpu, offers, limits, FOR_RATE)?;
        Ok((&self.packing.picks, bound))
    }

    fn refuse_what_cannot_be_met(
        &mut self,
        shared @ (slot, band): (Slot<'_>, &Band),
        senders: &mut Senders,
        budget: f64,
    ) -> Result<(), Error> {
        let cell = slot.cell;
        let offers = &mut Offers::new(
            shared,
            (senders, &mut self.store),
            &self.kept,
            Purpose::Floors,
            f64::INFINITY,
        );
        let mut subchannels_required = 0;
        let mut shortfalls = Vec::new();
        for user in 0..cell.users {
            match offers.class(user)?.least_size() {
                Some(size) => subchannels_required += size,
                None if self.kept[user] => shortfalls.push(Shortfall::new(user, 0.0)),
                None => {}
            }
        }
        if !shortfalls.is_empty() {
            let offers = &mut Offers::new(
                shared,
                (senders, &mut self.store),
                &self.kept,
                Purpose::Reach,
                f64::INFINITY,
            );
            for shortfall in &mut shortfalls {
                let best = offers.class(shortfall.user)?.best_within(band.total, f64::MAX);
                shortfall.max_rate = best.map_or(0.0, |best| best.value);
            }
            return Err(Error::RateOutOfReach { shortfalls });
        } else if subchannels_required > band.total {
            return Err(Error::TooFewSubchannels { subchannels_required });
        }
        let required = self.packing.least_cost(slot.cpu, offers, band.total)?;
        if required > budget { Err(Error::budget_too_small(required)) } else { Ok(()) }
    }

    /// The same search, with each floor worth 1. It is widened until its bound proves the count.
    fn keep_the_most_floors(
        &mut self,
        shared @ (slot, _): (Slot<'_>, &Band),
        senders: &mut Senders,
        limits: Limits,
    ) -> Result<(), Error> {
        let floors = self.kept.iter().filter(|&&kept| kept).count();
        let offers = &mut Offers::new(
            shared,
            (senders, &mut self.store),
            &self.kept,
            Purpose::MostFloors,
            limits.cost,
        );
        let effort = if floors > MOST_FLOORS_FOR_A_PROOF { FOR_MANY_FLOORS } else { FOR_FLOORS };
        self.packing.most_value(slot.cpu, offers, limits, effort)?;
        self.kept
            .iter_mut()
            .zip(&self.packing.picks)
            .for_each(|(kept, pick)| *kept = pick.size > 0);
        Ok(())
    }
}
