//! The best grant that one user can get from the PRBs and the power that are left.

use super::curve::Trial;
use super::grant::Grant;
use super::line::{Line, round_up};
use super::market::Market;
use super::offers::{Offers, Store, TRIAL_EFFORT};
use crate::math::cpu::Stopped;
use crate::problem::mcs::Band;
use crate::scheme::grants::ladder::{MOST_RUNGS, SAME_RATE};
use crate::scheme::grants::sender::Menu;

/// Whether a grant has more value than the best so far, or as much for fewer subchannels, or else for less power.
#[inline]
fn beats(grant: Grant, best: Option<Grant>) -> bool {
    best.is_none_or(|best| {
        let is_leaner = (grant.size, grant.power) < (best.size, best.power);
        grant.value > best.value * SAME_RATE || grant.value * SAME_RATE >= best.value && is_leaner
    })
}

impl Offers<'_> {
    /// The best of a member's whole offer within a size and a power. It is `None` where a required member has none.
    pub fn best_within(
        &mut self,
        member: usize,
        size: usize,
        power: f64,
    ) -> Result<Option<Grant>, Stopped> {
        let idle = (!self.store.whole[member].is_required).then(Grant::default);
        self.improve_within(member, size, power, idle)
    }

    /// Of a user's blocks within a band, at any power. It replaces the members.
    pub fn highest_rate(&mut self, user: usize, band: usize) -> Result<f64, Stopped> {
        let Market { slot, band: Band { shares, .. }, .. } = self.market;
        if slot.sizes.is_none() {
            self.list(&[user])?;
            return Ok(self.best_within(0, band, f64::MAX)?.unwrap_or_default().value);
        }
        let mut menu = Menu::default();
        (shares[user].least..=shares[user].most.min(band)).try_fold(0.0, |highest: f64, size| {
            let (grants, _) = self.senders.of(slot, user, size)?.list(f64::MAX, 0.0, &mut menu)?;
            Ok(grants.iter().map(|grant| grant.value).fold(highest, f64::max))
        })
    }

    /// The same as `best_within`, from a grant that is known to fit.
    fn improve_within(
        &mut self,
        member: usize,
        size: usize,
        power: f64,
        mut best: Option<Grant>,
    ) -> Result<Option<Grant>, Stopped> {
        let Self { market, senders, store, effort } = self;
        let Store { whole, lines, points, trials, .. } = &mut **store;
        let offer = &whole[member];
        let power = power.min(offer.most_power);

        market.slot.cpu.spend(offer.lines().len() + 1, TRIAL_EFFORT)?;
        *effort += 3 * offer.lines().len() as u64;
        let largest = |line: &Line, unit_power| {
            Line { last: line.last.min(size), ..*line }.last_within(power, unit_power)
        };
        for line in lines[offer.straight.clone()].iter().filter(|line| line.first <= size) {
            let fitting = largest(line, line.unit_power);
            let grant = line.grant(fitting, line.unit_power, offer.most_value);
            if fitting >= line.first && beats(grant, best) {
                best = Some(grant);
            }
        }

        for grant in
            (offer.points.start..offer.points_of(offer.curved.end)).map(|point| points.get(point))
        {
            if grant.size <= size && grant.power <= power && beats(grant, best) {
                best = Some(grant);
            }
        }

        // Each curved line is bisected between the size that would match the best so far, and one that is too
        // large. Most fail at the first of those, so that is tried first.
        let mut open = [[0; 2]; MOST_RUNGS];
        let still_open = |index: usize, [low, high]: [usize; 2], best: Option<Grant>| {
            let to_match = best.map_or(0.0, |best| best.value / SAME_RATE);
            let low = low.max(round_up(to_match / lines[index].value_per_size));
            (low <= high).then_some([low, high])
        };
        trials.clear();
        for (index, sizes) in offer.curved.clone().zip(&mut open) {
            *sizes = [lines[index].first, largest(&lines[index], lines[index].unit_power)];
            if let Some([low, _]) = still_open(index, *sizes, best) {
                trials.push(Trial::new(index, low));
            }
        }
        if trials.is_empty() {
            return Ok(best);
        }
        let curve = market.curve(senders, offer.user)?;
        while !trials.is_empty() {
            curve.evaluate(market.slot.cpu, lines, trials)?;
            *effort += (trials.len() as u64 + 3) * TRIAL_EFFORT;
            for trial in &*trials {
                let line = &lines[trial.line];
                let [low, high] = &mut open[trial.line - offer.curved.start];
                let grant = line.grant(trial.size, trial.unit_power, offer.most_value);
                if grant.power <= power {
                    *low = trial.size + 1;
                    *high = largest(line, trial.unit_power).min(*high);
                    best = if beats(grant, best) { Some(grant) } else { best };
                } else {
                    *high = trial.size - 1;
                }
            }
            Trial::advance(trials, |trial| {
                let [low, high] =
                    still_open(trial.line, open[trial.line - offer.curved.start], best)?;
                Some(low.midpoint(high))
            });
        }
        Ok(best)
    }

    /// Finds what each grant of a choice that was made for another purpose is worth.
    pub fn appraise(&mut self, choice: &mut [Grant]) -> Result<(), Stopped> {
        for (member, held) in choice.iter_mut().enumerate().filter(|(_, held)| !held.is_idle()) {
            *held = self.best_within(member, held.size, held.power)?.unwrap_or(*held);
        }
        Ok(())
    }

    /// Lets each member in turn use what is spare, and takes from it what it holds for nothing.
    pub fn hand_out(&mut self, choice: &mut [Grant]) -> Result<(), Stopped> {
        let capacity = self.market.capacity;
        let used = Grant::total(choice);
        let mut size = capacity.size - used.size;
        let mut power = (capacity.power - used.power).max(0.0);
        let mut grants = choice.iter().filter(|grant| !grant.is_idle()).count();
        for (member, held) in choice.iter_mut().enumerate() {
            if held.is_idle() && (size == 0 || grants == capacity.grants) {
                continue;
            }
            let mut within = |size, power| {
                Ok(self.improve_within(member, size, power, Some(*held))?.unwrap_or(*held))
            };
            let mut best = within(held.size + size, held.power + power)?;
            // Spare power is not spent on a tie.
            if best.value <= held.value * SAME_RATE && best.power > held.power {
                best = within(held.size, held.power)?;
            }
            size = size + held.size - best.size;
            power = (power + held.power - best.power).max(0.0);
            grants += usize::from(held.is_idle() && !best.is_idle());
            *held = best;
        }
        Ok(())
    }
}
