//! Self-interference: what the relay can decode falls as it sends more.

use super::combined::{Combined, HALLEY_LIMITS};
use super::single::LinkRate;
use crate::math::elementary::expm1;
use crate::math::lanes::Lanes;

/// `R1` and `R2` that are this close, relative, are equal to the rounding of their kernels.
pub const RATE_ROUNDING: f64 = 4e-15;

/// `R1` around one relay power, in nats.
#[derive(Clone, Copy, Debug)]
pub struct Decoding<L> {
    pub rate: L,
    /// `−dR1/dP`.
    pub fall: L,
    /// `d²R1/dP²`, roughly.
    pub bend: L,
}

/// The factor by which the relay's own signal lowers the SNR that it receives.
#[inline(always)]
pub fn desensitisation<L: Lanes>(leak: L, power: L) -> L {
    (leak * power + 1.0).inverse()
}

/// An estimate of the cap behind a leak, from `cap`, which is that with no leak. It ignores fading.
#[inline(always)]
pub fn rough_leaky_cap<L: Lanes>(cap: L, leak: L, s: L, q: L) -> L {
    // Past this the guess is poor anyway, and its square could overflow.
    let load = (leak * cap).at_most(1e100);
    let linear = load * (s / (q - s).max(s * f64::EPSILON).at_least(f64::MIN_POSITIVE)) + 1.0;
    (cap + cap) / (linear + linear.fma(linear, load * 4.0).sqrt())
}

impl<L: Lanes> Decoding<L> {
    /// `pace` is `−d(ln SNR)/dP`: the leak times the [`desensitisation`].
    #[inline(always)]
    pub fn new(link: LinkRate<L>, pace: L) -> Self {
        let bend = (link.first + link.first + link.second) * pace * pace;
        Self { rate: link.rate, fall: link.first * pace, bend }
    }

    /// About how far the power must move for `R2` to meet `R1`, with an error of the third order.
    ///
    /// The SNR that would give `R2` without fading is nearly linear in the power, and so is the
    /// inverse of the one that would give `R1`. Their tangents meet at the root of a quadratic,
    /// which is near the cap from any distance and for any leak.
    #[inline(always)]
    pub fn step_to_cap(self, combined: Combined<L>, direct: L, snr_rd_per_mw: L) -> L {
        let Self { rate, fall, bend } = self;
        let rise = snr_rd_per_mw / combined.inverse_slope();
        let apart = (rate - direct) - combined.gain;
        let apart = apart.or_zero((direct * RATE_ROUNDING).below(apart.abs()));

        let pace = fall / (-expm1(-rate)).at_least(f64::MIN_POSITIVE);
        let inverse_linear = (rise - expm1(-direct - combined.gain) * pace).inverse();
        let newton = expm1(apart) * inverse_linear;
        let discriminant = (rise * inverse_linear * pace * newton * 4.0 + 1.0).at_least(0.0);
        let step = (newton + newton) / (discriminant.sqrt() + 1.0);

        // The true second derivative of R1 − R2, less that of the tangents.
        let missed = (combined.curvature - 1.0) * rise * rise + bend - fall * (pace + pace - fall);
        let halley = missed * step * 0.5 / (rise + fall);
        step * (halley.within(HALLEY_LIMITS[0], HALLEY_LIMITS[1]) + 1.0)
    }
}
