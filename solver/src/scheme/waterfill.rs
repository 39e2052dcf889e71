//! `waterfill`: `P = max(level − 1/G, 0)` on the mean gains. It ignores the decode caps.

use super::ranking::{has_gain, inverse_gain};
use crate::math::cpu::{Cpu, Stopped};
use crate::math::water_filling::{Budget, WaterFilling};
use crate::problem::cell::Cell;

pub fn allocate(
    cell: &Cell,
    cpu: &Cpu,
    filling: &mut WaterFilling,
    power: &mut [f64],
) -> Result<(), Stopped> {
    filling.reset(cell.padded());
    for (user, upper) in filling.upper.iter_mut().enumerate() {
        *upper = if has_gain(cell, user) { cell.budget } else { 0.0 };
    }
    within_bounds(cell, cpu, filling, power).map(drop)
}

/// Water-fills up to the upper bounds. Returns the water level, or `None` if all are reached.
pub fn within_bounds(
    cell: &Cell,
    cpu: &Cpu,
    filling: &mut WaterFilling,
    power: &mut [f64],
) -> Result<Option<f64>, Stopped> {
    let open = (0..cell.users).filter(|&user| filling.upper[user] > 0.0);
    let best = open.map(|user| inverse_gain(cell, user)).reduce(f64::min).unwrap_or(0.0);
    // Levels count from the best user's, so that a small budget is not lost beside `1/G`.
    for (user, level) in filling.level[..cell.users].iter_mut().enumerate() {
        *level = inverse_gain(cell, user) - best;
    }
    Ok(filling.fill(cpu, Budget::exactly(cell.budget), power)?.map(|level| best + level))
}
