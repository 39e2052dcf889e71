//! The Laplace transform `M(y) = E exp(−y·X)` of one link's power gain `X`.

use crate::math::elementary::{exp_and_expm1_within_range, ln_1p};
use crate::math::kappa_mu::Law;
use crate::math::lanes::Lanes;

/// Below this exponent a factor is negligible, and its products would be slow subnormal numbers.
const LEAST_EXPONENT: f64 = -200.0;
const LEAST_FACTOR: f64 = 1e-87;
/// A whole order up to this is raised to by multiplying, which is faster than by a logarithm.
const MOST_FACTORS: f64 = 8.0;

#[inline(always)]
pub fn is_multiplied_out(law: Law) -> bool {
    law.order <= MOST_FACTORS && law.has_whole_order()
}

/// Whether its transform is a plain power of `v`, as that of Rayleigh-faded antennas is.
#[inline(always)]
pub fn is_scattered(law: Law) -> bool {
    law.k == 0.0 && is_multiplied_out(law)
}

/// `M(y) = v^μ·exp(−steady·y·v)`, where `v = 1/(1 + spread·y)`.
#[derive(Clone, Copy)]
pub struct Transform {
    /// The shares of the power that are scattered, and on the steady path.
    pub diffuse: f64,
    pub steady: f64,
    /// `diffuse/μ`.
    pub spread: f64,
    /// `μ − 1` is one of these: the further factors of `v`, or the multiple of `ln v` in the exponent.
    factors: u32,
    logarithms: f64,
    /// Whether the exponent can be other than 0.
    pub has_exponent: bool,
}

impl Transform {
    /// The compiler leaves the higher orders' steps out of a loop that has this.
    #[inline(always)]
    pub fn of_first_order(k: f64) -> Self {
        let diffuse = 1.0 / (1.0 + k);
        let steady = if k.is_finite() { k * diffuse } else { 1.0 };
        Self { diffuse, steady, spread: diffuse, factors: 0, logarithms: 0.0, has_exponent: true }
    }

    /// Likewise it leaves out the exponentials.
    #[inline(always)]
    pub fn of_scattered(order: f64) -> Self {
        Self {
            spread: order.recip(),
            factors: order as u32 - 1,
            has_exponent: false,
            ..Self::of_first_order(0.0)
        }
    }

    #[inline(always)]
    pub fn of(law: Law) -> Self {
        let first = Self::of_first_order(law.k);
        let spread = first.diffuse / law.order;
        if is_multiplied_out(law) {
            Self { spread, factors: law.order as u32 - 1, has_exponent: law.k > 0.0, ..first }
        } else {
            Self { spread, logarithms: law.order - 1.0, ..first }
        }
    }

    #[inline(always)]
    pub fn exponent<L: Lanes>(self, y: L, v: L) -> L {
        let mut exponent = y * v * -self.steady;
        if self.logarithms > 0.0 {
            exponent = exponent - ln_1p(y * self.spread) * self.logarithms;
        }
        exponent.at_least(LEAST_EXPONENT)
    }

    /// `exp` and `exp − 1` of that.
    #[inline(always)]
    pub fn exponentials<L: Lanes>(self, exponent: L) -> (L, L) {
        if self.has_exponent {
            exp_and_expm1_within_range(exponent)
        } else {
            (exponent.constant(1.0), exponent.constant(0.0))
        }
    }

    /// `M(y)` and `1 − M(y)`.
    #[inline(always)]
    pub fn at<L: Lanes>(self, y: L, v: L, (exp, expm1): (L, L)) -> (L, L) {
        let mut value = v * exp;
        let mut complement = v * y.fma(y.constant(self.spread), -expm1);
        if self.factors > 0 {
            // Each factor of `v` moves a share `1 − v` of the value to its complement.
            let share = v * y * self.spread;
            for _ in 0..self.factors {
                complement = value.fma(share, complement);
                value = value * v;
            }
            value = value.at_least(LEAST_FACTOR);
        }
        (value, complement)
    }
}
