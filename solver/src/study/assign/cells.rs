//! One relay's cell, solved for the users that an assignment gives it.

use crate::problem::allocation::Allocation;
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::score::Utility;
use crate::scheme::solver::Solver;

pub struct Cells<'a> {
    solver: &'a mut Solver,
    /// For each relay, the cell of all users.
    pub whole: Vec<&'a Cell>,
    subset: Cell,
}

impl<'a> Cells<'a> {
    pub fn new(solver: &'a mut Solver, whole: Vec<&'a Cell>) -> Self {
        Self { solver, whole, subset: Cell::default() }
    }

    /// With `in_full` it has the reliable rates too, which are costly and decide nothing.
    pub fn solve(
        &mut self,
        relay: usize,
        users: &[usize],
        in_full: bool,
    ) -> Result<&Allocation, Error> {
        self.subset.select(self.whole[relay], users);
        self.subset.outage_target.switch(in_full && self.subset.outage_target.is_on());
        self.solver.solve_cell(&self.subset)
    }

    /// The summed utility of these users, who must all be counted, and a bound on the best.
    pub fn value(
        &mut self,
        relay: usize,
        users: &[usize],
        utility: Utility,
    ) -> Result<[f64; 2], Error> {
        let weights = &self.whole[relay].weight;
        let is_exact = !self.whole[relay].scheduling.is_on();
        let allocation = self.solve(relay, users, false)?;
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
