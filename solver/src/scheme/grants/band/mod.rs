//! Sharing out the subchannels with the power: a knapsack with limits on the band, the budget and the grants.
//!
//! **Method.** [`guarantees`] settles which floors are kept, and meets them with the least power. From
//! there the [`search`] raises the weighted rate by branch and bound, on a price for a subchannel and one for
//! power. A grant's *surplus* is its value less what it costs at those prices. The steps are:
//!
//! 1. [`listing`] gives each user a [`mod@line`] for each block. [`offers`] and [`seed`] put [`points`] on each.
//! 2. A [`pass`] gives each user its point of the highest surplus, and a [`probe`] looks between the points.
//! 3. The [`relaxation`] alternates passes with their best [`mixture`], which sets the next prices.
//! 4. [`rounding`] makes one choice of that mixture, with the best [`fit`] for the last users.
//! 5. The [`tree`] picks a user that the mixture splits, divides its grants in two, and searches each half.
//!
//! **Error.** The search stops at a limit on its work, so no gap is promised. The bound that it returns is always true.

mod curve;
mod fit;
mod grant;
mod guarantees;
mod incumbent;
mod line;
mod listing;
mod market;
mod mixture;
mod offers;
mod pass;
mod points;
mod probe;
mod programme;
mod purpose;
mod relaxation;
mod rounding;
mod search;
mod seed;
mod tree;

use self::grant::{Capacity, Grant};
use self::guarantees::Guarantees;
use self::market::Market;
use self::offers::{Offers, Store};
use self::purpose::Purpose;
use self::search::Search;
use super::sender::{Senders, Slot};
use crate::choices::IfInfeasible;
use crate::math::lanes::refill;
use crate::problem::error::Error;
use crate::problem::mcs::Band;
use crate::problem::settings::Objective;

#[derive(Debug, Default)]
pub struct Sharing {
    /// Each user's subchannels and power.
    pub choice: Vec<Grant>,
    /// Whether each user has a floor that is kept.
    kept: Vec<bool>,
    store: Store,
    guarantees: Guarantees,
    search: Search,
}

impl Sharing {
    /// Sets `choice`, and returns a bound on the weighted sum rate.
    pub fn solve(
        &mut self,
        slot: Slot<'_>,
        band: &Band,
        senders: &mut Senders,
        budget: f64,
    ) -> Result<f64, Error> {
        let Self { choice, kept, store, guarantees, search } = self;
        let cell = slot.cell;
        let capacity = Capacity { size: band.total, power: budget, grants: band.most_grants };
        let market = Market { slot, band, kept: &[], purpose: Purpose::Floors, capacity };
        let is_frugal = cell.objective == Objective::LeastPower;
        refill(choice, cell.users, Grant::default());
        kept.clear();
        kept.extend((0..cell.users).map(|user| cell.min_rate_of(user) > 0.0));
        if cell.min_rate.is_on() && cell.if_infeasible != IfInfeasible::Refuse {
            guarantees.meet_most(
                &mut Offers::new(Market { kept, ..market }, senders, store),
                search,
                choice,
            )?;
            kept.clear();
            kept.extend(choice.iter().map(|grant| !grant.is_idle()));
        }
        if cell.min_rate.is_on() && (cell.if_infeasible == IfInfeasible::Refuse || is_frugal) {
            guarantees
                .meet_all(&mut Offers::new(Market { kept, ..market }, senders, store), choice)?;
        }
        if is_frugal {
            return Ok(f64::INFINITY);
        }
        let for_rate = Market { kept, purpose: Purpose::Rate, ..market };
        Ok(search.improve(&mut Offers::new(for_rate, senders, store), choice)?)
    }
}
