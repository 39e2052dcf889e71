//! `pas0` for mean rates: the optimum, for every objective and bound. With an MCS table, `scheme::grants` runs instead.
//!
//! The cell is separable and concave. So each user has a rising [`level`] function of its
//! power, and by the KKT conditions all users between their bounds are at one water level. The
//! fair objectives differ only in that function.
//!
//! [`newton`] finds the water level in a few passes, [`bisection`] takes over on the rare input
//! where that fails, and [`gaps`] proves the answer. [`dinkelbach`] goes on from the best sum rate to
//! the best energy efficiency.

mod bisection;
mod bounds;
mod certificate;
mod dinkelbach;
mod gaps;
mod level;
mod newton;
mod solving;
mod start;
#[cfg(test)]
mod tests;

use self::bisection::Bisection;
use self::bounds::{Bounds, snap_to_budget};
use self::certificate::Certificate;
use self::dinkelbach::Dinkelbach;
use self::gaps::gap_and_price;
use self::newton::Newton;
pub use self::solving::Solving;
use super::floors::Floors;
use crate::channel::describe::{Description, Reached};
use crate::math::cpu::Stopped;
use crate::math::water_filling::WaterFilling;
use crate::problem::allocation::Allocation;
use crate::problem::error::Error;
use crate::problem::settings::Objective;

/// The largest optimality gap that an answer for the sum rate may have.
const MAX_GAP: f64 = 1e-9;

#[derive(Debug, Default)]
pub struct Pas0 {
    limit: Vec<f64>,
    filling: WaterFilling,
    newton: Newton,
    bisection: Bisection,
    dinkelbach: Dinkelbach,
    tangent: Vec<f64>,
}

impl Pas0 {
    /// Finds the powers above these floors. Its proof needs the rates, so it describes them too.
    pub fn allocate(
        &mut self,
        solving: &mut Solving<'_>,
        floors: &Floors,
        description: &mut Description,
        allocation: &mut Allocation,
    ) -> Result<(), Error> {
        let Self { limit, filling, newton, bisection, dinkelbach, tangent } = self;
        let Solving { cpu, cell, .. } = *solving;
        let bounds = Bounds::new(cpu, cell, solving.rates, floors, limit);
        let circuit_power = match cell.objective {
            Objective::Rate => None,
            Objective::EnergyEfficiency { circuit_power } => Some(circuit_power),
            Objective::LeastPower => {
                allocation.power.copy_from_slice(bounds.floor);
                let reached = Reached { upper: bounds.limit, limit: bounds.limit };
                let floor = bounds.floor;
                description.describe(cpu, cell, solving.rates, floor, Some(reached), allocation)?;
                return Ok(());
            }
        };
        for safeguard in [false, true] {
            let power = &mut allocation.power;
            if safeguard {
                bisection.solve(solving, bounds, &mut filling.upper, power)?;
            } else if !newton.solve(cpu, cell, solving.rates, bounds, filling, power)? {
                continue;
            }
            snap_to_budget(cell.budget, &filling.upper, power);
            if let Some(circuit_power) = circuit_power {
                dinkelbach.solve(solving, circuit_power, bounds.floor, power)?;
            }
            if prove(solving, bounds, &filling.upper, description, tangent, allocation)? {
                return Ok(());
            }
        }
        Err(Error::Unproven)
    }
}

/// Describes the allocation, and tells whether it may be given. Only the sum rate is held to its gap,
/// since the other objectives can be flat to their last digit.
fn prove(
    Solving { cpu, cell, rates, .. }: &mut Solving<'_>,
    bounds: Bounds<'_>,
    upper: &[f64],
    description: &mut Description,
    tangent: &mut Vec<f64>,
    allocation: &mut Allocation,
) -> Result<bool, Stopped> {
    let reached = Reached { upper, limit: bounds.limit };
    description.describe(cpu, cell, rates, bounds.floor, Some(reached), allocation)?;
    let proof =
        Certificate { cpu, cell, rates, bounds, description, allocation, weight: &cell.weight };
    (allocation.optimality_gap, allocation.power_price) = gap_and_price(proof, tangent);
    Ok(match allocation.optimality_gap {
        Some(gap) if cell.maximises_sum_rate() => gap <= MAX_GAP,
        _ => allocation.power_spent.is_finite(),
    })
}
