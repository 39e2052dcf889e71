//! Branch and bound: relaxes and rounds each branch, and then branches on the user that its mixture splits most.

use super::grant::{Grant, Prices};
use super::incumbent::Incumbent;
use super::line::round_down;
use super::offers::{Offers, Restriction};
use super::relaxation::{Relaxation, Start};
use super::rounding::Rounding;
use crate::math::cpu::Stopped;
use crate::math::lanes::refill;

/// The first prices of the band and of the budget, and the first box, as shares of a rough value.
const FIRST_PRICES: [f64; 2] = [0.5, 0.25];
const FIRST_REACH: f64 = 0.25;
/// A child's first box, as a share of its parent's bound.
const CHILD_REACH: f64 = 0.03;
/// After so many branches, the search follows each to its end, where it finds choices sooner.
const DIVE_AFTER: usize = 16;
const BRANCH_WORK: u64 = 4;

#[derive(Clone, Copy, Debug)]
struct Branch {
    /// The branch that this narrows, and the member that it restricts. The root has none.
    parent: Option<Parting>,
    /// Until it is searched, its parent's.
    bound: f64,
    start: Start,
    is_open: bool,
}

#[derive(Clone, Copy, Debug)]
struct Parting {
    branch: usize,
    member: usize,
    restriction: Restriction,
}

#[derive(Debug, Default)]
pub struct Tree {
    pub incumbent: Incumbent,
    /// Those of the root's bound.
    pub prices: Prices,
    branches: Vec<Branch>,
    relaxation: Relaxation,
    rounding: Rounding,
    scratch: Vec<Grant>,
}

impl Tree {
    /// Improves the incumbent's choice, which must fit. Returns a bound on the value of any choice.
    pub fn search(&mut self, offers: &mut Offers<'_>) -> Result<f64, Stopped> {
        offers.appraise(&mut self.incumbent.choice)?;
        self.incumbent.value = Grant::total(&self.incumbent.choice).value;
        let rough = self.rough_value(offers)?;
        let start =
            Start { prices: FIRST_PRICES.map(|share| share * rough), reach: FIRST_REACH * rough };
        self.branches.clear();
        self.branches.push(Branch { parent: None, bound: f64::INFINITY, start, is_open: true });
        let mut next = Some(0);
        let mut searched = 0;
        while let Some(branch) = next {
            offers.market.slot.cpu.spend(self.branches.len(), BRANCH_WORK)?;
            let has_children = self.visit(offers, branch)?;
            searched += 1;
            let dives = has_children && searched >= DIVE_AFTER;
            next = if dives { Some(self.branches.len() - 1) } else { self.most_promising(offers) };
        }
        offers.hand_out(&mut self.incumbent.choice)?;
        self.incumbent.value = Grant::total(&self.incumbent.choice).value;
        Ok(self.branches.iter().map(|branch| branch.bound).fold(self.incumbent.value, f64::max))
    }

    /// The value of every member's best grant, cut down to the capacity, or that of the best one alone.
    fn rough_value(&mut self, offers: &mut Offers<'_>) -> Result<f64, Stopped> {
        let pass = &mut self.relaxation.pass;
        pass.run(offers, Prices::default())?;
        refill(&mut self.scratch, offers.members(), Grant::default());
        let total = pass.write_choice(offers, &mut self.scratch);
        self.incumbent.consider(offers, &self.scratch, total);
        let excess = offers.shares_of(total).into_iter().fold(1.0, f64::max);
        Ok(self.scratch.iter().map(|grant| grant.value).fold(total.value / excess, f64::max))
    }

    fn most_promising(&self, offers: &Offers<'_>) -> Option<usize> {
        let enough = self.incumbent.enough(offers);
        let open = self
            .branches
            .iter()
            .enumerate()
            .filter(|(_, branch)| branch.is_open && branch.bound > enough);
        open.max_by(|(_, a), (_, b)| a.bound.total_cmp(&b.bound)).map(|(index, _)| index)
    }

    /// Searches one branch, and tells whether it was parted.
    fn visit(&mut self, offers: &mut Offers<'_>, index: usize) -> Result<bool, Stopped> {
        let Self { incumbent, branches, relaxation, rounding, .. } = self;
        offers.lift_restrictions();
        let mut above = branches[index].parent;
        while let Some(Parting { branch, member, restriction }) = above {
            offers.restrict(member, restriction)?;
            above = branches[branch].parent;
        }
        let branch = &mut branches[index];
        let bound = relaxation.solve(offers, branch.start, incumbent)?.min(branch.bound);
        *branch = Branch { bound, is_open: false, ..*branch };
        if index == 0 {
            self.prices = offers.unit_prices(relaxation.prices);
        }
        // Rounding is cheap, so it is worth a try even once the search has run out of patience.
        if bound <= offers.market.purpose.enough(incumbent.value, true) {
            return Ok(false);
        }
        rounding.round(offers, relaxation, incumbent)?;
        let Some(member) = rounding.most_split().filter(|_| bound > incumbent.enough(offers))
        else {
            return Ok(false);
        };
        let Some(halves) = part(offers, relaxation, member) else { return Ok(false) };
        // From here on its children hold its bound.
        branch.bound = f64::NEG_INFINITY;
        let start = Start { prices: relaxation.prices, reach: CHILD_REACH * bound };
        branches.extend(halves.map(|restriction| Branch {
            parent: Some(Parting { branch: index, member, restriction }),
            bound,
            start,
            is_open: true,
        }));
        Ok(true)
    }
}

/// Two restrictions that part a member's grants so that neither holds all of those in the mixture.
fn part(offers: &Offers<'_>, relaxed: &Relaxation, member: usize) -> Option<[Restriction; 2]> {
    let parts = relaxed.parts(offers.members());
    // The mean of a figure over the mixture, if that lies between its least and its most.
    let mean = |of: fn(Grant) -> f64| {
        let figures = parts.clone().map(|part| of(part.choice[member]));
        let mean: f64 =
            parts.clone().zip(figures.clone()).map(|(part, figure)| part.share * figure).sum();
        let clear_of_rounding = 1e-12 * mean;
        let is_between = figures.clone().any(|figure| figure < mean - clear_of_rounding)
            && figures.clone().any(|figure| figure > mean + clear_of_rounding);
        is_between.then_some(mean)
    };
    let lower = Restriction::NONE;
    let upper = Restriction { is_required: true, ..lower };
    let by_size = |size: usize| {
        [
            Restriction { sizes: [0, size], ..lower },
            Restriction { sizes: [size, upper.sizes[1]], ..upper },
        ]
    };
    let by_value = |value: f64| {
        [
            Restriction { values: [lower.values[0], value], ..lower },
            Restriction { values: [value, upper.values[1]], ..upper },
        ]
    };
    let grants_run_out = relaxed.pass.admission > 0.0;
    if grants_run_out && parts.clone().any(|part| part.choice[member].is_idle()) {
        return Some(by_size(0));
    }
    mean(|grant| grant.value)
        .map(by_value)
        .or_else(|| mean(|grant| grant.size as f64).map(round_down).map(by_size))
}
