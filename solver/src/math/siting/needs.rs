//! What each user needs of each site that can serve it.

/// Needs are whole multiples of this. Their sums are then exact, so a site's load does not drift
/// however often users come and go.
const GRAIN: f64 = f64::EPSILON;

/// One site's users, the cheapest first. Two arrays take a quarter less memory than one of pairs.
#[derive(Debug)]
pub struct Reach {
    users: Box<[u32]>,
    needs: Box<[f64]>,
    /// The most of them that fit together.
    seats: usize,
}

impl Reach {
    /// From the share of the site's capacity that each user needs. A user that needs none of it, or more
    /// than all, is left out.
    pub fn new(shares: impl Iterator<Item = f64>) -> Self {
        let within_reach = (0..).zip(shares).filter(|&(_, share)| share > 0.0 && share <= 1.0);
        let in_grains = |share: f64| (share / GRAIN).floor().max(1.0) * GRAIN;
        let mut listed: Vec<(u32, f64)> =
            within_reach.map(|(user, share)| (user, in_grains(share))).collect();
        listed.sort_unstable_by_key(|&(user, need)| (need.to_bits(), user));
        let mut load = 0.0;
        let fitting = listed.iter().take_while(|(_, need)| {
            load += need;
            load <= 1.0
        });
        Self {
            seats: fitting.count(),
            users: listed.iter().map(|&(user, _)| user).collect(),
            needs: listed.iter().map(|&(_, need)| need).collect(),
        }
    }
}

#[derive(Debug)]
pub struct Needs {
    by_site: Vec<Reach>,
    by_user: Vec<Vec<u16>>,
    pairs: usize,
}

impl Needs {
    /// There may be at most 65,536 sites.
    pub fn new(users: usize, by_site: Vec<Reach>) -> Self {
        assert!(by_site.len() <= 1 << u16::BITS);
        let mut by_user = vec![Vec::new(); users];
        for (site, reach) in by_site.iter().enumerate() {
            reach.users.iter().for_each(|&user| by_user[user as usize].push(site as u16));
        }
        Self { pairs: by_user.iter().map(Vec::len).sum(), by_site, by_user }
    }

    pub fn users(&self) -> usize {
        self.by_user.len()
    }

    pub fn sites(&self) -> usize {
        self.by_site.len()
    }

    /// How many pairs of a user and a site there are within reach.
    pub fn pairs(&self) -> usize {
        self.pairs
    }

    /// The users that a site can serve and their needs, the cheapest first.
    #[inline]
    pub fn at(&self, site: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        let Reach { users, needs, .. } = &self.by_site[site];
        users.iter().zip(needs).map(|(&user, &need)| (user as usize, need))
    }

    /// The most users that a site can serve together.
    pub fn seats(&self, site: usize) -> usize {
        self.by_site[site].seats
    }

    pub fn sites_of(&self, user: usize) -> &[u16] {
        &self.by_user[user]
    }

    /// The users that some site can serve.
    pub fn within_reach(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.users()).filter(|&user| !self.by_user[user].is_empty())
    }

    /// No plan serves more users.
    pub fn most_served(&self) -> usize {
        self.within_reach().count().min(self.by_site.iter().map(|reach| reach.seats).sum())
    }
}
