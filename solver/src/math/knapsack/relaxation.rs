//! The linear relaxation, in which a class may mix two items.
//!
//! Only the items on a class's concave hull can be in its optimum. It takes the steps along those
//! hulls in the order of their value for each unit of cost, until the capacity is full. The step
//! that no longer fits is found by repeated medians, with no sort, and its slope is the price.
//!
//! Millions of steps would take more memory than the items do. There a bisection of the price first
//! settles all but the steps near it.

use super::classes::{Classes, Item};
use crate::math::lanes::refill;
use crate::math::sum::accurate_sum;

/// The most steps that are listed, where there are more items than that.
const MOST_STEPS: usize = if cfg!(test) { 8 } else { 500_000 };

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
    /// Each class's last item that may still be taken.
    last: Vec<usize>,
}

impl Relaxation {
    /// Returns the price of a unit of capacity. `choice` becomes one that fits, and in which each
    /// class has an item with its highest value less the price of its cost.
    pub fn solve(&mut self, classes: &Classes, capacity: f64, choice: &mut Vec<usize>) -> f64 {
        refill(choice, classes.count(), 0);
        self.last.clear();
        self.last.extend(classes.iter().map(|items| items.len() - 1));
        let lowest_price = self.bisect(classes, capacity, choice);
        self.find_hulls(classes, choice);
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
        left.map(|step| step.slope).fold(lowest_price, f64::max)
    }

    /// Brings `choice` and `last` together until few items lie between them. Returns a price at which
    /// no class would go past its `last`.
    fn bisect(&mut self, classes: &Classes, capacity: f64, choice: &mut Vec<usize>) -> f64 {
        let between = |first: &[usize], last: &[usize]| -> usize {
            first.iter().zip(last).map(|(first, last)| last - first).sum()
        };
        // Positive floats order as their bits do.
        let [mut low, mut high] = [0.0, f64::MAX].map(f64::to_bits);
        while between(choice, &self.last) > MOST_STEPS && low + 1 < high {
            let middle = low.midpoint(high);
            let best = |(items, (&first, &last)): (&[Item], (&usize, &usize))| {
                first + best_at(&items[first..=last], f64::from_bits(middle))
            };
            let bought: Vec<usize> =
                classes.iter().zip(choice.iter().zip(&self.last)).map(best).collect();
            if classes.totals(&bought).cost <= capacity {
                (*choice, high) = (bought, middle);
            } else {
                (self.last, low) = (bought, middle);
            }
        }
        f64::from_bits(low)
    }

    fn find_hulls(&mut self, classes: &Classes, choice: &[usize]) {
        self.steps.clear();
        self.steps.reserve(classes.room().min(MOST_STEPS));
        for (class, items) in classes.iter().enumerate() {
            let first = self.steps.len();
            for (item, to) in items[..=self.last[class]].iter().enumerate().skip(choice[class] + 1)
            {
                let (gain, cost) = loop {
                    let last = self.steps[first..].last();
                    let from = items[last.map_or(choice[class], |step| step.item as usize)];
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

/// The place of the item with the highest value less the price of its cost.
fn best_at(items: &[Item], price: f64) -> usize {
    let pays = |from: Item, to: Item| to.value - from.value > price * (to.cost - from.cost);
    (1..items.len()).fold(0, |best, item| if pays(items[best], items[item]) { item } else { best })
}
