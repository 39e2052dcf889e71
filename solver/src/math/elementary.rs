//! Logarithms and exponentials on lanes, which the standard library offers only on one `f64`.
//!
//! They reduce the argument by a power of two and evaluate a fitted polynomial. Their relative
//! error is below 5e-16. None has special cases: the domains are stated on each.

use std::f64::consts::{LN_2, LN_10, LOG2_E, LOG10_E, SQRT_2};

use super::coefficients::{ATANH_TAIL, EXP_TAIL};
use super::lanes::Lanes;
use super::polynomial::{Repeated, polynomial};

const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;
/// Adding this rounds to a whole number and leaves it in the low bits of the mantissa.
const TWO_TO_52: f64 = (1u64 << MANTISSA_BITS) as f64;
/// `ln 2` cut to 32 bits, so that its product with an exponent is exact, and the remainder.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() >> 21 << 21);
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
/// A doubling in decibels, `10·log10 2`, split in the same way.
const DOUBLING: f64 = 3.010299956639812;
const DOUBLING_HIGH: f64 = f64::from_bits(DOUBLING.to_bits() >> 21 << 21);
const DOUBLING_LOW: f64 = 2.1378751518670535e-10;

/// `ln x` for `x` from 1e-300 to 1e300.
#[inline(always)]
pub fn ln<L: Lanes>(x: L) -> L {
    let biased = (x * SQRT_2).shift_right_or(MANTISSA_BITS, TWO_TO_52);
    let exponent = biased - (TWO_TO_52 + EXPONENT_BIAS);
    let scale = biased.shift_left(MANTISSA_BITS);
    let z = (x - scale) / (x + scale);
    let square = z * z;
    let fraction = (z * square).fma(const { &Repeated::new(ATANH_TAIL) }.at(square), z + z);
    exponent.fma(x.constant(LN_2), fraction)
}

/// `exp x` and `exp x − 1`, each to full relative precision. `x` is cut to ±700.
#[inline(always)]
pub fn exp_and_expm1<L: Lanes>(x: L) -> (L, L) {
    exp_and_expm1_within_range(x.within(-700.0, 700.0))
}

/// The same for an `x` that is known to be within ±700.
#[inline(always)]
pub fn exp_and_expm1_within_range<L: Lanes>(x: L) -> (L, L) {
    let biased = x.fma(x.constant(LOG2_E), x.constant(TWO_TO_52 + EXPONENT_BIAS));
    let exponent = biased - (TWO_TO_52 + EXPONENT_BIAS);
    let rest = exponent.fma(x.constant(-LN_2_LOW), exponent.fma(x.constant(-LN_2_HIGH), x));
    scaled_exp(biased, rest)
}

/// `exp x`, with `x` cut to ±700.
#[inline(always)]
pub fn exp<L: Lanes>(x: L) -> L {
    exp_and_expm1(x).0
}

/// `exp x − 1`, likewise.
#[inline(always)]
pub fn expm1<L: Lanes>(x: L) -> L {
    exp_and_expm1(x).1
}

/// `ln(1 + x)` for `x` from 0 to 1e300.
#[inline(always)]
pub fn ln_1p<L: Lanes>(x: L) -> L {
    let sum = x + 1.0;
    // The second term restores what rounding the sum took from `x`.
    ln(sum) + (x - (sum - 1.0)) / sum
}

/// `10^(x/10)`, with `x` cut to ±3,000. Whole doublings are taken off `x` exactly, so the error
/// does not grow with it.
#[inline(always)]
pub fn from_decibels<L: Lanes>(x: L) -> L {
    let x = x.within(-3000.0, 3000.0);
    let biased = x.fma(x.constant(1.0 / DOUBLING), x.constant(TWO_TO_52 + EXPONENT_BIAS));
    let exponent = biased - (TWO_TO_52 + EXPONENT_BIAS);
    let rest = exponent.fma(x.constant(-DOUBLING_LOW), exponent.fma(x.constant(-DOUBLING_HIGH), x));
    scaled_exp(biased, rest * (LN_10 / 10.0)).0
}

/// `10·log10 x` for `x` from 1e-300 to 1e300.
#[inline(always)]
pub fn to_decibels<L: Lanes>(x: L) -> L {
    ln(x) * (10.0 * LOG10_E)
}

/// `2ⁿ·exp(rest)` and that less 1, where the low bits of `biased` hold `n` with its bias.
#[inline(always)]
fn scaled_exp<L: Lanes>(biased: L, rest: L) -> (L, L) {
    let scale = biased.shift_left(MANTISSA_BITS);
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
    fn ln_1p_matches_the_standard_library() {
        for x in (-3000..=3000).map(|i| 10f64.powf(f64::from(i) / 10.0)).chain([0.0]) {
            for backend in Backend::available() {
                assert_close(dispatch!(backend, isa => ln_1p(isa.splat(x)).lane(0)), x.ln_1p(), x);
            }
        }
    }

    #[test]
    fn whole_bels_give_the_powers_of_ten() {
        for exponent in -299..=299 {
            let decibels = 10.0 * f64::from(exponent);
            let power = format!("1e{exponent}");
            let power: f64 = power.parse().unwrap();
            for backend in Backend::available() {
                let got = dispatch!(backend, isa => {
                    [from_decibels(isa.splat(decibels)).lane(0), to_decibels(isa.splat(power)).lane(0)]
                });
                assert_close(got[0], power, decibels);
                assert_close(got[1], decibels, power);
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
