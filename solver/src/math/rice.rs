//! The distribution of a Rice variable's square, scaled to a mean of 1. Its tail is Marcum's Q₁.
//!
//! **Method.** The amplitude `b = √(2(1 + K)·y)` has the density `b·exp(−(b − a)²/2)·I₀e(a·b)` with
//! `a = √(2K)`, which is entire and negligible outside `a ± 9`. On each panel of width 1 it is
//! interpolated at Chebyshev points and integrated term by term. So a look-up costs the same at
//! any K, where Marcum's series needs `O(K)` terms.
//!
//! The inverse starts from a table over the logit of the probability, and takes two of Halley's steps.
//!
//! **Error.** Below 1e-16 plus 1e-13 of the value, in the cumulative distribution. The density is
//! off by at most 1e-11 of 1 plus itself, and towards 0 by `1e-14/√y`, which holds no mass.
//! The distribution at a quantile is within 1e-15 plus 1e-12 of the probability.

use std::convert::Infallible;
use std::f64::consts::TAU;

use super::chebyshev;
use super::elementary::ln;
use super::lanes::{Isa, Lanes, Scalar};

const REACH: f64 = 9.0;
const PANELS: usize = 18;
/// Points on each panel.
const POINTS: usize = 19;
/// The inverse has a knot at each whole logit from this one on, which is a probability of 6e-16.
const FIRST_LOGIT: f64 = -35.0;
const KNOTS: usize = 58;
/// For making one table.
pub const TABLE_WORK: u64 = 40_000;

#[derive(Clone, Debug)]
pub struct Rice {
    k: f64,
    /// The amplitude at which the first panel starts.
    start: f64,
    /// For each panel, the cumulative distribution as a polynomial on [−1, 1], lowest power first.
    panels: [[f64; POINTS]; PANELS],
    /// Roughly the amplitude at each knot.
    knots: [f64; KNOTS],
}

impl Rice {
    pub fn new(k: f64) -> Self {
        let a = (2.0 * k).sqrt();
        let start = f64::max(a - REACH, 0.0);
        let mut below = 0.0;
        let panels = std::array::from_fn(|panel| {
            let Ok(density) = chebyshev::interpolate(|part| {
                let b = start + panel as f64 + part;
                Ok::<_, Infallible>(b * (-0.5 * (b - a) * (b - a)).exp() * scaled_bessel_i0(a * b))
            });
            let mut integral = chebyshev::integrate(density);
            let mass: f64 = integral.iter().sum();
            integral[0] += below;
            below += mass;
            chebyshev::to_powers(integral)
        });
        let mut rice = Self { k, start, panels, knots: [0.0; KNOTS] };
        rice.find_knots();
        rice
    }

    /// Walks from the median to each end, by Newton's method on the logit in `ln b`.
    fn find_knots(&mut self) {
        let middle = -FIRST_LOGIT as usize;
        self.knots[middle] = (2.0 * self.k + 1.2).sqrt();
        let upwards = (middle..KNOTS).map(|knot| (knot.saturating_sub(1).max(middle), knot));
        for (from, knot) in upwards.chain((0..middle).rev().map(|knot| (knot + 1, knot))) {
            let mut b = self.knots[from];
            for _ in 0..2 {
                let [below, density, _] = self.of_amplitude(Scalar, b);
                let below = below.clamp(1e-20, 1.0 - 1e-13);
                let lack = FIRST_LOGIT + knot as f64 - (below / (1.0 - below)).ln();
                let step = lack * below * (1.0 - below) / (b * density).max(1e-100);
                b *= step.clamp(-1.0 / b.max(1.0), 1.0 / b.max(1.0)).exp();
            }
            self.knots[knot] = b;
        }
    }

    /// The values below which less than 1e-17 of the probability lies, and above which less than 1e-12.
    pub fn support(&self) -> [f64; 2] {
        let end = (2.0 * self.k).sqrt() + 7.5;
        [self.start, end].map(|b| b * b / (2.0 * (1.0 + self.k)))
    }

    /// The cumulative distribution at `y`, and the density there.
    #[inline(always)]
    pub fn at<I: Isa>(&self, isa: I, y: I::Lanes) -> [I::Lanes; 2] {
        let b = (y * (2.0 * (1.0 + self.k))).at_least(1e-200).sqrt();
        let [below, density, _] = self.of_amplitude(isa, b);
        [below.within(0.0, 1.0), density * (1.0 + self.k) / b]
    }

    /// The `y` at which the cumulative distribution is `probability`, from 1e-15 to 1 − 1e-9.
    #[inline(always)]
    pub fn quantile<I: Isa>(&self, isa: I, probability: I::Lanes) -> I::Lanes {
        let odds = probability / (-probability + 1.0).at_least(1e-20);
        let place = (ln(odds.at_least(1e-20)) - FIRST_LOGIT).within(0.0, (KNOTS - 1) as f64);
        let (knots, t) = chebyshev::locate(isa, place, KNOTS - 1);
        let low = isa.gather(|lane| self.knots[knots[lane]]);
        let high = isa.gather(|lane| self.knots[knots[lane] + 1]);
        let mut b = ((high - low) * (t + 1.0)).fma(isa.splat(0.5), low);
        for _ in 0..2 {
            let [below, density, bend] = self.of_amplitude(isa, b);
            let lack = probability - below;
            let divisor = (lack * bend).fma(isa.splat(0.5), density * density).at_least(1e-200);
            // Only in the far tail, where rounding swamps the distribution, is a step this long.
            b = b + (lack * density / divisor).min(b * 0.25).max(b * -0.25);
        }
        b * b * (0.5 / (1.0 + self.k))
    }

    /// The amplitude's cumulative distribution, and its first two derivatives.
    #[inline(always)]
    fn of_amplitude<I: Isa>(&self, isa: I, b: I::Lanes) -> [I::Lanes; 3] {
        let place = (b - self.start).within(0.0, PANELS as f64);
        let ([first, second, third, fourth], t) = chebyshev::locate(isa, place, PANELS);
        let panels = &self.panels;
        let rows = [&panels[first], &panels[second], &panels[third], &panels[fourth]];
        chebyshev::piecewise(isa, rows, t)
    }
}

/// `exp(−x)·I₀(x)`, by its power series, or by its asymptotic series where that reaches 1e-17.
fn scaled_bessel_i0(x: f64) -> f64 {
    const ASYMPTOTIC_FROM: f64 = 21.0;
    let sum = |ratio: &dyn Fn(f64) -> f64| {
        let mut sum = 1.0;
        let mut term = 1.0;
        let mut n = 1.0;
        while term > 1e-17 * sum {
            term *= ratio(n);
            sum += term;
            n += 1.0;
        }
        sum
    };
    if x < ASYMPTOTIC_FROM {
        sum(&|n| x * x / (4.0 * n * n)) * (-x).exp()
    } else {
        sum(&|n| (2.0 * n - 1.0).powi(2) / (8.0 * n * x)) / (TAU * x).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::backend::{Backend, dispatch};

    #[test]
    fn the_quantile_inverts_the_distribution() {
        for k in (-30..=30).map(|tenths| 10f64.powf(f64::from(tenths) / 10.0)).chain([0.0]) {
            let rice = Rice::new(k);
            for logit in (-345..=207).map(|tenths| f64::from(tenths) / 10.0) {
                let probability = 1.0 / (1.0 + (-logit).exp());
                for backend in Backend::available() {
                    let back = dispatch!(backend, isa => {
                        rice.at(isa, rice.quantile(isa, isa.splat(probability)))[0].lane(0)
                    });
                    let error = (back - probability).abs();
                    assert!(
                        error <= 1e-15 + 1e-12 * probability,
                        "K {k}, {probability:e}: {error:e}"
                    );
                }
            }
        }
    }

    #[test]
    fn holds_its_error_bound() {
        let cases: Vec<[f64; 4]> =
            serde_json::from_str(include_str!("../../../tests/cases/rice.json")).unwrap();
        assert!(cases.len() > 100);
        for [k, y, cumulative, density] in cases {
            let rice = Rice::new(k);
            for backend in Backend::available() {
                let got = dispatch!(backend, isa => {
                    let [below, density] = rice.at(isa, isa.gather(|lane| [y, 0.0, 1.0, 9e9][lane]));
                    [below.lane(0), density.lane(0)]
                });
                let error = (got[0] - cumulative).abs();
                assert!(error <= 1e-16 + 1e-13 * cumulative, "K {k}, y {y}: off by {error:e}");
                let allowed = 1e-11 * (1.0 + density) + 1e-14 / y.sqrt();
                assert!(
                    (got[1] - density).abs() <= allowed,
                    "K {k}, y {y}: a density of {}",
                    got[1]
                );
            }
        }
    }
}
