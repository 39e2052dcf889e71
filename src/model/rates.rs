//! Every user's rates, evaluated an array at a time. All are in nats on one subchannel.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::error::Error;
use super::problem::Problem;
use super::rayleigh::{self, Combined};
use super::rician;
use crate::math::backend::{Backend, dispatch};
use crate::math::lanes::{Isa, Lanes, cut, cut_mut};
use crate::math::scaled_e1::scaled_e1;

#[derive(Debug)]
pub struct Rates {
    pub backend: Backend,
    pub cancel: Option<Arc<AtomicBool>>,

    // Set by `prepare`.
    /// `1/k`.
    pub snr_per_power: Vec<f64>,
    /// The rate with the relay off.
    pub direct: Vec<f64>,
    /// `R1 − direct` while the relay is silent: the most that it could add. The relay can help a
    /// user only where this is positive.
    pub headroom: Vec<f64>,

    // Set by `evaluate`: the fields of `Combined` at the powers given there.
    pub gain: Vec<f64>,
    pub excess: Vec<f64>,
    pub stiffness: Vec<f64>,
}

impl Rates {
    pub fn new(backend: Backend) -> Self {
        let [snr_per_power, direct, headroom, gain, excess, stiffness] = Default::default();
        Self { backend, cancel: None, snr_per_power, direct, headroom, gain, excess, stiffness }
    }

    pub fn prepare(&mut self, problem: &Problem) {
        let Self { snr_per_power, direct, headroom, gain, excess, stiffness, .. } = self;
        for array in [snr_per_power, direct, headroom, gain, excess, stiffness] {
            array.resize(problem.padded(), 0.0);
        }
        dispatch!(self.backend, isa => prepare(isa, problem, self));
        for (user, fading) in problem.fading.iter().enumerate() {
            if fading.to_relay != 0.0 || fading.direct != 0.0 {
                self.direct[user] = self.link(problem.direct_snr[user], fading.direct).0;
                let decodable = self.link(problem.relay_snr[user], fading.to_relay).0;
                self.headroom[user] = headroom_of(decodable, self.direct[user]);
            }
        }
    }

    /// Every iteration passes through here, so this is where a solve can be cancelled.
    pub fn check_cancelled(&self) -> Result<(), Error> {
        match &self.cancel {
            Some(flag) if flag.load(Ordering::Relaxed) => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    pub fn evaluate(&mut self, problem: &Problem, power: &[f64]) -> Result<(), Error> {
        self.check_cancelled()?;
        dispatch!(self.backend, isa => evaluate(isa, problem, power, self));
        for (user, &power) in power[..problem.fading.len()].iter().enumerate() {
            if let Some(Combined { gain, excess, stiffness }) = self.rician(problem, user, power) {
                (self.gain[user], self.excess[user], self.stiffness[user]) =
                    (gain, excess, stiffness);
            }
        }
        Ok(())
    }

    /// What `evaluate` found for one user.
    pub fn combined(&self, user: usize) -> Combined<f64> {
        Combined {
            gain: self.gain[user],
            excess: self.excess[user],
            stiffness: self.stiffness[user],
        }
    }

    /// The combined rate of a user for whom the closed form does not hold.
    #[inline]
    pub fn rician(&self, problem: &Problem, user: usize, power: f64) -> Option<Combined<f64>> {
        let fading = problem.fading_of(user);
        (!fading.combines_in_closed_form()).then(|| {
            let direct = [problem.direct_snr[user], fading.direct];
            let relayed = [power * self.snr_per_power[user], fading.from_relay];
            dispatch!(self.backend, isa => rician::combined(isa, direct, relayed))
        })
    }

    /// The headroom of a self-interfering relay that sends `power`, and how fast that falls per mW.
    pub fn leaky_headroom(&self, problem: &Problem, user: usize, power: f64) -> (f64, f64) {
        let leak = problem.leak[user];
        let noise = 1.0 + leak * power;
        let snr = problem.relay_snr[user] / noise;
        let (rate, slope) = self.link(snr, problem.fading_of(user).to_relay);
        (rate - self.direct[user], slope * snr * (leak / noise))
    }

    /// One link's rate, and its derivative in the mean SNR.
    fn link(&self, snr: f64, k: f64) -> (f64, f64) {
        match k {
            0.0 => dispatch!(self.backend, isa => {
                let g = scaled_e1(isa.splat(snr));
                (g.value.lane(0), g.slope.lane(0))
            }),
            f64::INFINITY => (snr.ln_1p(), 1.0 / (1.0 + snr)),
            _ => {
                let at = dispatch!(self.backend, isa => rician::combined(isa, [0.0; 2], [snr, k]));
                (at.gain, 1.0 / (1.0 + at.excess))
            }
        }
    }
}

/// Two links that differ only by the rounding of their link budgets count as equal.
#[inline(always)]
fn headroom_of<L: Lanes>(decodable: L, direct: L) -> L {
    let headroom = decodable - direct;
    headroom.or_zero(!headroom.abs().below(direct * 1e-14))
}

#[inline(always)]
fn prepare<I: Isa>(isa: I, problem: &Problem, rates: &mut Rates) {
    let count = problem.padded();
    let [q, s, k] = cut(count, [&problem.relay_snr, &problem.direct_snr, &problem.unit_power]);
    let [snr_per_power, direct, headroom] =
        cut_mut(count, [&mut rates.snr_per_power, &mut rates.direct, &mut rates.headroom]);
    for at in isa.steps(count) {
        let direct_rate = scaled_e1(isa.load(s, at)).value;
        let decodable = scaled_e1(isa.load(q, at)).value;
        isa.load(k, at).inverse().store(snr_per_power, at);
        direct_rate.store(direct, at);
        headroom_of(decodable, direct_rate).store(headroom, at);
    }
}

#[inline(always)]
fn evaluate<I: Isa>(isa: I, problem: &Problem, power: &[f64], rates: &mut Rates) {
    let count = problem.padded();
    let [power, snr_per_power, s, direct] =
        cut(count, [power, &rates.snr_per_power, &problem.direct_snr, &rates.direct]);
    let [gain, excess, stiffness] =
        cut_mut(count, [&mut rates.gain, &mut rates.excess, &mut rates.stiffness]);
    for at in isa.steps(count) {
        let r = isa.load(power, at) * isa.load(snr_per_power, at);
        let combined = rayleigh::combined(isa.load(s, at), isa.load(direct, at), r);
        combined.gain.store(gain, at);
        combined.excess.store(excess, at);
        combined.stiffness.store(stiffness, at);
    }
}
