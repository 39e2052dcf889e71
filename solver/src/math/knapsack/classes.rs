//! The items to choose among, class by class.

use std::ops::Range;

use crate::math::sum::accurate_sum;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Item {
    pub cost: f64,
    pub value: f64,
}

/// The sums over a choice.
#[derive(Clone, Copy, Debug)]
pub struct Totals {
    pub cost: f64,
    pub value: f64,
}

/// No class is empty, and within one both the cost and the value rise.
#[derive(Debug, Default)]
pub struct Classes {
    items: Vec<Item>,
    ranges: Vec<Range<usize>>,
}

impl Classes {
    /// Removes every class, and makes room for so many classes and items.
    pub fn reset(&mut self, classes: usize, items: usize) {
        self.items.clear();
        self.items.reserve(items);
        self.ranges.clear();
        self.ranges.reserve(classes);
    }

    #[inline]
    pub fn add(&mut self, class: &[Item]) {
        self.ranges.push(self.items.len()..self.items.len() + class.len());
        self.items.extend_from_slice(class);
    }

    /// Keeps only these items of a class, and multiplies their values by `factor`.
    pub fn narrow(&mut self, class: usize, kept: Range<usize>, factor: f64) {
        let start = self.ranges[class].start;
        self.ranges[class] = start + kept.start..start + kept.end;
        self.items[self.ranges[class].clone()].iter_mut().for_each(|item| item.value *= factor);
    }

    pub fn count(&self) -> usize {
        self.ranges.len()
    }

    /// At least the items of all classes.
    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    /// The same for any problem that was given the same room.
    pub(super) fn room(&self) -> usize {
        self.items.capacity()
    }

    #[inline]
    pub fn class(&self, class: usize) -> &[Item] {
        &self.items[self.ranges[class].clone()]
    }

    /// An item's place among all that were added.
    pub fn index_of(&self, class: usize, item: usize) -> usize {
        self.ranges[class].start + item
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Item]> + Clone {
        self.ranges.iter().map(|range| &self.items[range.clone()])
    }

    pub fn totals(&self, choice: &[usize]) -> Totals {
        let chosen = self.iter().zip(choice).map(|(items, &chosen)| items[chosen]);
        Totals {
            cost: accurate_sum(chosen.clone().map(|item| item.cost)),
            value: accurate_sum(chosen.map(|item| item.value)),
        }
    }
}
