//! Grants: for each user an MCS on each hop, a path and a power, for the most weighted rate.
//!
//! A grant is a block at the least power that holds it to its user's target. On given subchannels each user has a
//! short list of them, and the [`chooser`] takes one from each. Where the subchannels are chosen too, [`band`] does that.

mod band;
mod chooser;
mod describe;
mod floors;
mod ladder;
mod leftover;
mod reach;
mod sender;
mod slot;
mod surplus;

use self::band::{Sharing, Tools};
use self::chooser::Chooser;
use self::describe::{describe, describe_places};
use self::floors::{rate_to_meet, wants_rate};
use self::leftover::{Narrowing, raise_factor};
use self::reach::list_out_of_reach;
use self::sender::Senders;
pub use self::slot::Slot;
use self::slot::{Granted, Run};
use crate::channel::block::power_tolerance;
use crate::choices::IfInfeasible;
use crate::math::cpu::Stopped;
use crate::math::knapsack::Classes;
use crate::math::sum::accurate_sum;
use crate::problem::allocation::Allocation;
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::mcs::Band;
use crate::problem::settings::Objective;

#[derive(Debug, Default)]
pub struct Grants {
    senders: Senders,
    /// By user, the rate that meets its floor.
    floors: Vec<f64>,
    runs: Vec<Run>,
    /// Those of a shared band.
    granted: Vec<Granted>,
    chooser: Chooser,
    sharing: Sharing,
    narrowing: Narrowing,
}

impl Grants {
    /// Chooses the best grants.
    pub fn allocate(&mut self, slot: Slot<'_>, allocation: &mut Allocation) -> Result<(), Error> {
        let cell = slot.cell;
        let bound = match slot.scheduling.band.get() {
            Some(band) => self.share_out(slot, band, allocation)?,
            None => self.on_given_subchannels(slot, allocation)?,
        };
        let value = allocation.weighted_sum_rate;
        let gap = if bound > value { 1.0 - value / bound } else { 0.0 };
        allocation.optimality_gap = (cell.objective == Objective::Rate).then_some(gap);
        Ok(())
    }

    /// Gives each user the best block that is within its target at the allocation's power.
    pub fn fit_to_powers(
        &mut self,
        slot: Slot<'_>,
        allocation: &mut Allocation,
    ) -> Result<(), Stopped> {
        self.reset(slot);
        describe(slot, &mut self.senders, &self.runs, allocation, |_, sender, power| {
            sender.best_at(power)
        })
    }

    /// Adds `out_of_reach` to the allocation that was made last.
    pub fn list_out_of_reach(
        &mut self,
        slot: Slot<'_>,
        allocation: &mut Allocation,
    ) -> Result<(), Stopped> {
        list_out_of_reach(slot, &mut self.senders, budget_with_tolerance(slot.cell), allocation)
    }

    /// Each user's grants within the budget, with their rates as values.
    pub fn into_list(mut self, slot: Slot<'_>) -> Result<Classes, Stopped> {
        self.reset(slot);
        let budget = budget_with_tolerance(slot.cell);
        self.chooser.list(slot, &mut self.senders, &self.runs, &self.floors, budget)?;
        Ok(self.chooser.grants)
    }

    /// The power of each user's cheapest grant that meets its floor, or infinity.
    pub fn floor_powers(&mut self, slot: Slot<'_>) -> Result<Vec<f64>, Stopped> {
        self.reset(slot);
        let cheapest =
            |(run, &floor): (&Run, _)| self.senders.of(slot, run.user, run.size)?.power_for(floor);
        self.runs.iter().zip(&self.floors).map(cheapest).collect()
    }

    /// Each user then has a run of the subchannels that it was given.
    fn reset(&mut self, slot: Slot<'_>) {
        let cell = slot.cell;
        self.senders.reset(slot);
        self.floors.clear();
        self.floors.extend((0..cell.users).map(|user| rate_to_meet(cell, user)));
        self.runs.clear();
        self.runs
            .extend((0..cell.users).map(|user| Run::new(user, cell.subchannels[user] as usize)));
    }

    /// Returns a bound on the weighted sum rate.
    fn on_given_subchannels(
        &mut self,
        slot: Slot<'_>,
        allocation: &mut Allocation,
    ) -> Result<f64, Error> {
        self.reset(slot);
        let Self { senders, floors, runs, chooser, .. } = self;
        let cell = slot.cell;
        let budget = budget_with_tolerance(cell);
        chooser.list(slot, senders, runs, floors, budget)?;
        if cell.min_rate.is_on() && cell.if_infeasible == IfInfeasible::Refuse {
            chooser.refuse_unmet(runs, floors, budget)?;
        }
        let bound = chooser.choose(slot, runs, floors, budget)?;
        set_powers(
            cell,
            (0..cell.users).map(|user| (user, chooser.power(user))),
            &mut allocation.power,
        );
        // The power for a floor can carry a faster block too, within the tolerance on its target.
        describe(slot, senders, runs, allocation, |user, sender, power| {
            let tag = chooser.tag(user);
            if wants_rate(cell, user) { tag } else { tag.max(sender.best_at(power)) }
        })?;
        Ok(bound)
    }

    /// Likewise, on a shared band.
    fn share_out(
        &mut self,
        slot: Slot<'_>,
        band: &Band,
        allocation: &mut Allocation,
    ) -> Result<f64, Error> {
        let Self { senders, runs, granted, chooser, sharing, narrowing, .. } = self;
        let cell = slot.cell;
        let budget = budget_with_tolerance(cell);
        senders.reset(slot);
        let bound = sharing.solve(band, budget, &mut Tools { slot, senders, chooser, granted })?;
        let is_for_rate = cell.objective == Objective::Rate;
        if is_for_rate {
            narrowing.narrow(slot, senders, granted, budget)?;
        }
        granted.sort_unstable_by_key(|grant| grant.run.user);
        runs.clear();
        runs.reserve(cell.users);
        runs.extend(granted.iter().map(|grant| grant.run));

        let power = &mut allocation.power;
        set_powers(cell, granted.iter().map(|grant| (grant.run.user, grant.power)), power);
        let spent = accurate_sum(power.iter().copied());
        let factor = if is_for_rate { raise_factor(slot, spent) } else { 1.0 };
        for Granted { run: Run { user, .. }, power: least, .. } in granted.iter_mut() {
            *least = power[*user];
            power[*user] = cell.max_power[*user].min(factor * *least);
        }
        describe(slot, senders, runs, allocation, |index, sender, _| {
            sender.best_at(granted[index].power)
        })?;
        describe_places(runs, allocation);
        Ok(bound)
    }
}

/// The most that the grants' powers may sum to, so that they meet their targets when they are cut to
/// the budget. Without it, rounding would decide whether an SNR that is exactly at a threshold counts.
pub fn budget_with_tolerance(cell: &Cell) -> f64 {
    let tolerances = (0..cell.users).map(|user| power_tolerance(cell.felt_fading_of(user)[2]));
    cell.budget * (1.0 + tolerances.reduce(f64::min).unwrap_or(0.0))
}

/// Sets these users' powers to what they need, cut to the budget and to their own limits. The others have none.
fn set_powers(cell: &Cell, needs: impl Iterator<Item = (usize, f64)> + Clone, power: &mut [f64]) {
    let total = accurate_sum(needs.clone().map(|(_, need)| need));
    let factor = if total > cell.budget { cell.budget / total } else { 1.0 };
    power.fill(0.0);
    needs.for_each(|(user, need)| power[user] = cell.max_power[user].min(need * factor));
}
