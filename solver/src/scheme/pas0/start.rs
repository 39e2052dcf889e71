//! The straight line in a user's relay SNR that stands in for `1/R2'` before the first pass.
//!
//! It decides how many passes follow, and not the answer. Its constants were picked for the fewest
//! passes, on the paper's scenarios and on random cells over the whole range of SNRs.

use crate::math::elementary::ln;
use crate::math::lanes::Lanes;

/// The intercept is this share of the way from the true one, `s/g(s)`, to that without fading, `1 + s`.
const UNFADED_SHARE: f64 = 0.1;
/// The slope for a relay SNR well below `1 + s`. Well above, it falls to 1.
const FIRST_SLOPE: f64 = 1.8;
/// A direct link dominates where its SNR is this many times the relay's and the noise together.
const DOMINANT: f64 = 30.0;

/// The powers near which the line should fit.
#[derive(Clone, Copy)]
pub struct LikelyPowers {
    equal: f64,
    /// Where direct links are strong, few users are served, so each has more than an equal share.
    generous: f64,
}

impl LikelyPowers {
    pub fn of(budget: f64, users: usize) -> Self {
        let users = users.max(1) as f64;
        Self { equal: budget / users, generous: budget / users.sqrt() }
    }
}

pub struct Line<L> {
    pub intercept: L,
    pub inverse_slope: L,
}

impl<L: Lanes> Line<L> {
    /// `s` is the direct SNR, and `first` is `1/R2'` with the relay off.
    #[inline(always)]
    pub fn new(s: L, first: L, snr_rd_per_mw: L, likely: LikelyPowers) -> Self {
        let unfaded = s + 1.0;
        let twice_r = snr_rd_per_mw * (2.0 * likely.equal);
        let mut intercept = (unfaded - first).fma(s.constant(UNFADED_SHARE), first);
        let mut inverse_slope = (unfaded + twice_r) / unfaded.fma(s.constant(FIRST_SLOPE), twice_r);

        // Far below the direct link, `1/R2'` is about `s/(ln(s/(1 + r)) − 1)`. This is its tangent.
        let r = snr_rd_per_mw * likely.generous;
        let dominant = ((r + 1.0) * DOMINANT).below(s);
        if L::any(dominant) {
            let log = ln((s / (r + 1.0)).at_least(DOMINANT)) - 1.0;
            let height = s / log;
            let of_tangent = (r + 1.0) * log / height;
            intercept = L::select(dominant, (height - r / of_tangent).max(first), intercept);
            inverse_slope = L::select(dominant, of_tangent, inverse_slope);
        }
        Self { intercept, inverse_slope }
    }
}
