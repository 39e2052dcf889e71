//! `subop`: constant-power water-filling, after Yu and Cioffi. It ignores the decode caps.

use super::solver::Solver;
use crate::model::problem::Problem;

pub fn allocate(solver: &mut Solver, problem: &Problem) {
    let mut served = solver.ranking.of(problem, 0..problem.users);
    while let [(best, _), .., (worst, _)] = served
        && worst - best >= problem.budget / served.len() as f64
    {
        served = &served[..served.len() - 1];
    }
    let power = &mut solver.allocation.power;
    power.fill(0.0);
    for &(_, user) in served {
        power[user] = problem.budget / served.len() as f64;
    }
}
