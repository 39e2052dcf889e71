//! Several relays: which one each user goes through, and with how much of its power.
//!
//! Each relay has one [`Problem`] of all users. [`prices`] for the relays' power bound the optimum,
//! [`rounding`] makes an assignment from them, and [`search`] improves it. Each relay's cell is then
//! solved as it would be alone. Where there are floors, [`guarantees`] first settles which are kept.

pub mod answer;
pub(super) mod cells;
mod choose;
pub(super) mod district;
pub(super) mod guarantees;
mod prices;
mod refusal;
mod rounding;
mod search;

use self::answer::Assignment;
use self::cells::Cells;
use self::choose::choose;
use self::guarantees::{Guarantees, floor_powers};
use self::prices::TEMPERATURES;
use crate::choices::IfInfeasible;
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::relay::{Overlay, Relay};
use crate::problem::Problem;
use crate::problem::allocation::Status;
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::scheme::demand::Demand;
use crate::scheme::report;
use crate::scheme::solver::Solver;

/// The steps that progress is told of: the cells, the demands, each temperature, and the search.
pub(super) const STEPS: usize = 3 + TEMPERATURES.len();

/// Gives each user at most one of `relays`, and splits each relay's power. A relay's cell is `request`
/// with that relay's fields laid over it. It meets as many floors as it can, and maximises the objective
/// above those.
///
/// `progress` is told the steps that are done, and how many there are. The solver's cancel flag stops
/// the search; its work limit bounds only the cells' own solves.
///
/// ```
/// use relay_power::Link::{RelayDestination, SourceDestination, SourceRelay};
/// use relay_power::{Power, Problem, Relay, Solver, User, assign};
///
/// let snr_db = |link, snr| User::new().snr_db(link, snr);
/// let mut request = Problem::builder(Power::Dbm(24.0));
/// request.defaults(snr_db(RelayDestination, 20.0));
/// request.user(snr_db(SourceDestination, -5.0)).user(snr_db(SourceDestination, 0.0));
/// let relays = [
///     Relay::new().user(snr_db(SourceRelay, 25.0)).user(snr_db(SourceRelay, 24.0)),
///     Relay::new().user(snr_db(SourceRelay, 10.0)).user(snr_db(SourceRelay, 23.0)),
/// ];
/// let found = assign(&mut Solver::new(), &request, &relays, |_, _| {})?;
/// assert_eq!(found.relay_index, [Some(0), Some(1)]);
/// # Ok::<(), relay_power::Error>(())
/// ```
///
/// # Errors
/// Those of [`ProblemBuilder::build`]. [`Error::Invalid`] also refuses floors that are to be scaled, max-min
/// fairness, an `optimal` listening share, `total_subchannels`, and any objective or scheme but the default.
/// Unless floors may be dropped, [`Error::RateOutOfReach`] has those that no relay could meet alone, and
/// [`Error::NoAssignment`] says that the others did not fit together.
pub fn assign(
    solver: &mut Solver,
    request: &ProblemBuilder,
    relays: &[Relay],
    progress: impl Fn(usize, usize),
) -> Result<Assignment, Error> {
    let relays: Vec<Overlay<'_>> = relays.iter().map(Overlay::from).collect();
    assign_among(solver, request, &relays, &progress)
}

pub(crate) fn assign_among(
    solver: &mut Solver,
    request: &ProblemBuilder,
    relays: &[Overlay<'_>],
    progress: &dyn Fn(usize, usize),
) -> Result<Assignment, Error> {
    let (problems, warnings) = district::build(request, relays)?;
    let cell = &problems[0].cell;
    let refuses = cell.min_rate.is_on() && cell.if_infeasible == IfInfeasible::Refuse;
    let mut guarantees = None;
    if cell.min_rate.is_on() {
        let cpu = solver.cpu().fork();
        let powers = floor_powers(&cpu, &cells_of(&problems))?;
        if refuses {
            refusal::check_each_alone(solver, &problems, &powers)?;
        }
        guarantees = Some(Guarantees::of_most(&cpu, powers)?);
    }
    let mut found = among(solver, &problems, guarantees, &|done| progress(done, STEPS))?;
    if refuses {
        refusal::check_all_together(cell, report::unmet(cell, &found.allocation).count())?;
    }
    for (assigned, relay) in found.relays.iter_mut().zip(relays) {
        assigned.id = relay.id.cloned();
    }
    found.warnings = warnings;
    Ok(found)
}

pub(super) fn cells_of(problems: &[Problem]) -> Vec<&Cell> {
    problems.iter().map(|problem| &problem.cell).collect()
}

/// The assignment among relays that each have one of `problems`, with no ids and no warnings.
pub(super) fn among(
    solver: &mut Solver,
    problems: &[Problem],
    mut guarantees: Option<Guarantees>,
    progress: &dyn Fn(usize),
) -> Result<Assignment, Error> {
    progress(1);
    let whole = cells_of(problems);
    let users = whole[0].users;
    let relays_per_user = problems.len() as f64 / users.max(1) as f64;
    let cpu = solver.cpu().fork();
    let demand = |(relay, cell)| {
        let floors = guarantees.as_ref().map_or(&[][..], |kept| kept.powers_at(relay));
        Demand::new(&cpu, cell, relays_per_user, floors)
    };
    let demands = whole.iter().copied().enumerate().map(demand).collect::<Result<Vec<_>, _>>()?;
    let any_has_budget = whole.iter().any(|cell| cell.budget > 0.0);
    let could_help = |user| {
        demands
            .iter()
            .any(|demand| demand.could_help(user) && (demand.budget > 0.0 || !any_has_budget))
    };
    let unserved: Vec<Status> = (0..users)
        .map(|user| if could_help(user) { Status::Idle } else { Status::Direct })
        .collect();
    let serves = |(_, demand): &(usize, Demand<'_>)| demand.limit.iter().any(|&limit| limit > 0.0);
    let (mut indices, mut demands): (Vec<usize>, Vec<_>) =
        demands.into_iter().enumerate().filter(serves).unzip();
    indices.extend(demands.is_empty().then_some(0));
    if let Some(kept) = &mut guarantees {
        kept.narrow_to(&indices);
    }
    progress(2);

    let serving = indices.iter().map(|&index| whole[index]).collect();
    let mut cells = Cells::new(solver, serving, guarantees.as_ref());
    let mut found = Assignment::new(whole[0]);
    whole.iter().for_each(|cell| found.add_relay(cell));
    // The demands are as large as the cells' own lists of grants, so they go before those are made.
    let chosen = (demands.len() > 1)
        .then(|| choose(&cpu, &mut cells, &mut demands, &|stage| progress(3 + stage)));
    drop(demands);
    if let Some((choice, bound)) = chosen.transpose()? {
        found.fill(&mut cells, &indices, &choice)?;
        found.allocation.optimality_gap = Some(bound.gap(whole[0], &found.allocation.rate));
    } else {
        found.fill(&mut cells, &indices, &vec![0; users])?;
    }
    for (user, status) in found.allocation.status.iter_mut().enumerate() {
        if found.relay_index[user].is_none() && !whole[0].scheduling.is_on() {
            *status = unserved[user];
        }
    }
    // A budget that is not in dBm keeps the powers from being given so.
    let in_milliwatts = problems.iter().find(|problem| !problem.given.budget.is_in_dbm());
    found.complete(&cpu, in_milliwatts.unwrap_or(&problems[0]))?;
    progress(STEPS);
    Ok(found)
}
