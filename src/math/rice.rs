//! The distribution of a Rice variable's square, scaled to a mean of 1. Its tail is Marcum's Q₁.
//!
//! **Method.** The amplitude `b = √(2(1 + K)·y)` has the density `b·exp(−(b − a)²/2)·I₀e(a·b)` with
//! `a = √(2K)`, which is entire and negligible outside `a ± 9`. On each panel of width 1 it is
//! interpolated at Chebyshev points and integrated term by term. So a look-up costs the same at
//! any K, where Marcum's series needs `O(K)` terms.
//!
//! **Error.** Below 1e-16 plus 1e-13 of the value, in the cumulative distribution. The density is
//! off by at most 1e-11 of 1 plus itself, and towards 0 by `1e-14/√y`, which holds no mass.

use std::convert::Infallible;
use std::f64::consts::TAU;

use super::chebyshev;
use super::lanes::{Isa, Lanes};

const REACH: f64 = 9.0;
const PANELS: usize = 18;
/// Points on each panel.
const POINTS: usize = 19;
/// For making one table.
pub const TABLE_WORK: u64 = 40_000;

#[derive(Clone, Debug, Default)]
pub struct Rice {
    k: f64,
    /// The amplitude at which the first panel starts.
    start: f64,
    /// For each panel, the cumulative distribution as a polynomial on [−1, 1], lowest power first.
    panels: Vec<[f64; POINTS]>,
}

impl Rice {
    pub fn is_for(&self, k: f64) -> bool {
        self.k == k && !self.panels.is_empty()
    }

    pub fn tabulate(&mut self, k: f64) {
        let a = (2.0 * k).sqrt();
        (self.k, self.start) = (k, f64::max(a - REACH, 0.0));
        self.panels.clear();
        let mut below = 0.0;
        for panel in 0..PANELS {
            let Ok(density) = chebyshev::interpolate(|part| {
                let b = self.start + panel as f64 + part;
                Ok::<_, Infallible>(b * (-0.5 * (b - a) * (b - a)).exp() * scaled_bessel_i0(a * b))
            });
            let mut integral = chebyshev::integrate(density);
            let mass: f64 = integral.iter().sum();
            integral[0] += below;
            self.panels.push(chebyshev::to_powers(integral));
            below += mass;
        }
    }

    /// The values outside which less than 1e-17 of the probability lies.
    pub fn support(&self) -> [f64; 2] {
        let end = (2.0 * self.k).sqrt() + REACH;
        [self.start, end].map(|b| b * b / (2.0 * (1.0 + self.k)))
    }

    /// The cumulative distribution at `y`, and the density there.
    #[inline(always)]
    pub fn at<I: Isa>(&self, isa: I, y: I::Lanes) -> [I::Lanes; 2] {
        let b = (y * (2.0 * (1.0 + self.k))).at_least(1e-200).sqrt();
        let place = (b - self.start).within(0.0, PANELS as f64);
        let ([first, second, third, fourth], t) = chebyshev::locate(isa, place, PANELS);
        let panels = &self.panels[..PANELS];
        let rows = [&panels[first], &panels[second], &panels[third], &panels[fourth]];
        let [below, density, _] = chebyshev::piecewise(isa, rows, t);
        [below.within(0.0, 1.0), density * (1.0 + self.k) / b]
    }
}

/// `exp(−x)·I₀(x)`, by its power series, or by its asymptotic series where that reaches 1e-17.
fn scaled_bessel_i0(x: f64) -> f64 {
    const ASYMPTOTIC_FROM: f64 = 21.0;
    let sum = |ratio: &dyn Fn(f64) -> f64| {
        let (mut sum, mut term, mut n) = (1.0, 1.0, 1.0);
        while term > 1e-17 * sum {
            term *= ratio(n);
            (sum, n) = (sum + term, n + 1.0);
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
    fn holds_its_error_bound() {
        let cases: Vec<[f64; 4]> =
            serde_json::from_str(include_str!("../../tests/cases/rice.json")).unwrap();
        assert!(cases.len() > 100);
        let mut rice = Rice::default();
        for [k, y, cumulative, density] in cases {
            rice.tabulate(k);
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
