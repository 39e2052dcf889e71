//! Solves one equation in the power for each of many users at once.
//!
//! Each round evaluates the rates of the unfinished users together, on the vector kernels, and
//! then moves each one inside a bracket of its own.

use super::combined::Combined;
use super::rates::{PASS_WORK, Rates, closed_form};
use crate::math::backend::dispatch;
use crate::math::bracket::Bracket;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::expm1;
use crate::math::lanes::{Isa, Lanes};
use crate::math::quadrature::Accuracy;
use crate::problem::cell::Cell;

/// A last step of the third order that is below this, relative, leaves an error near 1e-15.
pub const THIRD_ORDER_STEP: f64 = 1e-5;
/// Likewise for one of the second order.
pub const SECOND_ORDER_STEP: f64 = 1e-8;
/// A relay SNR that gives any user more than its headroom.
const AMPLE_SNR: f64 = 1e64;
/// How fast the rough guess turns from its tangent to its asymptote. It affects only the speed.
const GUESS_KNEE: f64 = 1.5;

/// One user's unfinished search.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub user: usize,
    pub power: f64,
    /// The rate at `power`.
    pub rate: Combined<f64>,
    target_gain: f64,
    /// The change in power that should bring the gain to `target_gain`.
    pub step_to_target: f64,
    bracket: Bracket,
}

/// How far a trial's power is from the root.
pub struct Step {
    /// Negative where the power is too low.
    pub residual: f64,
    pub change: f64,
}

#[derive(Debug, Default)]
pub struct Search {
    trials: Vec<Trial>,
    /// Whether the queued powers are still to be guessed.
    unguessed: bool,
}

/// `1/R2'` with the relay off, `s/g(s)`, which is 1 where there is no direct link.
#[inline(always)]
pub fn first_inverse_slope<L: Lanes>(snr_sd: L, direct_rate: L) -> L {
    snr_sd.at_least(f64::MIN_POSITIVE) / direct_rate.at_least(f64::MIN_POSITIVE)
}

/// Roughly the relay SNR that adds `gain` to a Rayleigh user's direct rate. For a small gain it
/// follows the tangent of `exp(R2)` at 0, and for a large one it grows as `exp(gain)`.
#[inline(always)]
pub fn rough_snr_for<L: Lanes>(gain: L, snr_sd: L, first_inverse_slope: L) -> L {
    let growth = expm1(gain);
    let lag = growth * GUESS_KNEE;
    growth * ((first_inverse_slope + lag * (snr_sd + 1.0)) / (lag + 1.0))
}

impl Search {
    /// Forgets any users left from a stopped run, and makes room for all of this cell's.
    pub fn reset(&mut self, cell: &Cell) {
        self.trials.clear();
        self.trials.reserve(cell.users);
        self.unguessed = false;
    }

    /// Queues a user whose root lies in `bracket`.
    #[inline]
    pub fn add_within(&mut self, user: usize, bracket: Bracket, guess: f64, target_gain: f64) {
        let power = guess.max(bracket.low).min(bracket.high);
        let rate = Combined::default();
        self.trials.push(Trial { user, power, rate, target_gain, step_to_target: 0.0, bracket });
    }

    /// Queues a user that is to reach a gain. Without a guess it starts from a rough one.
    #[inline]
    pub fn add(&mut self, cell: &Cell, user: usize, gain: f64, guess: Option<f64>) {
        let bracket = Bracket::new(0.0, AMPLE_SNR * cell.unit_power[user]);
        self.unguessed |= guess.is_none();
        self.add_within(user, bracket, guess.unwrap_or(0.0), gain);
    }

    /// Finds the power at which each queued user's gain is its target.
    pub fn reach_targets(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &Rates,
        roots: &mut [f64],
    ) -> Result<(), Stopped> {
        self.run(cpu, cell, rates, THIRD_ORDER_STEP, roots, |trial| {
            let residual = trial.rate.gain - trial.target_gain;
            Ok(Step { residual, change: trial.step_to_target })
        })
    }

    /// Finds each queued user's root. A step below `tolerance`, relative, is the last.
    pub fn run(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &Rates,
        tolerance: f64,
        roots: &mut [f64],
        equation: impl Fn(&Trial) -> Result<Step, Stopped>,
    ) -> Result<(), Stopped> {
        if self.unguessed && cell.has_integral {
            // The rough guess is a Rayleigh link's. One step on rough rates mends most of that.
            self.evaluate(cpu, cell, rates, Accuracy::Rough)?;
            for Trial { power, step_to_target, bracket, .. } in &mut self.trials {
                *power = (*power + *step_to_target).max(0.5 * *power).min(bracket.high);
            }
        }
        while !self.trials.is_empty() {
            self.evaluate(cpu, cell, rates, Accuracy::Full)?;
            let mut outcome = Ok(());
            self.trials.retain_mut(|trial| {
                let step = outcome.and_then(|()| equation(trial));
                let Ok(Step { residual, change }) = step else {
                    outcome = Err(Stopped);
                    return false;
                };
                let Trial { user, power, bracket, .. } = trial;
                bracket.narrow(*power, residual);
                let proposal = *power + change;
                let done = change.abs() <= tolerance * *power;
                let next = if done { None } else { bracket.next(proposal) };
                *power = next.unwrap_or(proposal.max(bracket.low).min(bracket.high));
                roots[*user] = *power;
                next.is_some()
            });
            outcome?;
        }
        Ok(())
    }

    fn evaluate(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &Rates,
        accuracy: Accuracy,
    ) -> Result<(), Stopped> {
        cpu.spend(self.trials.len() + 4, 2 * PASS_WORK)?;
        let guess = std::mem::take(&mut self.unguessed);
        dispatch!(cpu.backend, isa => evaluate(isa, cell, rates, guess, &mut self.trials));
        if !cell.fading.is_on() || cell.is_unfaded {
            return Ok(());
        }
        for trial in &mut self.trials {
            if let Some(rate) =
                rates.combined_apart(cpu, cell, trial.user, trial.power, accuracy)?
            {
                trial.rate = rate;
                trial.step_to_target =
                    rate.step_to(trial.target_gain) * cell.unit_power[trial.user];
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn evaluate<I: Isa>(isa: I, cell: &Cell, rates: &Rates, guess: bool, trials: &mut [Trial]) {
    for group in trials.chunks_mut(I::WIDTH) {
        // A short last group repeats its last user.
        let trial = |lane: usize| &group[lane.min(group.len() - 1)];
        let s = isa.gather(|lane| cell.snr_sd[trial(lane).user]);
        let k = isa.gather(|lane| cell.unit_power[trial(lane).user]);
        let direct = isa.gather(|lane| rates.direct[trial(lane).user]);
        let target = isa.gather(|lane| trial(lane).target_gain);
        let mut power = isa.gather(|lane| trial(lane).power);
        if guess {
            let rough = rough_snr_for(target, s, first_inverse_slope(s, direct));
            power = Lanes::select(power.above_zero(), power, rough.at_most(AMPLE_SNR) * k);
        }
        let r = power * isa.gather(|lane| cell.snr_rd_per_mw[trial(lane).user]);
        let rate = closed_form(cell, s, direct, r);
        let step = rate.step_to(target) * k;
        for (lane, trial) in group.iter_mut().enumerate() {
            trial.power = power.lane(lane);
            trial.rate = rate.lane(lane);
            trial.step_to_target = step.lane(lane);
        }
    }
}
