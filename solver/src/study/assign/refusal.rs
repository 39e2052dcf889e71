//! The errors for floors that no assignment meets, where they may not be dropped.

use crate::problem::Problem;
use crate::problem::cell::Cell;
use crate::problem::error::{Error, Shortfall};
use crate::scheme::alone::FloorPowers;
use crate::scheme::solver::Solver;

/// Fails with the users that no relay could serve alone, each with the most that any relay gives it.
pub fn check_each_alone(
    solver: &mut Solver,
    problems: &[Problem],
    powers: &[FloorPowers],
) -> Result<(), Error> {
    let Problem { cell, given, .. } = &problems[0];
    let mut alone = Cell::default();
    let mut shortfalls = Vec::new();
    for user in (0..cell.users).filter(|&user| powers.iter().all(|at| at.power[user].is_infinite()))
    {
        let mut max_rate = 0.0;
        for problem in problems {
            alone.select(&problem.cell, &[user]);
            max_rate = most_rate(solver, &mut alone)?.max(max_rate);
        }
        shortfalls.push(Shortfall::new(user, max_rate));
    }
    if shortfalls.is_empty() {
        return Ok(());
    }
    Err(given.phrase(Error::out_of_reach(shortfalls), cell.budget))
}

/// The highest floor that the only user of a cell could have.
fn most_rate(solver: &mut Solver, alone: &mut Cell) -> Result<f64, Error> {
    alone.min_rate.switch(false);
    alone.weight[0] = 1.0;
    let best = match alone.outage_target_of(0) {
        // A reliable rate goes on rising past the power at which the mean rate stops.
        Some(_) => solver.evaluate_cell(alone, &[alone.budget.min(alone.max_power[0])])?,
        None => solver.solve_cell(alone)?,
    };
    Ok(best.guaranteed_rate(0))
}

/// Fails if any floor is `unmet`.
pub fn check_all_together(cell: &Cell, unmet: usize) -> Result<(), Error> {
    let floors = cell.floors();
    if unmet == 0 {
        Ok(())
    } else {
        Err(Error::NoAssignment { floors, floors_met: floors - unmet })
    }
}
