//! What the destination can decode from the source and the relay together, with its derivatives.

use crate::math::elementary::expm1;
use crate::math::lanes::{Isa, Lanes, trim};
use crate::math::polynomial::polynomial;

/// How much a second-order term may shorten or lengthen a step. Beyond that the step is too long
/// for the term to mean anything.
pub const HALLEY_LIMITS: [f64; 2] = [-0.25, 0.5];

/// The combined rate `R2` around one relay SNR `r`, in nats.
#[derive(Clone, Copy, Debug, Default)]
pub struct Combined<L> {
    /// What the relay adds: `R2(r) − R2(0)`.
    pub gain: L,
    /// `1/R2' − 1`. At low SNR the users differ only in this small number, so it is kept apart
    /// from the 1 and to full relative precision.
    pub inverse_slope_m1: L,
    /// `−R2''/R2'²`, the derivative of `1/R2'`. It is at least 1. It only steers iterations, so it
    /// is rough.
    pub curvature: L,
}

impl Combined<Vec<f64>> {
    /// The arrays, [trimmed](trim) to one length.
    #[inline(always)]
    pub fn trimmed(&self, count: usize) -> Combined<&[f64]> {
        let [gain, inverse_slope_m1, curvature] =
            trim(count, [&self.gain, &self.inverse_slope_m1, &self.curvature]);
        Combined { gain, inverse_slope_m1, curvature }
    }
}

impl Combined<&[f64]> {
    #[inline(always)]
    pub fn load<I: Isa>(self, isa: I, at: usize) -> Combined<I::Lanes> {
        Combined {
            gain: isa.load(self.gain, at),
            inverse_slope_m1: isa.load(self.inverse_slope_m1, at),
            curvature: isa.load(self.curvature, at),
        }
    }
}

impl<L: Lanes> Combined<L> {
    #[inline(always)]
    pub fn lane(self, index: usize) -> Combined<f64> {
        Combined {
            gain: self.gain.lane(index),
            inverse_slope_m1: self.inverse_slope_m1.lane(index),
            curvature: self.curvature.lane(index),
        }
    }

    /// `1/R2'`.
    #[inline(always)]
    pub fn inverse_slope(self) -> L {
        self.inverse_slope_m1 + 1.0
    }

    /// About how far `r` must move for the gain to become `target`, with an error of the third
    /// order.
    ///
    /// This is Newton's step on `exp(R2)`, which is concave and nearly linear, with Halley's
    /// correction where that is small enough to trust.
    #[inline(always)]
    pub fn step_to(self, target: L) -> L {
        let rise = target - self.gain;
        expm1(rise) * self.stretch(rise)
    }

    /// The same with a polynomial for the exponential. It is as good near the target, and stops short
    /// of one that is several nats away.
    #[inline(always)]
    pub fn cheap_step_to(self, target: L) -> L {
        const SERIES: [f64; 5] = [1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0];
        // Below this the series is no longer near its function.
        let rise = (target - self.gain).at_least(-1.5);
        rise * polynomial(&SERIES, rise) * self.stretch(rise)
    }

    /// The step for each unit by which `exp(R2)` must grow, relative.
    #[inline(always)]
    fn stretch(self, rise: L) -> L {
        let halley =
            ((self.curvature - 1.0) * (rise * 0.5)).within(HALLEY_LIMITS[0], HALLEY_LIMITS[1]);
        halley.fma(self.inverse_slope(), self.inverse_slope())
    }
}

/// `R2` and its derivatives before they are inverted.
#[derive(Clone, Copy)]
pub struct Derivatives<L> {
    pub gain: L,
    pub slope: L,
    /// `1 − slope`.
    pub deficit: L,
    /// `−R2''`.
    pub minus_second: L,
}

impl<L: Lanes> Derivatives<L> {
    #[inline(always)]
    pub fn inverted(self) -> Combined<L> {
        let inverse = self.slope.inverse();
        Combined {
            gain: self.gain,
            inverse_slope_m1: self.deficit * inverse,
            curvature: (self.minus_second * inverse * inverse).max(inverse.constant(1.0)),
        }
    }

    #[inline(always)]
    pub fn new(gain: L, slope: L, half_second: L) -> Self {
        Self { gain, slope, deficit: -slope + 1.0, minus_second: half_second * -2.0 }
    }

    #[inline(always)]
    pub fn replace(&mut self, mask: L::Mask, other: Self) {
        self.gain = L::select(mask, other.gain, self.gain);
        self.slope = L::select(mask, other.slope, self.slope);
        self.deficit = L::select(mask, other.deficit, self.deficit);
        self.minus_second = L::select(mask, other.minus_second, self.minus_second);
    }
}
