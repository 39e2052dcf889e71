//! The multiple-choice knapsack with two limits: on a whole size, and on a cost.
//!
//! **Method.** A price on the cost leaves a problem in the sizes alone, which a [`table`] solves
//! exactly, and whose answer bounds the optimum. The price with the lowest bound is found by
//! intersecting that bound's tangents. A [`beam`] search, guided by the tables at that price and at
//! two beside it, then makes the choice. It is run again with a wider beam while its bound is far off.
//!
//! **Error.** The beam's width bounds the work, and not the error. The bound that is returned is true.

mod beam;
mod classes;
mod table;

use self::beam::{Beam, Bounds};
pub use self::classes::{Class, Classes, Line, Pick};
use self::table::{Profits, Table, Terms};
use super::cpu::{Cpu, Stopped};
use super::lanes::refill;
use super::sum::accurate_sum;

/// The search for the price ends when the bound is this close to its least, relative.
const PRICE_TOLERANCE: f64 = 1e-3;
const MOST_PRICES: usize = 30;
/// The tables' prices, as multiples of the best one.
const SPREAD: [f64; 3] = [1.0, 0.8, 1.25];
/// The states that the first beam keeps. Each further one keeps so many times more.
const FIRST_WIDTH: usize = 32;
const WIDENING: usize = 4;
/// Above so many classes × sizes only the first table is kept. The memory would be large, and
/// among so many items the best price's bound is close.
const MOST_FOR_A_SPREAD: usize = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub size: usize,
    pub cost: f64,
}

/// How hard to search. Each function takes the value of the best choice so far.
#[derive(Clone, Copy)]
pub struct Effort {
    /// A choice that is worth no more than this is not looked for.
    pub no_better: fn(f64) -> f64,
    /// Once a beam of some width has the bound down to this, it is not widened.
    pub near_enough: fn(f64, usize) -> f64,
}

#[derive(Debug, Default)]
pub struct Packing {
    /// Each class's item.
    pub picks: Vec<Pick>,
    /// The choice at the last price.
    trial: Vec<Pick>,
    /// The highest value that each class had at the prices near the best.
    stakes: Vec<f64>,
    /// The beam decides the last of these classes first.
    order: Vec<usize>,
    tables: [Table; SPREAD.len()],
    cheapest: Table,
    profits: Profits,
    beam: Beam,
}

/// The sums over a choice.
fn totals(picks: &[Pick]) -> Pick {
    Pick {
        size: picks.iter().map(|pick| pick.size).sum(),
        cost: accurate_sum(picks.iter().map(|pick| pick.cost)),
        value: accurate_sum(picks.iter().map(|pick| pick.value)),
    }
}

impl Packing {
    /// Sets `picks` to the cheapest choice within `size`, and returns its cost. That is infinite if the
    /// required classes do not fit.
    pub fn least_cost(
        &mut self,
        cpu: &Cpu,
        classes: &mut impl Classes,
        size: usize,
    ) -> Result<f64, Stopped> {
        refill(&mut self.picks, classes.count(), Pick::default());
        self.order.clear();
        self.order.reserve(classes.count());
        for index in 0..classes.count() {
            self.order.extend(classes.class(index)?.is_required.then_some(index));
        }
        self.cheapest.fill(
            cpu,
            (classes, &self.order),
            size,
            Terms::LEAST_COST,
            &mut self.profits,
        )?;
        if self.cheapest.rows.row(self.order.len())[size] == f64::NEG_INFINITY {
            return Ok(f64::INFINITY);
        }
        self.cheapest.trace((classes, &self.order), size, &self.profits, &mut self.picks)?;
        Ok(totals(&self.picks).cost)
    }

    /// Sets `picks` to a valuable choice, and returns a bound on the value of any. The required classes
    /// must fit.
    pub fn most_value(
        &mut self,
        cpu: &Cpu,
        classes: &mut impl Classes,
        limits: Limits,
        effort: Effort,
    ) -> Result<f64, Stopped> {
        let least_cost = self.least_cost(cpu, classes, limits.size)?;
        let limits = Limits { cost: limits.cost.max(least_cost), ..limits };
        let any_is_required = !self.order.is_empty();
        self.order.clear();
        self.order.extend(0..classes.count());
        let (price, mut bound) = self.find_price(cpu, classes, limits)?;
        self.hand_out(classes, limits)?;
        if bound <= (effort.no_better)(self.value()) {
            return Ok(bound);
        }
        let count = self.fill_tables(cpu, classes, limits.size, price, any_is_required)?;
        let mut width = FIRST_WIDTH;
        loop {
            let bounds = Bounds {
                tables: &self.tables[..count],
                profits: &self.profits.by_size,
                cheapest: any_is_required.then_some(&self.cheapest),
                size: limits.size,
                cost: limits.cost,
            };
            let bar = (effort.no_better)(self.value());
            bound = bound.min(self.beam.search(
                cpu,
                (classes, &self.order),
                &bounds,
                (bar, width),
                &mut self.picks,
            )?);
            self.hand_out(classes, limits)?;
            if bound <= (effort.near_enough)(self.value(), width) {
                return Ok(bound.max(self.value()));
            }
            width *= WIDENING;
        }
    }

    fn value(&self) -> f64 {
        totals(&self.picks).value
    }

    /// The best price and its bound. `picks` must fit, and becomes the best choice on the way that does.
    fn find_price(
        &mut self,
        cpu: &Cpu,
        classes: &mut impl Classes,
        limits: Limits,
    ) -> Result<(f64, f64), Stopped> {
        refill(&mut self.trial, classes.count(), Pick::default());
        refill(&mut self.stakes, classes.count(), 0.0);
        let mut fitting = totals(&self.picks);
        let mut too_costly = Pick::default();
        let mut price = 0.0;
        let mut best = (0.0, f64::INFINITY);
        for _ in 0..MOST_PRICES {
            let [table, ..] = &mut self.tables;
            table.fill(
                cpu,
                (classes, &self.order),
                limits.size,
                Terms::at(price),
                &mut self.profits,
            )?;
            table.trace((classes, &self.order), limits.size, &self.profits, &mut self.trial)?;
            let trial = totals(&self.trial);
            let tangent = |at: Pick, price: f64| at.value + price * (limits.cost - at.cost);
            if tangent(trial, price) < best.1 {
                best = (price, tangent(trial, price));
            }
            if trial.cost > limits.cost {
                too_costly = trial;
                self.stakes
                    .iter_mut()
                    .zip(&self.trial)
                    .for_each(|(stake, pick)| *stake = pick.value);
            } else if (trial.value, -trial.cost) > (fitting.value, -fitting.cost) {
                fitting = trial;
                self.picks.copy_from_slice(&self.trial);
            }
            price = (too_costly.value - fitting.value) / (too_costly.cost - fitting.cost);
            if too_costly.value <= fitting.value
                || best.1 <= tangent(fitting, price) * (1.0 + PRICE_TOLERANCE)
            {
                break;
            }
        }
        Ok(best)
    }

    /// Orders the classes for the beam, fills its tables, and returns how many are at a price.
    fn fill_tables(
        &mut self,
        cpu: &Cpu,
        classes: &mut impl Classes,
        size: usize,
        price: f64,
        any_is_required: bool,
    ) -> Result<usize, Stopped> {
        // The largest stakes are decided first, and the small ones then fill what is left.
        let stake = |index: usize| self.stakes[index].max(self.picks[index].value).to_bits();
        self.order.sort_unstable_by_key(|&index| (stake(index), index));
        let count = if classes.count() * size > MOST_FOR_A_SPREAD { 1 } else { SPREAD.len() };
        if any_is_required {
            self.cheapest.fill(
                cpu,
                (classes, &self.order),
                size,
                Terms::LEAST_COST,
                &mut self.profits,
            )?;
        }
        for (table, factor) in self.tables[..count].iter_mut().zip(SPREAD).rev() {
            table.fill(
                cpu,
                (classes, &self.order),
                size,
                Terms::at(price * factor),
                &mut self.profits,
            )?;
        }
        Ok(count)
    }

    /// Takes from each class what it holds for nothing, and then lets each in turn use what is spare.
    fn hand_out(&mut self, classes: &mut impl Classes, limits: Limits) -> Result<(), Stopped> {
        for (index, pick) in self.picks.iter_mut().enumerate().filter(|(_, pick)| pick.size > 0) {
            *pick = classes.class(index)?.best_within(pick.size, pick.cost).unwrap_or(*pick);
        }
        let used = totals(&self.picks);
        let mut room = limits.size - used.size;
        let mut spare = (limits.cost - used.cost).max(0.0);
        for (index, pick) in self.picks.iter_mut().enumerate() {
            if pick.size + room > 0
                && let Some(best) =
                    classes.class(index)?.best_within(pick.size + room, pick.cost + spare)
                && best.value > pick.value
            {
                room = room + pick.size - best.size;
                spare += pick.cost - best.cost;
                *pick = best;
            }
        }
        Ok(())
    }
}
