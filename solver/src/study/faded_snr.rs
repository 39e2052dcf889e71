//! Draws of one link's SNR.

use rand::{Rng, RngExt};
use rand_distr::{ChiSquared, Exp1, StandardNormal};

use crate::math::kappa_mu::Law;
use crate::problem::fading::Fading;

/// The sum over a receiver's antennas, which is what maximal-ratio combining gives.
pub struct FadedSnr {
    branch: Branch,
    branches: u8,
}

/// One antenna's SNR, or all of them together.
enum Branch {
    Fixed(f64),
    Rayleigh(f64),
    /// The amplitude of the steady path, and the deviation of each scattered component. Above the first
    /// order, `others` is the sum of the squares of all components but the one along the steady path.
    Scattered {
        steady: f64,
        deviation: f64,
        others: Option<ChiSquared<f64>>,
    },
}

impl FadedSnr {
    pub fn new(mean_snr: f64, fading: Fading) -> Self {
        match fading {
            Fading::Rayleigh => Self { branch: Branch::Rayleigh(mean_snr), branches: 1 },
            Fading::Known => Self { branch: Branch::Fixed(mean_snr), branches: 1 },
            Fading::KappaMu { law, branches } => {
                let count = f64::from(branches);
                let law = Law { order: law.order / count, ..law };
                Self { branch: Branch::new(mean_snr / count, law), branches }
            }
        }
    }

    #[inline]
    pub fn draw(&self, rng: &mut impl Rng) -> f64 {
        let first = self.branch.draw(rng);
        (1..self.branches).fold(first, |sum, _| sum + self.branch.draw(rng))
    }
}

impl Branch {
    fn new(mean_snr: f64, law: Law) -> Self {
        if law == Law::RAYLEIGH {
            return Self::Rayleigh(mean_snr);
        }
        let scattered = mean_snr / (1.0 + law.k);
        Self::Scattered {
            steady: (law.k * scattered).sqrt(),
            deviation: (0.5 * scattered / law.order).sqrt(),
            others: ChiSquared::new(2.0 * law.order - 1.0).ok().filter(|_| law.order > 1.0),
        }
    }

    #[inline]
    fn draw(&self, rng: &mut impl Rng) -> f64 {
        match *self {
            Self::Fixed(snr) => snr,
            Self::Rayleigh(mean) => mean * rng.sample::<f64, _>(Exp1),
            Self::Scattered { steady, deviation, others } => {
                let along = steady + deviation * rng.sample::<f64, _>(StandardNormal);
                let across = match others {
                    Some(others) => deviation * deviation * rng.sample(others),
                    None => (deviation * rng.sample::<f64, _>(StandardNormal)).powi(2),
                };
                along.powi(2) + across
            }
        }
    }
}
