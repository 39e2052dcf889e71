//! Every scheme's memory, and which parts of it each one uses.

use std::cmp::Reverse;

use super::floors::{Floors, Needs};
use super::grants::{Grants, Slot};
use super::listen_share::{self, Merit};
use super::pas0::{Pas0, Solving};
use super::pas1::Pas1;
use super::pas2::Pas2;
use super::ranking::Ranking;
use super::{equal, report, subop, waterfill};
use crate::channel::describe::Description;
use crate::channel::outage::Outage;
use crate::channel::rates::Rates;
use crate::channel::search::Search;
use crate::choices::Scheme;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::water_filling::WaterFilling;
use crate::problem::allocation::Allocation;
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::frame::Frame;
use crate::problem::mcs::Scheduling;
use crate::problem::settings::{Duplex, Objective, TimeShares};

#[derive(Debug, Default)]
pub struct Parts {
    description: Description,
    search: Search,
    outage: Outage,
    floors: Floors,
    ranking: Ranking,
    filling: WaterFilling,
    pas0: Pas0,
    pas1: Pas1,
    pas2: Pas2,
    grants: Grants,
}

impl Parts {
    /// With no scheme, it describes the powers that the allocation holds.
    pub fn run(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &mut Rates,
        scheme: Option<Scheme>,
        allocation: &mut Allocation,
    ) -> Result<(), Error> {
        allocation.status.clear();
        allocation.power.resize(cell.padded(), 0.0);
        allocation.scheme = scheme;
        allocation.power_price = None;
        allocation.optimality_gap = None;
        allocation.blocks.switch(false);
        allocation.subchannels.switch(false);
        allocation.first_subchannel.switch(false);
        allocation.tbs_bytes.switch(false);
        allocation.out_of_reach.switch(false);
        allocation.listen_symbols = None;
        allocation.reliable_rate.switch(false);
        let shares = match cell.scheduling.get() {
            Some(scheduling) => self.run_for_blocks(cpu, cell, scheduling, allocation)?,
            None => self.run_for_mean_rates(cpu, cell, rates, allocation)?,
        };
        report::complete(cell, shares, allocation)
    }

    /// Runs the allocation's scheme on an MCS table, and returns the time shares.
    fn run_for_blocks(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        scheduling: &Scheduling,
        allocation: &mut Allocation,
    ) -> Result<TimeShares, Error> {
        let mut slot = Slot::new(cpu, cell, scheduling);
        if let (Some(frame), Duplex::HalfAtBestShare) = (slot.frame, cell.duplex) {
            slot = self.best_split(slot, frame, allocation)?;
        }
        self.run_in_slot(slot, allocation)?;
        let share = slot.frame.and_then(Frame::listen_share);
        Ok(share.map_or(cell.duplex.given_shares(), TimeShares::half_duplex))
    }

    fn run_in_slot(&mut self, slot: Slot<'_>, allocation: &mut Allocation) -> Result<(), Error> {
        if allocation.scheme == Some(Scheme::Pas0) {
            return self.grants.allocate(slot, allocation);
        }
        self.run_baseline(slot.cpu, slot.cell, allocation)?;
        Ok(self.grants.fit_to_powers(slot, allocation)?)
    }

    /// The split with the fewest unmet floors, and then the best objective. Where none is feasible, it is the even one.
    fn best_split<'a>(
        &mut self,
        even: Slot<'a>,
        frame: Frame,
        allocation: &mut Allocation,
    ) -> Result<Slot<'a>, Error> {
        let mut best = (None, even);
        for listen in frame.listen_symbols.into_iter().chain(1..frame.symbols) {
            let slot = even.in_frame(Frame { listen_symbols: Some(listen), ..frame });
            match self.run_in_slot(slot, allocation) {
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(_) => continue,
                Ok(()) => {}
            }
            let is_for_rate = even.cell.objective == Objective::Rate;
            let objective =
                if is_for_rate { allocation.weighted_sum_rate } else { -allocation.power_spent };
            let rank = Some((Reverse(report::unmet(even.cell, allocation).count()), objective));
            if rank > best.0 {
                best = (rank, slot);
            }
        }
        Ok(best.1)
    }

    /// Adds `out_of_reach` to the last allocation, if that has blocks.
    pub fn list_out_of_reach(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        allocation: &mut Allocation,
    ) -> Result<(), Stopped> {
        let Some(scheduling) = cell.scheduling.get() else { return Ok(()) };
        let slot = Slot::new(cpu, cell, scheduling);
        let frame =
            slot.frame.map(|frame| Frame { listen_symbols: allocation.listen_symbols, ..frame });
        self.grants.list_out_of_reach(frame.map_or(slot, |frame| slot.in_frame(frame)), allocation)
    }

    /// Likewise with no table.
    fn run_for_mean_rates(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &mut Rates,
        allocation: &mut Allocation,
    ) -> Result<TimeShares, Error> {
        self.search.reset(cell);
        rates.prepare(cpu, cell)?;
        match cell.duplex {
            given @ (Duplex::Full | Duplex::Half(_)) => {
                self.run_at_shares(cpu, cell, rates, given.given_shares(), allocation)?
            }
            Duplex::HalfAtBestShare => listen_share::find_best(cell, |share| {
                self.run_at_shares(cpu, cell, rates, TimeShares::half_duplex(share), allocation)?;
                Ok(Merit::of(cell, rates, allocation, allocation.scheme.is_some()))
            })?,
        }
        if let Some(reliable) = allocation.reliable_rate.switch(cell.outage_target.is_on()) {
            self.outage.reliable_rates(cpu, cell, rates, &allocation.power, reliable)?;
        }
        Ok(rates.shares)
    }

    /// Runs the allocation's scheme at these time shares, and describes its powers.
    fn run_at_shares(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &mut Rates,
        shares: TimeShares,
        allocation: &mut Allocation,
    ) -> Result<(), Error> {
        let Self { description, search, outage, floors, pas0, pas1, pas2, .. } = self;
        rates.set_shares(cpu, cell, shares);
        match floors.find(Needs { cpu, cell, rates, search, outage }) {
            // A caller's own powers are described whatever their floors.
            Err(Error::RateOutOfReach { .. } | Error::BudgetTooSmall { .. })
                if allocation.scheme.is_none() => {}
            outcome => outcome?,
        }
        match allocation.scheme {
            Some(Scheme::Pas0) => {
                let solving = &mut Solving { cpu, cell, rates, search };
                return pas0.allocate(solving, floors, description, allocation);
            }
            Some(Scheme::Pas1) => pas1.allocate(cpu, cell, rates, search, &mut allocation.power)?,
            Some(Scheme::Pas2) => pas2.allocate(cpu, cell, rates, search, &mut allocation.power)?,
            _ => self.run_baseline(cpu, cell, allocation)?,
        }
        Ok(self.description.describe(cpu, cell, rates, &self.floors.power, None, allocation)?)
    }

    /// Sets the powers, if the allocation's scheme is one that needs no rates for that.
    fn run_baseline(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        allocation: &mut Allocation,
    ) -> Result<(), Stopped> {
        let power = &mut allocation.power;
        match allocation.scheme {
            Some(Scheme::Subop) => subop::allocate(cell, &mut self.ranking, power),
            Some(Scheme::Waterfill) => waterfill::allocate(cell, cpu, &mut self.filling, power)?,
            Some(Scheme::Equal) => equal::allocate(cell, power),
            Some(Scheme::Pas0 | Scheme::Pas1 | Scheme::Pas2) | None => {}
        }
        Ok(())
    }
}
