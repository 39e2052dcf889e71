//! A dynamic programme over pairs of cost and value, after Pisinger's "A minimal algorithm for the
//! multiple-choice knapsack problem" (1995).
//!
//! Each state is a whole choice: the relaxation's, with some classes changed. The classes are opened
//! in the order in which a change costs least against the price. A state is dropped if another is
//! as cheap and worth as much, or if its bound is within the gap of the best choice so far.

use super::classes::{Classes, Item};
use crate::math::cpu::{Cpu, Stopped};

/// The relative distance to the bound at which a choice is good enough. An exact proof can take a
/// hundred times as long.
pub const GAP: f64 = 9e-4;
/// The most states that a search may look at.
const MOST_VISITS: usize = 40_000;
/// Each item takes so many off that, down to a quarter of it. Many items have taken their time
/// already, and leave the relaxation's bound close.
const VISITS_PER_ITEM: usize = 7;
const VISIT_WORK: u64 = 12;

#[derive(Clone, Copy, Debug)]
struct Partial {
    cost: f64,
    value: f64,
    /// Its last change, as an index into the trail.
    last: u32,
    /// Its item in the open class, where that is a change which the trail does not have yet.
    item: u32,
}

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Change {
    before: u32,
    class: u32,
    item: u32,
}

/// A class that has other items worth trying, and the prices beyond which it would change.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    class: usize,
    slopes: Slopes,
}

#[derive(Clone, Copy, Debug)]
struct Slopes {
    /// The most value that a unit of further cost gains.
    up: f64,
    /// The least value that is lost with a unit of cost that is saved.
    down: f64,
}

impl Slopes {
    const NO_CHANGE: Self = Self { up: 0.0, down: f64::INFINITY };

    fn with(self, other: Self) -> Self {
        Self { up: self.up.max(other.up), down: self.down.min(other.down) }
    }

    /// The most that a state can become worth, by changes at these slopes.
    #[inline(always)]
    fn bound(self, state: &Partial, capacity: f64) -> f64 {
        let spare = capacity - state.cost;
        state.value + spare * if spare >= 0.0 { self.up } else { self.down }
    }
}

/// The best choice so far, and the highest bound of all that was given up.
struct Progress {
    capacity: f64,
    best: Partial,
    /// The class to which the best state's own `item` belongs.
    best_class: usize,
    bound: f64,
}

impl Progress {
    /// Whether something with this bound is worth following. If not, the bound is recorded.
    #[inline(always)]
    fn is_promising(&mut self, bound: f64) -> bool {
        let promising = bound * (1.0 - GAP) > self.best.value;
        self.bound = if promising || bound < self.bound { self.bound } else { bound };
        promising
    }
}

#[derive(Debug, Default)]
pub struct Frontier {
    candidates: Vec<Candidate>,
    /// For each candidate, the slopes of all that follow it.
    later: Vec<Slopes>,
    /// By rising cost and value: the states before the open class, those after it, and a spare list.
    states: [Vec<Partial>; 3],
    trail: Vec<Change>,
}

impl Frontier {
    /// Makes room for the longest search, so that a harder problem of this size allocates nothing.
    pub fn reserve(&mut self, classes: usize) {
        self.candidates.clear();
        self.candidates.reserve(classes);
        self.later.clear();
        self.later.reserve(classes);
        self.trail.clear();
        self.trail.reserve(MOST_VISITS);
        for states in &mut self.states {
            states.clear();
            states.reserve(MOST_VISITS / 2);
        }
    }

    /// Improves the relaxation's `choice`, and returns a bound on the value of any choice.
    pub fn improve(
        &mut self,
        cpu: &Cpu,
        classes: &Classes,
        capacity: f64,
        price: f64,
        choice: &mut [usize],
    ) -> Result<f64, Stopped> {
        let totals = classes.totals(choice);
        let start = Partial {
            cost: totals.cost.min(capacity),
            value: totals.value,
            last: NONE,
            item: NONE,
        };
        let relaxed = start.value + price * (capacity - start.cost);
        let mut progress = Progress { capacity, best: start, best_class: 0, bound: start.value };
        if !progress.is_promising(relaxed) {
            return Ok(relaxed);
        }
        // The relaxation's bound on the choices that have `to` in place of `from`.
        let bound_with = |from: Item, to: Item| {
            relaxed + (to.value - from.value) - price * (to.cost - from.cost)
        };
        self.find_candidates(classes, price, choice, |from, to| {
            progress.is_promising(bound_with(from, to))
        });

        let mut visits_left =
            MOST_VISITS.saturating_sub(VISITS_PER_ITEM * classes.item_count()).max(MOST_VISITS / 4);
        let [states, next, spare] = &mut self.states;
        states.push(start);
        'classes: for (&Candidate { class, slopes }, &later) in
            self.candidates.iter().zip(&self.later)
        {
            let items = classes.class(class);
            let from = items[choice[class]];
            next.clear();
            next.extend(
                states.iter().filter(|it| progress.is_promising(later.bound(it, capacity))),
            );
            for (item, &to) in items.iter().enumerate() {
                if item == choice[class] || !progress.is_promising(bound_with(from, to)) {
                    continue;
                }
                let visits = states.len() + next.len();
                let Some(left) = visits_left.checked_sub(visits) else {
                    let bounds = states.iter().map(|it| later.with(slopes).bound(it, capacity));
                    progress.bound = bounds.fold(progress.bound, f64::max);
                    break 'classes;
                };
                visits_left = left;
                cpu.spend(visits, VISIT_WORK)?;
                let changed = states.iter().map(|state| Partial {
                    cost: state.cost + (to.cost - from.cost),
                    value: state.value + (to.value - from.value),
                    last: state.last,
                    item: item as u32,
                });
                let promising = changed.filter(|state| {
                    if state.value > progress.best.value && state.cost <= progress.capacity {
                        progress.best = *state;
                        progress.best_class = class;
                    }
                    progress.is_promising(later.bound(state, capacity))
                });
                merge(next, promising, spare);
                std::mem::swap(next, spare);
            }
            for state in next.iter_mut().filter(|state| state.item != NONE) {
                self.trail.push(Change {
                    before: state.last,
                    class: class as u32,
                    item: state.item,
                });
                state.last = self.trail.len() as u32 - 1;
                state.item = NONE;
            }
            std::mem::swap(states, next);
            if states.is_empty() {
                break;
            }
        }

        let Progress { best, best_class, bound, .. } = progress;
        let last = Change { before: best.last, class: best_class as u32, item: best.item };
        let changes = std::iter::successors(Some(&last), |it| self.trail.get(it.before as usize));
        for change in changes.filter(|change| change.item != NONE) {
            choice[change.class as usize] = change.item as usize;
        }
        Ok(bound.min(relaxed))
    }

    /// Lists the classes with a change that `is_worth_trying`, those nearest to the price first.
    fn find_candidates(
        &mut self,
        classes: &Classes,
        price: f64,
        choice: &[usize],
        mut is_worth_trying: impl FnMut(Item, Item) -> bool,
    ) {
        for (class, (items, &chosen)) in classes.iter().zip(choice).enumerate() {
            let from = items[chosen];
            let mut found = None;
            for (item, &to) in items.iter().enumerate() {
                if item != chosen && is_worth_trying(from, to) {
                    let slopes = found.get_or_insert(Slopes::NO_CHANGE);
                    let slope = (to.value - from.value) / (to.cost - from.cost);
                    if item > chosen {
                        slopes.up = slopes.up.max(slope);
                    } else {
                        slopes.down = slopes.down.min(slope);
                    }
                }
            }
            self.candidates.extend(found.map(|slopes| Candidate { class, slopes }));
        }
        let distance = |Slopes { up, down }| f64::min(price / up, down / price);
        self.candidates.sort_unstable_by_key(|it| (distance(it.slopes).to_bits(), it.class));
        let from_the_end =
            self.candidates.iter().rev().scan(Slopes::NO_CHANGE, |later, candidate| {
                Some(std::mem::replace(later, later.with(candidate.slopes)))
            });
        self.later.extend(from_the_end);
        self.later.reverse();
    }
}

/// Merges two lists by rising cost, and leaves out each state that a cheaper one is worth as much as.
#[inline(always)]
fn merge(first: &[Partial], second: impl Iterator<Item = Partial>, out: &mut Vec<Partial>) {
    out.clear();
    let mut most = f64::NEG_INFINITY;
    let mut keep = |state: Partial| {
        if state.value > most {
            most = state.value;
            out.push(state);
        }
    };
    let mut first = first.iter().copied().peekable();
    for state in second {
        while let Some(cheaper) = first.next_if(|other| other.cost <= state.cost) {
            keep(cheaper);
        }
        keep(state);
    }
    first.for_each(keep);
}
