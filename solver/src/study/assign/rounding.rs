//! First assignments: each user's strongest relay, and the softmax's shares made whole.

use super::prices::Market;
use crate::problem::cell::Cell;
use crate::scheme::demand::Demand;

/// A user goes to no relay that has less than this of its highest share.
const LEAST_SHARE: f64 = 0.02;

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
pub const STRENGTHS: [fn(&Cell, usize) -> f64; 2] = [
    |cell, user| cell.snr_sr[user],
    |cell, user| cell.snr_sr[user].min(cell.budget * cell.snr_rd_per_mw[user]),
];

pub fn strongest(demands: &[Demand<'_>], strength: fn(&Cell, usize) -> f64) -> Vec<usize> {
    let of_user = |user| {
        first_highest(candidates(demands, user), |relay| strength(demands[relay].cell, user))
    };
    (0..demands[0].cell.users).map(of_user).collect()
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
    choice
}
