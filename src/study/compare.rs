//! Every scheme on one problem.

use std::time::{Duration, Instant};

use crate::problem::Problem;
use crate::problem::allocation::Allocation;
use crate::problem::error::Error;
use crate::problem::output::Read::Number;
use crate::problem::output::{Output, Row, by_name};
use crate::problem::settings::Scheme;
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
    /// 1 less its weighted sum rate over the optimum's, for the objective `rate` at a fairness of 0.
    pub loss: Option<f64>,
    /// The time of this one solve, so it is noisy.
    pub solve_time: Duration,
}

#[rustfmt::skip]
pub static COMPARED: &[Row<Compared>] = &[
    Row::new("loss", Number(|own: &Compared| own.loss), LOSS).shown_as("loss", "").compared(),
    Row::new("solve_seconds", Number(|own: &Compared| Some(own.solve_time.as_secs_f64())), "The time of this one solve, so it is noisy.")
        .shown_as("time", "s").always().compared(),
];

pub(super) const LOSS: &str =
    "1 − the weighted sum rate over that of `pas0`, for the objective `rate` with `fairness` 0.";

impl Compared {
    /// What it adds to its allocation's [outputs](Allocation::outputs), by name.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Option<Output<'_>>)> {
        by_name(COMPARED, self)
    }
}

/// Runs every scheme that can honour the problem.
///
/// # Errors
/// Those of [`Solver::solve`] with the optimum.
pub fn compare(solver: &mut Solver, problem: &Problem) -> Result<Comparison, Error> {
    let mut comparison = Comparison::default();
    for &scheme in Scheme::ALL {
        if problem.users <= WARM_UP_USERS {
            // An error comes again in the timed solve, which is the one that counts.
            let log = solver.log.take();
            let _ = solver.solve(problem, scheme);
            solver.log = log;
        }
        let start = Instant::now();
        match solver.solve(problem, scheme) {
            Ok(allocation) => {
                let solve_time = start.elapsed();
                let best = comparison.results.first().map_or(allocation, |first| &first.allocation);
                let loss = loss(problem, allocation, best.weighted_sum_rate);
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

pub(super) fn loss(problem: &Problem, allocation: &Allocation, best: f64) -> Option<f64> {
    let loss = if best > 0.0 { 1.0 - allocation.weighted_sum_rate / best } else { 0.0 };
    problem.maximises_sum_rate().then_some(loss)
}
