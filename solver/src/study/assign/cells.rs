//! One relay's cell, solved for the users that an assignment gives it.

use super::guarantees::Guarantees;
use crate::choices::IfInfeasible;
use crate::problem::allocation::Allocation;
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::score::Utility;
use crate::scheme::solver::Solver;

pub struct Cells<'a> {
    solver: &'a mut Solver,
    /// For each relay, the cell of all users.
    pub whole: Vec<&'a Cell>,
    pub guarantees: Option<&'a Guarantees>,
    subset: Cell,
}

impl<'a> Cells<'a> {
    pub fn new(
        solver: &'a mut Solver,
        whole: Vec<&'a Cell>,
        guarantees: Option<&'a Guarantees>,
    ) -> Self {
        Self { solver, whole, guarantees, subset: Cell::default() }
    }

    /// With `in_full` it has the reliable rates too, which are costly and decide nothing unless a floor
    /// is held against them.
    pub fn solve(
        &mut self,
        relay: usize,
        users: &[usize],
        in_full: bool,
    ) -> Result<&Allocation, Error> {
        self.subset.select(self.whole[relay], users);
        let needs_reliable_rates = in_full || self.subset.min_rate.is_on();
        self.subset.outage_target.switch(needs_reliable_rates && self.subset.outage_target.is_on());
        // Only the whole assignment can tell whether a floor is to be refused.
        self.subset.if_infeasible = IfInfeasible::Drop;
        self.solver.solve_cell(&self.subset)
    }

    /// The summed utility of these users, and a bound on the best. It is −∞ if a floor that is kept is unmet.
    pub fn value(
        &mut self,
        relay: usize,
        users: &[usize],
        utility: Utility,
    ) -> Result<[f64; 2], Error> {
        let weights = &self.whole[relay].weight;
        let is_exact = !self.whole[relay].scheduling.is_on();
        let guarantees = self.guarantees;
        if guarantees.is_some_and(|kept| !kept.fit(relay, users)) {
            self.solver.cpu().spend(users.len(), 1)?;
            return Ok([f64::NEG_INFINITY; 2]);
        }
        let allocation = self.solve(relay, users, false)?;
        let unmet = allocation.unmet().unwrap_or_default();
        if guarantees.is_some_and(|kept| unmet.iter().any(|&place| kept.is_kept(users[place]))) {
            // The relay has preferred a floor that was dropped, so what it could reach otherwise is unknown.
            return Ok([f64::NEG_INFINITY, f64::INFINITY]);
        }
        let value: f64 = users
            .iter()
            .zip(allocation.rate())
            .map(|(&user, &rate)| utility.of(weights[user], rate).0)
            .sum();
        let gap = allocation.optimality_gap.filter(|_| !is_exact).unwrap_or(0.0);
        Ok([value, value / (1.0 - gap)])
    }
}

/// Each relay's users among `users`, from each user's relay.
pub fn members(
    relays: usize,
    choice: &[usize],
    users: impl Iterator<Item = usize>,
) -> Vec<Vec<usize>> {
    let mut members = vec![Vec::new(); relays];
    users.for_each(|user| members[choice[user]].push(user));
    members
}
