//! The power that a user's relayed blocks need, on any number of subchannels.

use super::grant::real;
use super::line::Line;
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::lanes::{BLOCK, Isa, Lanes};
use crate::scheme::grants::sender::Sender;

/// A size at which a line's power is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    /// The line's index.
    pub line: usize,
    pub size: usize,
    /// What is found: the power on each subchannel, or infinity where none will do.
    pub unit_power: f64,
}

impl Trial {
    pub fn new(line: usize, size: usize) -> Self {
        Self { line, size, unit_power: f64::INFINITY }
    }

    #[inline]
    pub fn power(&self) -> f64 {
        self.unit_power * real(self.size)
    }

    /// Moves each trial to its next size, and drops those that have none.
    #[inline(always)]
    pub fn advance(trials: &mut Vec<Self>, next: impl Fn(&Self) -> Option<usize>) {
        let mut kept = 0;
        for index in 0..trials.len() {
            let trial = trials[index];
            let size = next(&trial);
            trials[kept] = Self { size: size.unwrap_or(0), ..trial };
            kept += usize::from(size.is_some());
        }
        trials.truncate(kept);
    }
}

pub struct Curve<'a> {
    /// On the fewest subchannels that the user may have.
    pub sender: Sender<'a>,
    pub least_size: usize,
    /// Whether its SNRs at the relay and at the destination fall with more.
    pub spreads: [bool; 2],
}

impl Curve<'_> {
    pub fn is_straight(&self) -> bool {
        self.spreads == [false; 2]
    }

    pub fn evaluate(&self, cpu: &Cpu, lines: &[Line], trials: &mut [Trial]) -> Result<(), Stopped> {
        cpu.spend(trials.len().next_multiple_of(BLOCK), self.sender.paths.work())?;
        dispatch!(cpu.backend, isa => self.evaluate_on(isa, lines, trials));
        Ok(())
    }

    #[inline(always)]
    fn evaluate_on<I: Isa>(&self, isa: I, lines: &[Line], trials: &mut [Trial]) {
        let per_least = 1.0 / self.least_size as f64;
        let [at_relay, at_destination] = self.spreads.map(|spreads| f64::from(u8::from(spreads)));
        for group in trials.chunks_mut(I::WIDTH) {
            // A short last group repeats its last trial.
            let trial = |lane: usize| &group[lane.min(group.len() - 1)];
            let source = isa.gather(|lane| lines[trial(lane).line].thresholds[0]);
            let relay = isa.gather(|lane| lines[trial(lane).line].thresholds[1]);
            // A link that is spread so many times thinner is as if its threshold were that much higher.
            let thinner = isa.gather(|lane| real(trial(lane).size)) * per_least - 1.0;
            let to_decode = (thinner * at_relay + 1.0) * source;
            let to_overhear = (thinner * at_destination + 1.0) * source;
            let power = self.sender.paths.least_power(
                isa,
                [to_decode, to_overhear, relay],
                self.sender.target,
            );
            let mut found = [0.0; BLOCK];
            (power * per_least).store(&mut found, 0);
            group.iter_mut().zip(found).for_each(|(trial, found)| trial.unit_power = found);
        }
    }
}
