//! Every scheme on one problem.

use std::time::{Duration, Instant};

use crate::choices::Scheme;
use crate::problem::Problem;
use crate::problem::allocation::Allocation;
use crate::problem::error::Error;
use crate::problem::output::Read::Number;
use crate::problem::output::{Output, OutputRow, by_name};
use crate::problem::score::score;
use crate::problem::settings::Objective;
use crate::scheme::solver::Solver;

/// Up to this size, cold caches would cost more than a solve and mostly slow the first scheme, so
/// each is solved once before it is timed.
const WARM_UP_USERS: usize = 1000;

/// Each scheme's answer, or the reason why it has none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// In the order of [`Scheme::ALL`].
    pub results: Vec<Compared>,
    /// Each scheme that cannot honour a field of the problem, and the cause in words.
    pub skipped: Vec<(Scheme, String)>,
}

/// One scheme's answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compared {
    /// The scheme.
    pub scheme: Scheme,
    /// Its powers and rates.
    pub allocation: Allocation,
    /// 1 less its score over the optimum's, for any objective but `least_power`.
    pub loss: Option<f64>,
    /// The time of this one solve, so it is noisy.
    pub solve_time: Duration,
}

#[rustfmt::skip]
pub static COMPARED: &[OutputRow<Compared>] = &[
    OutputRow::new("loss", Number(|result: &Compared| result.loss), LOSS).shown_as("loss", "").compared(),
    OutputRow::new("solve_seconds", Number(|result: &Compared| Some(result.solve_time.as_secs_f64())), "The time of this one solve, so it is noisy.")
        .shown_as("time", "s").always().compared(),
];

pub(super) const LOSS: &str = "1 − the score over that of `pas0`, for any objective but `least_power`. At `fairness` 0 the score is the weighted sum rate.";

impl Compared {
    /// What it adds to its allocation's [outputs](Allocation::outputs), by name.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Option<Output<'_>>)> {
        by_name(COMPARED, self)
    }
}

/// Runs every scheme that can honour the problem. The baselines also run where there are weights or
/// a fairness, which then count only in their loss.
///
/// # Errors
/// Those of [`Solver::solve`] with the optimum.
pub fn compare(solver: &mut Solver, problem: &Problem) -> Result<Comparison, Error> {
    let mut comparison = Comparison::default();
    for &scheme in Scheme::ALL {
        if problem.cell.users <= WARM_UP_USERS {
            // An error comes again in the timed solve, which is the one that counts.
            let log = solver.log.take();
            let _ = solver.solve_to_compare(problem, scheme);
            solver.log = log;
        }
        let start = Instant::now();
        match solver.solve_to_compare(problem, scheme) {
            Ok(allocation) => {
                let solve_time = start.elapsed();
                let best = comparison.results.first().map_or(allocation, |first| &first.allocation);
                let loss = loss(problem, allocation, best);
                comparison.results.push(Compared {
                    scheme,
                    allocation: allocation.clone(),
                    loss,
                    solve_time,
                });
            }
            Err(Error::Invalid { faults }) => {
                let mut causes: Vec<String> =
                    faults.into_iter().map(|fault| fault.detail).collect();
                causes.dedup();
                comparison.skipped.push((scheme, causes.join(". ")));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(comparison)
}

pub(super) fn has_loss(problem: &Problem) -> bool {
    problem.cell.objective != Objective::LeastPower
}

pub(super) fn loss(problem: &Problem, allocation: &Allocation, best: &Allocation) -> Option<f64> {
    has_loss(problem).then(|| match score(&problem.cell, best) {
        0.0 => 0.0,
        best => 1.0 - score(&problem.cell, allocation) / best,
    })
}
