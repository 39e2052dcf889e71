//! With a price on the cost, only the sizes bind, and a dynamic programme over them is exact.

use super::classes::{Class, Classes, Line, Pick};
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::lanes::{BLOCK, Isa, Lanes};

/// The vectors that one pass over a class's sizes fills.
const VECTORS: usize = 4;
/// Each row starts after so many entries of −∞, which stand for a room below 0.
const MARGIN: usize = VECTORS * BLOCK;
/// For one class, apart from its items and its sums.
const CLASS_WORK: u64 = 100;

/// What an item counts for: its value times `worth`, less its cost times `price`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    pub worth: f64,
    pub price: f64,
}

impl Terms {
    pub const LEAST_COST: Self = Self { worth: 0.0, price: 1.0 };

    pub fn at(price: f64) -> Self {
        Self { worth: 1.0, price }
    }

    #[inline(always)]
    pub fn profit(self, item: Pick) -> f64 {
        item.value * self.worth - item.cost * self.price
    }
}

/// A row of numbers for each class, by size from 0 to the total.
#[derive(Debug, Default)]
pub struct Rows {
    numbers: Vec<f64>,
    width: usize,
}

impl Rows {
    fn reset(&mut self, rows: usize, total: usize) {
        self.width = MARGIN + (total + 1).next_multiple_of(MARGIN);
        self.numbers.clear();
        self.numbers.reserve(rows * self.width);
    }

    /// Adds a row of −∞, and returns the row before it and the new one, with their margins.
    fn push(&mut self) -> (&[f64], &mut [f64]) {
        let start = self.numbers.len();
        self.numbers.resize(start + self.width, f64::NEG_INFINITY);
        let (before, new) = self.numbers.split_at_mut(start);
        (&before[start.saturating_sub(self.width)..], new)
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.numbers[index * self.width..][MARGIN..self.width]
    }
}

/// What tables that are filled in turn share.
#[derive(Debug, Default)]
pub struct Profits {
    /// Each class's highest profit at each size, at the terms of the last table.
    pub by_size: Rows,
    /// One class's sizes that have a higher profit than any smaller one.
    rising: Vec<(usize, f64)>,
}

/// Row `i` has the highest profit of the first `i` classes of an order, within each room.
#[derive(Debug, Default)]
pub struct Table {
    pub terms: Terms,
    pub rows: Rows,
}

impl Table {
    pub fn fill(
        &mut self,
        cpu: &Cpu,
        (classes, order): (&mut impl Classes, &[usize]),
        total: usize,
        terms: Terms,
        Profits { by_size, rising }: &mut Profits,
    ) -> Result<(), Stopped> {
        self.terms = terms;
        self.rows.reset(order.len() + 1, total);
        self.rows.push().1[MARGIN..].fill(0.0);
        by_size.reset(order.len(), total);
        for &index in order {
            let class = classes.class(index)?;
            let profits = &mut by_size.push().1[MARGIN..];
            dispatch!(cpu.backend, isa => find_profits(isa, class, terms, profits));
            rising.clear();
            rising.reserve(total + 1);
            let mut highest = f64::NEG_INFINITY;
            for (size, &profit) in profits[..=total].iter().enumerate() {
                if profit > highest {
                    highest = profit;
                    rising.push((size, profit));
                }
            }
            let items: usize = class.lines.iter().map(|line| line.sizes.len() + BLOCK).sum();
            cpu.spend(1, CLASS_WORK + (2 * total + items / 2 + rising.len() * total / 4) as u64)?;
            let (before, row) = self.rows.push();
            dispatch!(cpu.backend, isa => add_class(isa, rising, before, &mut row[MARGIN..]));
        }
        Ok(())
    }

    /// Sets `picks` to a choice with the table's highest profit, which must be finite. The table must
    /// be the last that was filled.
    pub fn trace(
        &self,
        (classes, order): (&mut impl Classes, &[usize]),
        mut room: usize,
        profits: &Profits,
        picks: &mut [Pick],
    ) -> Result<(), Stopped> {
        for (place, &index) in order.iter().enumerate().rev() {
            let (own, before) = (profits.by_size.row(place), self.rows.row(place));
            let highest = self.rows.row(place + 1)[room];
            let size =
                (0..room).find(|&size| own[size] + before[room - size] >= highest).unwrap_or(room);
            picks[index] = Pick::default();
            if size > 0 {
                let rank = |item: &Pick| (self.terms.profit(*item), -item.cost);
                let better =
                    |best: Pick, item: Pick| if rank(&item) > rank(&best) { item } else { best };
                picks[index] =
                    classes.class(index)?.of_size(size).reduce(better).unwrap_or_default();
            }
            room -= size;
        }
        Ok(())
    }
}

#[inline(always)]
fn find_profits<I: Isa>(isa: I, class: Class<'_>, terms: Terms, profits: &mut [f64]) {
    if !class.is_required {
        profits[0] = 0.0;
    }
    let offsets = isa.gather(|lane| lane as f64);
    let infinity = isa.splat(f64::INFINITY);
    for line in class.lines {
        let padded = Line::padded(&line.sizes);
        let costs = &class.costs[line.costs..][..padded.len()];
        let mut size = offsets + padded.start as f64;
        let profits = &mut profits[padded];
        for at in isa.steps(costs.len()) {
            let cost = isa.load(costs, at);
            let value = (size * line.value_per_size).at_most(line.most_value);
            let profit = Lanes::select(
                cost.below(infinity),
                value * terms.worth - cost * terms.price,
                -infinity,
            );
            profit.max(isa.load(profits, at)).store(profits, at);
            size = size + I::WIDTH as f64;
        }
    }
}

/// `row[room]` becomes the most of `profit + before[room − size]`. `before` has its margin.
#[inline(always)]
fn add_class<I: Isa>(isa: I, rising: &[(usize, f64)], before: &[f64], row: &mut [f64]) {
    let span = VECTORS * I::WIDTH;
    for (index, rooms) in row.chunks_exact_mut(span).enumerate() {
        let (first, mut highest) = (index * span, [isa.splat(f64::NEG_INFINITY); VECTORS]);
        for &(size, profit) in rising.iter().take_while(|(size, _)| *size < first + span) {
            let rest = &before[MARGIN + first - size..][..span];
            for (at, highest) in highest.iter_mut().enumerate() {
                *highest = highest.max(isa.load(rest, at) + profit);
            }
        }
        for (at, highest) in highest.into_iter().enumerate() {
            highest.store(rooms, at);
        }
    }
}
