//! What each user needs of each site that can serve it.

/// Needs are whole multiples of this. Their sums are then exact, so a site's load does not drift
/// however often users come and go.
const GRAIN: f64 = f64::EPSILON;

/// One site's users, the cheapest first. There may be tens of millions of such pairs, so a need is kept
/// in single precision. It is rounded down, which keeps the bound true.
#[derive(Debug)]
pub struct Reach {
    needs: Box<[(u32, f32)]>,
    /// The most of them that fit together.
    seats: usize,
}

impl Reach {
    /// From the share of the site's capacity that each user needs. A user that needs none of it, or more
    /// than all, is left out.
    pub fn new(shares: impl Iterator<Item = f64>) -> Self {
        let within_reach = (0..).zip(shares).filter(|&(_, share)| share > 0.0 && share <= 1.0);
        let mut needs: Box<[(u32, f32)]> =
            within_reach.map(|(user, share)| (user, rounded_down(share))).collect();
        needs.sort_unstable_by_key(|&(user, need)| (need.to_bits(), user));
        let mut load = 0.0;
        let fitting = needs.iter().take_while(|&&(_, need)| {
            load += f64::from(need);
            load <= 1.0
        });
        Self { seats: fitting.count(), needs }
    }
}

fn rounded_down(share: f64) -> f32 {
    let in_grains = (share / GRAIN).floor().max(1.0) * GRAIN;
    let nearest = in_grains as f32;
    if f64::from(nearest) > in_grains { nearest.next_down() } else { nearest }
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
        let mut counts = vec![0; users];
        by_site
            .iter()
            .flat_map(|reach| &reach.needs)
            .for_each(|&(user, _)| counts[user as usize] += 1);
        let mut by_user: Vec<Vec<u16>> = counts.into_iter().map(Vec::with_capacity).collect();
        for (site, reach) in by_site.iter().enumerate() {
            reach.needs.iter().for_each(|&(user, _)| by_user[user as usize].push(site as u16));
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
        self.by_site[site].needs.iter().map(|&(user, need)| (user as usize, need.into()))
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
