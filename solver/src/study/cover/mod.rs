//! The fewest relays that meet the floors, and where they stand.
//!
//! Each of the [`candidates`] is reduced to the share of its budget that each user's floor would take.
//! [`siting`](crate::math::siting) chooses among them by those shares alone, and `assign` then makes the
//! most of the chosen ones.

pub mod answer;
mod candidates;
mod serve;

use std::sync::atomic::{AtomicUsize, Ordering};

use self::answer::Cover;
use self::candidates::Candidates;
use self::serve::serve;
use super::assign;
use super::movable::with_a_relay;
use crate::fields::task::Task;
use crate::fields::{Field, Quantity};
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::relay::{Overlay, Relay};
use crate::math::siting::{self, Siting, fewest_sites};
use crate::problem::error::{Error, Fault, Location};
use crate::scheme::solver::Solver;

/// The steps that progress is told of: the survey of the sites, the choice among them, and the assignment.
const SURVEY_STEPS: usize = 8;
const STEPS: usize = SURVEY_STEPS + siting::STEPS + assign::STEPS;

/// Meets as many floors as it can, from as few of `sites` as it can, and from at most the request's
/// `max_relays`. With no `sites`, they are the points of the request's `grid` over its `area`.
///
/// It uses the threads of the current rayon pool. `progress` is told the steps that are done, and how many
/// there are. The solver's cancel flag stops the search; its work limit bounds only the cells' own solves.
///
/// ```
/// use relay_power::{Field, ProblemBuilder, Solver, cover};
///
/// let mut request = ProblemBuilder::new();
/// request.set(Field::PS, 5)?.set(Field::PR, 500)?.set(Field::MIN_RATE, 2)?;
/// request.set(Field::DESTINATION_X, 0)?.set(Field::DESTINATION_Y, 0)?;
/// request.set_column(Field::X, &[4.0, 4.5, -4.0])?.set_column(Field::Y, &[0.0, 0.5, 1.0])?;
/// let found = cover(&mut Solver::new(), &request, &[], |_, _| {})?;
/// assert_eq!((found.sites.len(), found.relays_at_least), (2, 2));
/// assert_eq!(found.assignment.allocation.unmet(), Some(&[][..]));
/// # Ok::<(), relay_power::Error>(())
/// ```
///
/// # Errors
/// Those of [`assign`](crate::assign) that are [`Error::Invalid`]. That also refuses a request with no floor,
/// `if_infeasible`, and a `grid` or an `area` beside `sites`. A floor that cannot be met is no error.
pub fn cover(
    solver: &mut Solver,
    request: &ProblemBuilder,
    sites: &[Relay],
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Cover, Error> {
    let sites: Vec<Overlay<'_>> = sites.iter().map(Overlay::from).collect();
    cover_from(solver, request, &sites, &progress)
}

pub(crate) fn cover_from(
    solver: &mut Solver,
    request: &ProblemBuilder,
    sites: &[Overlay<'_>],
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Cover, Error> {
    if request.has(Field::IF_INFEASIBLE) {
        let detail =
            "is not taken by `cover`, which lists the floors that it cannot meet in `unmet`";
        return Err(Location::top(Field::IF_INFEASIBLE).fault(detail).into());
    }
    let on_a_grid;
    let candidates = if sites.is_empty() {
        on_a_grid = with_a_relay(request, Task::Cover)?;
        Candidates::on_a_grid(&on_a_grid)?
    } else {
        Candidates::listed(request, sites)?
    };
    let cpu = solver.cpu().fork();
    let surveyed = AtomicUsize::new(0);
    let count_one = || {
        let before = surveyed.fetch_add(1, Ordering::Relaxed);
        let [was, done] =
            [before, before + 1].map(|sites| SURVEY_STEPS * sites / candidates.count());
        if done > was {
            progress(done, STEPS);
        }
    };
    let needs = candidates.survey(&cpu, &count_one)?;
    if !candidates.problem(0)?.cell.min_rate.is_on() {
        return Err(no_floor(request));
    }

    let most_sites = if request.has(Field::MAX_RELAYS) {
        request.number(Field::MAX_RELAYS) as usize
    } else {
        usize::MAX
    };
    let Siting { site_of, sites_at_least } =
        fewest_sites(&cpu, &needs, most_sites, &|done| progress(SURVEY_STEPS + done, STEPS))?;
    let is_reached: Vec<bool> =
        (0..needs.users()).map(|user| !needs.sites_of(user).is_empty()).collect();
    drop(needs);
    let mut chosen: Vec<usize> = site_of.iter().flatten().copied().collect();
    chosen.sort_unstable();
    chosen.dedup();
    let homes = site_of.iter().map(|&site| chosen.binary_search(&site?).ok()).collect();

    let assigning = |done| progress(SURVEY_STEPS + siting::STEPS + done, STEPS);
    let mut assignment = serve(solver, &candidates, &chosen, homes, &assigning)?;
    for (relay, &site) in assignment.relays.iter_mut().zip(&chosen) {
        relay.id = candidates.id(site);
    }
    // With no relay, the direct links still have their warnings.
    assignment.warnings = candidates.warnings(if chosen.is_empty() { &[0] } else { &chosen })?;
    let unmet = assignment.allocation.unmet().unwrap_or_default();
    let out_of_reach = unmet.iter().copied().filter(|&user| !is_reached[user]).collect();
    progress(STEPS, STEPS);
    Ok(Cover {
        assignment,
        sites: chosen.iter().map(|&site| candidates.site(site)).collect(),
        relays_at_least: sites_at_least,
        out_of_reach,
        in_degrees: request.coordinates().are_degrees
            || sites.iter().any(|site| site.fields.coordinates().are_degrees),
    })
}

fn no_floor(request: &ProblemBuilder) -> Error {
    if request.users() == 0 {
        return Fault::of_list("users", "is empty, so there is nobody to cover").into();
    }
    let given = Quantity::Floor.fields().iter().copied().find(|&field| request.has(field));
    let detail = "must be above 0 for some user, since `cover` finds the relays that the floors need; give `min_rate_bps` in bit/s, or `min_rate` in bit/s/Hz";
    Location::top(given.unwrap_or(Field::MIN_RATE)).fault(detail).into()
}
