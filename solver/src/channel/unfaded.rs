//! What the destination can decode when neither of its links fades: `R2 = ln(1 + s + r)`.

use super::combined::Combined;
use crate::math::elementary::{expm1, ln_1p};
use crate::math::lanes::Lanes;

#[inline(always)]
pub fn combined<L: Lanes>(s: L, r: L) -> Combined<L> {
    Combined { gain: ln_1p(r / (s + 1.0)), inverse_slope_m1: s + r, curvature: s.constant(1.0) }
}

/// The relay SNR that adds `gain` to the direct rate.
#[inline(always)]
pub fn snr_for<L: Lanes>(gain: L, s: L) -> L {
    expm1(gain) * (s + 1.0)
}
