//! A lower bound on the number of sites, from a price on each user.
//!
//! A site is worth the highest total price of users who fit its capacity. Any sites that serve `n` users are
//! together worth at least the sum of the `n` lowest prices. The bound is the number of sites that it takes to
//! reach that sum, the most valuable first. It is true at any prices, and subgradient steps on the Lagrangian
//! look for the prices that make it highest.

use super::needs::Needs;
use super::worth::Worth;
use crate::math::cpu::{Cpu, Stopped};

/// The work that the steps may take: a fixed part, a part for each pair within reach, and at most the last.
const FIXED_WORK: u64 = 30_000_000;
const WORK_FOR_A_PAIR: u64 = 10_000;
const MOST_WORK: u64 = 1_000_000_000;
/// The step is halved after so many rounds with no higher Lagrangian, until it is below the last.
const ROUNDS_AT_A_STEP: usize = 15;
const LEAST_STEP: f64 = 0.01;
/// More than the rounding of any sum of prices, relative.
const SLACK: f64 = 1e-9;
/// For one user or one site in a round.
const ROUND_WORK: u64 = 20;

struct Prices<'a> {
    needs: &'a Needs,
    /// The users within reach. No other has a price.
    users: Vec<usize>,
    prices: Vec<f64>,
    /// The Lagrangian's subgradient.
    slope: Vec<f64>,
    worths: Vec<f64>,
    worth: Worth,
    bound: usize,
}

/// A bound on the sites that serve so many users, where `enough` are known to.
pub fn sites_at_least(
    cpu: &Cpu,
    needs: &Needs,
    served: usize,
    enough: usize,
) -> Result<usize, Stopped> {
    let mut prices = Prices::new(needs);
    prices.bound = served.min(1);
    let limited = cpu.fork();
    limited.allowance.set_left(MOST_WORK.min(FIXED_WORK + WORK_FOR_A_PAIR * needs.pairs() as u64));
    if prices.climb(&limited, served, enough).is_err() {
        // The bound holds after any round, so only a cancellation is an error.
        cpu.spend(0, 0)?;
    }
    Ok(prices.bound)
}

impl<'a> Prices<'a> {
    /// Starts where no site is worth much more than 1.
    fn new(needs: &'a Needs) -> Self {
        let price = |user: usize| {
            let seats = needs.sites_of(user).iter().map(|&site| needs.seats(site.into()));
            seats.max().map_or(0.0, |seats| 1.0 / seats as f64)
        };
        Self {
            needs,
            users: needs.within_reach().collect(),
            prices: (0..needs.users()).map(price).collect(),
            slope: vec![0.0; needs.users()],
            worths: vec![0.0; needs.sites()],
            worth: Worth::default(),
            bound: 0,
        }
    }

    fn climb(&mut self, cpu: &Cpu, served: usize, enough: usize) -> Result<(), Stopped> {
        let mut highest = f64::NEG_INFINITY;
        let mut step = 1.0;
        let mut stalled = 0;
        while self.bound < enough && step >= LEAST_STEP {
            cpu.spend(self.prices.len() + self.worths.len(), ROUND_WORK)?;
            let owed = self.sum_of_lowest_prices(served);
            let lagrangian = owed - self.appraise_sites(cpu)?;
            self.bound = self.sites_to_reach(owed).max(self.bound);
            stalled = if lagrangian > highest { 0 } else { stalled + 1 };
            highest = highest.max(lagrangian);
            if stalled == ROUNDS_AT_A_STEP {
                stalled = 0;
                step *= 0.5;
            }
            self.move_prices(step * (enough as f64 - lagrangian));
        }
        Ok(())
    }

    /// Starts the slope, which is 1 for these users.
    fn sum_of_lowest_prices(&mut self, count: usize) -> f64 {
        let Self { users, prices, slope, .. } = self;
        if count < users.len() {
            users.select_nth_unstable_by(count, |&a, &b| prices[a].total_cmp(&prices[b]));
        }
        slope.fill(0.0);
        users[..count].iter().for_each(|&user| slope[user] = 1.0);
        users[..count].iter().map(|&user| prices[user]).sum()
    }

    /// Sets the worths, and returns what they have above 1. Each such site takes its users off the slope.
    fn appraise_sites(&mut self, cpu: &Cpu) -> Result<f64, Stopped> {
        let mut excess = 0.0;
        for (site, worth) in self.worths.iter_mut().enumerate() {
            *worth = self.worth.of(cpu, self.needs, site, &self.prices)?;
            if *worth > 1.0 {
                excess += *worth - 1.0;
                self.worth
                    .bidders
                    .iter()
                    .for_each(|bidder| self.slope[bidder.user] -= bidder.taken);
            }
        }
        Ok(excess)
    }

    /// How many of the worthiest sites it takes to be worth `owed`.
    fn sites_to_reach(&mut self, owed: f64) -> usize {
        self.worths.sort_unstable_by(|a, b| b.total_cmp(a));
        let mut left = owed * (1.0 - SLACK);
        let needed = self.worths.iter().take_while(|&&worth| {
            let is_needed = left > 0.0;
            left -= worth;
            is_needed
        });
        needed.count()
    }

    /// Polyak's step, for a Lagrangian that should rise by `rise`.
    fn move_prices(&mut self, rise: f64) {
        let Self { prices, slope, .. } = self;
        let movable =
            prices.iter().zip(&*slope).filter(|&(&price, &slope)| price > 0.0 || slope > 0.0);
        let squares: f64 = movable.map(|(_, slope)| slope * slope).sum();
        let length = rise / squares.max(1.0);
        for (price, slope) in prices.iter_mut().zip(&*slope) {
            *price = (*price + length * slope).max(0.0);
        }
    }
}
