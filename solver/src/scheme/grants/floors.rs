//! Minimum rates as the least grant that each user may get, and what becomes of those that do not fit.

use super::slot::Run;
use crate::channel::block::TOLERANCE;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::knapsack::{Classes, Item};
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
    /// Each run's least grant, by its place among the run's grants.
    pub least: Vec<usize>,
    /// The power of that grant.
    power: Vec<f64>,
    costliest: Costliest,
}

impl LeastGrants {
    /// The values of `grants` are their rates. A floor that is out of reach asks for nothing.
    pub fn find(&mut self, grants: &Classes, runs: &[Run], floors: &[f64]) {
        refill(&mut self.least, runs.len(), 0);
        refill(&mut self.power, runs.len(), 0.0);
        for (index, run) in runs.iter().enumerate().filter(|(_, run)| floors[run.user] > 0.0) {
            let listed = grants.class(index);
            let least = listed.partition_point(|grant| grant.value < floors[run.user]);
            if let Some(grant) = listed.get(least) {
                self.least[index] = least;
                self.power[index] = grant.cost;
            }
        }
    }

    pub fn check(
        &self,
        grants: &Classes,
        runs: &[Run],
        floors: &[f64],
        budget: f64,
    ) -> Result<(), Error> {
        let shortfall = |(run, listed): (&Run, &[Item])| {
            let best = listed.last()?.value;
            (best < floors[run.user]).then(|| Shortfall::new(run.user, best))
        };
        let shortfalls: Vec<Shortfall> =
            runs.iter().zip(grants.iter()).filter_map(shortfall).collect();
        let total = accurate_sum(self.power.iter().copied());
        if !shortfalls.is_empty() {
            return Err(Error::out_of_reach(shortfalls));
        }
        if total > budget { Err(Error::budget_too_small(total)) } else { Ok(()) }
    }

    /// Returns the power that the others leave of `budget`.
    pub fn drop_the_costliest(&mut self, cpu: &Cpu, budget: f64) -> Result<f64, Stopped> {
        self.costliest.reserve(self.power.len());
        if accurate_sum(self.power.iter().copied()) > budget {
            for index in self.costliest.find(cpu, &self.power, budget)? {
                self.least[index] = 0;
                self.power[index] = 0.0;
            }
        }
        Ok((budget - accurate_sum(self.power.iter().copied())).max(0.0))
    }
}
