//! Estimates what closing one site would lose, and what opening another would gain.

use super::plan::Plan;

/// The weight that a change of sites would newly serve, less what it would leave to wait.
#[derive(Clone, Copy)]
pub struct Swap {
    pub gain: i64,
    pub open: usize,
    pub close: Option<usize>,
}

pub struct Appraiser {
    /// Whether a user would find no room at another open site, if its own closed.
    is_stuck: Vec<bool>,
    /// The weight of such users at each open site.
    pub loss: Vec<u64>,
    /// By site. They are of use only within one appraisal.
    room: Vec<f64>,
    rescued: Vec<u64>,
    /// The users and seats that it has looked at.
    pub looks: usize,
}

impl Appraiser {
    pub fn new(users: usize, sites: usize) -> Self {
        Self {
            is_stuck: vec![false; users],
            loss: vec![0; sites],
            room: vec![0.0; sites],
            rescued: vec![0; sites],
            looks: 0,
        }
    }

    /// Sets each open site's `loss`.
    pub fn weigh_closings(&mut self, plan: &Plan<'_>, weights: &[u64]) {
        plan.open.iter().for_each(|&site| self.room[site] = plan.room[site]);
        let mut taken = Vec::new();
        for &site in &plan.open {
            self.loss[site] = 0;
            for &user in &plan.members[site] {
                let options = &plan.options[user];
                let refuge = options
                    .iter()
                    .find(|seat| seat.site != site && seat.need <= self.room[seat.site]);
                self.looks += 2 + options.len();
                self.is_stuck[user] = refuge.is_none();
                match refuge {
                    Some(seat) => {
                        self.room[seat.site] -= seat.need;
                        taken.push(seat.site);
                    }
                    None => self.loss[site] += weights[user],
                }
            }
            taken.drain(..).for_each(|other| self.room[other] = plan.room[other]);
        }
    }

    /// The best swap that opens `site` for `pivot`, and closes one of `closable` if that has any. The
    /// new site takes those who wait and then those who are stuck, each the cheapest first.
    pub fn best_swap(
        &mut self,
        plan: &Plan<'_>,
        weights: &[u64],
        pivot: usize,
        site: usize,
        closable: &[usize],
    ) -> Swap {
        let reach = plan.needs.at(site);
        self.looks += 2 * (reach.len() + closable.len());
        let of_pivot = reach.clone().find(|&(user, _)| user == pivot);
        let mut room = 1.0 - of_pivot.map_or(0.0, |(_, need)| need);
        let mut gain = weights[pivot];
        for (user, need) in reach.clone() {
            if need > room {
                break;
            } else if plan.seat[user].is_none() && user != pivot {
                room -= need;
                gain += weights[user];
            }
        }
        for &other in closable {
            self.room[other] = room;
            self.rescued[other] = 0;
        }
        for (user, need) in reach.take_while(|&(_, need)| need <= room) {
            if self.is_stuck[user]
                && let Some(seat) = plan.seat[user]
                && need <= self.room[seat.site]
            {
                self.room[seat.site] -= need;
                self.rescued[seat.site] += weights[user];
            }
        }
        let lost = |other: usize| self.loss[other] - self.rescued[other];
        let close = closable.iter().copied().min_by_key(|&other| lost(other));
        Swap { gain: gain as i64 - close.map_or(0, lost) as i64, open: site, close }
    }
}
