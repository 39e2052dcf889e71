//! `pas2`: equal shares among the better users, up to their exact caps.
//!
//! In each round, the uncapped users with `1/G < Pr + 1/G_best` share what is left of the budget.
//! Those whose share is above their cap are fixed there, and the next round starts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ranking::Ranking;
use crate::channel::cap;
use crate::channel::rates::Rates;
use crate::channel::search::{Search, first_inverse_slope};
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::expm1;
use crate::math::lanes::{Isa, Lanes};
use crate::math::sum::Sum;
use crate::math::water_filling::{Budget, WaterFilling};
use crate::problem::cell::Cell;

#[derive(Debug, Default)]
pub struct Pas2 {
    /// Its upper bounds are the users' limits.
    filling: WaterFilling,
    ranking: Ranking,
    /// The users that share power, as the bits of their limit and their rank; lowest limit first.
    sharing: BinaryHeap<Reverse<(u64, usize)>>,
    /// By rank.
    capped: Vec<bool>,
}

impl Pas2 {
    pub fn allocate(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &Rates,
        search: &mut Search,
        power: &mut [f64],
    ) -> Result<(), Stopped> {
        self.filling.reset(cell.padded());
        let limits = &mut self.filling.upper;
        let spread = dispatch!(cpu.backend, isa => survey(isa, cell, rates, limits));
        if spread < cell.budget && !cell.leak.is_on() {
            return share_among_all(cpu, cell, rates, search, &mut self.filling, power);
        }
        cap::find_all_limits(cpu, cell, rates, search, |_| None, limits)?;
        let helped = |&user: &usize| rates.headroom[user] > 0.0 && cell.is_active(user);
        let ranked = self.ranking.of(cell, (0..cell.users).filter(helped));
        share_in_rounds(cell, ranked, limits, &mut self.sharing, &mut self.capped, power);
        Ok(())
    }
}

/// Sets `limits` to a lower bound on each user's limit, from the tangent of the concave `exp(R2)`
/// at 0. Returns the spread of `1/G` over the users that the relay can help.
#[inline(always)]
fn survey<I: Isa>(isa: I, cell: &Cell, rates: &Rates, limits: &mut [f64]) -> f64 {
    let [mut worst, mut minus_best] = [isa.splat(-f64::MAX); 2];
    for at in isa.steps(cell.padded()) {
        let s = isa.load(&cell.snr_sd, at);
        let k = isa.load(&cell.unit_power, at);
        let headroom = isa.load(&rates.headroom, at);
        let helped = headroom.above_zero() & isa.load(&cell.weight, at).above_zero();
        let least_cap = expm1(headroom) * first_inverse_slope(s, isa.load(&rates.direct, at)) * k;
        least_cap.min(isa.load(&cell.max_power, at)).or_zero(helped).store(limits, at);
        let inverse_gain = k * (s + 1.0);
        worst = Lanes::select(helped, worst.max(inverse_gain), worst);
        minus_best = Lanes::select(helped, minus_best.max(-inverse_gain), minus_best);
    }
    worst.largest() + minus_best.largest()
}

/// With everyone in from the first round, the rounds end at `min(limit, level)`. That needs no
/// sort, and an exact cap only where the lower bound is under the level. In a street cell of 100
/// users, building and solving take 2.9 times as long without this.
fn share_among_all(
    cpu: &Cpu,
    cell: &Cell,
    rates: &Rates,
    search: &mut Search,
    filling: &mut WaterFilling,
    power: &mut [f64],
) -> Result<(), Stopped> {
    let budget = Budget::exactly(cell.budget);
    let level = filling.fill(cpu, budget, power)?;
    let highest_level = level.unwrap_or(f64::INFINITY);
    for (user, &least) in filling.upper.iter().enumerate() {
        if (least > 0.0) & (least <= highest_level) {
            let headroom = rates.headroom[user];
            search.add(cell, user, headroom, Some(least * (1.0 + Lanes::min(headroom, 1.0))));
        }
    }
    search.reach_targets(cpu, cell, rates, &mut filling.upper)?;
    for (limit, &max_power) in filling.upper.iter_mut().zip(&cell.max_power) {
        *limit = Lanes::min(*limit, max_power);
    }
    filling.fill(cpu, Budget { guess: level, ..budget }, power).map(drop)
}

/// Each user enters the heap once and leaves it at most once, so this is O(M log M).
fn share_in_rounds(
    cell: &Cell,
    ranked: &[(f64, usize)],
    limits: &[f64],
    sharing: &mut BinaryHeap<Reverse<(u64, usize)>>,
    capped: &mut Vec<bool>,
    power: &mut [f64],
) {
    sharing.clear();
    capped.clear();
    capped.resize(ranked.len(), false);
    power.fill(0.0);

    let mut best = 0;
    let mut entered = 0;
    let mut remaining = Sum::starting_at(cell.budget);
    while let Some(skipped) = capped[best..].iter().position(|&capped| !capped) {
        best += skipped;
        while let Some(&(inverse_gain, user)) = ranked.get(entered)
            && (entered == best || inverse_gain - ranked[best].0 < cell.budget)
        {
            sharing.push(Reverse((limits[user].to_bits(), entered)));
            entered += 1;
        }
        let before = sharing.len();
        let share = f64::max(remaining.total(), 0.0) / before as f64;
        while let Some(&Reverse((limit, rank))) = sharing.peek()
            && f64::from_bits(limit) < share
        {
            sharing.pop();
            capped[rank] = true;
            power[ranked[rank].1] = f64::from_bits(limit);
            remaining.add(-f64::from_bits(limit));
        }
        if sharing.len() == before {
            sharing.iter().for_each(|&Reverse((_, rank))| power[ranked[rank].1] = share);
            break;
        }
    }
}
