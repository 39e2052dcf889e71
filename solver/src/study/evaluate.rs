//! A caller's own powers, checked against the problem's bounds and measured against the optimum.

use super::compare::{LOSS, has_loss, loss};
use crate::choices::{IfInfeasible, Scheme};
use crate::fields::Field;
use crate::link_budget::builder::ProblemBuilder;
use crate::problem::Problem;
use crate::problem::allocation::Allocation;
use crate::problem::error::{Error, Fault, Location};
use crate::problem::output::Read::Number;
use crate::problem::output::{Output, OutputRow, by_name};
use crate::scheme::solver::Solver;

/// How far the powers may break a bound, relative.
const SLACK: f64 = 1e-6;

/// What a caller's own powers achieve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// The powers, with their rates and statuses.
    pub allocation: Allocation,
    /// 1 less their score over the optimum's, for any objective but `least_power`. Powers that use the
    /// slack, or miss a floor that the optimum meets, can have a loss below 0.
    pub loss: Option<f64>,
}

pub static EVALUATION: &[OutputRow<Evaluation>] =
    &[OutputRow::new("loss", Number(|rated: &Evaluation| rated.loss), LOSS).shown_as("loss", "")];

impl Evaluation {
    /// What it adds to its allocation's [outputs](Allocation::outputs), by name.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Option<Output<'_>>)> {
        by_name(EVALUATION, self)
    }
}

impl ProblemBuilder {
    /// The field `power`.
    pub fn power(&self) -> &[f64] {
        self.list(Field::POWER)
    }
}

/// Rates `power`, in mW. [`Solver::evaluate`] does so without holding it to any bound.
///
/// # Errors
/// [`Error::Invalid`] if it breaks the budget, a `max_power` or a floor by more than 1e-6,
/// relative. Where `if_infeasible` is not `refuse`, a floor that is missed is listed as unmet.
pub fn evaluate(
    solver: &mut Solver,
    problem: &Problem,
    power: &[f64],
) -> Result<Evaluation, Error> {
    let allocation = solver.evaluate(problem, power)?.clone();
    let floors =
        problem.cell.min_rate.get().filter(|_| problem.cell.if_infeasible == IfInfeasible::Refuse);
    Error::check(broken_bounds(problem, floors, &allocation))?;
    if !has_loss(problem) {
        return Ok(Evaluation { allocation, loss: None });
    }
    find_optimum(solver, problem)?;
    Ok(Evaluation { loss: loss(problem, &allocation, solver.allocation()), allocation })
}

/// The powers can meet within their slack what no powers meet exactly.
fn find_optimum(solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
    match solver.solve(problem, Scheme::Pas0) {
        Err(Error::BudgetTooSmall { .. } | Error::RateOutOfReach { .. }) => {
            let mut relaxed = problem.clone();
            relaxed.cell.budget *= 1.0 + SLACK;
            relaxed.cell.max_power.iter_mut().for_each(|power| *power *= 1.0 + SLACK);
            let floors = relaxed.cell.min_rate.switch(problem.cell.min_rate.is_on());
            floors.into_iter().flatten().for_each(|rate| *rate *= 1.0 - SLACK);
            solver.solve(&relaxed, Scheme::Pas0).map(drop)
        }
        outcome => outcome.map(drop),
    }
}

fn broken_bounds(
    problem: &Problem,
    floors: Option<&Vec<f64>>,
    allocation: &Allocation,
) -> impl Iterator<Item = Fault> {
    let at = |user| Location { user, field: Field::POWER };
    let spent = allocation.power_spent;
    let budget = problem.cell.budget;
    let overspent = (spent > budget * (1.0 + SLACK)).then(|| {
        let given = problem.given.budget;
        let [spent, budget] = [spent, budget].map(|power| given.show(power));
        at(None).fault(format!(
            "sums to {spent}, above the budget `{}` of {budget}",
            given.field.name()
        ))
    });
    overspent.into_iter().chain(allocation.power().iter().enumerate().filter_map(
        move |(user, &power)| {
            let most = problem.cell.max_power[user];
            let least = floors.map_or(0.0, |floors| floors[user]);
            let rate = allocation.guaranteed_rate(user);
            let detail = if power > most * (1.0 + SLACK) {
                let given = problem.given.power_limits.of(user).spelling;
                let [power, most] = [power, most].map(|power| given.show(power));
                format!("is {power}, above the user's `{}` of {most}", given.field.name())
            } else if rate < least * (1.0 - SLACK) {
                let kind = if problem.cell.outage_target_of(user).is_some() {
                    "reliable rate"
                } else {
                    "rate"
                };
                let given = problem.given.floors.of(user).spelling;
                let [rate, least] = [rate, least].map(|rate| given.show(rate));
                format!(
                    "gives a {kind} of {rate}, below the user's `{}` of {least}",
                    given.field.name()
                )
            } else {
                return None;
            };
            Some(at(Some(user)).fault(detail))
        },
    ))
}
