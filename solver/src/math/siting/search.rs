//! A local search on a fixed number of sites.
//!
//! Each step picks a user who waits, and makes the best swap of sites that serves it. Those who still wait
//! then gain weight, so the search comes to favour the users that are hard to serve, and does not circle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::needs::Needs;
use super::plan::Plan;
use super::seating::Seating;
use super::swap::{Appraiser, Swap};
use crate::math::cpu::{Cpu, Stopped};

/// The search gives up after so many looks at a user or a seat with no better plan: a fixed part, a part
/// for each pair within reach, and at most the last.
const FIXED_PATIENCE: usize = 2_000_000;
const PATIENCE_FOR_A_PAIR: usize = 500;
const MOST_PATIENCE: usize = 60_000_000;
/// It has so many times that for serving one more user, since no bound tells when to give that up.
const FOR_MORE_USERS: f64 = 4.0;
/// However often it finds a better plan, it ends after so many times its patience.
const MOST_RENEWALS: usize = 3;
/// What a step costs before it looks at anything.
const STEP_LOOKS: usize = 100;
const LOOK_WORK: u64 = 4;
/// A step appraises a sample of so many of its user's sites.
const MOST_CANDIDATES: usize = 48;
/// The users that a step tries to move to a cheaper seat.
const ECONOMIES: usize = 8;

/// The best plan so far.
pub struct Found {
    pub site_of: Vec<Option<usize>>,
    pub served: usize,
    pub sites: usize,
}

pub struct Search<'a> {
    cpu: &'a Cpu,
    plan: Plan<'a>,
    pub best: Found,
    weights: Vec<u64>,
    seating: Seating,
    appraiser: Appraiser,
    rng: Xoshiro256PlusPlus,
    /// The next step may not undo this one.
    last_swap: Option<Swap>,
    looks: usize,
    looks_at_best: usize,
}

impl<'a> Search<'a> {
    fn new(cpu: &'a Cpu, needs: &'a Needs) -> Self {
        Self {
            cpu,
            plan: Plan::new(needs),
            best: Found { site_of: vec![None; needs.users()], served: 0, sites: 0 },
            weights: vec![1; needs.users()],
            seating: Seating::new(needs.sites()),
            appraiser: Appraiser::new(needs.users(), needs.sites()),
            rng: Xoshiro256PlusPlus::seed_from_u64(0),
            last_swap: None,
            looks: 0,
            looks_at_best: 0,
        }
    }

    /// Starts with the cheapest users in their cheapest seats.
    pub fn with_all_open(cpu: &'a Cpu, needs: &'a Needs) -> Result<Self, Stopped> {
        let mut search = Self::new(cpu, needs);
        for site in 0..needs.sites() {
            cpu.spend(needs.at(site).len(), LOOK_WORK)?;
            search.plan.open(site);
        }
        search.settle()?;
        Ok(search)
    }

    /// Starts by opening, again and again, the site that serves the most of those who wait.
    pub fn greedy(cpu: &'a Cpu, needs: &'a Needs, most_sites: usize) -> Result<Self, Stopped> {
        let mut search = Self::new(cpu, needs);
        let plan = &mut search.plan;
        // A site's count only falls, so it is counted again only when it comes to the top.
        let mut counts: BinaryHeap<(usize, Reverse<usize>)> =
            (0..needs.sites()).map(|site| (needs.seats(site), Reverse(site))).collect();
        while let Some((known @ 1.., Reverse(site))) = counts.pop()
            && plan.open.len() < most_sites
        {
            cpu.spend(needs.at(site).len(), LOOK_WORK)?;
            let mut room = 1.0;
            let waiting = needs.at(site).filter(|&(user, _)| plan.seat[user].is_none());
            let fitting = waiting.take_while(|(_, need)| {
                room -= need;
                room >= 0.0
            });
            let taken: Vec<(usize, f64)> = fitting.collect();
            if taken.len() < known {
                counts.push((taken.len(), Reverse(site)));
                continue;
            }
            plan.open(site);
            taken.into_iter().for_each(|(user, _)| _ = plan.take_cheapest_seat(user));
        }
        search.settle()?;
        Ok(search)
    }

    /// Tries to serve up to `most_served` users, from at most `most_sites`.
    pub fn serve_more(&mut self, most_sites: usize, most_served: usize) -> Result<(), Stopped> {
        let start = self.looks;
        while self.best.served < most_served
            && most_sites > 0
            && self.has_patience(start, FOR_MORE_USERS)
        {
            self.step(most_sites, self.best.served + 1)?;
        }
        Ok(())
    }

    /// Tries to serve as many from fewer sites, down to `fewest`, with this share of its patience.
    pub fn use_fewer(&mut self, fewest: usize, patience: f64) -> Result<(), Stopped> {
        let start = self.looks;
        while self.best.sites > fewest.max(1) && self.has_patience(start, patience) {
            if self.plan.open.len() >= self.best.sites {
                self.close_the_least_missed()?;
            } else {
                self.step(self.best.sites - 1, self.best.served)?;
            }
        }
        Ok(())
    }

    fn has_patience(&self, start: usize, share: f64) -> bool {
        let whole = FIXED_PATIENCE + PATIENCE_FOR_A_PAIR * self.plan.needs.pairs();
        let patience = ((share * whole as f64) as usize).min(MOST_PATIENCE);
        self.looks - self.looks_at_best.max(start) < patience
            && self.looks - start < MOST_RENEWALS * patience
    }

    fn close_the_least_missed(&mut self) -> Result<(), Stopped> {
        self.appraiser.weigh_closings(&self.plan, &self.weights);
        let open = self.plan.open.iter().copied();
        if let Some(site) = open.min_by_key(|&site| self.appraiser.loss[site]) {
            self.plan.close(site);
        }
        self.settle()
    }

    /// One move towards serving `target` users from `most_sites`.
    fn step(&mut self, most_sites: usize, target: usize) -> Result<(), Stopped> {
        let Some(&pivot) = self.plan.waiting.choose(&mut self.rng) else { return Ok(()) };
        // A user that only lacks room gets a new site only where that pays, since a tight packing takes
        // several steps to settle.
        let lacks_a_site = self.plan.options[pivot].is_empty();
        let swap = self.best_swap(pivot, most_sites).filter(|swap| lacks_a_site || swap.gain > 0);
        if let Some(Swap { open, close, .. }) = swap {
            close.into_iter().for_each(|site| self.plan.close(site));
            self.plan.open(open);
            self.plan.take_cheapest_seat(pivot);
        } else if !lacks_a_site {
            self.seating.seat_by_force(&mut self.plan, &self.weights, pivot);
        }
        self.last_swap = swap;
        self.settle()?;
        self.raise_weights(target);
        Ok(())
    }

    fn best_swap(&mut self, pivot: usize, most_sites: usize) -> Option<Swap> {
        let Self { plan, weights, appraiser, rng, last_swap, .. } = self;
        let just_closed = last_swap.and_then(|swap| swap.close);
        let just_opened = last_swap.map(|swap| swap.open).filter(|_| plan.open.len() > 1);
        let sites = plan.needs.sites_of(pivot).sample(rng, MOST_CANDIDATES);
        let may_open = |&site: &usize| !plan.is_open[site] && Some(site) != just_closed;
        let candidates: Vec<usize> = sites.map(|&site| site.into()).filter(may_open).collect();
        let mut closable = Vec::new();
        if plan.open.len() >= most_sites && !candidates.is_empty() {
            closable.extend(plan.open.iter().filter(|&&site| Some(site) != just_opened));
            closable.shuffle(rng);
            appraiser.weigh_closings(plan, weights);
        }
        let swaps = candidates
            .into_iter()
            .map(|site| appraiser.best_swap(plan, weights, pivot, site, &closable));
        swaps.max_by_key(|swap| swap.gain)
    }

    /// Seats whom it can, pays for the step, and keeps the plan if it is the best.
    fn settle(&mut self) -> Result<(), Stopped> {
        let Self { plan, best, seating, appraiser, .. } = self;
        seating.seat_the_waiting(plan, &self.weights);
        for _ in 0..ECONOMIES.min(plan.served) {
            seating.economise(plan, self.rng.random_range(0..plan.seat.len()));
        }
        let looks =
            STEP_LOOKS + std::mem::take(&mut seating.looks) + std::mem::take(&mut appraiser.looks);
        self.looks += looks;
        let sites = plan.sites_in_use();
        if (plan.served, Reverse(sites)) > (best.served, Reverse(best.sites)) {
            let site_of = plan.seat.iter().map(|seat| seat.map(|seat| seat.site)).collect();
            *best = Found { site_of, served: plan.served, sites };
            self.looks_at_best = self.looks;
        }
        self.cpu.spend(looks, LOOK_WORK)
    }

    /// Raises as many of those who wait as `target` lacks, since the others may be left out. The lightest go
    /// first, and a user whose seat would take the room of several counts as heavier.
    fn raise_weights(&mut self, target: usize) {
        let Self { plan, weights, .. } = self;
        let lacking = target.saturating_sub(plan.served);
        let mut waiting = plan.waiting.clone();
        if lacking < waiting.len() {
            let load: f64 = plan.open.iter().map(|&site| 1.0 - plan.room[site]).sum();
            let per_mean_need = plan.served as f64 / load.max(f64::MIN_POSITIVE);
            let bulk = |user: usize| {
                plan.options[user].first().map_or(1.0, |seat| seat.need * per_mean_need)
            };
            let heaviness = |&user: &usize| (weights[user] as f64 * bulk(user).powi(2)).to_bits();
            waiting.select_nth_unstable_by_key(lacking, heaviness);
        }
        self.looks += 4 * waiting.len();
        waiting.iter().take(lacking).for_each(|&user| weights[user] += 1);
    }
}
