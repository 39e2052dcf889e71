//! What one site is worth at the users' prices: the highest total price of users who fit its capacity.

use super::needs::Needs;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::knapsack::{Classes, Item, Knapsack};

/// A site with more seats may take a part of its last user. That adds little, and saves a search.
const MOST_SEATS_FOR_WHOLE_USERS: usize = 8;
/// For one user of a site: in a sum of the prices, and in the fractional knapsack.
const SUM_WORK: u64 = 2;
const FILL_WORK: u64 = 20;

#[derive(Clone, Copy)]
pub struct Bidder {
    pub user: usize,
    price: f64,
    need: f64,
    /// The part of the user that the site takes.
    pub taken: f64,
}

#[derive(Default)]
pub struct Worth {
    /// Those of the last site, if that was worth more than 1.
    pub bidders: Vec<Bidder>,
    classes: Classes,
    knapsack: Knapsack,
}

impl Worth {
    /// At least what the site is worth. Only a worth above 1 matters, so below that it may be far more.
    pub fn of(
        &mut self,
        cpu: &Cpu,
        needs: &Needs,
        site: usize,
        prices: &[f64],
    ) -> Result<f64, Stopped> {
        let reach = needs.at(site);
        cpu.spend(reach.len(), SUM_WORK)?;
        let of_all: f64 = reach.clone().map(|(user, _)| prices[user]).sum();
        if of_all <= 1.0 {
            return Ok(of_all);
        }
        cpu.spend(reach.len(), FILL_WORK)?;
        let bidders =
            reach.map(|(user, need)| Bidder { user, price: prices[user], need, taken: 0.0 });
        self.bidders.clear();
        self.bidders.extend(bidders.filter(|bidder| bidder.price > 0.0));
        let in_parts = fill_by_density(&mut self.bidders);
        let takes_a_part = self.bidders.iter().any(|bidder| bidder.taken.fract() > 0.0);
        if in_parts > 1.0 && takes_a_part && needs.seats(site) <= MOST_SEATS_FOR_WHOLE_USERS {
            return self.of_whole_users(cpu);
        }
        Ok(in_parts)
    }

    fn of_whole_users(&mut self, cpu: &Cpu) -> Result<f64, Stopped> {
        let Self { bidders, classes, knapsack } = self;
        classes.reset(bidders.len(), 2 * bidders.len());
        for bidder in &*bidders {
            classes.add(&[Item::default(), Item { cost: bidder.need, value: bidder.price }]);
        }
        let worth = knapsack.solve(cpu, classes, 1.0)?;
        for (bidder, &choice) in bidders.iter_mut().zip(&knapsack.choice) {
            bidder.taken = choice as f64;
        }
        Ok(worth)
    }
}

/// The fractional knapsack, in linear time: it halves the bidders about their median price for their need.
fn fill_by_density(mut bidders: &mut [Bidder]) -> f64 {
    let total_need = |bidders: &[Bidder]| bidders.iter().map(|bidder| bidder.need).sum::<f64>();
    let mut room = 1.0;
    let mut worth = 0.0;
    while !bidders.is_empty() && room > 0.0 {
        let mut count = bidders.len();
        if count > 1 && total_need(bidders) > room {
            count /= 2;
            // Positive floats order as their bits do.
            bidders
                .select_nth_unstable_by_key(count, |bidder| (bidder.need / bidder.price).to_bits());
        }
        let (denser, rest) = bidders.split_at_mut(count);
        let need = total_need(denser);
        if need > room && count > 1 {
            bidders = denser;
            continue;
        }
        for bidder in denser {
            bidder.taken = (room / need).min(1.0);
            worth += bidder.taken * bidder.price;
        }
        room -= need;
        bidders = rest;
    }
    worth
}
