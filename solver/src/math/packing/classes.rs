//! The items to choose among. Each has a whole size, a cost and a value.

use std::ops::Range;

use crate::math::cpu::Stopped;
use crate::math::lanes::BLOCK;

/// Values whose ratio is below this differ only by rounding.
const SAME_VALUE: f64 = 1.0 + 1e-12;

/// An item. The default stands for none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pick {
    pub size: usize,
    pub cost: f64,
    pub value: f64,
}

/// Items of consecutive sizes above 0, whose costs and values rise with the size.
#[derive(Clone, Debug)]
pub struct Line {
    pub sizes: Range<usize>,
    /// An item's value is its size times this, up to `most_value`.
    pub value_per_size: f64,
    pub most_value: f64,
    /// Where its class holds the costs of [`Self::padded`], which are infinite outside `sizes`.
    pub costs: usize,
}

impl Line {
    /// The sizes, widened to whole blocks.
    #[inline(always)]
    pub fn padded(sizes: &Range<usize>) -> Range<usize> {
        sizes.start / BLOCK * BLOCK..sizes.end.next_multiple_of(BLOCK)
    }
}

/// Items of which at most one may be taken.
#[derive(Clone, Copy)]
pub struct Class<'a> {
    pub lines: &'a [Line],
    pub costs: &'a [f64],
    /// Whether one must be.
    pub is_required: bool,
}

/// The items can be too many to keep, so they are asked for one class at a time.
pub trait Classes {
    fn count(&self) -> usize;
    fn class(&mut self, index: usize) -> Result<Class<'_>, Stopped>;
}

impl Class<'_> {
    #[inline(always)]
    fn costs_of(&self, line: &Line) -> &[f64] {
        &self.costs[line.costs + line.sizes.start % BLOCK..][..line.sizes.len()]
    }

    #[inline(always)]
    fn item(&self, line: &Line, size: usize) -> Pick {
        let cost = self.costs_of(line)[size - line.sizes.start];
        Pick { size, cost, value: (line.value_per_size * size as f64).min(line.most_value) }
    }

    /// The items of one size. That of size 0 is to take none.
    #[inline(always)]
    pub fn of_size(&self, size: usize) -> impl Iterator<Item = Pick> {
        let lines = self.lines.iter().filter(move |line| line.sizes.contains(&size));
        let none = (size == 0 && !self.is_required).then(Pick::default);
        lines.map(move |line| self.item(line, size)).chain(none)
    }

    pub fn least_size(&self) -> Option<usize> {
        self.lines.iter().map(|line| line.sizes.start).min()
    }

    /// The most valuable item within a size and a cost. Ties go to the smallest, and then to the cheapest.
    pub fn best_within(&self, size: usize, cost: f64) -> Option<Pick> {
        let largest = |line: &Line| {
            let count = line.sizes.end.min(size + 1).saturating_sub(line.sizes.start);
            let fitting = self.costs_of(line)[..count].partition_point(|&own| own <= cost);
            (fitting > 0).then(|| self.item(line, line.sizes.start + fitting - 1))
        };
        self.of_size(0).chain(self.lines.iter().filter_map(largest)).reduce(|best, item| {
            let is_leaner = (item.size, item.cost) < (best.size, best.cost);
            let is_as_good = item.value * SAME_VALUE >= best.value;
            if item.value > best.value * SAME_VALUE || is_as_good && is_leaner {
                item
            } else {
                best
            }
        })
    }
}
