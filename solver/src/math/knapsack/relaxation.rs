//! The linear relaxation, in which a class may mix two items.
//!
//! Only the items on a class's concave hull can be in its optimum. It takes the steps along those
//! hulls in the order of their value for each unit of cost, until the capacity is full. The step
//! that no longer fits is found by repeated medians, with no sort, and its slope is the price.

use super::classes::Classes;
use crate::math::lanes::refill;
use crate::math::sum::accurate_sum;

/// From one corner of a class's hull to the next.
#[derive(Clone, Copy, Debug)]
struct Upgrade {
    slope: f64,
    cost: f64,
    class: u32,
    /// The item that it leads to.
    item: u32,
}

#[derive(Debug, Default)]
pub struct Relaxation {
    steps: Vec<Upgrade>,
}

impl Relaxation {
    /// Returns the price of a unit of capacity. `choice` becomes one that fits, and in which each
    /// class has an item with its highest value less the price of its cost.
    pub fn solve(&mut self, classes: &Classes, capacity: f64, choice: &mut Vec<usize>) -> f64 {
        self.find_hulls(classes);
        refill(choice, classes.count(), 0);
        let mut spare = capacity - classes.totals(choice).cost;
        let mut open = &mut self.steps[..];
        while !open.is_empty() {
            // Positive floats order as their bits do.
            let steepest_first = |step: &Upgrade| !step.slope.to_bits();
            let middle = open.len() / 2;
            let price = open.select_nth_unstable_by_key(middle, steepest_first).1.slope;
            // Short runs lose next to nothing, and need not wait for the compensation.
            let runs = open[..middle].chunks(16).map(|run| run.iter().map(|step| step.cost).sum());
            let steeper = accurate_sum(runs);
            if steeper > spare && middle > 0 {
                open = &mut open[..middle];
                continue;
            }
            let fits = steeper + open[middle].cost <= spare;
            for step in &open[..middle + usize::from(fits)] {
                let chosen = &mut choice[step.class as usize];
                *chosen = (*chosen).max(step.item as usize);
            }
            if !fits {
                return price;
            }
            spare -= steeper + open[middle].cost;
            open = &mut open[middle + 1..];
        }
        // Unless all steps fit, only rounding leads here, and the steepest one left is the price.
        let left =
            self.steps.iter().filter(|step| choice[step.class as usize] < step.item as usize);
        left.map(|step| step.slope).fold(0.0, f64::max)
    }

    fn find_hulls(&mut self, classes: &Classes) {
        self.steps.clear();
        self.steps.reserve(classes.room());
        for (class, items) in classes.iter().enumerate() {
            let first = self.steps.len();
            for (item, to) in items.iter().enumerate().skip(1) {
                let (gain, cost) = loop {
                    let last = self.steps[first..].last();
                    let from = items[last.map_or(0, |step| step.item as usize)];
                    let gain = to.value - from.value;
                    let cost = to.cost - from.cost;
                    // The margin keeps the slopes strictly falling after the division rounds them.
                    if last.is_none_or(|step| gain < step.slope * cost * (1.0 - 1e-15)) {
                        break (gain, cost);
                    }
                    self.steps.pop();
                };
                let class = class as u32;
                let item = item as u32;
                self.steps.push(Upgrade { slope: gain / cost, cost, class, item });
            }
        }
    }
}
