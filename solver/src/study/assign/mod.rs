//! Several relays: which one each user goes through, and with how much of its power.
//!
//! Each relay has one [`Problem`] of all users. [`prices`] for the relays' power bound the optimum,
//! [`rounding`] makes an assignment from them, and [`search`] improves it. Each relay's cell is then
//! solved as it would be alone.

pub mod answer;
mod cells;
mod district;
mod prices;
mod rounding;
mod search;

use self::answer::Assignment;
use self::cells::{Cells, members};
use self::prices::{Market, TEMPERATURES};
use self::rounding::{STRENGTHS, share_out, strongest};
use self::search::{Scored, improve};
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::relay::Relay;
use crate::math::cpu::Cpu;
use crate::problem::allocation::Status;
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::score::{PowerMean, Utility};
use crate::problem::settings::Fairness;
use crate::scheme::demand::Demand;
use crate::scheme::report;
use crate::scheme::solver::Solver;

/// The steps that progress is told of: the cells, the demands, each temperature, and the search.
const STEPS: usize = 3 + TEMPERATURES.len();

/// Gives each user at most one of `relays`, and splits each relay's power. A relay's cell is `request`
/// with that relay's fields laid over it.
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
/// Those of [`ProblemBuilder::build`]. [`Error::Invalid`] also refuses floors, max-min fairness, an
/// `optimal` listening share, `total_subchannels`, and any objective or scheme but the default.
pub fn assign(
    solver: &mut Solver,
    request: &ProblemBuilder,
    relays: &[Relay],
    progress: impl Fn(usize, usize),
) -> Result<Assignment, Error> {
    let (problems, warnings) = district::build(request, relays)?;
    progress(1, STEPS);
    let whole: Vec<&Cell> = problems.iter().map(|problem| &problem.cell).collect();
    let users = whole[0].users;
    let relays_per_user = relays.len() as f64 / users.max(1) as f64;
    let cpu = solver.cpu().fork();
    let demands = whole
        .iter()
        .map(|cell| Demand::new(&cpu, cell, relays_per_user))
        .collect::<Result<Vec<_>, _>>()?;
    let any_has_budget = problems.iter().any(|problem| problem.cell.budget > 0.0);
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
    progress(2, STEPS);

    let mut cells = Cells::new(solver, indices.iter().map(|&index| whole[index]).collect());
    let mut found = Assignment::new(&whole, relays.iter().map(|relay| relay.id.clone()));
    if demands.len() > 1 {
        let (choice, bound) =
            choose(&cpu, &mut cells, &mut demands, &|stage| progress(3 + stage, STEPS))?;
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
    let spelt_as =
        problems.iter().find(|problem| !problem.given.budget.is_in_dbm()).unwrap_or(&problems[0]);
    report::complete(&spelt_as.cell, spelt_as.cell.duplex.given_shares(), &mut found.allocation)?;
    report::in_callers_units(&cpu, &spelt_as.cell, &spelt_as.given, &mut found.allocation);
    found.allocation.listen_share = None;
    found.warnings = warnings;
    progress(STEPS, STEPS);
    Ok(found)
}

/// No assignment has a higher score of the `counted` users.
struct Bound {
    score: f64,
    fairness: f64,
    counted: Vec<usize>,
}

impl Bound {
    fn gap(&self, cell: &Cell, rates: &[f64]) -> f64 {
        (1.0 - score(cell, self.fairness, &self.counted, rates) / self.score).max(0.0)
    }
}

/// Each user's relay, and the bound that proves it.
fn choose(
    cpu: &Cpu,
    cells: &mut Cells<'_>,
    demands: &mut [Demand<'_>],
    progress: &dyn Fn(usize),
) -> Result<(Vec<usize>, Bound), Error> {
    let (cell, [nearest, widest]) =
        (demands[0].cell, STRENGTHS.map(|strength| strongest(demands, strength)));
    let fairness = if let Fairness::Alpha(fairness) = cell.fairness { fairness } else { 0.0 };
    let rates = rates_of(cells, &nearest)?;
    let is_counted = |&user: &usize| {
        cell.is_active(user)
            && (rates[user] > 0.0 || demands.iter().any(|demand| demand.limit[user] > 0.0))
    };
    let counted: Vec<usize> = (0..cell.users).filter(is_counted).collect();
    let unit =
        Some(score(cell, fairness, &counted, &rates)).filter(|&score| score > 0.0).unwrap_or(1.0);
    let utility = Utility {
        fairness,
        total_weight: counted.iter().map(|&user| cell.weight[user]).sum(),
        unit,
    };

    let mut flags = vec![0.0; cell.padded()];
    counted.iter().for_each(|&user| flags[user] = 1.0);
    let mut market = Market::new(cpu, demands, utility, &flags);
    let mut best = Scored::new(cells, utility, &counted, nearest)?;
    let mut consider = |cells: &mut Cells<'_>, choice| {
        let scored = Scored::new(cells, utility, &counted, choice)?;
        if scored.value() > best.value() {
            best = scored;
        }
        Ok::<_, Error>(())
    };
    consider(cells, widest)?;
    for (stage, temperature) in TEMPERATURES.into_iter().enumerate() {
        market.settle(temperature)?;
        consider(cells, share_out(&market))?;
        progress(stage);
    }
    let score = utility.score(improve(cells, &market, utility, &counted, &mut best)?);
    Ok((best.choice, Bound { score, fairness, counted }))
}

fn score(cell: &Cell, fairness: f64, counted: &[usize], rates: &[f64]) -> f64 {
    PowerMean::of(fairness, counted.iter().map(|&user| (cell.weight[user], rates[user]))).value
}

fn rates_of(cells: &mut Cells<'_>, choice: &[usize]) -> Result<Vec<f64>, Error> {
    let mut rates = vec![0.0; choice.len()];
    for (relay, users) in members(cells.whole.len(), choice, 0..choice.len()).iter().enumerate() {
        users
            .iter()
            .zip(cells.solve(relay, users, false)?.rate())
            .for_each(|(&user, &rate)| rates[user] = rate);
    }
    Ok(rates)
}
