//! A beam search: the classes are decided one at a time, and only the partial choices with the
//! highest bounds go on. The tables bound what the undecided classes can add.

use super::classes::{Class, Classes, Pick};
use super::table::{Rows, Table};
use crate::math::cpu::{Cpu, Stopped};
use crate::math::lanes::refill;

/// A class may take so many steps for each state of the width. Trying one item is one step.
const STEPS_PER_STATE: usize = 64;
const STEP_WORK: u64 = 12;
const NONE: u32 = u32::MAX;

/// A choice for the classes so far.
#[derive(Clone, Copy, Debug)]
struct State {
    /// What is left of the size and of the cost.
    room: u32,
    spare: f64,
    value: f64,
    bound: f64,
    /// Its last item before the open class, as an index into the trail.
    last: u32,
    /// Its item of the open class, as an index into the shortlist.
    item: u32,
}

/// What a search reads.
pub struct Bounds<'a> {
    /// The first is at the price with the lowest bound.
    pub tables: &'a [Table],
    /// At that price, each class's highest profit by size.
    pub profits: &'a Rows,
    /// Minus the least cost, where any class is required.
    pub cheapest: Option<&'a Table>,
    pub size: usize,
    pub cost: f64,
}

#[derive(Debug, Default)]
pub struct Beam {
    /// By falling bound.
    states: Vec<State>,
    next: Vec<State>,
    /// The items of the open class that have been looked at: by size, and then by falling profit.
    shortlist: Vec<Pick>,
    /// Where the shortlist has each size, once it does.
    listed: Vec<Option<(u32, u32)>>,
    /// Each entry's predecessor, class and item.
    trail: Vec<(u32, usize, Pick)>,
    /// A state needs a bound above this to go on.
    bar: f64,
}

impl Beam {
    /// Looks for a choice worth more than `bar`, and writes the best that it finds to `picks`. Returns
    /// a bound on the value of every choice that it did not reach.
    pub fn search(
        &mut self,
        cpu: &Cpu,
        (classes, order): (&mut impl Classes, &[usize]),
        bounds: &Bounds<'_>,
        (bar, width): (f64, usize),
        picks: &mut [Pick],
    ) -> Result<f64, Stopped> {
        let (room, spare) = (bounds.size as u32, bounds.cost);
        refill(
            &mut self.states,
            1,
            State { room, spare, value: 0.0, bound: f64::MAX, last: NONE, item: NONE },
        );
        self.trail.clear();
        let mut given_up = bar;
        for (place, &index) in order.iter().enumerate().rev() {
            self.bar = bar;
            let steps = self.branch(classes.class(index)?, place, bounds, width);
            cpu.spend(steps + self.next.len(), STEP_WORK)?;
            self.narrow(index, width);
            given_up = given_up.max(self.bar);
            if self.states.is_empty() {
                return Ok(given_up);
            }
        }
        let best = self.states.iter().max_by(|a, b| a.value.total_cmp(&b.value));
        if let Some(best) = best.filter(|best| best.value > bar) {
            picks.fill(Pick::default());
            let last = self.trail.get(best.last as usize);
            for &(_, index, item) in std::iter::successors(last, |it| self.trail.get(it.0 as usize))
            {
                picks[index] = item;
            }
        }
        Ok(given_up)
    }

    /// Fills `next` with the states' extensions by one class, and returns the steps that it took.
    fn branch(
        &mut self,
        class: Class<'_>,
        place: usize,
        bounds: &Bounds<'_>,
        width: usize,
    ) -> usize {
        let terms = bounds.tables[0].terms;
        let rest = bounds.tables[0].rows.row(place);
        let profits = bounds.profits.row(place);
        let sizes = class.lines.iter().map(|line| line.sizes.end).max().unwrap_or(1);
        self.next.clear();
        self.shortlist.clear();
        refill(&mut self.listed, sizes, None);
        let mut steps = 0;
        for rank in 0..self.states.len() {
            let state = self.states[rank];
            if steps > STEPS_PER_STATE * width {
                self.bar = self.bar.max(state.bound);
            }
            if state.bound <= self.bar {
                break;
            }
            let room = state.room as usize;
            let credit = state.value + terms.price * state.spare;
            steps += sizes.min(room + 1) / 8;
            for (size, (&profit, &rest)) in
                profits[..sizes].iter().zip(rest[..=room].iter().rev()).enumerate()
            {
                if credit + profit + rest <= self.bar {
                    continue;
                }
                for item in self.items_of_size(class, size, bounds, &mut steps) {
                    let pick = self.shortlist[item as usize];
                    if credit + terms.profit(pick) + rest <= self.bar {
                        break;
                    }
                    steps += 1;
                    self.offer(State { item, ..state }, pick, place, bounds, width);
                }
            }
        }
        steps
    }

    #[inline]
    fn items_of_size(
        &mut self,
        class: Class<'_>,
        size: usize,
        bounds: &Bounds<'_>,
        steps: &mut usize,
    ) -> std::ops::Range<u32> {
        let (start, end) = *self.listed[size].get_or_insert_with(|| {
            let start = self.shortlist.len();
            let terms = bounds.tables[0].terms;
            self.shortlist.extend(class.of_size(size));
            self.shortlist[start..]
                .sort_unstable_by(|a, b| terms.profit(*b).total_cmp(&terms.profit(*a)));
            *steps += class.lines.len();
            (start as u32, self.shortlist.len() as u32)
        });
        start..end
    }

    /// Adds `state` with one more item, if the rest can still fit and its bound is high enough.
    #[inline]
    fn offer(&mut self, state: State, item: Pick, place: usize, bounds: &Bounds<'_>, width: usize) {
        let room = state.room as usize - item.size;
        let spare = state.spare - item.cost;
        if spare + bounds.cheapest.map_or(0.0, |table| table.rows.row(place)[room]) < 0.0 {
            return;
        }
        let value = state.value + item.value;
        let at_prices =
            bounds.tables.iter().map(|it| it.terms.price * spare + it.rows.row(place)[room]);
        let rest = if place == 0 { 0.0 } else { at_prices.fold(f64::INFINITY, f64::min) };
        if value + rest > self.bar {
            self.next.push(State { room: room as u32, spare, value, bound: value + rest, ..state });
            if self.next.len() == 4 * width {
                self.keep_the_best(2 * width);
            }
        }
    }

    fn keep_the_best(&mut self, count: usize) {
        if self.next.len() > count {
            // Positive floats order as their bits do.
            let (_, first_out, _) =
                self.next.select_nth_unstable_by_key(count, |it| !it.bound.to_bits());
            self.bar = self.bar.max(first_out.bound);
            self.next.truncate(count);
        }
    }

    /// Makes the best of `next` the states, less any that another with the same room beats.
    fn narrow(&mut self, class: usize, width: usize) {
        self.next.sort_unstable_by_key(|it| (it.room, !it.spare.to_bits(), !it.value.to_bits()));
        self.next.dedup_by(|later, kept| later.room == kept.room && later.value <= kept.value);
        self.keep_the_best(width);
        self.next.sort_unstable_by_key(|it| !it.bound.to_bits());
        for state in &mut self.next {
            let item = self.shortlist[state.item as usize];
            if item.size > 0 {
                self.trail.push((state.last, class, item));
                state.last = self.trail.len() as u32 - 1;
            }
        }
        std::mem::swap(&mut self.states, &mut self.next);
    }
}
