//! What the destination can decode when both of its links are Rayleigh, in closed form.
//!
//! With `g[…]` for divided differences of the scaled E1, the paper's rate is
//! `R2 = g(s) + r·g[s,r]`, so `R2' = g[s,r] + r·g[s,r,r]` and `R2''/2 = g[s,r,r] + r·g[s,r,r,r]`.
//! The differences are taken in one of three ways, so that none cancels:
//!
//! - at low SNR, from the asymptotic series of `g`, by synthetic division;
//! - near `r = s`, from the Taylor series of `g` at `r`;
//! - elsewhere, directly.
//!
//! **Error.** Below 1e-13 in `R2` and 1e-10 in `R2'`, relative.

use super::combined::{Combined, Derivatives};
use crate::math::lanes::Lanes;
use crate::math::scaled_e1::{ScaledE1, scaled_e1};

/// Both SNRs below this count as low.
const LOW_SNR: f64 = 1.0 / 128.0;
const LOW_SNR_TERMS: usize = 16;
/// `|r − s|/r` below this counts as near.
const NEAR: f64 = 1.0 / 64.0;
const NEAR_TERMS: usize = 10;

/// `direct_rate` is `g(s)`.
#[inline(always)]
pub fn combined<L: Lanes>(s: L, direct_rate: L, r: L) -> Combined<L> {
    let g = scaled_e1(r);
    let inverse_gap = (r - s).inverse();
    let first = (g.value - direct_rate) * inverse_gap;
    let second = (g.slope - first) * inverse_gap;
    let r_third = (-r).fma(second, g.bend * 0.5) * inverse_gap;
    let mut result = Derivatives::new(r * first, r.fma(second, first), second + r_third);

    let near = (r - s).abs().below(r * NEAR);
    let low = r.max(s).below(r.constant(LOW_SNR));
    if L::any(near | low) {
        if L::any(near) {
            result.replace(near, near_equal_snrs(s, r, g));
        }
        if L::any(low & r.max(s).above_zero()) {
            result.replace(low, at_low_snr(s, r));
        } else {
            // A user with no direct link and no power is common, and needs no series.
            let [zero, one] = [r.constant(0.0), r.constant(1.0)];
            result.replace(low, Derivatives::new(zero, one, -one));
        }
    }
    result.inverted()
}

/// With `g(r·(1 + u)) = Σ aₙ·uⁿ`, the equation `t²·g' + g = t` gives each `aₙ` from the two before.
/// That recurrence magnifies rounding by `(u/r)ⁿ/n!`, which is harmless above [`LOW_SNR`].
#[inline(always)]
fn near_equal_snrs<L: Lanes>(s: L, r: L, g: ScaledE1<L>) -> Derivatives<L> {
    let x = r.inverse();
    let u = (s - r) * x;
    let a1 = g.slope * r;
    let a2 = g.bend * r * 0.5;
    let mut before = a1;
    let mut last = a2;
    let mut third = r.constant(0.0);
    let mut u_power = r.constant(1.0);
    for n in 2..NEAR_TERMS {
        let n = n as f64;
        let scale = -1.0 / (n + 1.0);
        (before, last) = (last, last.fma((x + 2.0 * n) * scale, before * ((n - 1.0) * scale)));
        third = last.fma(u_power, third);
        u_power = u_power * u;
    }
    let second = third.fma(u, a2);
    let first = second.fma(u, a1);
    Derivatives::new(first, (first + second) * x, (second + third) * x * x)
}

/// Divides `t − g(t) = 1!·t² − 2!·t³ + …` by `t − s` once and by `t − r` three times.
#[inline(always)]
fn at_low_snr<L: Lanes>(s: L, r: L) -> Derivatives<L> {
    const SERIES: [f64; LOW_SNR_TERMS + 1] = {
        let mut series = [0.0; LOW_SNR_TERMS + 1];
        series[2] = 1.0;
        let mut n = 3;
        while n <= LOW_SNR_TERMS {
            series[n] = -series[n - 1] * (n - 1) as f64;
            n += 1;
        }
        series
    };
    let [mut value, mut first, mut second, mut third] = [r.constant(0.0); 4];
    for &coefficient in SERIES.iter().rev() {
        third = third.fma(r, second);
        second = second.fma(r, first);
        first = first.fma(r, value);
        value = value.fma(s, r.constant(coefficient));
    }
    let deficit = r.fma(second, first);
    Derivatives {
        gain: (-r).fma(first, r),
        slope: -deficit + 1.0,
        deficit,
        minus_second: r.fma(third, second) * 2.0,
    }
}

#[cfg(test)]
pub mod tests {
    use std::f64::consts::LN_2;

    use super::*;
    use crate::channel::integral::{self, Channel};
    use crate::math::backend::{Backend, dispatch};
    use crate::math::cpu::Cpu;
    use crate::math::kappa_mu::Law;
    use crate::math::lanes::Isa;
    use crate::math::quadrature::Accuracy::Full;

    /// `[s, r, R2, R2']`, in nats.
    pub fn cases() -> Vec<[f64; 4]> {
        let cases: Vec<serde_json::Value> =
            serde_json::from_str(include_str!("../../../tests/cases/rates.json")).unwrap();
        assert_eq!(cases.len(), 240);
        let number = |case: &serde_json::Value, key| case[key].as_f64().unwrap();
        let row = |c| [number(c, "s"), number(c, "r"), number(c, "rate"), number(c, "slope")];
        cases.iter().map(row).map(|[s, r, rate, slope]| [s, r, rate * LN_2, slope * LN_2]).collect()
    }

    /// `R2` and the rest at `(s, r)`, with the other lanes in the other two regions.
    fn evaluate(backend: Backend, s: f64, r: f64) -> (f64, Combined<f64>) {
        dispatch!(backend, isa => {
            let s = isa.gather(|lane| [s, 1e-9, 5.0, 0.5][lane % 4]);
            let r = isa.gather(|lane| [r, 1e-3, 5.0, 1e9][lane % 4]);
            let direct = scaled_e1(s).value;
            let all = combined(s, direct, r);
            ((direct + all.gain).lane(0), all.lane(0))
        })
    }

    fn error(got: f64, want: f64) -> f64 {
        (got / want - 1.0).abs()
    }

    #[test]
    fn matches_the_closed_form_at_200_digits() {
        for backend in Backend::available() {
            for [s, r, rate, slope] in cases() {
                let (got, at) = evaluate(backend, s, r);
                assert!(error(got, rate) < 1e-13, "R2({s:e}, {r:e}) = {got:e}");
                assert!(
                    error(1.0 / (1.0 + at.inverse_slope_m1), slope) < 1e-10,
                    "R2'({s:e}, {r:e})"
                );
            }
        }
    }

    #[test]
    fn matches_the_integral_on_both_sides_of_each_seam() {
        let wide = (-80..=80).map(|i| 10f64.powf(f64::from(i) / 4.0));
        let seams = [LOW_SNR, 1.0].into_iter().flat_map(|t| [t * 0.99, t, t * 1.01]);
        for s in wide.chain(seams) {
            let offsets = [0.0, 0.5, 0.98, 1.02, 2.0, 10.0].into_iter().flat_map(|u| [u, -u]);
            let ratios = offsets.map(|u| 1.0 / (1.0 + u * NEAR)).chain([1e-12, 1e-3, 1e3]);
            for r in ratios.map(|ratio| s * ratio) {
                let [direct, relayed] = [s, r].map(|snr| Channel { snr, law: Law::RAYLEIGH });
                let want = integral::combined(&Cpu::new(Backend::Scalar), direct, relayed, Full)
                    .unwrap()
                    .inverted();
                let rate = want.gain
                    + integral::single(&Cpu::new(Backend::Scalar), direct, Full).unwrap().gain;
                for backend in Backend::available() {
                    let (got, at) = evaluate(backend, s, r);
                    assert!(error(got, rate) < 1e-13, "R2({s:e}, {r:e})");
                    assert!(
                        error(1.0 + at.inverse_slope_m1, 1.0 + want.inverse_slope_m1) < 1e-10,
                        "R2'({s:e}, {r:e})"
                    );
                    assert!(
                        error(at.inverse_slope_m1, want.inverse_slope_m1) < 1e-9,
                        "inverse_slope_m1({s:e}, {r:e})"
                    );
                    assert!(error(at.curvature, want.curvature) < 1e-3, "R2''({s:e}, {r:e})");
                }
            }
        }
    }
}
