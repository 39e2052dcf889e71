//! The users that a search chooses among, each with its lines and its known points.

use std::ops::Range;

use super::curve::{Curve, Trial};
use super::line::{Line, TOO_WIDE, round_down};
use super::market::Market;
use super::points::Points;
use crate::math::cpu::Stopped;
use crate::scheme::grants::sender::Senders;

/// What one evaluation of a power counts towards a search's effort, under any law.
pub const TRIAL_EFFORT: u64 = 8;

/// One user's part of a [`Store`].
#[derive(Clone, Debug, Default)]
pub struct Offer {
    pub user: usize,
    /// Whether it must have a grant.
    pub is_required: bool,
    /// The value of its demand.
    pub most_value: f64,
    pub most_power: f64,
    pub curved: Range<usize>,
    pub straight: Range<usize>,
    /// The first are two for each curved line, which hold the best sizes that it has been tried at.
    pub points: Range<usize>,
}

impl Offer {
    pub fn lines(&self) -> Range<usize> {
        self.curved.start..self.straight.end
    }

    /// The first of a curved line's two points.
    pub fn points_of(&self, line: usize) -> usize {
        self.points.start + 2 * (line - self.curved.start)
    }
}

/// The grants that a branch of the search leaves to one user.
#[derive(Clone, Copy, Debug)]
pub struct Restriction {
    pub is_required: bool,
    /// Each is above the first and at most the second.
    pub sizes: [usize; 2],
    pub values: [f64; 2],
}

impl Restriction {
    pub const NONE: Self = Self {
        is_required: false,
        sizes: [0, TOO_WIDE],
        values: [f64::NEG_INFINITY, f64::INFINITY],
    };

    fn apply(self, line: Line, most_value: f64) -> Option<Line> {
        let last_up_to = |value: f64| {
            if most_value <= value { TOO_WIDE } else { round_down(value / line.value_per_size) }
        };
        let first = line.first.max(self.sizes[0].max(last_up_to(self.values[0])) + 1);
        let last = line.last.min(self.sizes[1]).min(last_up_to(self.values[1]));
        (first <= last).then_some(Line { first, last, ..line })
    }
}

/// The memory of [`Offers`].
#[derive(Debug, Default)]
pub struct Store {
    /// Each member's whole offer.
    pub whole: Vec<Offer>,
    /// Each member's offer in the branch at hand. A restricted one's lines and points follow all the whole ones.
    pub open: Vec<Offer>,
    pub lines: Vec<Line>,
    pub points: Points,
    pub trials: Vec<Trial>,
}

/// The offers of some of a market's users, who are called its members.
pub struct Offers<'a> {
    pub market: Market<'a>,
    pub senders: &'a mut Senders,
    pub store: &'a mut Store,
    /// The work so far, counted alike under every fading law so that each gets as good a search.
    pub effort: u64,
}

impl<'a> Offers<'a> {
    pub fn new(market: Market<'a>, senders: &'a mut Senders, store: &'a mut Store) -> Self {
        Self { market, senders, store, effort: 0 }
    }

    pub fn members(&self) -> usize {
        self.store.whole.len()
    }

    /// Makes these users the members.
    pub fn list(&mut self, users: &[usize]) -> Result<(), Stopped> {
        self.store.whole.clear();
        self.store.lines.clear();
        self.store.points.truncate(0);
        for &user in users {
            let offer = self.list_one(user)?;
            self.store.whole.push(offer);
        }
        self.store.open.clone_from(&self.store.whole);
        self.effort = 0;
        Ok(())
    }

    fn list_one(&mut self, user: usize) -> Result<Offer, Stopped> {
        let Self { market, senders, store, .. } = self;
        let start = store.lines.len();
        let lister = market.lister(senders, user)?;
        let takes_part = market.takes_part(user);
        match market.slot.sizes {
            _ if !takes_part => {}
            Some(sizes) => lister.floor_lines(sizes, user, &mut store.lines, &mut store.trials)?,
            None => lister.relayed_lines(&mut store.lines, &mut store.trials)?,
        }
        // A line of one size is as good as straight.
        let is_straight = lister.curve.is_straight() || lister.weight.is_none();
        let curved = start..if is_straight { start } else { store.lines.len() };
        if takes_part && market.slot.sizes.is_none() {
            lister.direct_lines(&mut store.lines)?;
        }
        for line in store.lines[start..].iter_mut().filter(|_| lister.weight.is_none()) {
            let size = line.first as f64;
            line.value_per_size =
                market.value_of_floor(user, line.unit_power * size).unwrap_or(0.0) / size;
        }
        let offer = Offer {
            user,
            is_required: market.is_required(user),
            most_value: lister.weight.map_or(f64::INFINITY, |weight| weight * lister.share.demand),
            most_power: lister.most_power,
            straight: curved.end..store.lines.len(),
            curved,
            points: 0..0,
        };
        store.add_points(market, &lister.curve, offer)
    }

    /// Gives every member its whole offer again.
    pub fn lift_restrictions(&mut self) {
        let Store { whole, open, lines, points, .. } = self.store;
        open.clone_from(whole);
        if let Some(last) = whole.last() {
            lines.truncate(last.straight.end);
            points.truncate(last.points.end);
        }
    }

    /// Narrows a member's open offer.
    pub fn restrict(&mut self, member: usize, restriction: Restriction) -> Result<(), Stopped> {
        let Self { market, senders, store, effort } = self;
        let before = store.open[member].clone();
        let lister = market.lister(senders, before.user)?;
        let copy_allowed = |lines: &mut Vec<Line>, from: Range<usize>| {
            for index in from {
                lines.extend(restriction.apply(lines[index], before.most_value));
            }
        };
        let start = store.lines.len();
        copy_allowed(&mut store.lines, before.curved.clone());
        lister.find_first_powers(&mut store.lines, start, &mut store.trials)?;
        let curved = start..store.lines.len();
        copy_allowed(&mut store.lines, before.straight.clone());
        market.slot.cpu.spend(before.lines().len(), TRIAL_EFFORT)?;
        *effort += (before.straight.len() + 4 * before.curved.len()) as u64 * TRIAL_EFFORT;
        let offer = Offer {
            is_required: before.is_required || restriction.is_required,
            straight: curved.end..store.lines.len(),
            curved,
            ..before
        };
        store.open[member] = store.add_points(market, &lister.curve, offer)?;
        Ok(())
    }
}

impl Store {
    /// Adds the points at which an offer's lines can have their highest surplus, as far as those are known.
    fn add_points(
        &mut self,
        market: &Market<'_>,
        curve: &Curve<'_>,
        mut offer: Offer,
    ) -> Result<Offer, Stopped> {
        let Self { lines, points, .. } = self;
        let at = |line: &Line, size| line.grant(size, line.unit_power, offer.most_value);
        let start = points.count();
        for line in &lines[offer.curved.clone()] {
            points.push(at(line, line.first));
            points.push(at(line, line.first));
        }
        for line in &lines[offer.straight.clone()] {
            let last = at(line, line.last);
            points.push(last);
            // The last subchannel is only partly filled where the demand ends in it.
            if last.value == offer.most_value && line.last > line.first {
                points.push(at(line, line.last - 1));
            }
        }
        // Only a user that cannot stay idle may have to settle for a loss, and that is least at the first size.
        for line in
            lines[offer.lines()].iter().filter(|line| offer.is_required && line.first < line.last)
        {
            points.push(at(line, line.first));
        }
        points.end_user();
        offer.points = start..points.count();
        self.seed(market, curve, &offer)?;
        Ok(offer)
    }
}
