//! Finds the prices with the lowest bound for one branch, and the mixture of choices that comes near it.

use super::grant::{Grant, Prices};
use super::incumbent::Incumbent;
use super::mixture::Mixture;
use super::offers::Offers;
use super::pass::Pass;
use super::probe::PROBED_SHARE;
use crate::math::cpu::Stopped;

const MOST_PASSES: usize = 64;
/// A probed bound may be left so many times the tolerance above the mixture.
const PROBED_TOLERANCE: f64 = 6.0;
/// A side of the box grows by this while the prices press on it.
const WIDENING: f64 = 2.0;
const SIMPLEX_WORK: u64 = 250;

/// Where the search for the prices begins. Both are of the whole band, and of the whole budget.
#[derive(Clone, Copy, Debug, Default)]
pub struct Start {
    pub prices: [f64; 2],
    /// Half the side of the first box.
    pub reach: f64,
}

#[derive(Debug, Default)]
pub struct Relaxation {
    pub pass: Pass,
    mixture: Mixture,
    /// Each pass's grants, one after the other.
    choices: Vec<Grant>,
    /// Those of the lowest bound, as in [`Start`].
    pub prices: [f64; 2],
}

/// One choice of a mixture.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub share: f64,
    pub choice: &'a [Grant],
}

impl Offers<'_> {
    /// The band and the budget, as divisors. With no budget, no grant has any power.
    fn wholes(&self) -> [f64; 2] {
        let capacity = self.market.capacity;
        [capacity.size as f64, capacity.power].map(|whole| if whole > 0.0 { whole } else { 1.0 })
    }

    pub fn unit_prices(&self, [of_band, of_budget]: [f64; 2]) -> Prices {
        let [band, budget] = self.wholes();
        Prices { size: of_band / band, power: of_budget / budget }
    }

    pub fn shares_of(&self, total: Grant) -> [f64; 2] {
        let [band, budget] = self.wholes();
        [total.size as f64 / band, total.power / budget]
    }
}

impl Relaxation {
    /// Returns a bound on the open offers. It stops early at one that the incumbent is near enough to.
    pub fn solve(
        &mut self,
        offers: &mut Offers<'_>,
        start: Start,
        incumbent: &mut Incumbent,
    ) -> Result<f64, Stopped> {
        let is_curved = offers.store.open.iter().any(|offer| !offer.curved.is_empty());
        self.mixture.clear();
        self.choices.clear();
        self.prices = start.prices;
        let mut next = start.prices;
        let mut reach = [start.reach; 2];
        let mut lowest_worth = f64::INFINITY;
        let mut bound = f64::INFINITY;
        for passes in 1..=MOST_PASSES {
            let worth = self.add_pass(offers, next, incumbent)?;
            if worth == f64::NEG_INFINITY {
                return Ok(worth);
            } else if worth < lowest_worth {
                lowest_worth = worth;
                self.prices = next;
            }
            next = self.next_prices(&mut reach);
            let enough = incumbent.enough(offers);
            let tolerance = offers.market.purpose.tolerance(lowest_worth);
            let mixed = self.mixture.value();
            let would_end = if is_curved { PROBED_SHARE * enough } else { enough };
            if lowest_worth > would_end.max(mixed + tolerance) && passes < MOST_PASSES {
                continue;
            } else if !is_curved {
                return Ok(lowest_worth);
            }
            let prices = offers.unit_prices(self.prices);
            self.pass.run(offers, prices)?;
            bound = bound.min(self.pass.prove(offers, prices)?);
            if bound <= enough.max(mixed + PROBED_TOLERANCE * tolerance) {
                break;
            }
            // The probe has found better points, so the worths so far were too low.
            lowest_worth = f64::INFINITY;
            next = self.prices;
        }
        Ok(bound)
    }

    /// Runs a pass, adds its choice to the mixture, and returns its worth.
    fn add_pass(
        &mut self,
        offers: &mut Offers<'_>,
        prices: [f64; 2],
        incumbent: &mut Incumbent,
    ) -> Result<f64, Stopped> {
        let worth = self.pass.run(offers, offers.unit_prices(prices))?;
        if worth > f64::NEG_INFINITY {
            offers.market.slot.cpu.spend(1, SIMPLEX_WORK)?;
            offers.effort += SIMPLEX_WORK;
            let start = self.choices.len();
            self.choices.resize(start + offers.members(), Grant::default());
            let total = self.pass.write_choice(offers, &mut self.choices[start..]);
            self.mixture.add(offers.shares_of(total), total.value);
            incumbent.consider(offers, &self.choices[start..], total);
        }
        Ok(worth)
    }

    /// The mixture's prices within a box about the best so far.
    fn next_prices(&mut self, reach: &mut [f64; 2]) -> [f64; 2] {
        let limits = [0, 1].map(|limit| {
            [(self.prices[limit] - reach[limit]).max(0.0), self.prices[limit] + reach[limit]]
        });
        let next = self.mixture.solve(limits);
        for ((reach, price), [low, high]) in reach.iter_mut().zip(next).zip(limits) {
            let margin = 1e-6 * *reach;
            if price > high - margin || low > 0.0 && price < low + margin {
                *reach *= WIDENING;
            }
        }
        next
    }

    /// The choices of the last mixture, of which there are at most three.
    pub fn parts(&self, members: usize) -> impl Iterator<Item = Part<'_>> + Clone {
        let part = move |(index, share): (usize, f64)| Part {
            share,
            choice: &self.choices[index * members..][..members],
        };
        self.mixture.parts().map(part)
    }
}
