//! Draws each link's fading and measures the rates that given powers achieve. It keeps running
//! sums only, and shares no formula with the predicted rates.

use std::f64::consts::LOG2_E;
use std::sync::atomic::{AtomicBool, Ordering};

use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, StandardNormal};

use super::Generator;
use crate::model::problem::Fading;
use crate::{Error, Problem};

/// How many draws pass between two looks at the cancel flag.
const DRAWS_PER_CHECK: u64 = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// At least 2, for a standard error.
    pub draws: u64,
    pub seed: u64,
    pub outage_rate: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { draws: 2000, seed: 0, outage_rate: 1.0 }
    }
}

/// One user's results. Rates are in bit/s per Hz of one subchannel.
#[derive(Clone, Copy, Debug)]
pub struct Measured {
    pub decode: Estimate,
    pub combined: Estimate,
    /// The mean of `max(direct, min(R1, R2))`, taken draw by draw.
    pub instantaneous: f64,
    pub outage: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub mean: f64,
    pub standard_error: f64,
}

pub fn simulate(
    problem: &Problem,
    power: &[f64],
    settings: Settings,
    cancel: Option<&AtomicBool>,
) -> Result<Vec<Measured>, Error> {
    let mut rng = Generator::seed_from_u64(settings.seed);
    let draws = settings.draws as f64;
    let measure = |(user, &power): (usize, &f64)| {
        let leak = problem.leak.get(user).map_or(0.0, |leak| leak * power);
        let Fading { to_relay, direct, from_relay } = problem.fading_of(user);
        let links = [
            Channel::new(problem.relay_snr[user] / (1.0 + leak), to_relay),
            Channel::new(problem.direct_snr[user], direct),
            Channel::new(power / problem.unit_power[user], from_relay),
        ];
        let bits = problem.subchannels[user] * LOG2_E;
        let [mut decode, mut combined] = [Moments::default(); 2];
        let (mut achieved, mut outages) = (0.0, 0u64);
        for draw in 0..settings.draws {
            if draw % DRAWS_PER_CHECK == 0 && cancel.is_some_and(|c| c.load(Ordering::Relaxed)) {
                return Err(Error::Cancelled);
            }
            let [q, s, r] = links.each_ref().map(|link| link.draw(&mut rng));
            let (at_relay, at_destination) = (bits * q.ln_1p(), bits * (s + r).ln_1p());
            let rate = if s > q { bits * s.ln_1p() } else { at_relay.min(at_destination) };
            decode.add(at_relay);
            combined.add(at_destination);
            achieved += rate;
            outages += u64::from(rate < settings.outage_rate);
        }
        Ok(Measured {
            decode: decode.estimate(draws),
            combined: combined.estimate(draws),
            instantaneous: achieved / draws,
            outage: outages as f64 / draws,
        })
    };
    power.iter().enumerate().map(measure).collect()
}

/// The distribution of one link's SNR.
enum Channel {
    Fixed(f64),
    Rayleigh(f64),
    /// The amplitude of the steady path, and the deviation of each scattered component.
    Rician(f64, f64),
}

impl Channel {
    fn new(mean_snr: f64, k: f64) -> Self {
        let scattered = mean_snr / (1.0 + k);
        match k {
            0.0 => Self::Rayleigh(mean_snr),
            f64::INFINITY => Self::Fixed(mean_snr),
            _ => Self::Rician((k * scattered).sqrt(), (0.5 * scattered).sqrt()),
        }
    }

    #[inline]
    fn draw(&self, rng: &mut Generator) -> f64 {
        match *self {
            Self::Fixed(snr) => snr,
            Self::Rayleigh(mean) => mean * rng.sample::<f64, _>(Exp1),
            Self::Rician(steady, deviation) => {
                let mut scatter = || deviation * rng.sample::<f64, _>(StandardNormal);
                (steady + scatter()).powi(2) + scatter().powi(2)
            }
        }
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

    fn estimate(self, count: f64) -> Estimate {
        let variance = (self.squares - self.sum * self.sum / count).max(0.0) / (count - 1.0);
        Estimate {
            mean: self.first.unwrap_or(0.0) + self.sum / count,
            standard_error: (variance / count).sqrt(),
        }
    }
}
