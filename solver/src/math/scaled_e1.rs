//! The scaled exponential integral `g(t) = exp(1/t)·E1(1/t)`, for `t` from 0 to 1e300.
//!
//! **Method.** Up to `t = 1`, a rational function gives `g'`, and `g = t·(1 − t·g')` follows from
//! the equation `t²·g' + g = t`. Taking the derivative first avoids its cancellation at small `t`,
//! and nothing can overflow. Above 1, with `x = 1/t`, `g = exp(x)·ln t + B(x)`, where both
//! `exp` and `B` are polynomials on [0, 1].
//!
//! **Special cases.** `g(0) = 0` and `g'(0) = 1`, exactly.
//!
//! **Error.** Below 1e-15 in `g` and 2e-15 in `g'`, relative.

use super::coefficients::{LOG_FACTOR, REGULAR_PART, SLOPE_DENOMINATOR, SLOPE_NUMERATOR};
use super::elementary::ln;
use super::lanes::Lanes;
use super::polynomial::Repeated;

#[derive(Clone, Copy)]
pub struct ScaledE1<L> {
    /// `g(t)`.
    pub value: L,
    /// `g'(t)`.
    pub slope: L,
    /// `t·g''(t)`, to an absolute error of 2e-6 where `t` is tiny. Enough to steer an iteration.
    pub bend: L,
}

#[inline(always)]
pub fn scaled_e1<L: Lanes>(t: L) -> ScaledE1<L> {
    let one = t.constant(1.0);
    let x = t.max(t.constant(1e-6)).inverse();
    let large = one.below(t);
    let mut value = t;
    let mut slope = t;
    // Lanes outside a branch's range compute rubbish there, which `select` drops.
    if L::any(large) {
        value = const { &Repeated::new(LOG_FACTOR) }
            .at(x)
            .fma(ln(t), const { &Repeated::new(REGULAR_PART) }.at(x));
        slope = x * (-value).fma(x, one);
    }
    if L::any(!large) {
        let small_slope = const { &Repeated::new(SLOPE_NUMERATOR) }.at(t)
            / const { &Repeated::new(SLOPE_DENOMINATOR) }.at(t);
        value = L::select(large, value, t * (-t).fma(small_slope, one));
        slope = L::select(large, slope, small_slope);
    }
    ScaledE1 { value, slope, bend: x * (-slope).fma(t + t + 1.0, one) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::backend::{Backend, dispatch};
    use crate::math::lanes::Isa;

    #[test]
    fn holds_its_error_bound() {
        let cases: Vec<[f64; 3]> =
            serde_json::from_str(include_str!("../../../tests/cases/scaled_e1.json")).unwrap();
        assert!(cases.len() > 200);
        for backend in Backend::available() {
            // The other lanes hold distant arguments, so that both branches run together.
            for (i, &[t, value, slope]) in cases.iter().enumerate() {
                let got = dispatch!(backend, isa => {
                    let g = scaled_e1(isa.gather(|lane| cases[(i + 71 * lane) % cases.len()][0]));
                    [g.value.lane(0), g.slope.lane(0)]
                });
                assert!((got[0] - value).abs() <= 1e-15 * value, "g({t}) = {}", got[0]);
                assert!((got[1] - slope).abs() <= 2e-15 * slope, "g'({t}) = {}", got[1]);
            }
        }
    }
}
