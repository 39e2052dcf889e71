//! The multiple-choice knapsack: take one item of each class, for the most value within a capacity.
//!
//! **Method.** The linear [`relaxation`] gives a price for the capacity, a first choice and an upper
//! bound. Where that bound is too far off, a [`search`] improves the choice and the bound. What is
//! left of the capacity is then handed out.
//!
//! **Error.** The choice is within [`search::GAP`] of the best, unless the search reaches its limit of work.
//! The bound that is returned holds either way.

mod classes;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;

pub use self::classes::{Classes, Item};
use self::relaxation::Relaxation;
use self::search::Frontier;
use super::cpu::{Cpu, Stopped};

/// For one item, in the passes over all of them.
const ITEM_WORK: u64 = 15;

#[derive(Debug, Default)]
pub struct Knapsack {
    /// Each class's item, by its place in the class.
    pub choice: Vec<usize>,
    /// That of the capacity, in the relaxation.
    pub price: f64,
    relaxation: Relaxation,
    search: Frontier,
}

impl Knapsack {
    /// Sets `choice`, and returns an upper bound on the value of any choice that fits. The first
    /// items of all classes must fit together.
    pub fn solve(&mut self, cpu: &Cpu, classes: &Classes, capacity: f64) -> Result<f64, Stopped> {
        cpu.spend(classes.item_count(), ITEM_WORK)?;
        self.search.reserve(classes.count());
        self.price = self.relaxation.solve(classes, capacity, &mut self.choice);
        let bound = self.search.improve(cpu, classes, capacity, self.price, &mut self.choice)?;
        self.fill(classes, capacity);
        Ok(bound.max(classes.totals(&self.choice).value))
    }

    /// Raises each class in turn as far as the spare capacity allows.
    fn fill(&mut self, classes: &Classes, capacity: f64) {
        let mut spare = capacity - classes.totals(&self.choice).cost;
        for (items, chosen) in classes.iter().zip(&mut self.choice) {
            let paid = items[*chosen].cost;
            *chosen += items[*chosen + 1..].iter().take_while(|it| it.cost - paid <= spare).count();
            spare -= items[*chosen].cost - paid;
        }
    }
}
