//! Draws each link's fading and measures the rates that an allocation achieves. It keeps running
//! sums only, and shares no formula with the predicted rates.

use rand::SeedableRng;

use super::faded_snr::FadedSnr;
use crate::channel::block::TOLERANCE;
use crate::choices::Scheme;
use crate::fields::Field;
use crate::fields::range::NOT_NEGATIVE;
use crate::fields::value::mismatch;
use crate::link_budget::builder::ProblemBuilder;
use crate::math::cpu::{Cpu, Stopped};
use crate::problem::Problem;
use crate::problem::allocation::Allocation;
use crate::problem::error::{Error, Location};
use crate::problem::fading::most_branches;
use crate::problem::output::Measure;
use crate::problem::output::Read::Numbers;
use crate::problem::output::{Output, OutputRow, parts};
use crate::problem::settings::TimeShares;
use crate::scheme::solver::Solver;

/// Named, since the standard generator may change between versions and seeds must keep their draws.
pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// How many draws are paid for at once.
const DRAWS_PER_CHECK: u64 = 1 << 12;
const DRAW_WORK: u64 = 70;

/// How to simulate. The default is that of the fields of the same names.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Draws {
    /// For each user; at least 2, for a standard error.
    pub draws: u64,
    /// The same seed gives the same draws.
    pub seed: u64,
    /// A draw below this rate is an outage. With an MCS table it is not used.
    pub outage_rate: f64,
}

impl Default for Draws {
    fn default() -> Self {
        ProblemBuilder::new().draws()
    }
}

impl ProblemBuilder {
    /// The fields `draws`, `seed` and `outage_rate`.
    pub fn draws(&self) -> Draws {
        let outage_rate = self.number(Field::OUTAGE_RATE);
        Draws { draws: self.count(Field::DRAWS), seed: self.count(Field::SEED), outage_rate }
    }
}

/// An allocation, and each user's rates over drawn fading, in bit/s per Hz of one subchannel.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Simulation {
    /// The powers, and the rates that were predicted for them.
    pub allocation: Allocation,
    /// The mean of the rate that the link to the relay allows.
    pub decode_rate: Vec<f64>,
    /// Its standard error.
    pub decode_rate_stderr: Vec<f64>,
    /// The mean of the rate that the links into the destination allow.
    pub combined_rate: Vec<f64>,
    /// Its standard error.
    pub combined_rate_stderr: Vec<f64>,
    /// The mean of one slot's rate, taken draw by draw. With an MCS table, the mean rate that arrives.
    pub instantaneous_rate: Vec<f64>,
    /// The share of the draws in which that is below the outage rate. With an MCS table, the share
    /// of the blocks that are lost, and NaN for no block.
    pub outage: Vec<f64>,
}

#[rustfmt::skip]
pub static SIMULATION: &[OutputRow<Simulation>] = &[
    OutputRow::new("decode_rate", Numbers(|drawn: &Simulation| Some(&drawn.decode_rate)), "The mean of the rate that the link to the relay allows: in full duplex, `R1`.").always(),
    OutputRow::new("decode_rate_stderr", Numbers(|drawn: &Simulation| Some(&drawn.decode_rate_stderr)), "Its standard error.").always(),
    OutputRow::new("combined_rate", Numbers(|drawn: &Simulation| Some(&drawn.combined_rate)), "The mean of the rate that the links into the destination allow: in full duplex, `R2`.").always(),
    OutputRow::new("combined_rate_stderr", Numbers(|drawn: &Simulation| Some(&drawn.combined_rate_stderr)), "Its standard error.").always(),
    OutputRow::new("instantaneous_rate", Numbers(|drawn: &Simulation| Some(&drawn.instantaneous_rate)), "The mean of one slot's rate, taken draw by draw. With an MCS table, the mean rate that arrives.")
        .shown_as("drawn rate", "").measuring(Measure::Rate).always(),
    OutputRow::new("outage", Numbers(|drawn: &Simulation| Some(&drawn.outage)), "The share of the draws in which that is below `outage_rate`. With an MCS table, the share of the blocks that are lost; `null` for no block.")
        .shown_as("outage", "").always().with_nulls(),
];

impl Simulation {
    /// What it adds to its allocation's [outputs](Allocation::outputs), by name.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Output<'_>)> {
        parts(SIMULATION, self).map(|part| (part.about.name, part.value))
    }
}

/// Splits the power by `scheme`, and checks the result against drawn fading. A measured gain is not
/// redrawn, and a user's subchannels fade together.
///
/// # Errors
/// As for [`Solver::solve`], and [`Error::Invalid`] for `draws` out of range.
pub fn simulate(
    solver: &mut Solver,
    problem: &Problem,
    scheme: Scheme,
    draws: Draws,
) -> Result<Simulation, Error> {
    let at = |field: Field| Location::top(field);
    if draws.draws < 2 {
        return Err(at(Field::DRAWS).fault(mismatch(Field::DRAWS, draws.draws)).into());
    } else if !NOT_NEGATIVE.holds(draws.outage_rate) {
        return Err(at(Field::OUTAGE_RATE).fault(NOT_NEGATIVE.complaint(draws.outage_rate)).into());
    }
    let allocation = solver.solve_for_a_study(problem, scheme)?.clone();
    let mut simulation = Simulation { allocation, ..Simulation::default() };
    let mut rng = Generator::seed_from_u64(draws.seed);
    for user in 0..problem.cell.users {
        simulation.measure(solver.cpu(), problem, user, draws, &mut rng)?;
    }
    Ok(simulation)
}

impl Simulation {
    fn measure(
        &mut self,
        cpu: &Cpu,
        problem: &Problem,
        user: usize,
        settings: Draws,
        rng: &mut Generator,
    ) -> Result<(), Stopped> {
        let power = self.allocation.power[user];
        let chosen = self.allocation.subchannels().map(|counts| counts[user] as f64);
        let subchannels = chosen.unwrap_or(problem.cell.subchannels[user]);
        let mean = problem.cell.links_on(user, subchannels);
        let snrs =
            [mean.snr_sr / (1.0 + mean.leak * power), mean.snr_sd, power * mean.snr_rd_per_mw];
        let fading = *problem.cell.fading_of(user);
        let links = [0, 1, 2].map(|link| FadedSnr::new(snrs[link], fading[link]));
        let draw_work = DRAW_WORK * most_branches(fading);
        let half_duplex = self.allocation.listen_share.map(TimeShares::half_duplex);
        let top_rate = problem.cell.top_rate_of(user);
        let bits = subchannels * (problem.cell.efficiency * std::f64::consts::LOG2_E);
        let block = self.thresholds(problem, user);
        // A link that does not fade can sit exactly at the rate, where rounding must not decide.
        let least_rate = settings.outage_rate * (1.0 - TOLERANCE);

        let [mut decode, mut combined] = [Moments::default(); 2];
        let mut achieved = 0.0;
        let mut outages = 0u64;
        for draw in 0..settings.draws {
            if draw % DRAWS_PER_CHECK == 0 {
                cpu.spend(DRAWS_PER_CHECK.min(settings.draws - draw) as usize, draw_work)?;
            }
            let [q, s, r] = links.each_ref().map(|link| link.draw(rng));
            let mut at_relay = bits * q.ln_1p();
            let mut at_destination = bits * (s + r).ln_1p();
            if let Some(TimeShares { listen, send }) = half_duplex {
                let direct = bits * s.ln_1p();
                at_relay = direct + listen * (at_relay - direct);
                at_destination = direct + send * (at_destination - direct);
            }
            let (rate, is_outage) = if let Some([source, relay]) = block {
                let arrives = s >= source || q >= source && r >= relay;
                (if arrives { self.allocation.rate[user] } else { 0.0 }, !arrives)
            } else {
                let rate = if s > q { bits * s.ln_1p() } else { at_relay.min(at_destination) };
                (rate.min(top_rate), rate.min(top_rate) < least_rate)
            };
            decode.add(at_relay);
            combined.add(at_destination);
            achieved += rate;
            outages += u64::from(is_outage);
        }
        let draws = settings.draws as f64;
        for (moments, means, errors) in [
            (decode, &mut self.decode_rate, &mut self.decode_rate_stderr),
            (combined, &mut self.combined_rate, &mut self.combined_rate_stderr),
        ] {
            let [mean, error] = moments.estimate(draws);
            means.push(mean);
            errors.push(error);
        }
        self.instantaneous_rate.push(achieved / draws);
        let is_silent = block.is_some_and(|[source, _]| source.is_infinite());
        self.outage.push(if is_silent { f64::NAN } else { outages as f64 / draws });
        Ok(())
    }

    /// With an MCS table, the SNRs from which a user's source and its relay are decoded. They are
    /// infinite for one that does not send.
    fn thresholds(&self, problem: &Problem, user: usize) -> Option<[f64; 2]> {
        let table = &problem.cell.scheduling.get()?.table;
        let blocks = self.allocation.blocks.get()?;
        let threshold = |mcs: usize| table[mcs].snr * (1.0 - TOLERANCE);
        Some(
            [blocks.mcs[user], blocks.relay_mcs[user]]
                .map(|mcs| mcs.map_or(f64::INFINITY, threshold)),
        )
    }
}

/// Sums of the distance from the first value, so that a small variance does not cancel.
#[derive(Clone, Copy, Default)]
struct Moments {
    first: Option<f64>,
    sum: f64,
    squares: f64,
}

impl Moments {
    #[inline]
    fn add(&mut self, value: f64) {
        let offset = value - *self.first.get_or_insert(value);
        self.sum += offset;
        self.squares += offset * offset;
    }

    /// The mean and its standard error.
    fn estimate(self, count: f64) -> [f64; 2] {
        let variance = (self.squares - self.sum * self.sum / count).max(0.0) / (count - 1.0);
        [self.first.unwrap_or(0.0) + self.sum / count, (variance / count).sqrt()]
    }
}
