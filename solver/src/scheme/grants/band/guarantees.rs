//! Which floors a shared band keeps, and the grants of the least power that meet them.

use super::grant::{Capacity, Grant};
use super::offers::Offers;
use super::programme::Programme;
use super::purpose::Purpose;
use super::search::Search;
use crate::choices::WIDEST_BAND;
use crate::math::cpu::Stopped;
use crate::problem::error::{Error, Shortfall};
use crate::problem::frame::MOST_PRBS;
use crate::problem::settings::Objective;

/// Up to so many floors, `drop` meets exactly as many as can be met.
const MOST_FLOORS_FOR_A_PROOF: usize = 32;

#[derive(Debug, Default)]
pub struct Guarantees {
    programme: Programme,
    /// The users whose floors are out of reach.
    hopeless: Vec<usize>,
}

/// The floors that are within reach, each on its fewest subchannels.
#[derive(Clone, Copy, Default)]
struct Needs {
    grants: usize,
    size: usize,
}

impl Guarantees {
    /// Meets every floor, or says what would.
    pub fn meet_all(&mut self, offers: &mut Offers<'_>, choice: &mut [Grant]) -> Result<(), Error> {
        let capacity = offers.market.capacity;
        let grants_required = offers.market.kept.iter().filter(|&&kept| kept).count();
        if grants_required > capacity.grants {
            return Err(Error::TooFewGrants { grants_required });
        }
        offers.market.capacity.power = f64::MAX;
        let needs = self.survey(offers)?;
        if !self.hopeless.is_empty() {
            return Err(self.out_of_reach(offers)?);
        } else if needs.size > capacity.size {
            return Err(Error::TooFewSubchannels { subchannels_required: needs.size });
        }
        self.programme.solve(offers.market.slot.cpu, capacity.size, 0)?;
        let required = self.programme.least_power(0);
        if required > capacity.power {
            return Err(Error::budget_too_small(required));
        }
        self.programme.write_choice(0, choice);
        Ok(())
    }

    /// Meets as many floors as it can.
    pub fn meet_most(
        &mut self,
        offers: &mut Offers<'_>,
        search: &mut Search,
        choice: &mut [Grant],
    ) -> Result<(), Stopped> {
        let market = offers.market;
        let Capacity { size: band, power: budget, grants } = market.capacity;
        let cpu = market.slot.cpu;
        let cell = market.slot.cell;
        let needs = self.survey(offers)?;
        if needs.grants <= grants && needs.size <= band {
            self.programme.solve(cpu, band, 0)?;
            if self.programme.least_power(0) <= budget {
                self.programme.write_choice(0, choice);
                return Ok(());
            }
        }

        let total_weight =
            (0..cell.users).filter(|&user| market.kept[user]).map(|user| cell.weight[user]).sum();
        let is_frugal = cell.objective == Objective::LeastPower;
        let purpose =
            if is_frugal { Purpose::CheapestFloors } else { Purpose::HeaviestFloors(total_weight) };
        offers.market.purpose = purpose;
        let bound = search.improve(offers, choice)?;
        let met = choice.iter().filter(|grant| !grant.is_idle()).count();
        let is_proven = bound <= purpose.below_one_more_floor(Grant::total(choice).value);
        if needs.grants <= MOST_FLOORS_FOR_A_PROOF && (is_frugal || !is_proven) {
            // The programme knows no weights, so with as many floors it wins only on the power.
            let dropped = needs.grants - met;
            let rivals = needs.grants.saturating_sub(grants)..dropped + usize::from(is_frugal);
            self.programme.solve(cpu, band, dropped.max(1))?;
            if let Some(fewest) =
                rivals.into_iter().find(|&dropped| self.programme.least_power(dropped) <= budget)
            {
                self.programme.write_choice(fewest, choice);
            }
        }
        Ok(())
    }

    /// Finds the floors that are out of reach, and gives the others to the programme unless they are far too many.
    fn survey(&mut self, offers: &mut Offers<'_>) -> Result<Needs, Stopped> {
        let market = offers.market;
        let mut needs = Needs::default();
        self.programme.clear();
        self.hopeless.clear();
        for user in (0..market.kept.len()).filter(|&user| market.kept[user]) {
            offers.list(&[user])?;
            let lines = &offers.store.lines;
            let Some(size) = lines.iter().map(|line| line.first).min() else {
                self.hopeless.push(user);
                continue;
            };
            needs.grants += 1;
            needs.size += size;
            if needs.size <= market.capacity.size || needs.grants <= MOST_FLOORS_FOR_A_PROOF {
                self.programme.add(user, lines);
            }
        }
        Ok(needs)
    }

    /// The most that each hopeless user can get, and the band that would meet every floor.
    fn out_of_reach(&mut self, offers: &mut Offers<'_>) -> Result<Error, Stopped> {
        let band = offers.market.capacity.size;
        let mut shortfalls = Vec::new();
        offers.market.purpose = Purpose::Reach;
        for &user in &self.hopeless {
            shortfalls.push(Shortfall::new(user, offers.highest_rate(user, band)?));
        }
        offers.market.purpose = Purpose::Floors;
        let widest = if offers.market.slot.sizes.is_some() { MOST_PRBS } else { WIDEST_BAND };
        offers.market.capacity.size = widest;
        let needs = self.survey(offers)?;
        let would_do = self.hopeless.is_empty() && needs.size <= widest;
        Ok(Error::RateOutOfReach {
            of_every_place: None,
            shortfalls,
            subchannels_required: would_do.then_some(needs.size),
        })
    }
}
