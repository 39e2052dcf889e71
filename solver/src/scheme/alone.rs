//! The power that each user's floor would need from a relay that served nobody else.

use super::floors::Needs;
use super::grants::{Grants, Slot, budget_with_tolerance};
use crate::channel::outage::Outage;
use crate::channel::rates::Rates;
use crate::channel::search::Search;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::lanes::refill;
use crate::math::siting::Reach;
use crate::problem::cell::Cell;

/// The powers for one relay's floors. Those of any users can be met together if they sum to at most `budget`.
#[derive(Clone, Debug, Default)]
pub struct FloorPowers {
    /// In mW. It is 0 where the direct link is enough, and infinite where the whole budget is not.
    pub power: Vec<f64>,
    /// With any tolerance that the solver allows itself.
    pub budget: f64,
}

impl FloorPowers {
    pub fn reach(&self) -> Reach {
        Reach::new(self.power.iter().map(|power| power / self.budget))
    }
}

/// The buffers for finding them.
#[derive(Default)]
pub struct Alone {
    rates: Rates,
    search: Search,
    outage: Outage,
    grants: Grants,
    scratch: Vec<f64>,
}

impl Alone {
    pub fn floor_powers(&mut self, cpu: &Cpu, cell: &Cell) -> Result<FloorPowers, Stopped> {
        let mut found = match cell.scheduling.get() {
            Some(scheduling) => {
                let slot = Slot::new(cpu, cell, scheduling);
                let power = self.grants.floor_powers(slot)?;
                FloorPowers { power, budget: budget_with_tolerance(cell) }
            }
            None => self.of_rates(cpu, cell)?,
        };
        for power in found.power.iter_mut().filter(|power| **power > found.budget) {
            *power = f64::INFINITY;
        }
        Ok(found)
    }

    fn of_rates(&mut self, cpu: &Cpu, cell: &Cell) -> Result<FloorPowers, Stopped> {
        let Self { rates, search, outage, scratch, .. } = self;
        search.reset(cell);
        rates.prepare(cpu, cell)?;
        rates.set_shares(cpu, cell, cell.duplex.given_shares());
        // Half the tolerance on a floor is used here, so that what fits here fits the solver too.
        let to_meet =
            |user| cell.min_rate_of(user) * Needs::share_to_meet(cell, user).midpoint(1.0);
        let floors: Vec<f64> = (0..cell.padded())
            .map(|user| if user < cell.users { to_meet(user) } else { 0.0 })
            .collect();
        let mut power = vec![0.0; cell.padded()];
        let mut needs = Needs { cpu, cell, rates, search, outage };
        needs.find(|user| Some(floors[user]), &mut power)?;
        if cell.leak.is_on() {
            refill(scratch, cell.padded(), 0.0);
            needs.mark_those_past_leaky_caps(&floors, &mut power, scratch)?;
        }
        power.truncate(cell.users);
        for (power, _) in
            power.iter_mut().zip(&cell.max_power).filter(|(power, most)| **power > **most)
        {
            *power = f64::INFINITY;
        }
        Ok(FloorPowers { power, budget: cell.budget })
    }
}
