//! The outage of Rayleigh links in full duplex, in closed form.
//!
//! At an SNR threshold `γ`, let `lo ≤ hi` be `γ/s` and `γ/r`. Then
//! `P(s·X + r·Y < γ) = 1 − e^(−lo) − lo·e^(−lo)·φ(hi − lo)` with `φ(x) = (1 − e^(−x))/x`, which has
//! no pole at `r = s`. What cancels in it is of the order of `lo`, not of 1.
//!
//! **Error.** Below 1e-11, relative, where the outage is 1e-6 or more.

use crate::math::elementary::{exp, exp_and_expm1, ln, ln_1p};
use crate::math::lanes::Lanes;

/// Stands for a blocked link's SNR, which keeps every quotient finite.
const NO_SNR: f64 = 1e-140;
/// A threshold that no link with an SNR could have.
const NO_THRESHOLD: f64 = 1e-130;
/// A step below this leaves an error near 1e-14.
const LAST_STEP: f64 = 1e-7;
/// In `ln γ`. The outage's slope there is between 0.6 and 2, so a longer one would only overshoot.
const LONGEST_STEP: f64 = 2.0;
const MAX_STEPS: usize = 40;

/// The inverses of the three mean SNRs.
#[derive(Clone, Copy)]
pub struct RayleighSlot<L> {
    to_relay: L,
    direct: L,
    relayed: L,
}

impl<L: Lanes> RayleighSlot<L> {
    /// `q` may be infinite.
    #[inline(always)]
    pub fn new(q: L, s: L, r: L) -> Self {
        Self {
            to_relay: q.at_least(NO_SNR).inverse(),
            direct: s.at_least(NO_SNR).inverse(),
            relayed: r.at_least(NO_SNR).inverse(),
        }
    }

    /// The outage at a threshold, and its derivative in `ln γ`.
    #[inline(always)]
    pub fn outage(self, threshold: L) -> (L, L) {
        // Past this a link fails for certain, and products would be slow subnormal numbers.
        const CERTAIN: f64 = 200.0;
        let direct = threshold * self.direct;
        let relayed = threshold * self.relayed;
        let lo = direct.min(relayed).at_most(CERTAIN);
        let hi = direct.max(relayed);
        let direct = direct.at_most(CERTAIN);
        let to_relay = (threshold * self.to_relay).at_most(CERTAIN);
        let apart = (hi - lo).at_least(1e-30);
        let (lo_holds, lo_fails) = survival(lo);
        let second = lo * lo_holds * survival(apart.at_most(CERTAIN)).1 / apart;
        let both_fail = lo_fails - second;
        let both_slope = second * hi;

        let (direct_holds, direct_fails) = survival(direct);
        let (decoded, undecoded) = survival(to_relay);
        let outage = decoded.fma(both_fail, undecoded * direct_fails);
        let of_decoding = (direct_fails - both_fail).fma(to_relay, both_slope);
        (outage, decoded.fma(of_decoding, undecoded * direct * direct_holds))
    }

    /// The threshold at which the outage is `target`, by Newton's method on their logarithms.
    /// `None` if that does not converge.
    #[inline(always)]
    pub fn threshold(self, target: L) -> Option<L> {
        // This solves γ²·(1/q + 1/r)/(s + γ) = −ln(1 − target), which has the outage's asymptotes.
        let mean = ln_1p(target / (-target + 1.0));
        let hop = self.to_relay + self.relayed;
        let spread = (mean * (hop / self.direct).fma(mean.constant(4.0), mean)).sqrt();
        let mut threshold = ((mean + spread) / (hop + hop)).max(mean / self.direct);
        for _ in 0..MAX_STEPS {
            let (outage, slope) = self.outage(threshold);
            let outage = outage.at_least(1e-100);
            let step = ln(target / outage) * outage / slope.at_least(1e-100);
            threshold = threshold * exp(step.within(-LONGEST_STEP, LONGEST_STEP));
            if !L::any(step.constant(LAST_STEP).below(step.abs())) {
                return Some(threshold.or_zero(step.constant(NO_THRESHOLD).below(threshold)));
            }
        }
        None
    }
}

/// `exp(−x)` and `1 − exp(−x)`.
#[inline(always)]
fn survival<L: Lanes>(x: L) -> (L, L) {
    let (exp, expm1) = exp_and_expm1(-x);
    (exp, -expm1)
}
