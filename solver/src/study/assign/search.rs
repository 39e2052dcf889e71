//! Improves an assignment by trying every way to move a few users.
//!
//! A user's *regret* at a relay is how far its surplus there is below its highest. No assignment can beat
//! the prices' bound less its users' regrets, and that cuts most branches. Where few users can
//! move at all they form one group, and the search proves its answer.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::cells::{Cells, members};
use super::prices::Market;
use super::rounding::candidates;
use crate::problem::error::Error;
use crate::problem::score::Utility;

/// An assignment that is this close to its bound, relative, is not improved.
const GOOD_ENOUGH: f64 = 1e-3;
/// So many users are searched as one group. More are searched in random groups of the second size.
const GROUPS: [usize; 2] = [9, 4];
/// The work that one group of all may take, which is enough for 9 users on 3 relays.
const WORK_FOR_A_PROOF: usize = 2_500_000;
/// That for random groups: so much, and so much more for each user at each relay.
const WORK_FOR_GROUPS: [usize; 2] = [500_000, 1000];
const BRANCH_WORK: usize = 15;
/// For solving one cell, and for each of its users.
const CELL_WORK: [usize; 2] = [500, 60];
/// For each user of a large cell with grants, or with floors on reliable rates. A small cell is not charged so, and keeps its proof.
const GRANT_USER_WORK: usize = 700;

/// Each user's relay, and each relay's summed utility with a bound on its best.
#[derive(Clone)]
pub struct Scored {
    pub choice: Vec<usize>,
    values: Vec<[f64; 2]>,
}

impl Scored {
    pub fn new(
        cells: &mut Cells<'_>,
        utility: Utility,
        counted: &[usize],
        choice: Vec<usize>,
    ) -> Result<Self, Error> {
        let members = members(cells.whole.len(), &choice, counted.iter().copied());
        let values =
            members.iter().enumerate().map(|(relay, users)| cells.value(relay, users, utility));
        Ok(Self { values: values.collect::<Result<_, _>>()?, choice })
    }

    pub fn value(&self) -> f64 {
        self.values.iter().map(|[value, _]| value).sum()
    }
}

/// A user that could be elsewhere in a better assignment: its regret at each such relay, least first.
struct Mover {
    user: usize,
    options: Vec<(f64, usize)>,
}

/// Improves `best`, and returns a bound on the summed utility of any assignment.
pub fn improve(
    cells: &mut Cells<'_>,
    market: &Market<'_, '_>,
    utility: Utility,
    counted: &[usize],
    best: &mut Scored,
) -> Result<f64, Error> {
    let is_good_enough = |best: &Scored| {
        utility.score(best.value()) >= utility.score(market.lowest_bound) * (1.0 - GOOD_ENOUGH)
    };
    let surplus = |user: usize, relay: usize| market.demands[relay].bids.surplus[user];
    let highest = |user: usize| {
        (0..market.demands.len()).map(|relay| surplus(user, relay)).fold(f64::MIN, f64::max)
    };
    let mover = |&user: &usize| {
        let most = highest(user);
        let regrets =
            candidates(market.demands, user).map(|relay| (most - surplus(user, relay), relay));
        let mut options: Vec<_> = regrets
            .filter(|&(regret, relay)| {
                relay == best.choice[user] || market.bound - regret > best.value()
            })
            .collect();
        options.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A user that no relay can serve has the same rate everywhere.
        (options.len() > 1 && market.demands[options[0].1].limit[user] > 0.0)
            .then_some(Mover { user, options })
    };
    if is_good_enough(best) && counted.len() > GROUPS[0] {
        return Ok(market.lowest_bound);
    }
    let mut movers: Vec<Mover> = counted.iter().filter_map(mover).collect();
    let is_whole = movers.len() <= GROUPS[0];
    let pairs = counted.len() * market.demands.len();
    let mut work_left =
        if is_whole { WORK_FOR_A_PROOF } else { WORK_FOR_GROUPS[0] + WORK_FOR_GROUPS[1] * pairs };
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    while work_left > 0 {
        let group =
            if is_whole { &movers[..] } else { movers.partial_shuffle(&mut rng, GROUPS[1]).0 };
        let others =
            counted.iter().copied().filter(|&user| group.iter().all(|mover| mover.user != user));
        let regret: f64 =
            others.clone().map(|user| highest(user) - surplus(user, best.choice[user])).sum();
        let mut search = GroupSearch::new(
            cells,
            utility,
            group,
            others,
            best,
            work_left.saturating_sub(CELL_WORK[0] + pairs),
        );
        search.branch(0, market.bound - regret)?;
        work_left = search.work_left;
        if is_whole && work_left > 0 {
            return Ok(search.highest_bound.min(market.lowest_bound));
        } else if is_good_enough(best) {
            break;
        }
    }
    Ok(market.lowest_bound)
}

/// A depth-first search over the relays of one group's users.
struct GroupSearch<'s, 'c> {
    cells: &'s mut Cells<'c>,
    utility: Utility,
    group: &'s [Mover],
    /// Each relay's users outside the group.
    others: Vec<Vec<usize>>,
    /// Each relay's users in it so far, one bit each.
    inside: Vec<usize>,
    /// The value of each relay with each set of those, once it is known.
    values: Vec<Option<[f64; 2]>>,
    best: &'s mut Scored,
    /// Of the assignments that were reached.
    highest_bound: f64,
    work_left: usize,
}

impl<'s, 'c> GroupSearch<'s, 'c> {
    fn new(
        cells: &'s mut Cells<'c>,
        utility: Utility,
        group: &'s [Mover],
        others: impl Iterator<Item = usize>,
        best: &'s mut Scored,
        work_left: usize,
    ) -> Self {
        let relays = cells.whole.len();
        let (mut values, others) =
            (vec![None; relays << group.len()], members(relays, &best.choice, others));
        for (relay, &value) in best.values.iter().enumerate() {
            let inside =
                group.iter().enumerate().filter(|(_, mover)| best.choice[mover.user] == relay);
            values[relay << group.len() | inside.map(|(bit, _)| 1 << bit).sum::<usize>()] =
                Some(value);
        }
        let highest_bound = best.values.iter().map(|[_, bound]| bound).sum();
        Self {
            cells,
            utility,
            group,
            others,
            inside: vec![0; relays],
            values,
            best,
            highest_bound,
            work_left,
        }
    }

    fn branch(&mut self, depth: usize, bound: f64) -> Result<(), Error> {
        let Some(mover) = self.group.get(depth) else { return self.try_assignment() };
        for &(regret, relay) in &mover.options {
            self.work_left = self.work_left.saturating_sub(BRANCH_WORK);
            if bound - regret <= self.best.value() || self.work_left == 0 {
                break;
            }
            self.inside[relay] ^= 1 << depth;
            self.branch(depth + 1, bound - regret)?;
            self.inside[relay] ^= 1 << depth;
        }
        Ok(())
    }

    fn try_assignment(&mut self) -> Result<(), Error> {
        self.work_left = self.work_left.saturating_sub(self.inside.len());
        let [mut value, mut bound] = [0.0; 2];
        for relay in 0..self.inside.len() {
            let of_relay = self.value_of(relay)?;
            value += of_relay[0];
            bound += of_relay[1];
        }
        self.highest_bound = self.highest_bound.max(bound);
        if value > self.best.value() {
            for relay in 0..self.inside.len() {
                self.best.values[relay] = self.value_of(relay)?;
                users_of(self.group, self.inside[relay])
                    .for_each(|user| self.best.choice[user] = relay);
            }
        }
        Ok(())
    }

    fn value_of(&mut self, relay: usize) -> Result<[f64; 2], Error> {
        let known = &mut self.values[relay << self.group.len() | self.inside[relay]];
        if let Some(value) = *known {
            return Ok(value);
        }
        let count = self.others[relay].len();
        let users = &mut self.others[relay];
        users.extend(users_of(self.group, self.inside[relay]));
        let cell = self.cells.whole[relay];
        let has_reliable_floors = cell.min_rate.is_on() && cell.outage_target.is_on();
        let is_costly = (cell.scheduling.is_on() || has_reliable_floors) && count > GROUPS[0];
        let each = if is_costly { GRANT_USER_WORK } else { CELL_WORK[1] };
        self.work_left = self.work_left.saturating_sub(CELL_WORK[0] + each * users.len());
        let value = self.cells.value(relay, users, self.utility)?;
        users.truncate(count);
        Ok(*known.insert(value))
    }
}

fn users_of(group: &[Mover], bits: usize) -> impl Iterator<Item = usize> {
    group
        .iter()
        .enumerate()
        .filter(move |(bit, _)| bits >> bit & 1 == 1)
        .map(|(_, mover)| mover.user)
}
