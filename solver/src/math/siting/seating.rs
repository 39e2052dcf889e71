//! Makes room at the open sites for the users who wait.
//!
//! A user takes another's seat, who takes a third's, and so on to a site that has room: an ejection chain.
//! Where no chain ends so, it may end by leaving a user of less weight to wait.

use super::plan::{Plan, Seat};

/// A user that moves into a seat.
#[derive(Clone, Copy)]
struct Move {
    user: usize,
    seat: Seat,
}

pub struct Seating {
    /// For each site that the chains have reached, the move into it.
    arrival: Vec<Option<Move>>,
    reached: Vec<usize>,
    /// The users that the chains would push out, in the order in which they were found.
    pushed: Vec<usize>,
    order: Vec<usize>,
    /// The users and seats that it has looked at.
    pub looks: usize,
}

impl Seating {
    pub fn new(sites: usize) -> Self {
        Self {
            arrival: vec![None; sites],
            reached: Vec::new(),
            pushed: Vec::new(),
            order: Vec::new(),
            looks: 0,
        }
    }

    /// Tries to seat those who wait, the heaviest first.
    pub fn seat_the_waiting(&mut self, plan: &mut Plan<'_>, weights: &[u64]) {
        // With more chains, one step's work could grow as the square of the users.
        const MOST_CHAINS: usize = 32;
        let mut order = std::mem::take(&mut self.order);
        order.clear();
        order.extend(plan.waiting.iter().filter(|&&user| !plan.options[user].is_empty()));
        order.sort_unstable_by_key(|&user| (!weights[user], plan.options[user][0].need.to_bits()));
        self.looks += plan.waiting.len() + 8 * order.len();
        order.retain(|&user| !plan.take_cheapest_seat(user));
        self.forget();
        let mut chains = 0;
        for &user in &order {
            // The sites that a failed search has reached stay marked, as in a search for a matching.
            if self.seat_by_a_chain(plan, weights, user) {
                self.forget();
                chains += 1;
            }
            if chains == MOST_CHAINS {
                break;
            }
        }
        self.order = order;
    }

    fn forget(&mut self) {
        self.reached.drain(..).for_each(|site| self.arrival[site] = None);
    }

    /// Searches breadth first, and returns whether the user has a seat.
    fn seat_by_a_chain(&mut self, plan: &mut Plan<'_>, weights: &[u64], first: usize) -> bool {
        self.pushed.clear();
        self.pushed.push(first);
        let mut next = 0;
        while let Some(&user) = self.pushed.get(next) {
            next += 1;
            self.looks += 1 + plan.options[user].len();
            for &seat in &plan.options[user] {
                if self.arrival[seat.site].is_some() {
                    continue;
                } else if plan.fits(seat) {
                    self.shift(plan, user, Some(seat));
                    return true;
                }
                self.arrival[seat.site] = Some(Move { user, seat });
                self.reached.push(seat.site);
                let lack = seat.need - plan.room[seat.site];
                let members = &plan.members[seat.site];
                self.looks += members.len();
                self.pushed.extend(members.iter().filter(|&&member| plan.need_of(member) >= lack));
            }
        }
        let lightest = self
            .pushed
            .iter()
            .copied()
            .min_by_key(|&user| (weights[user], !plan.need_of(user).to_bits()));
        let lighter = lightest.filter(|&user| weights[user] < weights[first]);
        lighter.inspect(|&user| self.shift(plan, user, None)).is_some()
    }

    /// Moves the last user of a chain, and then each one before it into the site that was left.
    fn shift(&self, plan: &mut Plan<'_>, mut user: usize, mut to: Option<Seat>) {
        loop {
            let left = plan.seat[user];
            plan.put(user, to);
            let Some(arrival) = left.and_then(|seat| self.arrival[seat.site]) else { return };
            user = arrival.user;
            to = Some(arrival.seat);
        }
    }

    /// Frees capacity: moves a user to a cheaper seat, if need be in exchange for another user's.
    pub fn economise(&mut self, plan: &mut Plan<'_>, user: usize) {
        let Some(here) = plan.seat[user] else { return };
        self.looks += 1;
        if plan.take_cheapest_seat(user) {
            return;
        }
        let mut most_saved = 0.0;
        let mut exchange = None;
        for &there in plan.options[user].iter().take_while(|seat| seat.need < here.need) {
            let lack = there.need - plan.room[there.site];
            for &other in
                plan.members[there.site].iter().filter(|&&other| plan.need_of(other) >= lack)
            {
                self.looks += plan.options[other].len();
                let back = plan.options[other].iter().find(|seat| seat.site == here.site);
                let Some(&back) = back else { continue };
                let saved = (here.need - there.need) + (plan.need_of(other) - back.need);
                if saved > most_saved && back.need <= plan.room[here.site] + here.need {
                    most_saved = saved;
                    exchange = Some((there, Move { user: other, seat: back }));
                }
            }
            self.looks += plan.members[there.site].len();
        }
        if let Some((there, back)) = exchange {
            plan.put(user, None);
            plan.put(back.user, Some(back.seat));
            plan.put(user, Some(there));
        }
    }

    /// Seats a user in place of several, if together they weigh less. A chain pushes out only one.
    pub fn seat_by_force(&mut self, plan: &mut Plan<'_>, weights: &[u64], user: usize) {
        let mut least = weights[user];
        let mut cheapest = None;
        for &seat in &plan.options[user] {
            self.list_who_must_go(plan, weights, seat);
            let lost = self.pushed.iter().map(|&member| weights[member]).sum();
            if lost < least {
                least = lost;
                cheapest = Some(seat);
            }
        }
        if let Some(seat) = cheapest {
            self.list_who_must_go(plan, weights, seat);
            self.pushed.iter().for_each(|&member| plan.put(member, None));
            plan.put(user, Some(seat));
        }
    }

    /// Sets `pushed` to the members with the least weight for their need, until `seat` would fit.
    fn list_who_must_go(&mut self, plan: &Plan<'_>, weights: &[u64], seat: Seat) {
        self.pushed.clone_from(&plan.members[seat.site]);
        self.looks += 8 * self.pushed.len();
        let density = |user: usize| weights[user] as f64 / plan.need_of(user);
        self.pushed.sort_unstable_by_key(|&user| density(user).to_bits());
        let mut room = plan.room[seat.site];
        self.pushed.retain(|&member| {
            let must_go = room < seat.need;
            room += if must_go { plan.need_of(member) } else { 0.0 };
            must_go
        });
    }
}
