//! The entry point to the schemes. It owns their memory, and hands each the parts that it uses.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::floors::{Floors, Needs};
use super::grants::{Grants, Slot};
use super::listen_share::{self, Merit};
use super::pas0::Pas0;
use super::pas1::Pas1;
use super::pas2::Pas2;
use super::ranking::Ranking;
use super::{equal, report, subop, waterfill};
use crate::channel::describe::Description;
use crate::channel::outage::Outage;
use crate::channel::rates::Rates;
use crate::channel::search::Search;
use crate::choices::Scheme;
use crate::fields::Field;
use crate::fields::range::NOT_NEGATIVE;
use crate::math::backend::Backend;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::water_filling::WaterFilling;
use crate::problem::Problem;
use crate::problem::allocation::Allocation;
use crate::problem::error::{Error, Fault, Location};
use crate::problem::given::Restriction;
use crate::problem::mcs::Scheduling;
use crate::problem::settings::{Duplex, TimeShares};

/// The highest mean SNR that a caller's own power may give, 210 dB.
const MOST_OWN_SNR: f64 = 1e21;

/// Solves problems, keeping its buffers between calls.
///
/// Once it has solved a problem, solving it again allocates nothing, and its buffers grow only when
/// a later problem needs more. Answers do not depend on what it solved before.
#[derive(Debug)]
pub struct Solver {
    allocation: Allocation,
    rates: Rates,
    parts: Parts,
    /// Where it is on, each solve's scheme and time are added to it.
    #[doc(hidden)]
    pub log: Option<Vec<(Scheme, Duration)>>,
}

#[derive(Debug, Default)]
struct Parts {
    description: Description,
    search: Search,
    outage: Outage,
    floors: Floors,
    ranking: Ranking,
    filling: WaterFilling,
    pas0: Pas0,
    pas1: Pas1,
    pas2: Pas2,
    grants: Grants,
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
        let (allocation, parts) = Default::default();
        Self { allocation, rates: Rates::new(backend), parts, log: None }
    }

    /// The vector instructions in use, such as `avx2`, `neon` or `scalar`.
    pub fn simd(&self) -> &'static str {
        self.rates.cpu.backend.name()
    }

    /// Makes solves end with [`Error::Cancelled`] soon after `flag` is raised.
    pub fn set_cancel_flag(&mut self, flag: Option<Arc<AtomicBool>>) {
        self.rates.cpu.cancel = flag;
    }

    /// Makes solves end with [`Error::Cancelled`] once they have done about this much work in all,
    /// as a slow core would take. It is counted, not timed, so the outcome repeats exactly.
    pub fn set_work_limit(&mut self, limit: Option<Duration>) {
        let nanoseconds = limit.and_then(|limit| u64::try_from(limit.as_nanos()).ok());
        self.rates.cpu.allow(nanoseconds.unwrap_or(u64::MAX));
    }

    /// Splits the relay's power by `scheme`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the scheme cannot honour a field of the problem, and
    /// [`Error::RateOutOfReach`], [`Error::BudgetTooSmall`] or [`Error::TooFewSubchannels`] if the
    /// minimum rates cannot be met.
    pub fn solve(&mut self, problem: &Problem, scheme: Scheme) -> Result<&Allocation, Error> {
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
        if problem.scheduling.get().is_some_and(|own| own.band.is_on()) {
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

    /// A new solver for another thread, with the same instructions and cancel flag.
    pub(crate) fn companion(&self) -> Self {
        let mut companion = Self::on(self.rates.cpu.backend);
        companion.set_cancel_flag(self.rates.cpu.cancel.clone());
        companion
    }

    #[doc(hidden)]
    pub fn cpu(&self) -> &Cpu {
        &self.rates.cpu
    }

    /// With no scheme, it describes the powers that the allocation holds.
    fn run(&mut self, problem: &Problem, scheme: Option<Scheme>) -> Result<(), Error> {
        let Self { allocation, rates, parts, .. } = self;
        allocation.status.clear();
        allocation.power.resize(problem.padded(), 0.0);
        (allocation.scheme, allocation.power_price, allocation.optimality_gap) =
            (scheme, None, None);
        allocation.blocks.switch(false);
        allocation.subchannels.switch(false);
        allocation.reliable_rate.switch(false);
        let shares = match problem.scheduling.get() {
            Some(scheduling) => {
                parts.run_for_blocks(&rates.cpu, problem, scheduling, allocation)?
            }
            None => parts.run_for_mean_rates(problem, rates, allocation)?,
        };
        report::complete(&rates.cpu, problem, shares, allocation)
    }
}

impl Parts {
    /// Runs the allocation's scheme on an MCS table, and returns the time shares.
    fn run_for_blocks(
        &mut self,
        cpu: &Cpu,
        problem: &Problem,
        scheduling: &Scheduling,
        allocation: &mut Allocation,
    ) -> Result<TimeShares, Error> {
        let slot = Slot { cpu, problem, scheduling, shares: problem.duplex.given_shares() };
        if allocation.scheme == Some(Scheme::Pas0) {
            self.grants.allocate(slot, allocation)?;
        } else {
            self.run_baseline(cpu, problem, allocation)?;
            self.grants.fit_to_powers(slot, allocation)?;
        }
        Ok(slot.shares)
    }

    /// Likewise with no table.
    fn run_for_mean_rates(
        &mut self,
        problem: &Problem,
        rates: &mut Rates,
        allocation: &mut Allocation,
    ) -> Result<TimeShares, Error> {
        self.search.reset(problem);
        rates.prepare(problem)?;
        match problem.duplex {
            given @ (Duplex::Full | Duplex::Half(_)) => {
                self.run_at_shares(problem, rates, given.given_shares(), allocation)?
            }
            Duplex::HalfAtBestShare => listen_share::find_best(problem, |share| {
                self.run_at_shares(problem, rates, TimeShares::half_duplex(share), allocation)?;
                Ok(Merit::of(problem, rates, allocation, allocation.scheme.is_some()))
            })?,
        }
        if let Some(reliable) = allocation.reliable_rate.switch(problem.outage_target.is_on()) {
            self.outage.reliable_rates(problem, rates, &allocation.power, reliable)?;
        }
        Ok(rates.shares)
    }

    /// Runs the allocation's scheme at these time shares, and describes its powers.
    fn run_at_shares(
        &mut self,
        problem: &Problem,
        rates: &mut Rates,
        shares: TimeShares,
        allocation: &mut Allocation,
    ) -> Result<(), Error> {
        let Self { description, search, outage, floors, pas0, pas1, pas2, .. } = self;
        rates.set_shares(problem, shares);
        match floors.find(Needs { problem, rates, search, outage }) {
            // A caller's own powers are described whatever their floors.
            Err(Error::RateOutOfReach { .. } | Error::BudgetTooSmall { .. })
                if allocation.scheme.is_none() => {}
            outcome => outcome?,
        }
        match allocation.scheme {
            Some(Scheme::Pas0) => {
                return pas0.allocate(problem, rates, search, floors, description, allocation);
            }
            Some(Scheme::Pas1) => pas1.allocate(problem, rates, search, &mut allocation.power)?,
            Some(Scheme::Pas2) => pas2.allocate(problem, rates, search, &mut allocation.power)?,
            _ => self.run_baseline(&rates.cpu, problem, allocation)?,
        }
        Ok(self.description.describe(problem, rates, &self.floors.power, None, allocation)?)
    }

    /// Sets the powers, if the allocation's scheme is one that needs no rates for that.
    fn run_baseline(
        &mut self,
        cpu: &Cpu,
        problem: &Problem,
        allocation: &mut Allocation,
    ) -> Result<(), Stopped> {
        let power = &mut allocation.power;
        match allocation.scheme {
            Some(Scheme::Subop) => subop::allocate(problem, &mut self.ranking, power),
            Some(Scheme::Waterfill) => waterfill::allocate(problem, cpu, &mut self.filling, power)?,
            Some(Scheme::Equal) => equal::allocate(problem, power),
            Some(Scheme::Pas0 | Scheme::Pas1 | Scheme::Pas2) | None => {}
        }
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
    let length = (power.len() != problem.users).then(|| {
        at(None).fault(format!("needs one entry a user, {}, got {}", problem.users, power.len()))
    });
    let values = power.iter().zip(&problem.snr_rd_per_mw).enumerate();
    length.into_iter().chain(values.filter_map(move |(user, (&power, snr_rd_per_mw))| {
        if NOT_NEGATIVE.holds(power) {
            let too_high = power * snr_rd_per_mw > MOST_OWN_SNR;
            too_high.then(|| at(Some(user)).fault("gives an SNR above 210 dB"))
        } else {
            Some(at(Some(user)).fault(NOT_NEGATIVE.complaint(power)))
        }
    }))
}
