//! Grants: for each user an MCS on each hop, a path and a power, for the most weighted rate.
//!
//! A grant is a block at the least power that holds it to its user's target. Each user has a short
//! list of them, and choosing one from each list within the budget is a multiple-choice knapsack.
//! Where the subchannels are chosen too, [`band`] does that.

mod band;
mod describe;
mod floors;
mod ladder;
mod sender;

use self::band::Sharing;
use self::describe::describe;
use self::floors::{LeastGrants, rate_to_meet, wants_rate};
pub use self::sender::Slot;
use self::sender::{Menu, Senders};
use crate::channel::block::power_tolerance;
use crate::math::cpu::Stopped;
use crate::math::knapsack::{Classes, Knapsack};
use crate::math::sum::accurate_sum;
use crate::problem::allocation::Allocation;
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::settings::Objective;

#[derive(Debug, Default)]
pub struct Grants {
    senders: Senders,
    menu: Box<Menu>,
    /// Each user's grants, with the power as the cost.
    grants: Classes,
    /// The tag of each of those. It stands apart, since beside them it would take half as much memory again.
    tags: Vec<u8>,
    floors: LeastGrants,
    knapsack: Knapsack,
    sharing: Sharing,
}

impl Grants {
    /// Chooses the best grants.
    pub fn allocate(&mut self, slot: Slot<'_>, allocation: &mut Allocation) -> Result<(), Error> {
        let cell = slot.cell;
        let budget = budget_with_tolerance(slot.cell);
        self.senders.reset(slot);
        if let Some(band) = slot.scheduling.band.get() {
            let bound = self.sharing.solve(slot, band, &mut self.senders, budget)?;
            let choice = &self.sharing.choice;
            let subchannels = allocation.subchannels.switch_on();
            subchannels.clear();
            subchannels.extend(choice.iter().map(|grant| grant.size));
            set_powers(cell, |user| choice[user].power, &mut allocation.power);
            describe(slot, &mut self.senders, allocation, |_, sender, power| {
                sender.best_at(power)
            })?;
            allocation.set_bound(cell, bound);
            return Ok(());
        }
        self.list(slot, budget)?;
        let spare = self.floors.find(slot, &self.grants, budget)?;
        self.weigh(cell, spare);
        let bound = self.knapsack.solve(slot.cpu, &self.grants, budget)?;

        let chosen = |user: usize| self.grants.class(user)[self.knapsack.choice[user]];
        set_powers(cell, |user| chosen(user).cost, &mut allocation.power);
        // The power for a floor can carry a faster block too, within the tolerance on its target.
        describe(slot, &mut self.senders, allocation, |user, sender, power| {
            let tag = self.tags[self.grants.index_of(user, self.knapsack.choice[user])].into();
            if wants_rate(cell, user) { tag } else { tag.max(sender.best_at(power)) }
        })?;
        allocation.set_bound(cell, bound);
        Ok(())
    }

    /// Gives each user the best block that is within its target at the allocation's power.
    pub fn fit_to_powers(
        &mut self,
        slot: Slot<'_>,
        allocation: &mut Allocation,
    ) -> Result<(), Stopped> {
        self.senders.reset(slot);
        describe(slot, &mut self.senders, allocation, |_, sender, power| sender.best_at(power))
    }

    /// Each user's grants within the budget, with their rates as values.
    pub fn into_list(mut self, slot: Slot<'_>) -> Result<Classes, Stopped> {
        self.senders.reset(slot);
        self.list(slot, budget_with_tolerance(slot.cell)).map(|()| self.grants)
    }

    /// The power of each user's cheapest grant that meets its floor, or infinity.
    pub fn floor_powers(&mut self, slot: Slot<'_>) -> Result<Vec<f64>, Stopped> {
        self.senders.reset(slot);
        let cheapest = |user| {
            let floor = rate_to_meet(slot.cell, user);
            let sender = self.senders.of(slot, user, slot.cell.subchannels[user])?;
            let (listed, _) = sender.list(0.0, floor, &mut self.menu)?;
            let meeting = listed.iter().find(|grant| grant.value >= floor);
            Ok(meeting.map_or(f64::INFINITY, |grant| grant.cost))
        };
        (0..slot.cell.users).map(cheapest).collect()
    }

    fn list(&mut self, slot: Slot<'_>, budget: f64) -> Result<(), Stopped> {
        let users = slot.cell.users;
        let most = users * 2 * slot.scheduling.table.len();
        self.grants.reset(users, most);
        self.tags.clear();
        self.tags.reserve(most);
        for user in 0..users {
            let budget = if wants_rate(slot.cell, user) { budget } else { 0.0 };
            let sender = self.senders.of(slot, user, slot.cell.subchannels[user])?;
            let (grants, tags) =
                sender.list(budget, rate_to_meet(slot.cell, user), &mut self.menu)?;
            self.grants.add(grants);
            self.tags.extend_from_slice(tags);
        }
        Ok(())
    }

    /// Keeps the grants from each floor up to what the `spare` power could buy, and weighs their rates.
    fn weigh(&mut self, cell: &Cell, spare: f64) {
        for (user, &least) in self.floors.least.iter().enumerate() {
            let listed = &self.grants.class(user)[least..];
            let spare = if wants_rate(cell, user) { spare } else { 0.0 };
            let count = listed.partition_point(|grant| grant.cost - listed[0].cost <= spare);
            self.grants.narrow(user, least..least + count, cell.weight[user]);
        }
    }
}

impl Allocation {
    /// Sets the gap, from a bound on the weighted sum rate.
    fn set_bound(&mut self, cell: &Cell, bound: f64) {
        let gap =
            if bound > self.weighted_sum_rate { 1.0 - self.weighted_sum_rate / bound } else { 0.0 };
        self.optimality_gap = (cell.objective == Objective::Rate).then_some(gap);
    }
}

/// The most that the grants' powers may sum to, so that they meet their targets when they are cut to
/// the budget. Without it, rounding would decide whether an SNR that is exactly at a threshold counts.
pub fn budget_with_tolerance(cell: &Cell) -> f64 {
    let tolerances = (0..cell.users).map(|user| power_tolerance(cell.felt_fading_of(user)[2]));
    cell.budget * (1.0 + tolerances.reduce(f64::min).unwrap_or(0.0))
}

/// Sets each user's power to what it needs, cut to the budget and to its own limit.
fn set_powers(cell: &Cell, need: impl Fn(usize) -> f64, power: &mut [f64]) {
    let total = accurate_sum((0..cell.users).map(&need));
    let factor = if total > cell.budget { cell.budget / total } else { 1.0 };
    for (user, power) in power.iter_mut().enumerate() {
        *power =
            if user < cell.users { cell.max_power[user].min(need(user) * factor) } else { 0.0 };
    }
}
