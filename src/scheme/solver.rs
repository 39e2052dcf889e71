//! The entry point to the schemes, and the memory that they work in.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::ranking::Ranking;
use super::vessels::Vessels;
use super::{Scheme, pas0, pas1, pas2};
use crate::math::backend::Backend;
use crate::model::allocation::Allocation;
use crate::model::error::{Error, Fault};
use crate::model::field::NOT_NEGATIVE;
use crate::model::problem::Problem;
use crate::model::rates::Rates;
use crate::model::search::Search;

/// Solves problems, keeping its buffers between calls.
///
/// Once it has solved a problem, solving it again allocates nothing, and its buffers grow only when
/// a later problem needs more. Answers do not depend on what it solved before.
#[derive(Debug)]
pub struct Solver {
    pub(super) allocation: Allocation,
    pub(super) rates: Rates,
    pub(super) search: Search,
    pub(super) vessels: Vessels,
    pub(super) ranking: Ranking,
    pub(super) pas0: pas0::Memory,
    pub(super) pas1: pas1::Memory,
    pub(super) pas2: pas2::Memory,
}

impl Solver {
    /// A solver on the best vector instructions that this processor has.
    pub fn new() -> Self {
        Self::on(Backend::detect())
    }

    /// A solver that uses no vector instructions. It is slower, and its last digits may differ.
    pub fn portable() -> Self {
        Self::on(Backend::Scalar)
    }

    fn on(backend: Backend) -> Self {
        let (allocation, search, vessels, ranking, pas0, pas1, pas2) = Default::default();
        Self { allocation, rates: Rates::new(backend), search, vessels, ranking, pas0, pas1, pas2 }
    }

    /// The vector instructions in use, such as `avx2`, `neon` or `scalar`.
    pub fn simd(&self) -> &'static str {
        self.rates.backend.name()
    }

    /// Makes solves end with [`Error::Cancelled`] soon after `flag` is raised.
    pub fn set_cancel_flag(&mut self, flag: Option<Arc<AtomicBool>>) {
        self.rates.cancel = flag;
    }

    /// Splits the relay's power by `scheme`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the scheme cannot honour a field of the problem, and
    /// [`Error::RateOutOfReach`] or [`Error::BudgetTooSmall`] if the minimum rates cannot be met.
    pub fn solve(&mut self, problem: &Problem, scheme: Scheme) -> Result<&Allocation, Error> {
        scheme.check(problem)?;
        self.prepare(problem);
        scheme.run(self, problem)?;
        self.finish()
    }

    /// The rates and statuses of the caller's own powers, in mW. They need not be within the
    /// problem's budget or bounds.
    ///
    /// # Errors
    /// [`Error::Invalid`], naming the field `power`, unless there is one power for each user, and
    /// each is at least 0 and gives a mean SNR of at most 210 dB.
    pub fn evaluate(&mut self, problem: &Problem, power: &[f64]) -> Result<&Allocation, Error> {
        Error::check(power_faults(problem, power))?;
        self.prepare(problem);
        self.allocation.power.fill(0.0);
        self.allocation.power[..power.len()].copy_from_slice(power);
        self.describe(problem)?;
        self.finish()
    }

    fn prepare(&mut self, problem: &Problem) {
        self.allocation.reset(problem);
        self.search.reset(problem);
        self.rates.prepare(problem);
    }

    /// Completes the allocation from its powers.
    pub(super) fn describe(&mut self, problem: &Problem) -> Result<(), Error> {
        self.rates.evaluate(problem, &self.allocation.power)?;
        self.allocation.describe(problem, &self.rates);
        Ok(())
    }

    /// The last guard: a NaN anywhere reaches these sums.
    fn finish(&self) -> Result<&Allocation, Error> {
        let allocation = &self.allocation;
        let sound = (allocation.sum_rate() + allocation.power_unused()).is_finite();
        if sound { Ok(allocation) } else { Err(Error::Unproven) }
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Problem {
    /// Splits the relay's power by `scheme`, with fresh buffers. A [`Solver`] reuses them.
    ///
    /// # Errors
    /// As for [`Solver::solve`].
    pub fn solve(&self, scheme: Scheme) -> Result<Allocation, Error> {
        let mut solver = Solver::new();
        solver.solve(self, scheme)?;
        Ok(solver.allocation)
    }
}

fn power_faults(problem: &Problem, power: &[f64]) -> impl Iterator<Item = Fault> {
    let fault = |user, detail| Fault { user, field: "power", detail };
    let length = (power.len() != problem.users).then(|| {
        let detail = format!("needs one entry a user, {}, got {}", problem.users, power.len());
        fault(None, detail)
    });
    let values = power.iter().zip(&problem.unit_power).enumerate();
    length.into_iter().chain(values.filter_map(move |(user, (&power, unit))| {
        if NOT_NEGATIVE.holds(power) {
            (power > 1e21 * unit).then(|| fault(Some(user), "gives an SNR above 210 dB".to_owned()))
        } else {
            Some(fault(Some(user), NOT_NEGATIVE.complaint(power)))
        }
    }))
}
