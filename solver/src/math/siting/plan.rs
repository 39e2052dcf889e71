//! Which sites are open, and who sits at each.

use super::needs::Needs;

/// The users keep so many options in all, or else so many each. Only a plan of hundreds of sites, each
/// within reach of thousands of users, has more.
const MOST_OPTIONS: usize = 1 << 20;
const FEWEST_OPTIONS: usize = 16;

/// A user's place at a site.
#[derive(Clone, Copy, Debug)]
pub struct Seat {
    pub site: usize,
    pub need: f64,
}

pub struct Plan<'a> {
    pub needs: &'a Needs,
    pub open: Vec<usize>,
    pub is_open: Vec<bool>,
    /// Each user's seats at the open sites, the cheapest first.
    pub options: Vec<Vec<Seat>>,
    pub seat: Vec<Option<Seat>>,
    pub members: Vec<Vec<usize>>,
    /// The share of each site's capacity that is free.
    pub room: Vec<f64>,
    /// The users within some site's reach that have no seat.
    pub waiting: Vec<usize>,
    pub served: usize,
    /// Each user's index among its site's members, or among those who wait.
    index: Vec<usize>,
}

impl<'a> Plan<'a> {
    /// With no site open.
    pub fn new(needs: &'a Needs) -> Self {
        let waiting: Vec<usize> = needs.within_reach().collect();
        let mut index = vec![0; needs.users()];
        waiting.iter().enumerate().for_each(|(at, &user)| index[user] = at);
        Self {
            needs,
            open: Vec::new(),
            is_open: vec![false; needs.sites()],
            options: vec![Vec::new(); needs.users()],
            seat: vec![None; needs.users()],
            members: vec![Vec::new(); needs.sites()],
            room: vec![1.0; needs.sites()],
            waiting,
            served: 0,
            index,
        }
    }

    pub fn open(&mut self, site: usize) {
        self.open.push(site);
        self.is_open[site] = true;
        let most = (MOST_OPTIONS / self.needs.users().max(1)).max(FEWEST_OPTIONS);
        for (user, need) in self.needs.at(site) {
            let options = &mut self.options[user];
            if options.len() == most {
                let is_taken =
                    self.seat[user].is_some_and(|seat| seat.site == options[most - 1].site);
                options.remove(most - 1 - usize::from(is_taken));
            }
            options.insert(options.partition_point(|seat| seat.need <= need), Seat { site, need });
        }
    }

    /// Its users then wait.
    pub fn close(&mut self, site: usize) {
        while let Some(&user) = self.members[site].last() {
            self.put(user, None);
        }
        self.open.retain(|&other| other != site);
        self.is_open[site] = false;
        for (user, _) in self.needs.at(site) {
            self.options[user].retain(|seat| seat.site != site);
        }
    }

    #[inline]
    pub fn fits(&self, seat: Seat) -> bool {
        seat.need <= self.room[seat.site]
    }

    /// What a user takes of its site.
    #[inline]
    pub fn need_of(&self, user: usize) -> f64 {
        self.seat[user].map_or(0.0, |seat| seat.need)
    }

    /// Moves a user to a seat that fits, or with none makes it wait.
    pub fn put(&mut self, user: usize, to: Option<Seat>) {
        let from = std::mem::replace(&mut self.seat[user], to);
        let at = self.index[user];
        let old = from.map_or(&mut self.waiting, |seat| &mut self.members[seat.site]);
        old.swap_remove(at);
        if let Some(&moved) = old.get(at) {
            self.index[moved] = at;
        }
        let new = to.map_or(&mut self.waiting, |seat| &mut self.members[seat.site]);
        self.index[user] = new.len();
        new.push(user);
        if let Some(Seat { site, need }) = from {
            self.room[site] += need;
            self.served -= 1;
        }
        if let Some(Seat { site, need }) = to {
            self.room[site] -= need;
            self.served += 1;
            debug_assert!(self.room[site] >= 0.0);
        }
    }

    /// Moves a user to the cheapest seat that fits, if that is cheaper than the one that it has.
    pub fn take_cheapest_seat(&mut self, user: usize) -> bool {
        let present = self.seat[user].map_or(f64::INFINITY, |seat| seat.need);
        let mut cheaper = self.options[user].iter().copied().take_while(|seat| seat.need < present);
        let found = cheaper.find(|&seat| self.fits(seat));
        if found.is_some() {
            self.put(user, found);
        }
        found.is_some()
    }

    /// The open sites that serve anyone.
    pub fn sites_in_use(&self) -> usize {
        self.open.iter().filter(|&&site| !self.members[site].is_empty()).count()
    }
}
