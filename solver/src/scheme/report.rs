//! The parts of an answer that no scheme needs while it works.

use crate::channel::block::TOLERANCE;
use crate::choices::IfInfeasible;
use crate::math::backend::dispatch;
use crate::math::cpu::Cpu;
use crate::math::elementary::to_decibels;
use crate::math::lanes::{Isa, Lanes};
use crate::problem::allocation::Allocation;
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::given::Given;
use crate::problem::settings::{Duplex, Objective, TimeShares};

/// A user that is further below its floor, relative, is unmet.
pub const UNMET: f64 = 1e-6;

/// The users that are below their floors.
pub fn unmet(cell: &Cell, allocation: &Allocation) -> impl Iterator<Item = usize> {
    let floors = cell.min_rate.get().map_or(&[][..], |floors| &floors[..cell.users]);
    (0..floors.len())
        .filter(|&user| allocation.guaranteed_rate(user) < floors[user] * (1.0 - UNMET))
}

/// Completes a described allocation.
pub fn complete(cell: &Cell, shares: TimeShares, allocation: &mut Allocation) -> Result<(), Error> {
    // The last guard: a NaN anywhere reaches these sums.
    if !(allocation.sum_rate + allocation.power_spent).is_finite() {
        return Err(Error::Unproven);
    }
    let mut unmet = std::mem::take(&mut allocation.unmet);
    if let Some(unmet) = unmet.switch(cell.if_infeasible != IfInfeasible::Refuse) {
        unmet.clear();
        unmet.reserve(cell.users);
        unmet.extend(self::unmet(cell, allocation));
    }
    allocation.unmet = unmet;
    allocation.floors = cell.floors();

    allocation.throughput_bps = allocation.sum_rate * cell.bandwidth_hz;
    allocation.listen_share = (cell.duplex != Duplex::Full).then_some(shares.listen);
    allocation.bits_per_joule = match cell.objective {
        Objective::EnergyEfficiency { circuit_power } => {
            let watts = 1e-3 * allocation.power_drawn(circuit_power);
            Some(allocation.throughput_bps / watts)
        }
        Objective::Rate | Objective::LeastPower => None,
    };
    Ok(())
}

/// Adds the powers in dBm, the rates in bit/s and the blocks in bytes, where the caller used those units.
pub fn in_callers_units(cpu: &Cpu, cell: &Cell, given: &Given, allocation: &mut Allocation) {
    if given.lacks_bandwidth {
        allocation.throughput_bps = f64::NAN;
    }
    let Allocation { power, rate, power_dbm, rate_bps, block_bytes, .. } = allocation;
    if let Some(dbm) = power_dbm.switch(given.budget.is_in_dbm()) {
        dbm.resize(power.len(), 0.0);
        dispatch!(cpu.backend, isa => in_dbm(isa, power, dbm));
    }
    if let Some(bps) = rate_bps.switch(given.rates_in_bps) {
        bps.clear();
        bps.extend(rate.iter().map(|rate| rate * cell.bandwidth_hz));
    }
    let bytes = given.bytes.get().filter(|_| cell.scheduling.is_on());
    if let (Some(sizes), Some(bytes)) = (block_bytes.switch(bytes.is_some()), bytes) {
        // The slack lets a block that empties its buffer count in full.
        let size = |(rate, buffer): (&f64, &f64)| {
            let payload = rate * cell.bandwidth_hz * bytes.slot_seconds / 8.0;
            buffer.min(payload * (1.0 + TOLERANCE)) as usize
        };
        sizes.clear();
        sizes.extend(rate[..cell.users].iter().zip(&bytes.buffers).map(size));
    }
}

#[inline(always)]
fn in_dbm<I: Isa>(isa: I, power: &[f64], dbm: &mut [f64]) {
    for at in isa.steps(power.len()) {
        let power = isa.load(power, at);
        let decibels = to_decibels(power.at_least(1e-300));
        Lanes::select(power.above_zero(), decibels, isa.splat(f64::NEG_INFINITY)).store(dbm, at);
    }
}
