//! The distribution of one link's power gain, whose mean is 1.

use crate::math::elementary::{exp_and_expm1, ln_1p};
use crate::math::kappa_mu::{Distribution, Law};
use crate::math::lanes::{Isa, Lanes, Scalar};

#[derive(Clone, Copy)]
pub enum Gain<'a> {
    Rayleigh,
    KappaMu(&'a Distribution),
    /// Always 1.
    Known,
}

impl Gain<'_> {
    pub fn law(self) -> Law {
        match self {
            Self::Rayleigh => Law::RAYLEIGH,
            Self::KappaMu(table) => table.law(),
            Self::Known => Law::rician(f64::INFINITY),
        }
    }

    /// The gains below which less than 1e-17 of the probability lies, and above which less than 1e-12.
    pub fn support(self) -> [f64; 2] {
        match self {
            Self::Rayleigh => [0.0, 28.0],
            Self::KappaMu(table) => table.support(),
            Self::Known => [1.0, 1.0],
        }
    }

    /// The probability of a gain below `gain`, and the density there.
    #[inline(always)]
    pub fn at<I: Isa>(self, isa: I, gain: I::Lanes) -> [I::Lanes; 2] {
        match self {
            Self::Rayleigh => {
                // The cut keeps subnormal numbers out of the products.
                let (exp, expm1) = exp_and_expm1(-gain.at_most(200.0));
                [-expm1, exp]
            }
            Self::KappaMu(table) => table.at(isa, gain),
            Self::Known => [isa.splat(1.0).or_zero(isa.splat(1.0).below(gain)), isa.splat(0.0)],
        }
    }

    pub fn below(self, gain: f64) -> f64 {
        self.at(Scalar, gain)[0]
    }

    /// The gain that the link is below with this probability, which is under 1.
    #[inline(always)]
    pub fn quantile<I: Isa>(self, isa: I, probability: I::Lanes) -> I::Lanes {
        match self {
            Self::Rayleigh => ln_1p(probability / (-probability + 1.0)),
            Self::KappaMu(table) => table.quantile(isa, probability),
            Self::Known => isa.splat(1.0),
        }
    }

    pub fn work(self) -> u64 {
        match self {
            Self::KappaMu(table) => table.work(),
            Self::Rayleigh | Self::Known => 8,
        }
    }
}

/// `ln(probability/target)`, which is nearly linear in the logarithm of a threshold. It stays
/// finite at a probability of 0.
pub fn log_ratio(probability: f64, target: f64) -> f64 {
    (probability.max(1e-25) / target).ln()
}
