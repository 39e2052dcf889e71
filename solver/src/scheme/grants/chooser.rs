//! With each user's run settled, chooses the blocks within the budget: a multiple-choice knapsack.

use super::floors::{LeastGrants, wants_rate};
use super::sender::{Menu, Senders};
use super::slot::{Granted, Run, Slot};
use crate::math::cpu::Stopped;
use crate::math::knapsack::{Classes, Knapsack};
use crate::problem::error::Error;

#[derive(Debug, Default)]
pub struct Chooser {
    menu: Box<Menu>,
    /// Each run's grants, with the power as the cost.
    pub grants: Classes,
    /// The tag of each of those. It stands apart, since beside them it would take half as much memory again.
    tags: Vec<u8>,
    /// The rate of each run's least grant.
    least_rates: Vec<f64>,
    pub floors: LeastGrants,
    knapsack: Knapsack,
}

/// What a choice of runs comes to. It is ordered by the floors that are met, and then by the value.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Worth {
    pub floors_met: usize,
    pub value: f64,
}

impl Chooser {
    /// Lists each run's grants within the budget, with their rates as values. `floors` has each user's.
    pub fn list(
        &mut self,
        slot: Slot<'_>,
        senders: &mut Senders,
        runs: &[Run],
        floors: &[f64],
        budget: f64,
    ) -> Result<(), Stopped> {
        let most = runs.len() * 2 * slot.scheduling.table.len();
        self.grants.reset(runs.len(), most);
        self.tags.clear();
        self.tags.reserve(most);
        for &run in runs {
            let budget = if wants_rate(slot.cell, run.user) { budget } else { 0.0 };
            let (grants, tags) = senders.of(slot, run.user, run.size)?.list(
                budget,
                floors[run.user],
                &mut self.menu,
            )?;
            self.grants.add(grants);
            self.tags.extend_from_slice(tags);
        }
        Ok(())
    }

    /// Chooses among the listed grants, and returns a bound on their value. The floors that do not fit are dropped.
    pub fn choose(
        &mut self,
        slot: Slot<'_>,
        runs: &[Run],
        floors: &[f64],
        budget: f64,
    ) -> Result<f64, Stopped> {
        self.floors.find(&self.grants, runs, floors);
        let spare = self.floors.drop_the_costliest(slot.cpu, budget)?;
        self.least_rates.clear();
        for (index, (run, &least)) in runs.iter().zip(&self.floors.least).enumerate() {
            let listed = &self.grants.class(index)[least..];
            let spare = if wants_rate(slot.cell, run.user) { spare } else { 0.0 };
            let count = listed.partition_point(|grant| grant.cost - listed[0].cost <= spare);
            self.least_rates.push(listed[0].value);
            self.grants.narrow(index, least..least + count, slot.cell.weight[run.user]);
        }
        self.knapsack.solve(slot.cpu, &self.grants, budget)
    }

    /// Says why, unless every listed floor fits.
    pub fn refuse_unmet(&mut self, runs: &[Run], floors: &[f64], budget: f64) -> Result<(), Error> {
        self.floors.find(&self.grants, runs, floors);
        self.floors.check(&self.grants, runs, floors, budget)
    }

    /// What one more mW would add, if blocks could be mixed.
    pub fn price(&self) -> f64 {
        self.knapsack.price
    }

    pub fn power(&self, index: usize) -> f64 {
        self.grants.class(index)[self.knapsack.choice[index]].cost
    }

    pub fn tag(&self, index: usize) -> usize {
        self.tags[self.grants.index_of(index, self.knapsack.choice[index])].into()
    }

    /// Each run with the block that was chosen for it.
    pub fn granted<'a>(
        &'a self,
        slot: Slot<'a>,
        runs: &'a [Run],
    ) -> impl Iterator<Item = Granted> + 'a {
        runs.iter().enumerate().map(move |(index, &run)| {
            let rate = match self.knapsack.choice[index] {
                0 => self.least_rates[index],
                chosen => self.grants.class(index)[chosen].value / slot.cell.weight[run.user],
            };
            Granted { run, rate, power: self.power(index) }
        })
    }

    pub fn worth(&self, slot: Slot<'_>, runs: &[Run], floors: &[f64]) -> Worth {
        let meets = |granted: &Granted| {
            (f64::MIN_POSITIVE..=granted.rate).contains(&floors[granted.run.user])
        };
        Worth {
            floors_met: self.granted(slot, runs).filter(meets).count(),
            value: self.grants.totals(&self.knapsack.choice).value,
        }
    }
}
