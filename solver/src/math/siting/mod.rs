//! The fewest sites that serve the most users, where each user takes a share of one site's capacity.
//!
//! That is single-source capacitated facility location with equal costs. A user *sits* at the site that serves
//! it, and *waits* if none does. A [`plan`] says who sits where, and [`seating`] makes room for those who wait.
//! The [`search`] keeps the number of sites fixed, and [`swap`]s one at a time. A [`bound`] on that number
//! tells it when to stop.
//!
//! **Error.** The search is a heuristic with a fixed seed and a limit on its work. The bound always holds.

mod bound;
mod needs;
mod plan;
mod search;
mod seating;
mod swap;
mod worth;

use self::bound::sites_at_least;
pub use self::needs::{Needs, Reach};
use self::search::{Found, Search};
use super::cpu::{Cpu, Stopped};

/// The steps that [`fewest_sites`] tells its progress of.
pub const STEPS: usize = 4;
/// As a share of a full one.
const SHORT_SEARCH: f64 = 0.05;

pub struct Siting {
    /// Each user's site, or `None` for one that is not served.
    pub site_of: Vec<Option<usize>>,
    /// No fewer sites serve as many users.
    pub sites_at_least: usize,
}

/// Each user's site, for as many users as can be served with every site open.
pub fn serve_most(cpu: &Cpu, needs: &Needs) -> Result<Vec<Option<usize>>, Stopped> {
    let mut search = Search::with_all_open(cpu, needs)?;
    search.serve_more(needs.sites(), needs.most_served())?;
    Ok(search.best.site_of)
}

/// Serves as many users as `most_sites` can, from as few sites as will do.
pub fn fewest_sites(
    cpu: &Cpu,
    needs: &Needs,
    most_sites: usize,
    progress: &dyn Fn(usize),
) -> Result<Siting, Stopped> {
    let mut search = Search::greedy(cpu, needs, most_sites)?;
    progress(1);
    search.serve_more(most_sites, needs.most_served())?;
    progress(2);
    let bound = |best: &Found| sites_at_least(cpu, needs, best.served, best.sites);
    // The bound aims at the count that is known, so a short search comes first.
    search.use_fewer(0, SHORT_SEARCH)?;
    let served = search.best.served;
    let mut fewest = bound(&search.best)?;
    progress(3);
    search.use_fewer(fewest, 1.0)?;
    if search.best.served > served {
        fewest = fewest.max(bound(&search.best)?);
    }
    progress(4);
    Ok(Siting { site_of: search.best.site_of, sites_at_least: fewest })
}
