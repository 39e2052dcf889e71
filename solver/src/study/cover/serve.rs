//! From the sites that were chosen to each user's relay and power.

use super::candidates::Candidates;
use crate::math::lanes::refill;
use crate::problem::Problem;
use crate::problem::allocation::Status;
use crate::problem::cell::MOST_WORKING_BYTES;
use crate::problem::error::Error;
use crate::scheme::solver::Solver;
use crate::study::assign::answer::Assignment;
use crate::study::assign::cells::{Cells, members};
use crate::study::assign::guarantees::{Guarantees, floor_powers};
use crate::study::assign::{among, cells_of};

/// `assign` holds a problem of all users for each relay, and its steps grow as the cube of the relays.
/// Past this limit, or that on memory, the users stay where the cover put them.
const MOST_RELAYS_TO_IMPROVE: usize = 256;

/// `homes` has the place in `chosen` of each user whose floor a relay meets.
pub fn serve(
    solver: &mut Solver,
    candidates: &Candidates<'_>,
    chosen: &[usize],
    homes: Vec<Option<usize>>,
    progress: &dyn Fn(usize),
) -> Result<Assignment, Error> {
    if chosen.is_empty() {
        return with_no_relay(solver, candidates.problem(0)?, progress);
    } else if chosen.len() > MOST_RELAYS_TO_IMPROVE
        || chosen.len() * candidates.problem(0)?.cell.working_bytes() > MOST_WORKING_BYTES
    {
        return one_relay_at_a_time(solver, candidates, chosen, &homes);
    }
    let problems =
        chosen.iter().map(|&site| candidates.problem(site)).collect::<Result<Vec<_>, _>>()?;
    let cpu = solver.cpu().fork();
    let guarantees = Guarantees::new(&cpu, floor_powers(&cpu, &cells_of(&problems))?, homes)?;
    among(solver, &problems, Some(guarantees), progress)
}

/// `problem` is any site's.
fn with_no_relay(
    solver: &mut Solver,
    mut problem: Problem,
    progress: &dyn Fn(usize),
) -> Result<Assignment, Error> {
    problem.cell.budget = 0.0;
    let has_grants = problem.cell.scheduling.is_on();
    let users = problem.users();
    let mut found = among(solver, &[problem], None, progress)?;
    found.relays.clear();
    if !has_grants {
        refill(&mut found.allocation.status, users, Status::Direct);
    }
    Ok(found)
}

/// A user with no home goes to the relay whose weaker hop is the strongest. There is no gap.
fn one_relay_at_a_time(
    solver: &mut Solver,
    candidates: &Candidates<'_>,
    chosen: &[usize],
    homes: &[Option<usize>],
) -> Result<Assignment, Error> {
    let mut choice: Vec<usize> = homes.iter().map(|home| home.unwrap_or(0)).collect();
    let mut strongest = vec![0.0; homes.len()];
    for (relay, &site) in chosen.iter().enumerate() {
        solver.cpu().spend(homes.len(), 1)?;
        let cell = candidates.problem(site)?.cell;
        for user in (0..homes.len()).filter(|&user| homes[user].is_none()) {
            if cell.weaker_hop(user) > strongest[user] {
                strongest[user] = cell.weaker_hop(user);
                choice[user] = relay;
            }
        }
    }
    let mut spelt_as = candidates.problem(chosen[0])?;
    let mut found = Assignment::new(&spelt_as.cell);
    for (relay, users) in members(chosen.len(), &choice, 0..choice.len()).into_iter().enumerate() {
        let problem = candidates.problem(chosen[relay])?;
        found.add_relay(&problem.cell);
        found.serve(&mut Cells::new(solver, vec![&problem.cell], None), 0, relay, users)?;
        if !problem.given.budget.is_in_dbm() {
            spelt_as = problem;
        }
    }
    found.allocation.optimality_gap = None;
    found.complete(solver.cpu(), &spelt_as)?;
    Ok(found)
}
