//! The answer to an assignment, put together from each relay's own.

use super::cells::{Cells, members};
use crate::choices::Scheme;
use crate::fields::value::Id;
use crate::math::cpu::Cpu;
use crate::math::lanes::refill;
use crate::math::sum::accurate_sum;
use crate::problem::Problem;
use crate::problem::allocation::{Allocation, Status};
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::output::Read::{Count, Indices, Number};
use crate::problem::output::{Measure, Output, OutputRow, by_name};
use crate::problem::output_table::ALLOCATION;
use crate::problem::settings::Duplex;
use crate::problem::warning::Warning;
use crate::scheme::report;

/// Who goes through which relay, and with how much of its power.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Assignment {
    /// Each user's power and rate, and the proven gap. What differs by relay is in `relays`.
    pub allocation: Allocation,
    /// Each user's relay, or `None` for one that gets no power.
    pub relay_index: Vec<Option<usize>>,
    /// In the order in which they were given.
    pub relays: Vec<AssignedRelay>,
    /// The inputs that are valid but cannot be what was meant, at most 20.
    pub warnings: Vec<Warning>,
}

/// One relay's part in an assignment.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AssignedRelay {
    /// As it was given.
    pub id: Option<Id>,
    /// How many users it serves.
    pub users: usize,
    /// The part of its budget that is not spent, in mW.
    pub power_unused: f64,
    /// In half duplex, the share of the time in which it listens.
    pub listen_share: Option<f64>,
    /// For a weighted sum of mean rates, what one more mW would add to it with the same users.
    pub power_price: Option<f64>,
}

pub static ASSIGNMENT: &[OutputRow<Assignment>] = &[OutputRow::new(
    "relay_index",
    Indices(|found: &Assignment| Some(&found.relay_index)),
    "Each user's place in `relays`; `null` for a user that gets no power.",
)
.shown_as("relay", "")
.measuring(Measure::Relay)
.always()
.with_nulls()];

#[rustfmt::skip]
pub static ASSIGNED_RELAY: &[OutputRow<AssignedRelay>] = &[
    OutputRow::new("users", Count(|relay: &AssignedRelay| Some(relay.users)), "How many users it serves.")
        .shown_as("users", "").always(),
    OutputRow::new("power_unused", Number(|relay: &AssignedRelay| Some(relay.power_unused)), "The part of its budget that is not spent, in mW.")
        .shown_as("unused power", "mW").always(),
    OutputRow::new("listen_share", Number(|relay: &AssignedRelay| relay.listen_share), "In half duplex, the share of the time in which it listens.")
        .shown_as("listening share", ""),
    OutputRow::new("power_price", Number(|relay: &AssignedRelay| relay.power_price), "For a weighted sum of mean rates: what one more mW would add to it, with the assignment held fixed.")
        .shown_as("price of power", "bit/s/Hz per mW"),
];

/// Whether an allocation's output of this name stands at the top of an assignment, and not with each relay.
pub fn is_at_top(name: &str) -> bool {
    ASSIGNED_RELAY.iter().all(|row| row.about.name != name)
}

impl Assignment {
    /// Its allocation's [outputs](Allocation::outputs) and then `relay_index`. Those that each relay
    /// has for itself are `None`.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Option<Output<'_>>)> {
        let shared = by_name(ALLOCATION, &self.allocation)
            .map(|(name, output)| (name, output.filter(|_| is_at_top(name))));
        shared.chain(by_name(ASSIGNMENT, self))
    }

    /// For the users of this cell, with no relay yet.
    pub(crate) fn new(cell: &Cell) -> Self {
        let mut all = Self::default();
        let allocation = &mut all.allocation;
        (allocation.scheme, all.relay_index) = (Some(Scheme::Pas0), vec![None; cell.users]);
        refill(&mut allocation.status, cell.users, Status::Direct);
        let reliable = allocation.reliable_rate.switch(cell.outage_target.is_on());
        for column in [&mut allocation.power, &mut allocation.rate].into_iter().chain(reliable) {
            refill(column, cell.padded(), 0.0);
        }
        let has_frame = cell.scheduling.get().is_some_and(|scheduling| scheduling.frame.is_some());
        if let Some(sizes) = allocation.tbs_bytes.switch(has_frame) {
            *sizes = vec![0; cell.users];
        }
        if let Some(blocks) = allocation.blocks.switch(cell.scheduling.is_on()) {
            (blocks.mcs, blocks.relay_mcs) = (vec![None; cell.users], vec![None; cell.users]);
            blocks.error_rate = vec![f64::NAN; cell.users];
        }
        all
    }

    /// Adds the relay of this cell, which serves nobody yet.
    pub(crate) fn add_relay(&mut self, cell: &Cell) {
        self.relays.push(AssignedRelay {
            id: None,
            users: 0,
            power_unused: cell.budget,
            listen_share: if let Duplex::Half(share) = cell.duplex { Some(share) } else { None },
            power_price: (cell.maximises_sum_rate() && !cell.scheduling.is_on()).then_some(0.0),
        });
    }

    /// Solves each cell for `choice`. `indices` are the places of the cells' relays among all.
    pub(super) fn fill(
        &mut self,
        cells: &mut Cells<'_>,
        indices: &[usize],
        choice: &[usize],
    ) -> Result<(), Error> {
        let members = members(indices.len(), choice, 0..choice.len());
        for (relay, users) in members.into_iter().enumerate() {
            self.serve(cells, relay, indices[relay], users)?;
        }
        Ok(())
    }

    /// Solves one of `cells` for these users, as the relay at `index`.
    pub(crate) fn serve(
        &mut self,
        cells: &mut Cells<'_>,
        relay: usize,
        index: usize,
        mut users: Vec<usize>,
    ) -> Result<(), Error> {
        let whole = cells.whole[relay];
        let solved = cells.solve(relay, &users, true)?;
        let bound = solved.optimality_gap.map(|gap| solved.weighted_sum_rate / (1.0 - gap));
        self.allocation.direct_sum_rate += solved.direct_sum_rate;
        self.allocation.optimality_gap = solved.optimality_gap;
        self.take(index, &users, solved);
        // Grants are only nearly the best, so they depend on who else is in the cell. These are to be the
        // ones that the relay's own users would get. One relay with no floors answers just as `allocate` does.
        let is_stepped =
            whole.scheduling.is_on() && (cells.whole.len() > 1 || whole.min_rate.is_on());
        if is_stepped && self.relays[index].users < users.len() {
            let first = users.clone();
            while self.relays[index].users < users.len() {
                users.retain(|&user| self.relay_index[user].is_some());
                self.take(index, &users, cells.solve(relay, &users, true)?);
            }
            let value: f64 =
                first.iter().map(|&user| whole.weight[user] * self.allocation.rate[user]).sum();
            self.allocation.optimality_gap = bound.map(|bound| (1.0 - value / bound).max(0.0));
        }
        Ok(())
    }

    /// Adds the sums, the unmet floors, and the units in which `problem` was written.
    pub(crate) fn complete(&mut self, cpu: &Cpu, problem: &Problem) -> Result<(), Error> {
        let Problem { cell, given, .. } = problem;
        let all = &mut self.allocation;
        all.sum_rate = accurate_sum(all.rate.iter().copied());
        all.weighted_sum_rate =
            accurate_sum(all.rate.iter().zip(&cell.weight).map(|(rate, weight)| rate * weight));
        all.power_spent = accurate_sum(all.power.iter().copied());
        all.power_unused = self.relays.iter().map(|relay| relay.power_unused).sum();
        report::complete(cell, cell.duplex.given_shares(), all)?;
        report::in_callers_units(cpu, cell, given, all);
        all.listen_share = None;
        Ok(())
    }

    fn take(&mut self, index: usize, users: &[usize], solved: &Allocation) {
        fn scatter<T: Copy>(from: &[T], users: &[usize], to: &mut [T]) {
            users.iter().zip(from).for_each(|(&user, &value)| to[user] = value);
        }
        let all = &mut self.allocation;
        scatter(&solved.power, users, &mut all.power);
        scatter(&solved.rate, users, &mut all.rate);
        scatter(&solved.status, users, &mut all.status);
        if let Some(reliable) = solved.reliable_rate.get() {
            scatter(reliable, users, all.reliable_rate.switch_on());
        }
        if let Some(sizes) = solved.tbs_bytes.get() {
            scatter(sizes, users, all.tbs_bytes.switch_on());
        }
        if let Some(blocks) = solved.blocks.get() {
            let all = all.blocks.switch_on();
            scatter(&blocks.mcs, users, &mut all.mcs);
            scatter(&blocks.relay_mcs, users, &mut all.relay_mcs);
            scatter(&blocks.error_rate, users, &mut all.error_rate);
        }
        let served: Vec<_> =
            solved.power().iter().map(|&power| (power > 0.0).then_some(index)).collect();
        scatter(&served, users, &mut self.relay_index);
        let relay = &mut self.relays[index];
        relay.users = served.iter().flatten().count();
        relay.power_unused = solved.power_unused;
        relay.power_price = solved.power_price;
    }
}

impl AssignedRelay {
    /// All but its id, by their names in the HTTP API. One that it lacks is `None`.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Option<Output<'_>>)> {
        by_name(ASSIGNED_RELAY, self)
    }
}
