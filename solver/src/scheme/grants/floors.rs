//! Minimum rates as the least grant that each user may get, and what becomes of those that do not fit.

use super::sender::Slot;
use crate::channel::block::TOLERANCE;
use crate::choices::IfInfeasible;
use crate::math::knapsack::Classes;
use crate::math::lanes::refill;
use crate::math::sum::accurate_sum;
use crate::problem::cell::Cell;
use crate::problem::error::{Error, Shortfall};
use crate::problem::settings::Objective;
use crate::scheme::floors::overspent::Costliest;

/// The least rate that meets a user's floor.
#[inline]
pub fn rate_to_meet(cell: &Cell, user: usize) -> f64 {
    cell.min_rate_of(user) * (1.0 - TOLERANCE)
}

/// Whether a user is given more than its floor needs.
#[inline]
pub fn wants_rate(cell: &Cell, user: usize) -> bool {
    cell.objective == Objective::Rate && cell.weight[user] > 0.0
}

#[derive(Debug, Default)]
pub struct LeastGrants {
    /// Each user's least grant, by its place among the user's grants.
    pub least: Vec<usize>,
    /// The power of that grant.
    power: Vec<f64>,
    costliest: Costliest,
}

impl LeastGrants {
    /// Sets `least`, and returns the power that those grants leave of `budget`. The values of
    /// `grants` are their rates.
    pub fn find(&mut self, slot: Slot<'_>, grants: &Classes, budget: f64) -> Result<f64, Error> {
        let cell = slot.cell;
        refill(&mut self.least, cell.users, 0);
        if !cell.min_rate.is_on() {
            return Ok(budget);
        }
        refill(&mut self.power, cell.users, 0.0);
        let refuses = cell.if_infeasible == IfInfeasible::Refuse;
        let mut shortfalls = Vec::new();
        for (user, listed) in grants.iter().enumerate() {
            let least = listed.partition_point(|grant| grant.value < rate_to_meet(cell, user));
            if let Some(grant) = listed.get(least) {
                self.least[user] = least;
                self.power[user] = grant.cost;
            } else if refuses {
                shortfalls.push(Shortfall::new(user, listed[least - 1].value));
            }
        }
        let total = accurate_sum(self.power.iter().copied());
        if !shortfalls.is_empty() {
            return Err(Error::out_of_reach(shortfalls));
        } else if refuses && total > budget {
            return Err(Error::budget_too_small(total));
        } else if !refuses {
            for user in self.costliest.find(slot.cpu, &self.power, budget)? {
                self.least[user] = 0;
                self.power[user] = 0.0;
            }
        }
        Ok((budget - accurate_sum(self.power.iter().copied())).max(0.0))
    }
}
