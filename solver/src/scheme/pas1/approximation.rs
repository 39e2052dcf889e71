//! One user's power at a given multiplier, and its cap, under the rational approximation.

use super::table::{TableRow, row};
use crate::channel::rates::Rates;
use crate::math::quartic::real_roots;
use crate::math::scaled_e1::scaled_e1;
use crate::problem::cell::Cell;

/// An estimate within 6 dB of the direct SNR is too near the approximation's pole.
const NEAR_POLE: f64 = 3.981_071_705_534_972;

/// One user's rate, approximated around an estimate of its relay SNR.
#[derive(Debug)]
pub struct Approximation {
    pub limit: f64,
    /// The table's row, with `a` moved so that it is exact at the estimate. The pole magnifies the
    /// table's own error, which alone cost up to 6% of the sum rate.
    row: TableRow,
    estimate: f64,
    /// `1/R2'` at the estimate.
    inverse_slope: f64,
    near_pole: bool,
    snr_sd: f64,
    direct_rate: f64,
    unit_power: f64,
}

impl Approximation {
    /// `rates` must have been evaluated at `power`.
    pub fn new(cell: &Cell, rates: &Rates, user: usize, power: f64, limit: f64) -> Self {
        let r = power * cell.snr_rd_per_mw[user];
        let s = cell.snr_sd[user];
        let TableRow { b, c, .. } = row(r);
        Self {
            limit,
            row: TableRow { a: scaled_e1(r).value * (1.0 + c * r) - b * r, b, c },
            estimate: r,
            inverse_slope: rates.combined_of(user).inverse_slope(),
            near_pole: r <= s * NEAR_POLE && s <= r * NEAR_POLE,
            snr_sd: s,
            direct_rate: rates.direct[user],
            unit_power: cell.unit_power[user],
        }
    }

    /// The power at which the marginal rate is `τ = 1/level`, within the user's limit.
    pub fn power_at(&self, level: f64) -> f64 {
        let t = self.unit_power / level;
        // `1/R2'` rises at least as fast as `r`, so the root is between the estimate and this.
        // Any other root of the quartic is a shadow of the pole.
        let farthest = (self.estimate + (1.0 / t - self.inverse_slope)).max(0.0);
        let least = self.estimate.min(farthest);
        let most = self.estimate.max(farthest);
        if most == 0.0 || least * self.unit_power >= self.limit {
            return (least * self.unit_power).min(self.limit);
        }
        let root = if self.near_pole { None } else { self.quartic_root(t, least, most) };
        let r = root.unwrap_or_else(|| self.root_without_pole(t).max(least).min(most));
        (r * self.unit_power).min(self.limit)
    }

    fn quartic_root(&self, t: f64, least: f64, most: f64) -> Option<f64> {
        let TableRow { a, b, c } = self.row;
        let s = self.snr_sd;
        let beta = self.direct_rate;
        let quartic = [
            c * t,
            t - 2.0 * c * s * t - c,
            b * s + b - beta * c * s + c * s * s * t + c * s - 2.0 * s * t - 1.0,
            a * s + a - b * s - beta * s + s * s * t + s,
            -a * s,
        ];
        let distance = |root: &f64| (root - self.estimate).abs();
        let possible = real_roots(quartic).filter(|&root| least < root && root <= most);
        possible.min_by(|x, y| distance(x).total_cmp(&distance(y)))
    }

    /// With `g(s)` from the same approximation the pole cancels, and `R2' ∝ 1/(1 + c·r)²`.
    fn root_without_pole(&self, t: f64) -> f64 {
        let c = self.row.c;
        ((1.0 + c * self.estimate) / (self.inverse_slope * t).sqrt() - 1.0) / c
    }
}

/// The root of the cap's quadratic that is not the pole's shadow, where there is a usable one.
pub fn approximate_cap(cell: &Cell, rates: &Rates, user: usize) -> Option<f64> {
    let s = cell.snr_sd[user];
    let headroom = rates.headroom[user];
    let decodable = rates.direct[user] + headroom;
    let TableRow { a, b, c } = row(cell.snr_sr[user] - s);
    let square = b - c * decodable;
    let linear = a - decodable + c * s * headroom;
    let spread = (linear * linear - 4.0 * square * s * headroom).sqrt();
    let [first, second] = [spread, -spread].map(|spread| (spread - linear) / (2.0 * square));
    let root = if (first - s).abs() > (second - s).abs() { first } else { second };
    (root > 0.0 && root.is_finite()).then(|| root * cell.unit_power[user])
}
