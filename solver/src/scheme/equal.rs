//! `equal`: the same power for every active user.

use crate::problem::cell::Cell;

pub fn allocate(cell: &Cell, power: &mut [f64]) {
    let active = (0..cell.users).filter(|&user| cell.is_active(user));
    let share = cell.budget / active.count() as f64;
    for (user, power) in power.iter_mut().enumerate() {
        *power = if cell.is_active(user) { share } else { 0.0 };
    }
}
