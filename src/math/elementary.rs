//! Polynomials, `ln` and `exp` on lanes, which the standard library offers only on one `f64`.
//!
//! Both reduce the argument by a power of two and evaluate a fitted polynomial. Their relative
//! error is below 5e-16. Neither has special cases: the domains are stated on each.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

use super::coefficients::{ATANH_TAIL, EXP_TAIL};
use super::lanes::Lanes;

const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;
/// Adding this rounds to a whole number and leaves it in the low bits of the mantissa.
const TWO_TO_52: f64 = (1u64 << MANTISSA_BITS) as f64;
/// `ln 2` cut to 32 bits, so that its product with an exponent is exact, and the remainder.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() >> 21 << 21);
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// Evaluates coefficients given lowest power first, as two Horner chains that run side by side.
#[inline(always)]
pub fn polynomial<L: Lanes, const N: usize>(coefficients: &[f64; N], x: L) -> L {
    const { assert!(N % 2 == 1 && N >= 3) };
    let square = x * x;
    let mut even = x.constant(coefficients[N - 1]);
    let mut odd = x.constant(coefficients[N - 2]);
    for pair in (1..N / 2).rev() {
        even = even.fma(square, x.constant(coefficients[2 * pair]));
        odd = odd.fma(square, x.constant(coefficients[2 * pair - 1]));
    }
    even.fma(square, odd.fma(x, x.constant(coefficients[0])))
}

/// `ln x` for `x` from 1e-300 to 1e300.
#[inline(always)]
pub fn ln<L: Lanes>(x: L) -> L {
    let biased = (x * SQRT_2).shift_right_or(MANTISSA_BITS, TWO_TO_52);
    let exponent = biased - (TWO_TO_52 + EXPONENT_BIAS);
    let scale = biased.shift_left(MANTISSA_BITS);
    let z = (x - scale) / (x + scale);
    let square = z * z;
    let fraction = (z * square).fma(polynomial(&ATANH_TAIL, square), z + z);
    exponent.fma(x.constant(LN_2), fraction)
}

/// `exp x` and `exp x − 1`, each to full relative precision. `x` is cut to ±700.
#[inline(always)]
pub fn exp_and_expm1<L: Lanes>(x: L) -> (L, L) {
    let x = x.within(-700.0, 700.0);
    let biased = x.fma(x.constant(LOG2_E), x.constant(TWO_TO_52 + EXPONENT_BIAS));
    let exponent = biased - (TWO_TO_52 + EXPONENT_BIAS);
    let scale = biased.shift_left(MANTISSA_BITS);
    let rest = exponent.fma(x.constant(-LN_2_LOW), exponent.fma(x.constant(-LN_2_HIGH), x));
    let growth = (rest * rest).fma(polynomial(&EXP_TAIL, rest), rest);
    (scale.fma(growth, scale), scale.fma(growth, scale - 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::backend::{Backend, dispatch};
    use crate::math::lanes::Isa;

    fn assert_close(got: f64, want: f64, x: f64) {
        assert!((got - want).abs() <= 5e-16 * want.abs(), "at {x:e}: {got:e}, not {want:e}");
    }

    #[test]
    fn ln_matches_the_standard_library() {
        let wide = (-3000..=3000).map(|i| 10f64.powf(f64::from(i) / 10.0));
        let near_one = (-500..1000).map(|i| 1.0 + f64::from(i) / 997.0);
        for x in wide.chain(near_one) {
            for backend in Backend::available() {
                assert_close(dispatch!(backend, isa => ln(isa.splat(x)).lane(0)), x.ln(), x);
            }
        }
    }

    #[test]
    fn exp_matches_the_standard_library() {
        let wide = (-7000..=7000).map(|i| f64::from(i) / 10.01);
        let tiny = (0..300).flat_map(|i| [0.7f64.powi(i), -(0.7f64.powi(i))]);
        for x in wide.chain(tiny) {
            for backend in Backend::available() {
                let (exp, expm1) = dispatch!(backend, isa => {
                    let (exp, expm1) = exp_and_expm1(isa.splat(x));
                    (exp.lane(0), expm1.lane(0))
                });
                assert_close(exp, x.exp(), x);
                assert_close(expm1, x.exp_m1(), x);
            }
        }
    }
}
