//! First assignments: each user's strongest relay, and the softmax's shares made whole.

use super::prices::Market;
use crate::problem::cell::Cell;
use crate::scheme::demand::{Demand, FirstGrant};

/// A user goes to no relay that has less than this of its highest share.
const LEAST_SHARE: f64 = 0.02;
/// The prices are not known well enough to tell apart two grants whose appeals have this ratio.
const NEARLY: f64 = 0.9;

/// The relays that can serve a user, or else all.
pub fn candidates(demands: &[Demand<'_>], user: usize) -> impl Iterator<Item = usize> + Clone {
    let serves = move |&relay: &usize| demands[relay].limit[user] > 0.0;
    let any = (0..demands.len()).any(|relay| serves(&relay));
    (0..demands.len()).filter(move |relay| serves(relay) || !any)
}

fn first_highest(relays: impl Iterator<Item = usize>, merit: impl Fn(usize) -> f64) -> usize {
    let ranked = relays.map(|relay| (merit(relay), relay));
    ranked
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map_or(0, |(_, relay)| relay)
}

/// The two usual meanings of a relay's strength: its SNR from the user, and that of its weaker hop.
pub const STRENGTHS: [fn(&Cell, usize) -> f64; 2] =
    [|cell, user| cell.snr_sr[user], Cell::weaker_hop];

/// Users for whom several relays are equally strong are dealt out to them in turn, from the strongest
/// user down. Equal relays so get an even split.
pub fn strongest(demands: &[Demand<'_>], strength: fn(&Cell, usize) -> f64) -> Vec<usize> {
    let strength_at = |user: usize, relay: usize| strength(demands[relay].cell, user);
    let first = |user| first_highest(candidates(demands, user), |relay| strength_at(user, relay));
    let mut choice: Vec<usize> = (0..demands[0].cell.users).map(first).collect();
    let equals = |user: usize, relay: usize| {
        let highest = strength_at(user, relay);
        candidates(demands, user).filter(move |&other| strength_at(user, other) == highest)
    };
    let is_tied = |&user: &usize| equals(user, choice[user]).nth(1).is_some();
    let mut tied: Vec<usize> = (0..choice.len()).filter(is_tied).collect();
    tied.sort_by_key(|&user| {
        let cell = demands[choice[user]].cell;
        [cell.weight[user], strength(cell, user), cell.snr_sd[user]].map(|key| !key.to_bits())
    });
    let mut dealt = vec![0.0; demands.len()];
    for user in tied {
        choice[user] = first_highest(equals(user, choice[user]), |relay| -dealt[relay]);
        dealt[choice[user]] += 1.0;
    }
    choice
}

/// Sends each torn user to the relay that has so far got least of what the shares promised it. Sending
/// each to its best relay would put all that are torn between twins on the same one.
pub fn share_out(market: &Market<'_, '_>) -> Vec<usize> {
    let demands = &*market.demands;
    let users = market.demands[0].cell.users;
    let share = |user: usize, relay: usize| market.shares[relay][user];
    let spent = |user: usize, relay: usize| demands[relay].bids.spent[user];
    let likeliest = |user| first_highest(candidates(demands, user), |relay| share(user, relay));
    let mut choice: Vec<usize> = (0..users).map(likeliest).collect();
    let mut order: Vec<usize> = (0..users).collect();
    // The large users go first, and the small ones even out what those leave.
    order.sort_unstable_by_key(|&user| (!spent(user, choice[user]).to_bits(), user));
    let mut owed = vec![0.0; demands.len()];
    for user in order {
        owed.iter_mut()
            .enumerate()
            .for_each(|(relay, owed)| *owed += share(user, relay) * spent(user, relay));
        let least = LEAST_SHARE * share(user, choice[user]);
        let likely = candidates(demands, user).filter(|&relay| share(user, relay) >= least);
        choice[user] = first_highest(likely, |relay| {
            spent(user, relay) * (2.0 * owed[relay] - spent(user, relay))
        });
        owed[choice[user]] -= spent(user, choice[user]);
    }
    spread_the_idle(market, &mut choice);
    choice
}

/// Grants are bought whole, so at the best prices a crowd of equal users may all just decline theirs, and
/// leave the budgets unspent. Each such user goes where it comes nearest to buying, and among relays where
/// it comes about as near, to the one with the most power left.
fn spread_the_idle(market: &Market<'_, '_>, choice: &mut [usize]) {
    let demands = &*market.demands;
    let prices: Vec<f64> = (0..demands.len()).map(|relay| market.price(relay)).collect();
    let mut left: Vec<f64> = demands.iter().map(|demand| demand.budget).collect();
    let mut idle = Vec::new();
    for (user, &relay) in choice.iter().enumerate() {
        let spent = demands[relay].bids.spent[user];
        left[relay] -= spent / prices[relay];
        if spent == 0.0 {
            idle.extend(IdleUser::new(demands, &prices, user));
        }
    }
    idle.sort_by(|a, b| b.appeal.total_cmp(&a.appeal));
    for IdleUser { user, grants, .. } in idle {
        let left_after = |&(relay, power): &(usize, f64)| (left[relay] - power) * prices[relay];
        let roomiest = first_highest(0..grants.len(), |index| left_after(&grants[index]));
        let (relay, power) = grants[roomiest];
        choice[user] = relay;
        left[relay] -= power;
    }
}

struct IdleUser {
    user: usize,
    /// The most that any of its grants is worth, over its price.
    appeal: f64,
    /// The relays where one has nearly that appeal, with that grant's power.
    grants: Vec<(usize, f64)>,
}

impl IdleUser {
    fn new(demands: &[Demand<'_>], prices: &[f64], user: usize) -> Option<Self> {
        let offer = |relay: usize| Some((relay, demands[relay].first_grant(user)?));
        let offers: Vec<_> = (0..demands.len()).filter_map(offer).collect();
        let appeal_of = |(relay, grant): &(usize, FirstGrant)| grant.value_per_mw / prices[*relay];
        let appeal = offers.iter().map(appeal_of).reduce(f64::max)?;
        let near = offers.iter().filter(|offer| appeal_of(offer) >= NEARLY * appeal);
        Some(Self {
            user,
            appeal,
            grants: near.map(|&(relay, grant)| (relay, grant.power)).collect(),
        })
    }
}
