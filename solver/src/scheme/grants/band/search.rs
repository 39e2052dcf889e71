//! The search over a whole cell. Only a shortlist of its users is ever listed at once, which bounds the memory.
//!
//! Where there are more, the shortlist is searched, and then every user is priced at the prices found. That
//! bounds the whole cell, and the users of the highest surplus join the winners on the next shortlist.

use super::grant::{Grant, Prices};
use super::offers::Offers;
use super::pass::Pass;
use super::probe::PROBED_SHARE;
use super::tree::Tree;
use crate::math::cpu::Stopped;
use crate::scheme::grants::slot::Run;

/// The users on a shortlist, beyond those that can have a grant at once.
const CHALLENGERS: usize = 512;
const MOST_SHORTLISTS: usize = 12;
const IDLE_RUNNERS_UP: usize = 3;
/// For one user in a sort.
const USER_WORK: u64 = 40;

#[derive(Debug, Default)]
pub struct Search {
    /// The users that take part, with those on the shortlist first.
    users: Vec<usize>,
    least_sizes: Vec<usize>,
    /// By user, at the last prices.
    surplus: Vec<f64>,
    tree: Tree,
    pass: Pass,
    /// For a plan in an NR frame: each granted user's best width at the last prices, and those of a few idle users.
    pub runners_up: Vec<Run>,
}

impl Search {
    /// Improves each user's grant in `choice`, which must fit and serve the required users. Returns a bound
    /// on the value of any choice.
    pub fn improve(
        &mut self,
        offers: &mut Offers<'_>,
        choice: &mut [Grant],
    ) -> Result<f64, Stopped> {
        let market = offers.market;
        market.slot.cpu.spend(choice.len(), USER_WORK)?;
        self.users.clear();
        self.users.extend((0..choice.len()).filter(|&user| market.takes_part(user)));
        offers.market.capacity.grants = self.most_grants(offers);
        let length = offers.market.capacity.grants + CHALLENGERS;
        if self.users.len() <= length {
            return self.search_shortlist(offers, self.users.len(), choice);
        }
        self.surplus.clear();
        self.surplus.extend_from_slice(&market.slot.cell.weight);
        let mut bound = f64::INFINITY;
        for _ in 0..MOST_SHORTLISTS {
            market.slot.cpu.spend(choice.len(), USER_WORK)?;
            self.bring_to_the_front(length, |user| !choice[user].is_idle());
            let of_shortlist = self.search_shortlist(offers, length, choice)?;
            bound = bound.min(self.price_everyone(offers, self.tree.prices)?);
            let near_the_best = market.purpose.enough(self.tree.incumbent.value, true);
            // Below this, the shortlist lacked no user that would raise its bound.
            let near_the_shortlist = of_shortlist + market.purpose.tolerance(bound);
            if bound <= near_the_best.max(near_the_shortlist) {
                break;
            }
        }
        Ok(bound)
    }

    /// No more users can have a grant than fit into the band on their fewest subchannels.
    fn most_grants(&mut self, offers: &Offers<'_>) -> usize {
        let market = offers.market;
        self.least_sizes.clear();
        self.least_sizes.extend(self.users.iter().map(|&user| market.band.shares[user].least));
        self.least_sizes.sort_unstable();
        let mut total = 0;
        let fits = |&&size: &&usize| {
            total += size;
            total <= market.capacity.size
        };
        self.least_sizes.iter().take_while(fits).count().min(market.capacity.grants)
    }

    /// Puts the winners first, and then the users of the highest surplus, so many in all.
    fn bring_to_the_front(&mut self, count: usize, is_winner: impl Fn(usize) -> bool) {
        let surplus = &self.surplus;
        // Tied users may differ in kind, and are often listed by kind. Scattering them gets some of each.
        let scattered = |user: usize| user.reverse_bits();
        self.users.select_nth_unstable_by(count, |&a, &b| {
            let by_surplus = surplus[b].total_cmp(&surplus[a]);
            is_winner(b).cmp(&is_winner(a)).then(by_surplus).then(scattered(a).cmp(&scattered(b)))
        });
    }

    fn search_shortlist(
        &mut self,
        offers: &mut Offers<'_>,
        length: usize,
        choice: &mut [Grant],
    ) -> Result<f64, Stopped> {
        let shortlist = &self.users[..length];
        offers.list(shortlist)?;
        self.tree.incumbent.choice.clear();
        self.tree.incumbent.choice.extend(shortlist.iter().map(|&user| choice[user]));
        let bound = self.tree.search(offers)?;
        for (&user, &grant) in shortlist.iter().zip(&self.tree.incumbent.choice) {
            choice[user] = grant;
        }
        if offers.market.slot.frame.is_some() && offers.market.slot.sizes.is_none() {
            self.list_runners_up(offers, choice)?;
        }
        Ok(bound)
    }

    /// The price of power in the last search.
    pub fn power_price(&self) -> f64 {
        self.tree.prices.power
    }

    fn list_runners_up(
        &mut self,
        offers: &mut Offers<'_>,
        choice: &[Grant],
    ) -> Result<(), Stopped> {
        offers.lift_restrictions();
        self.pass.run(offers, self.tree.prices)?;
        let Self { runners_up, pass, users, .. } = self;
        runners_up.clear();
        // Until they are ranked, each holds its member's index.
        let has_a_point = |&member: &usize| pass.surplus[member].is_finite();
        runners_up.extend(
            (0..offers.members())
                .filter(has_a_point)
                .map(|member| Run::new(member, pass.size_of(offers, member))),
        );
        let is_idle = |run: &Run| choice[users[run.user]].is_idle();
        runners_up.sort_unstable_by(|a, b| {
            is_idle(a)
                .cmp(&is_idle(b))
                .then(pass.surplus[b.user].total_cmp(&pass.surplus[a.user]))
                .then(a.user.cmp(&b.user))
        });
        runners_up.truncate(runners_up.partition_point(|run| !is_idle(run)) + IDLE_RUNNERS_UP);
        runners_up.iter_mut().for_each(|run| run.user = users[run.user]);
        Ok(())
    }

    /// Sets each user's surplus, and returns the bound at these prices.
    fn price_everyone(&mut self, offers: &mut Offers<'_>, prices: Prices) -> Result<f64, Stopped> {
        let market = offers.market;
        let mut probed_share = 1.0;
        for users in self.users.chunks(CHALLENGERS) {
            offers.list(users)?;
            self.pass.run(offers, prices)?;
            for (member, &user) in users.iter().enumerate() {
                let offer = &offers.store.open[member];
                let known = self.pass.surplus[member];
                let bar = if offer.is_required { known } else { known.max(0.0) };
                probed_share = if offer.curved.is_empty() { probed_share } else { PROBED_SHARE };
                self.surplus[user] = offers.probe(member, prices, bar)?;
            }
        }
        self.bring_to_the_front(market.capacity.grants, |user| market.is_required(user));
        let surpluses: f64 =
            self.users[..market.capacity.grants].iter().map(|&user| self.surplus[user]).sum();
        Ok((prices.cost(market.capacity.size, market.capacity.power) + surpluses) / probed_share)
    }
}
