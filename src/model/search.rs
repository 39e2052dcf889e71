//! Solves one equation in the power for each of many users at once.
//!
//! Each round evaluates the rates of the unfinished users together, on the vector kernels, and
//! then moves each one inside a bracket of its own.

use super::error::Error;
use super::problem::Problem;
use super::rates::Rates;
use super::rayleigh::{self, Combined};
use crate::math::backend::dispatch;
use crate::math::bracket::Bracket;
use crate::math::lanes::{Isa, Lanes};

/// One user's unfinished search.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub user: usize,
    pub power: f64,
    /// The rate at `power`.
    pub rate: Combined<f64>,
    target_gain: f64,
    /// The change in power that should bring the gain to `target_gain`.
    step_to_target: f64,
    bracket: Bracket,
}

/// An equation's verdict on a trial.
pub struct Step {
    /// Negative where the power is too low.
    pub residual: f64,
    pub change: f64,
}

#[derive(Debug, Default)]
pub struct Search {
    trials: Vec<Trial>,
}

impl Search {
    /// Forgets any users left from a cancelled run, and makes room for all of this problem's.
    pub fn reset(&mut self, problem: &Problem) {
        self.trials.clear();
        self.trials.reserve(problem.users);
    }

    /// Queues a user whose root lies in `bracket`.
    #[inline]
    pub fn add(&mut self, user: usize, bracket: Bracket, guess: f64, target_gain: f64) {
        let power = guess.max(bracket.low).min(bracket.high);
        let rate = Combined::default();
        self.trials.push(Trial { user, power, rate, target_gain, step_to_target: 0.0, bracket });
    }

    /// Finds the power at which each queued user's gain is its target.
    pub fn reach_targets(
        &mut self,
        problem: &Problem,
        rates: &Rates,
        roots: &mut [f64],
    ) -> Result<(), Error> {
        // The step is of the third order, so the last one leaves an error near 1e-15.
        self.run(problem, rates, 1e-5, roots, |trial| Step {
            residual: trial.rate.gain - trial.target_gain,
            change: trial.step_to_target,
        })
    }

    /// Finds each queued user's root. A step below `tolerance`, relative, is the last.
    pub fn run(
        &mut self,
        problem: &Problem,
        rates: &Rates,
        tolerance: f64,
        roots: &mut [f64],
        equation: impl Fn(&Trial) -> Step,
    ) -> Result<(), Error> {
        while !self.trials.is_empty() {
            rates.check_cancelled()?;
            self.evaluate(problem, rates);
            self.trials.retain_mut(|trial| {
                let Step { residual, change } = equation(trial);
                let Trial { user, power, bracket, .. } = trial;
                bracket.narrow(*power, residual);
                let proposal = *power + change;
                let done = change.abs() <= tolerance * *power;
                let next = if done { None } else { bracket.next(proposal) };
                *power = next.unwrap_or(proposal.max(bracket.low).min(bracket.high));
                roots[*user] = *power;
                next.is_some()
            });
        }
        Ok(())
    }

    fn evaluate(&mut self, problem: &Problem, rates: &Rates) {
        dispatch!(rates.backend, isa => evaluate(isa, problem, rates, &mut self.trials));
        if problem.fading.is_empty() {
            return;
        }
        for trial in &mut self.trials {
            if let Some(rate) = rates.rician(problem, trial.user, trial.power) {
                trial.rate = rate;
                trial.step_to_target =
                    rate.step_to(trial.target_gain) * problem.unit_power[trial.user];
            }
        }
    }
}

#[inline(always)]
fn evaluate<I: Isa>(isa: I, problem: &Problem, rates: &Rates, trials: &mut [Trial]) {
    for group in trials.chunks_mut(I::WIDTH) {
        // A short last group repeats its last user.
        let trial = |lane: usize| &group[lane.min(group.len() - 1)];
        let s = isa.gather(|lane| problem.direct_snr[trial(lane).user]);
        let direct = isa.gather(|lane| rates.direct[trial(lane).user]);
        let r = isa.gather(|lane| trial(lane).power * rates.snr_per_power[trial(lane).user]);
        let rate = rayleigh::combined(s, direct, r);
        let step = rate.step_to(isa.gather(|lane| trial(lane).target_gain));
        for (lane, trial) in group.iter_mut().enumerate() {
            trial.rate = rate.lane(lane);
            trial.step_to_target = step.lane(lane) * problem.unit_power[trial.user];
        }
    }
}
