//! Draws of one link's SNR.

use rand::{Rng, RngExt};
use rand_distr::{ChiSquared, Exp1, StandardNormal};

use crate::math::kappa_mu::Law;
use crate::problem::fading::Fading;

pub enum FadedSnr {
    Fixed(f64),
    Rayleigh(f64),
    Rician(Amplitude),
    /// The sum over so many antennas, which is what maximal-ratio combining gives.
    Antennas(Amplitude, u8),
    /// The distribution is that of the squares of all scattered components but the one along the steady path.
    Nakagami(Amplitude, ChiSquared<f64>),
}

/// The amplitude of the steady path, and the deviation of each scattered component.
pub struct Amplitude {
    steady: f64,
    deviation: f64,
}

impl FadedSnr {
    pub fn new(mean_snr: f64, fading: Fading) -> Self {
        match fading {
            Fading::Rayleigh => Self::Rayleigh(mean_snr),
            Fading::Known => Self::Fixed(mean_snr),
            Fading::KappaMu { law, branches: branches @ 2.. } => Self::Antennas(
                Amplitude::new(mean_snr / f64::from(branches), Law::rician(law.k)),
                branches,
            ),
            Fading::KappaMu { law, .. } => match ChiSquared::new(2.0 * law.order - 1.0) {
                Ok(others) if law.order > 1.0 => {
                    Self::Nakagami(Amplitude::new(mean_snr, law), others)
                }
                _ => Self::Rician(Amplitude::new(mean_snr, law)),
            },
        }
    }

    #[inline]
    pub fn draw(&self, rng: &mut impl Rng) -> f64 {
        match self {
            Self::Fixed(snr) => *snr,
            Self::Rayleigh(mean) => mean * rng.sample::<f64, _>(Exp1),
            Self::Rician(amplitude) => amplitude.draw_rician(rng),
            Self::Antennas(amplitude, count) => amplitude.draw_antennas(*count, rng),
            Self::Nakagami(amplitude, others) => amplitude.draw_nakagami(others, rng),
        }
    }
}

impl Amplitude {
    fn new(mean_snr: f64, law: Law) -> Self {
        let scattered = mean_snr / (1.0 + law.k);
        Self { steady: (law.k * scattered).sqrt(), deviation: (0.5 * scattered / law.order).sqrt() }
    }

    #[inline]
    fn scatter(&self, rng: &mut (impl Rng + ?Sized)) -> f64 {
        self.deviation * rng.sample::<f64, _>(StandardNormal)
    }

    #[inline]
    fn draw_rician(&self, rng: &mut (impl Rng + ?Sized)) -> f64 {
        (self.steady + self.scatter(rng)).powi(2) + self.scatter(rng).powi(2)
    }

    // With `dyn`, these two get samplers of their own. Shared ones would no longer be inlined into the loop of a
    // first-order simulation.
    #[inline(never)]
    fn draw_antennas(&self, count: u8, rng: &mut dyn Rng) -> f64 {
        (0..count).map(|_| self.draw_rician(rng)).sum()
    }

    #[inline(never)]
    fn draw_nakagami(&self, others: &ChiSquared<f64>, rng: &mut dyn Rng) -> f64 {
        (self.steady + self.scatter(rng)).powi(2) + self.deviation.powi(2) * rng.sample(others)
    }
}
