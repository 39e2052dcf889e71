//! What one search shares out, and what each user's grants must meet and are worth in it.

use super::curve::Curve;
use super::excess::Excess;
use super::grant::Capacity;
use super::listing::Lister;
use super::purpose::{Purpose, TIE_BREAK};
use crate::math::cpu::Stopped;
use crate::problem::mcs::{Band, Share};
use crate::scheme::grants::floors::{rate_to_meet, wants_rate};
use crate::scheme::grants::sender::Senders;
use crate::scheme::grants::slot::Slot;

/// What is to be shared out, and among whom.
#[derive(Clone, Copy)]
pub struct Market<'a> {
    pub slot: Slot<'a>,
    pub band: &'a Band,
    /// Whether each user has a floor that is kept.
    pub kept: &'a [bool],
    pub purpose: Purpose,
    pub capacity: Capacity,
}

impl<'a> Market<'a> {
    pub fn curve<'s>(&self, senders: &'s mut Senders, user: usize) -> Result<Curve<'s>, Stopped>
    where
        'a: 's,
    {
        let cell = self.slot.cell;
        let least_size = self.band.shares[user].least;
        let [at_relay, at_destination] = cell.spreads_power_of(user);
        let spreads = [at_relay, at_destination && cell.snr_sd[user] > 0.0];
        Ok(Curve { sender: senders.of(self.slot, user, least_size)?, least_size, spreads })
    }

    /// Whether a user must have a grant.
    pub fn is_required(&self, user: usize) -> bool {
        self.kept[user] && matches!(self.purpose, Purpose::Rate | Purpose::Floors)
    }

    /// Whether a user may get a grant at all.
    pub fn takes_part(&self, user: usize) -> bool {
        let Share { least, most, demand, top_rate_on_one } = self.band.shares[user];
        let has_use = self.kept[user] || self.weight(user).is_some();
        has_use
            && least <= most.min(self.capacity.size)
            && demand >= self.floor(user)
            && demand.min(top_rate_on_one) > 0.0
    }

    fn floor(&self, user: usize) -> f64 {
        if self.kept[user] && self.purpose != Purpose::Reach {
            let floor = rate_to_meet(self.slot.cell, user);
            if self.slot.sizes.is_some() { floor } else { Excess::of(self.slot).taken_off(floor) }
        } else {
            0.0
        }
    }

    /// What a unit of a user's rate is worth, if anything.
    fn weight(&self, user: usize) -> Option<f64> {
        match self.purpose {
            Purpose::Rate if wants_rate(self.slot.cell, user) => Some(self.slot.cell.weight[user]),
            Purpose::Reach => Some(1.0),
            _ => None,
        }
    }

    /// What it is worth to meet a user's floor with this power, if that is the purpose.
    pub fn value_of_floor(&self, user: usize, power: f64) -> Option<f64> {
        let share = |part: f64, whole: f64| if part > 0.0 { TIE_BREAK * part / whole } else { 0.0 };
        match self.purpose {
            Purpose::HeaviestFloors(total) => Some(1.0 + share(self.slot.cell.weight[user], total)),
            Purpose::CheapestFloors => Some(1.0 - share(power, self.capacity.power)),
            _ => None,
        }
    }

    pub fn lister<'s>(&self, senders: &'s mut Senders, user: usize) -> Result<Lister<'s>, Stopped>
    where
        'a: 's,
    {
        let curve = self.curve(senders, user)?;
        let share = self.band.shares[user];
        Ok(Lister {
            slot: self.slot,
            most_power: curve.sender.most_power_within_tolerance().min(self.capacity.power),
            curve,
            share: Share { most: share.most.min(self.capacity.size), ..share },
            floor: self.floor(user),
            weight: self.weight(user),
        })
    }
}
