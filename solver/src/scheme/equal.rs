//! `equal`: the same power for every active user.

use crate::problem::Problem;

pub fn allocate(problem: &Problem, power: &mut [f64]) {
    let active = (0..problem.users).filter(|&user| problem.is_active(user));
    let share = problem.budget / active.count() as f64;
    for (user, power) in power.iter_mut().enumerate() {
        *power = if problem.is_active(user) { share } else { 0.0 };
    }
}
