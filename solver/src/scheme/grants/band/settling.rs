//! Turns a plan for unrounded sizes into grants with NR's own.
//!
//! Each planned user may take a few widths about its own, and a few idle users may come in. At a price for power,
//! two users at a time change their widths while that raises the surplus. The knapsack then gives the blocks and a
//! better price, and the best of a few such rounds is kept.

use std::ops::Range;

use super::grant::{Capacity, Grant};
use crate::math::cpu::Stopped;
use crate::problem::mcs::Band;
use crate::scheme::grants::chooser::{Chooser, Worth};
use crate::scheme::grants::sender::Senders;
use crate::scheme::grants::slot::{Granted, Run, Slot};
use crate::scheme::grants::surplus::{Terms, above_any_value};

/// A width may move by so many PRBs.
const REACH: usize = 2;
const MOST_ROUNDS: usize = 6;
/// Rounds end once the blocks are within this share of the plan's value.
const NEAR_THE_PLAN: f64 = 0.995;
const MOST_EXCHANGES: usize = 64;

/// What the search on unrounded sizes has found, each by user.
pub struct Plan<'a> {
    pub choice: &'a [Grant],
    /// Grants that meet every kept floor in true bytes.
    pub for_floors: &'a [Grant],
    /// Other runs that did well at its prices.
    pub runners_up: &'a [Run],
    pub floors: &'a [f64],
    pub power_price: f64,
    pub capacity: Capacity,
}

#[derive(Clone, Debug)]
struct Member {
    user: usize,
    /// Its part of `widths`, which starts with no subchannels.
    widths: Range<usize>,
    held: usize,
}

#[derive(Clone, Copy, Debug)]
struct Width {
    size: usize,
    surplus: f64,
}

/// A member's change to another of its widths.
#[derive(Clone, Copy, Debug, Default)]
struct Change {
    member: usize,
    to: usize,
    size: isize,
    grants: isize,
    gain: f64,
}

#[derive(Debug, Default)]
pub struct Settling {
    members: Vec<Member>,
    widths: Vec<Width>,
    changes: Vec<Change>,
    runs: Vec<Run>,
    best: Option<Worth>,
}

/// What each step borrows.
pub struct Tools<'a> {
    pub slot: Slot<'a>,
    pub senders: &'a mut Senders,
    pub chooser: &'a mut Chooser,
    pub granted: &'a mut Vec<Granted>,
}

impl Settling {
    pub fn settle(
        &mut self,
        band: &Band,
        plan: &Plan<'_>,
        tools: &mut Tools<'_>,
    ) -> Result<(), Stopped> {
        let cell = tools.slot.cell;
        let floors_met = plan.floors.iter().filter(|&&floor| floor > 0.0).count();
        let enough = Worth { floors_met, value: NEAR_THE_PLAN * Grant::total(plan.choice).value };
        self.best = None;
        self.enrol(band, plan);
        self.try_held(plan, tools)?;
        let mut terms = Terms {
            cell,
            floors: plan.floors,
            floor_value: above_any_value(cell, band.total),
            power_price: plan.power_price,
            budget: plan.capacity.power,
        };
        let least_price = 0.05 * enough.value / plan.capacity.power.max(f64::MIN_POSITIVE);
        for round in 0..MOST_ROUNDS {
            if self.best >= Some(enough) {
                return Ok(());
            }
            self.appraise(terms, tools)?;
            let has_changed = self.exchange(plan.capacity, tools.slot)?;
            let meets_floors = !has_changed && self.meets(floors_met)
                || self.try_held(plan, tools)?.floors_met == floors_met;
            let cleared = tools.chooser.price();
            let next = if meets_floors {
                cleared.midpoint(terms.power_price)
            } else {
                4.0 * terms.power_price.max(least_price)
            };
            if round > 0 && !has_changed && meets_floors || next == terms.power_price {
                break;
            }
            terms.power_price = next;
        }
        if !self.meets(floors_met) {
            self.grow_from_the_floors(plan, tools)?;
        }
        Ok(())
    }

    fn meets(&self, floors: usize) -> bool {
        self.best.is_some_and(|best| best.floors_met == floors)
    }

    /// Lists each user that may have a grant, with its widths.
    fn enrol(&mut self, band: &Band, plan: &Plan<'_>) {
        self.members.clear();
        self.widths.clear();
        let idle =
            plan.runners_up.iter().map(|run| run.user).filter(|&user| plan.choice[user].is_idle());
        for user in (0..plan.choice.len()).filter(|&user| !plan.choice[user].is_idle()).chain(idle)
        {
            let planned = plan.choice[user].size;
            let other = plan.runners_up.iter().find(|run| run.user == user).map(|run| run.size);
            let share = band.shares[user];
            let near = planned.saturating_sub(REACH)..=planned + REACH;
            let sizes =
                near.chain(other).chain([plan.for_floors[user].size, share.least.max(planned)]);
            let start = self.widths.len();
            self.widths.push(Width { size: 0, surplus: 0.0 });
            for size in
                sizes.filter(|size| (share.least..=share.most.min(band.total)).contains(size))
            {
                if self.widths[start..].iter().all(|width| width.size != size) {
                    self.widths.push(Width { size, surplus: 0.0 });
                }
            }
            self.members.push(Member { user, widths: start..self.widths.len(), held: start });
        }
        self.hold(plan.choice);
    }

    fn hold(&mut self, choice: &[Grant]) {
        for member in &mut self.members {
            let is_chosen = |&index: &usize| self.widths[index].size == choice[member.user].size;
            member.held = member.widths.clone().find(is_chosen).unwrap_or(member.widths.start);
        }
    }

    fn appraise(&mut self, terms: Terms<'_>, tools: &mut Tools<'_>) -> Result<(), Stopped> {
        for member in &self.members {
            let mut hint = usize::MAX;
            for width in &mut self.widths[member.widths.clone()][1..] {
                let sender = tools.senders.of(tools.slot, member.user, width.size)?;
                width.surplus = terms.best_surplus(member.user, &sender, &mut hint)?;
            }
        }
        Ok(())
    }

    /// Makes the best change of one or two members while there is one, and tells whether there was.
    fn exchange(&mut self, capacity: Capacity, slot: Slot<'_>) -> Result<bool, Stopped> {
        for exchanges in 0..MOST_EXCHANGES {
            self.list_changes();
            let held = self.members.iter().map(|member| self.widths[member.held].size);
            let free_size = (capacity.size - held.clone().sum::<usize>()) as isize;
            let free_grants = (capacity.grants.min(capacity.size)
                - held.filter(|&size| size > 0).count()) as isize;
            let no_change = Change { member: usize::MAX, ..Change::default() };
            let mut best = (1e-9, None);
            slot.cpu.spend(self.changes.len(), self.changes.len() as u64)?;
            for first in self.changes.iter().filter(|change| change.gain > 0.0) {
                for second in self.changes.iter().chain([&no_change]) {
                    let fits = first.size + second.size <= free_size
                        && first.grants + second.grants <= free_grants;
                    if first.gain + second.gain > best.0 && fits && first.member != second.member {
                        best = (first.gain + second.gain, Some([*first, *second]));
                    }
                }
            }
            let Some(pair) = best.1 else { return Ok(exchanges > 0) };
            for change in pair.into_iter().filter(|change| change.member != no_change.member) {
                self.members[change.member].held = change.to;
            }
        }
        Ok(true)
    }

    fn list_changes(&mut self) {
        self.changes.clear();
        for (index, member) in self.members.iter().enumerate() {
            let from = self.widths[member.held];
            self.changes.extend(member.widths.clone().filter(|&to| to != member.held).map(|to| {
                let Width { size, surplus } = self.widths[to];
                Change {
                    member: index,
                    to,
                    size: size as isize - from.size as isize,
                    grants: isize::from(size > 0) - isize::from(from.size > 0),
                    gain: surplus - from.surplus,
                }
            }));
        }
    }

    /// Chooses the blocks on the widths that are held, and keeps them if they are the best so far.
    fn try_held(&mut self, plan: &Plan<'_>, tools: &mut Tools<'_>) -> Result<Worth, Stopped> {
        let Tools { slot, senders, chooser, granted } = tools;
        let runs =
            self.members.iter().map(|member| Run::new(member.user, self.widths[member.held].size));
        self.runs.clear();
        self.runs.extend(runs.filter(|run| run.size > 0));
        chooser.list(*slot, senders, &self.runs, plan.floors, plan.capacity.power)?;
        chooser.choose(*slot, &self.runs, plan.floors, plan.capacity.power)?;
        let worth = chooser.worth(*slot, &self.runs, plan.floors);
        if Some(worth) > self.best {
            self.best = Some(worth);
            granted.clear();
            granted.extend(chooser.granted(*slot, &self.runs).filter(|grant| grant.rate > 0.0));
        }
        Ok(worth)
    }

    /// The floors' own widths are sure to fit. The other users then take what those leave, as near their plan as they can.
    fn grow_from_the_floors(
        &mut self,
        plan: &Plan<'_>,
        tools: &mut Tools<'_>,
    ) -> Result<(), Stopped> {
        self.hold(plan.for_floors);
        let mut free_size = plan.capacity.size - Grant::total(plan.for_floors).size;
        let mut free_grants =
            plan.capacity.grants - plan.for_floors.iter().filter(|grant| !grant.is_idle()).count();
        for member in self.members.iter_mut().filter(|member| member.held == member.widths.start) {
            let fitting = member
                .widths
                .clone()
                .filter(|&index| self.widths[index].size <= free_size && free_grants > 0);
            member.held = fitting
                .max_by(|&a, &b| self.widths[a].surplus.total_cmp(&self.widths[b].surplus))
                .unwrap_or(member.held);
            free_size -= self.widths[member.held].size;
            free_grants -= usize::from(self.widths[member.held].size > 0);
        }
        self.try_held(plan, tools).map(drop)
    }
}
