//! The distribution of one link's power gain, whose mean is 1.

use crate::math::bracket::Bracket;
use crate::math::elementary::exp_and_expm1;
use crate::math::lanes::{Isa, Lanes, Scalar};
use crate::math::rice::Rice;
use crate::math::secant::Secant;

#[derive(Clone, Copy)]
pub enum Gain<'a> {
    Rayleigh,
    Rician(&'a Rice),
    /// Always 1.
    Known,
}

impl Gain<'_> {
    /// The gains outside which less than 1e-17 of the probability lies.
    pub fn support(self) -> [f64; 2] {
        match self {
            Self::Rayleigh => [0.0, 40.0],
            Self::Rician(rice) => rice.support(),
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
            Self::Rician(rice) => rice.at(isa, gain),
            Self::Known => [isa.splat(1.0).or_zero(isa.splat(1.0).below(gain)), isa.splat(0.0)],
        }
    }

    pub fn below(self, gain: f64) -> f64 {
        self.at(Scalar, gain)[0]
    }

    /// The gain that the link is below with this probability.
    pub fn quantile(self, probability: f64) -> f64 {
        let rayleigh = -(-probability).ln_1p();
        match self {
            Self::Rayleigh => rayleigh,
            Self::Known => 1.0,
            Self::Rician(rice) => {
                let [low, high] = rice.support();
                let bracket = Bracket::new(low.max(0.5 * probability).ln(), high.ln());
                let search = Secant { bracket, start: 0.0, slope: 1.0, tolerance: 1e-12 };
                let Ok(log) = search.solve(|log| {
                    Ok::<_, std::convert::Infallible>(log_ratio(self.below(log.exp()), probability))
                });
                log.exp()
            }
        }
    }

    pub fn work(self) -> u64 {
        if matches!(self, Self::Rician(_)) { 25 } else { 8 }
    }
}

/// `ln(probability/target)`, which is nearly linear in the logarithm of a threshold. It stays
/// finite at a probability of 0.
pub fn log_ratio(probability: f64, target: f64) -> f64 {
    (probability.max(1e-25) / target).ln()
}
