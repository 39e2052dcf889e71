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
//! In an NR frame the floors are settled in true bytes, the rate is planned on unrounded sizes, and [`settling`] ends the work.
//!
//! **Error.** The search stops at a limit on its work, so no gap is promised. The bound that it returns is always true.

mod curve;
mod excess;
mod fit;
mod floor_lines;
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
mod settling;
mod tree;

use self::excess::Excess;
use self::grant::{Capacity, Grant};
use self::guarantees::Guarantees;
use self::market::Market;
use self::offers::{Offers, Store};
use self::purpose::Purpose;
use self::search::Search;
pub use self::settling::Tools;
use self::settling::{Plan, Settling};
use super::floors::{rate_to_meet, wants_rate};
use super::slot::{Granted, Run};
use crate::choices::IfInfeasible;
use crate::math::lanes::refill;
use crate::problem::error::Error;
use crate::problem::mcs::Band;
use crate::problem::settings::Objective;

#[derive(Debug, Default)]
pub struct Sharing {
    /// Each user's subchannels and power.
    choice: Vec<Grant>,
    /// Those that meet the floors, before the rate is raised.
    for_floors: Vec<Grant>,
    /// By user, the rate that meets a floor that is kept.
    floors: Vec<f64>,
    settling: Settling,
    /// Whether each user has a floor that is kept.
    kept: Vec<bool>,
    store: Store,
    guarantees: Guarantees,
    search: Search,
}

impl Sharing {
    /// Sets the grants of `tools`, and returns a bound on the weighted sum rate.
    pub fn solve(&mut self, band: &Band, budget: f64, tools: &mut Tools<'_>) -> Result<f64, Error> {
        let Self { choice, for_floors, floors, kept, store, guarantees, search, settling } = self;
        let Tools { slot, ref mut senders, .. } = *tools;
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
        for_floors.clone_from(choice);
        let for_rate = Market { slot: slot.unrounded(), kept, purpose: Purpose::Rate, ..market };
        let bound = match is_frugal {
            true => f64::INFINITY,
            false => search.improve(&mut Offers::new(for_rate, senders, store), choice)?,
        };
        if is_frugal || slot.frame.is_none() {
            let granted = choice.iter().enumerate().filter(|(_, grant)| !grant.is_idle());
            tools.granted.clear();
            tools.granted.extend(granted.map(|(user, grant)| Granted {
                run: Run::new(user, grant.size),
                rate: if wants_rate(cell, user) {
                    grant.value / cell.weight[user]
                } else {
                    cell.min_rate_of(user)
                },
                power: grant.power,
            }));
            return Ok(bound);
        }
        floors.clear();
        floors.extend(
            kept.iter()
                .enumerate()
                .map(|(user, &is_kept)| if is_kept { rate_to_meet(cell, user) } else { 0.0 }),
        );
        let (runners_up, power_price) = (&search.runners_up, search.power_price());
        settling.settle(
            band,
            &Plan { choice, for_floors, runners_up, floors, power_price, capacity },
            tools,
        )?;
        Ok(Excess::of(slot).added_to(bound, slot, band.most_grants.min(band.total)))
    }
}
