//! `equal`: the same power for everyone.

use super::solver::Solver;
use crate::model::problem::Problem;

pub fn allocate(solver: &mut Solver, problem: &Problem) {
    let (users, padding) = solver.allocation.power.split_at_mut(problem.users);
    users.fill(problem.budget / problem.users as f64);
    padding.fill(0.0);
}
