//! The entry point to the schemes. It checks a problem against the scheme, and hands that the cell.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::parts::Parts;
use super::report;
use crate::channel::rates::Rates;
use crate::choices::Scheme;
use crate::fields::Field;
use crate::fields::range::NOT_NEGATIVE;
use crate::math::allowance::UNLIMITED;
use crate::math::backend::Backend;
use crate::math::cpu::Cpu;
use crate::problem::Problem;
use crate::problem::allocation::Allocation;
use crate::problem::cell::Cell;
use crate::problem::error::{Error, Fault, Location};
use crate::problem::given::Restriction;

/// The highest mean SNR that a caller's own power may give, 210 dB.
const MOST_OWN_SNR: f64 = 1e21;

/// Solves problems, keeping its buffers between calls.
///
/// Once it has solved a problem, solving it again allocates nothing, and its buffers grow only when
/// a later problem needs more. Answers do not depend on what it solved before.
#[derive(Debug)]
pub struct Solver {
    allocation: Allocation,
    cpu: Cpu,
    rates: Rates,
    parts: Parts,
    /// Where it is on, each solve's scheme and time are added to it.
    #[doc(hidden)]
    pub log: Option<Vec<(Scheme, Duration)>>,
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
        Self {
            allocation: Allocation::default(),
            cpu: Cpu::new(backend),
            rates: Rates::default(),
            parts: Parts::default(),
            log: None,
        }
    }

    /// The vector instructions in use, such as `avx2`, `neon` or `scalar`.
    pub fn simd(&self) -> &'static str {
        self.cpu.backend.name()
    }

    /// Makes solves end with [`Error::Cancelled`] soon after `flag` is raised.
    pub fn set_cancel_flag(&mut self, flag: Option<Arc<AtomicBool>>) {
        self.cpu.allowance.cancel = flag;
    }

    /// Makes solves end with [`Error::Cancelled`] once they have done about this much work in all,
    /// as a slow core would take. It is counted, not timed, so the outcome repeats exactly.
    pub fn set_work_limit(&mut self, limit: Option<Duration>) {
        let nanoseconds = limit.and_then(|limit| u64::try_from(limit.as_nanos()).ok());
        self.cpu.allowance.set_left(nanoseconds.unwrap_or(UNLIMITED));
    }

    /// Splits the relay's power by `scheme`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the scheme cannot honour a field of the problem, and
    /// [`Error::RateOutOfReach`], [`Error::BudgetTooSmall`], [`Error::TooFewSubchannels`] or
    /// [`Error::TooFewGrants`] if the
    /// minimum rates cannot be met.
    pub fn solve(&mut self, problem: &Problem, scheme: Scheme) -> Result<&Allocation, Error> {
        self.solve_for_a_study(problem, scheme)?;
        self.parts.list_out_of_reach(&self.cpu, &problem.cell, &mut self.allocation)?;
        Ok(&self.allocation)
    }

    /// [`Self::solve`] without the parts that only a scheduler needs.
    pub(crate) fn solve_for_a_study(
        &mut self,
        problem: &Problem,
        scheme: Scheme,
    ) -> Result<&Allocation, Error> {
        refuse_what_it_would_ignore(problem.given.restrictions.iter(), scheme)?;
        self.run_and_log(problem, scheme)
    }

    /// [`Self::solve`] for a comparison, where a baseline may ignore what counts only in its loss.
    pub(crate) fn solve_to_compare(
        &mut self,
        problem: &Problem,
        scheme: Scheme,
    ) -> Result<&Allocation, Error> {
        let restrictions = problem.given.restrictions.iter();
        let binding = restrictions.filter(|used| !used.scored_for.contains(&scheme));
        refuse_what_it_would_ignore(binding, scheme)?;
        self.run_and_log(problem, scheme)
    }

    fn run_and_log(&mut self, problem: &Problem, scheme: Scheme) -> Result<&Allocation, Error> {
        let start = self.log.is_some().then(Instant::now);
        let outcome = self.run(problem, Some(scheme));
        if let (Some(log), Some(start)) = (&mut self.log, start) {
            log.push((scheme, start.elapsed()));
        }
        outcome.map(|()| &self.allocation)
    }

    /// The rates and statuses of the caller's own powers, in mW. They need not be within the
    /// problem's budget or bounds. With an MCS table, each user gets the best block that is within
    /// its target at its power. A listening share that is `optimal` is the best for these powers.
    ///
    /// # Errors
    /// [`Error::Invalid`], naming the field `power`, unless there is one power for each user, and
    /// each is at least 0 and gives a mean SNR of at most 210 dB.
    pub fn evaluate(&mut self, problem: &Problem, power: &[f64]) -> Result<&Allocation, Error> {
        if problem.cell.scheduling.get().is_some_and(|scheduling| scheduling.band.is_on()) {
            let location = Location::top(Field::TOTAL_SUBCHANNELS);
            return Err(location
                .fault("cannot be given with your own powers; give each user's `subchannels`")
                .into());
        }
        Error::check(power_faults(problem, power))?;
        self.allocation.power.clear();
        self.allocation.power.extend_from_slice(power);
        self.run(problem, None).map(|()| &self.allocation)
    }

    /// The answer of the last call, if that succeeded.
    pub fn allocation(&self) -> &Allocation {
        &self.allocation
    }

    pub(crate) fn release_buffers(&mut self) {
        self.parts = Parts::default();
    }

    /// A new solver for another thread, with the same instructions and cancel flag.
    pub(crate) fn companion(&self) -> Self {
        let mut companion = Self::on(self.cpu.backend);
        companion.set_cancel_flag(self.cpu.allowance.cancel.clone());
        companion
    }

    #[doc(hidden)]
    pub fn cpu(&self) -> &Cpu {
        &self.cpu
    }

    /// The optimum of a cell that no caller wrote. It has no parts in a caller's units.
    pub(crate) fn solve_cell(&mut self, cell: &Cell) -> Result<&Allocation, Error> {
        let Self { allocation, cpu, rates, parts, .. } = self;
        parts.run(cpu, cell, rates, Some(Scheme::Pas0), allocation)?;
        Ok(allocation)
    }

    /// Likewise what these powers achieve in it.
    pub(crate) fn evaluate_cell(
        &mut self,
        cell: &Cell,
        power: &[f64],
    ) -> Result<&Allocation, Error> {
        let Self { allocation, cpu, rates, parts, .. } = self;
        power.clone_into(&mut allocation.power);
        parts.run(cpu, cell, rates, None, allocation)?;
        Ok(allocation)
    }

    /// With no scheme, it describes the powers that the allocation holds.
    fn run(&mut self, problem: &Problem, scheme: Option<Scheme>) -> Result<(), Error> {
        let Self { allocation, cpu, rates, parts, .. } = self;
        let Problem { cell, given, .. } = problem;
        parts
            .run(cpu, cell, rates, scheme, allocation)
            .map_err(|error| given.phrase(error, cell.budget))?;
        report::in_callers_units(cpu, cell, given, allocation);
        Ok(())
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

fn refuse_what_it_would_ignore<'a>(
    restrictions: impl Iterator<Item = &'a Restriction>,
    scheme: Scheme,
) -> Result<(), Error> {
    let ignored = restrictions.filter(|used| !used.honoured_by.contains(&scheme));
    Error::check(ignored.map(|Restriction { location, .. }| {
        let field = location.field.whole().name();
        location.fault(format!("`{scheme}` cannot honour `{field}`; use `pas0`, or leave it out"))
    }))
}

fn power_faults(problem: &Problem, power: &[f64]) -> impl Iterator<Item = Fault> {
    let at = |user| Location { user, field: Field::POWER };
    let length = (power.len() != problem.cell.users).then(|| {
        at(None).fault(format!(
            "needs one entry a user, {}, got {}",
            problem.cell.users,
            power.len()
        ))
    });
    let values = power.iter().zip(&problem.cell.snr_rd_per_mw).enumerate();
    length.into_iter().chain(values.filter_map(move |(user, (&power, snr_rd_per_mw))| {
        if NOT_NEGATIVE.holds(power) {
            let too_high = power * snr_rd_per_mw > MOST_OWN_SNR;
            too_high.then(|| at(Some(user)).fault("gives an SNR above 210 dB"))
        } else {
            Some(at(Some(user)).fault(NOT_NEGATIVE.complaint(power)))
        }
    }))
}
