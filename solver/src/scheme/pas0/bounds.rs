//! Each user's least and most power, as far as they are known before any cap is.

use crate::channel::rates::Rates;
use crate::math::backend::dispatch;
use crate::math::cpu::Cpu;
use crate::math::lanes::{Isa, Lanes, trim, trim_mut};
use crate::math::water_filling::EXACT;
use crate::problem::cell::Cell;
use crate::scheme::floors::Floors;

#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    pub floor: &'a [f64],
    /// The upper bound apart from the cap. Where it is below the floor, the floor holds.
    pub limit: &'a [f64],
    /// The budget less the floors.
    pub spare: f64,
}

impl<'a> Bounds<'a> {
    pub fn new(
        cpu: &Cpu,
        cell: &Cell,
        rates: &Rates,
        floors: &'a Floors,
        limit: &'a mut Vec<f64>,
    ) -> Self {
        let count = cell.padded();
        let spare = (cell.budget - floors.total).max(0.0);
        limit.resize(count, 0.0);
        dispatch!(cpu.backend, isa => {
            let [headroom, floor, weight, max_power] =
                trim(count, [&rates.headroom, &floors.power, &cell.weight, &cell.max_power]);
            let [limit] = trim_mut(count, [&mut *limit]);
            // Twice the spare, so that a user who takes it all is not at a bound and still sets the
            // water level.
            let ample = isa.splat(2.0 * spare);
            for at in isa.steps(count) {
                let most = isa.load(max_power, at).min(isa.load(floor, at) + ample);
                let served = isa.load(headroom, at).above_zero() & isa.load(weight, at).above_zero();
                most.or_zero(served).store(limit, at);
            }
        });
        Self { floor: &floors.power, limit, spare }
    }
}

/// Where only one user has power, and it has the whole budget up to rounding, gives it exactly the
/// budget. With a second user nothing is changed, since even that remainder may be worth much to it.
pub fn snap_to_budget(budget: f64, upper: &[f64], power: &mut [f64]) {
    let mut served = power.iter_mut().zip(upper).filter(|(power, _)| **power > 0.0);
    if let (Some((power, upper)), None) = (served.next(), served.next())
        && *power >= budget * (1.0 - EXACT)
    {
        *power = upper.min(budget);
    }
}
