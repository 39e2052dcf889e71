//! The law's cumulative distribution and its inverse, from a table. The tail is Marcum's Q of order μ.
//!
//! **Method.** The amplitude `b = √(2μ(1 + K)·y)` has a density that is negligible further than 9 from
//! its centre. On each panel of width 1 it is interpolated at Chebyshev points and integrated term by
//! term. So a look-up costs the same for any law, where Marcum's series needs `O(μK)` terms. Where `2μ` is
//! not whole, the distribution is not smooth at 0, so the first panel stores it divided by `b^(2μ)`.
//!
//! The inverse starts from a table over the logit of the probability, and takes two of Halley's steps.
//!
//! **Error.** Below 1e-16 plus 1e-13·√μ of the value, in the cumulative distribution. The density is
//! off by at most 1e-11·√μ of 1 plus itself, and towards 0 by `1e-14/√y`, which holds no mass.
//! The distribution at a quantile is within 1e-15 plus 1e-12·√μ of the probability.

use std::convert::Infallible;

use super::density::{density, smooth_part_of_distribution};
use super::law::Law;
use crate::math::chebyshev;
use crate::math::elementary::{exp, ln};
use crate::math::lanes::{Isa, Lanes, Scalar};

const REACH: f64 = 9.0;
const PANELS: usize = 18;
/// Points on each panel.
const POINTS: usize = 19;
/// The inverse has a knot at each whole logit from this one on, which is a probability of 6e-16.
const FIRST_LOGIT: f64 = -35.0;
const KNOTS: usize = 58;
/// For making one table.
pub const TABLE_WORK: u64 = 60_000;

#[derive(Clone, Debug)]
pub struct Distribution {
    law: Law,
    /// The law's, for the look-ups.
    scale: f64,
    /// The amplitude at which the first panel starts.
    start: f64,
    /// Whether the first panel must be multiplied by `b^(2μ)`.
    is_rough_at_zero: bool,
    /// For each panel, the cumulative distribution as a polynomial on [−1, 1], lowest power first.
    panels: [[f64; POINTS]; PANELS],
    /// Roughly the amplitude at each knot.
    knots: [f64; KNOTS],
}

impl Distribution {
    pub fn new(law: Law) -> Self {
        let start = f64::max(law.centre() - REACH, 0.0);
        let is_rough_at_zero = start == 0.0 && (2.0 * law.order).fract() > 0.0;
        let mut below = 0.0;
        let panels = std::array::from_fn(|panel| {
            if panel == 0 && is_rough_at_zero {
                below = smooth_part_of_distribution(law, 1.0);
                return chebyshev::to_powers(series_of(|b| smooth_part_of_distribution(law, b)));
            }
            let density = series_of(|part| density(law, start + panel as f64 + part));
            let mut integral = chebyshev::integrate(density);
            let mass: f64 = integral.iter().sum();
            integral[0] += below;
            below += mass;
            chebyshev::to_powers(integral)
        });
        let scale = law.scale();
        let mut table = Self { law, scale, start, is_rough_at_zero, panels, knots: [0.0; KNOTS] };
        table.find_knots();
        table
    }

    #[inline]
    pub fn law(&self) -> Law {
        self.law
    }

    /// For one look-up.
    pub fn work(&self) -> u64 {
        if self.is_rough_at_zero { 50 } else { 25 }
    }

    /// Walks from the median to each end, by Newton's method on the logit in `ln b`.
    fn find_knots(&mut self) {
        let middle = -FIRST_LOGIT as usize;
        self.knots[middle] = (self.law.centre().powi(2) + 1.2).sqrt();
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
        let end = self.law.centre() + 7.5;
        [self.start, end].map(|b| b * b / self.scale)
    }

    /// The cumulative distribution at `y`, and the density there.
    #[inline(always)]
    pub fn at<I: Isa>(&self, isa: I, y: I::Lanes) -> [I::Lanes; 2] {
        let b = (y * self.scale).at_least(1e-200).sqrt();
        let [below, density, _] = self.of_amplitude(isa, b);
        // In the far tails rounding leaves either sign, and a negative one would mislead Newton's method.
        [below.within(0.0, 1.0), density.at_least(0.0) * (0.5 * self.scale) / b]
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
        b * b * self.scale.recip()
    }

    /// The amplitude's cumulative distribution, and its first two derivatives.
    #[inline(always)]
    fn of_amplitude<I: Isa>(&self, isa: I, b: I::Lanes) -> [I::Lanes; 3] {
        let place = (b - self.start).within(0.0, PANELS as f64);
        let ([first, second, third, fourth], t) = chebyshev::locate(isa, place, PANELS);
        let panels = &self.panels;
        let rows = [&panels[first], &panels[second], &panels[third], &panels[fourth]];
        let found = chebyshev::piecewise(isa, rows, t);
        if self.is_rough_at_zero { self.with_power_of_first_panel(b, found) } else { found }
    }

    /// Multiplies the lanes of the first panel by `b^(2μ)`, by the product rule.
    #[inline(always)]
    fn with_power_of_first_panel<L: Lanes>(&self, b: L, [value, slope, bend]: [L; 3]) -> [L; 3] {
        let is_first = b.below(b.constant(1.0));
        if !L::any(is_first) {
            return [value, slope, bend];
        }
        let power = b.constant(2.0 * self.law.order).or_zero(is_first);
        let b = b.within(1e-100, 1.0);
        // The cut keeps subnormal numbers out of the products.
        let factor = exp((ln(b) * power).at_least(-500.0));
        let rise = power / b;
        let bend = bend + rise * (slope + slope + value * (power - 1.0) / b);
        [factor * value, factor * rise.fma(value, slope), factor * bend]
    }
}

fn series_of(function: impl Fn(f64) -> f64) -> [f64; POINTS] {
    let Ok(series) = chebyshev::interpolate(|part| Ok::<_, Infallible>(function(part)));
    series
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::backend::{Backend, dispatch};

    #[test]
    fn the_quantile_inverts_the_distribution() {
        let ks = (-30..=30).map(|tenths| 10f64.powf(f64::from(tenths) / 10.0)).chain([0.0]);
        let orders = [1.0, 1.01, 1.5, 2.0, 2.7, 4.0, 16.0, 40.9, 64.0, 1024.0];
        for law in ks.flat_map(|k| orders.map(|order| Law { k, order })) {
            let table = Distribution::new(law);
            for logit in (-345..=207).map(|tenths| f64::from(tenths) / 10.0) {
                let probability = 1.0 / (1.0 + (-logit).exp());
                for backend in Backend::available() {
                    let back = dispatch!(backend, isa => {
                        table.at(isa, table.quantile(isa, isa.splat(probability)))[0].lane(0)
                    });
                    let error = (back - probability).abs();
                    let allowed = 1e-15 + 1e-12 * law.order.sqrt() * probability;
                    assert!(error <= allowed, "{law:?}, {probability:e}: {error:e}");
                }
            }
        }
    }

    #[test]
    fn the_density_is_never_negative() {
        for (k, order) in [(0.0, 1.15), (0.0, 2.0), (3.0, 1.0), (10.0, 4.0), (1000.0, 64.0)] {
            let table = Distribution::new(Law { k, order });
            for y in (-600..=600).map(|hundredths| 10f64.powf(f64::from(hundredths) / 100.0)) {
                let [_, density] = table.at(Scalar, y);
                assert!(density >= 0.0, "K {k}, order {order}, y {y}: {density:e}");
            }
        }
    }

    #[test]
    fn holds_its_error_bound() {
        let rician: Vec<[f64; 4]> =
            serde_json::from_str(include_str!("../../../../tests/cases/rice.json")).unwrap();
        let mut cases: Vec<[f64; 5]> =
            serde_json::from_str(include_str!("../../../../tests/cases/kappa_mu.json")).unwrap();
        assert!(rician.len() > 100 && cases.len() > 200);
        cases.extend(rician.iter().map(|&[k, y, below, density]| [k, 1.0, y, below, density]));
        for [k, order, y, cumulative, density] in cases {
            let law = Law { k, order };
            let table = Distribution::new(law);
            for backend in Backend::available() {
                let got = dispatch!(backend, isa => {
                    let [below, density] = table.at(isa, isa.gather(|lane| [y, 0.0, 1.0, 9e9][lane]));
                    [below.lane(0), density.lane(0)]
                });
                let error = (got[0] - cumulative).abs();
                let allowed = 1e-16 + 1e-13 * order.sqrt() * cumulative;
                assert!(error <= allowed, "{law:?}, y {y}: off by {error:e}");
                let allowed = 1e-11 * order.sqrt() * (1.0 + density) + 1e-14 / y.sqrt();
                assert!(
                    (got[1] - density).abs() <= allowed,
                    "{law:?}, y {y}: a density of {}",
                    got[1]
                );
            }
        }
    }
}
