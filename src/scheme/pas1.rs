//! `pas1`: the paper's Lagrangian scheme, with its formulas corrected.
//!
//! A rational approximation of `g` turns each user's condition "marginal rate = τ" into a quartic,
//! and a bisection on τ meets the budget. `docs/schemes.md` lists the corrections.

use std::mem::swap;

use super::rational_table::{Row, row};
use super::solver::Solver;
use super::vessels::blend;
use super::waterfill;
use crate::math::quartic::real_roots;
use crate::model::cap;
use crate::model::error::Error;
use crate::model::problem::Problem;
use crate::model::rates::Rates;

/// An estimate within 6 dB of the direct SNR is too near the approximation's pole.
const NEAR_POLE: f64 = 3.981_071_705_534_972;
/// The bisection ends when its two ends' totals differ by this share of the budget. Blending them
/// then loses far less than the table does.
const CLOSE_ENOUGH: f64 = 0.02;
const MAX_STEPS: usize = 80;

#[derive(Debug, Default)]
pub struct Memory {
    users: Vec<Approximation>,
    trial: Vec<f64>,
    upper: Vec<f64>,
}

/// One user's rate, approximated around an estimate of its power.
#[derive(Debug)]
struct Approximation {
    row: Row,
    near_pole: bool,
    direct_snr: f64,
    direct_rate: f64,
    unit_power: f64,
    limit: f64,
}

pub fn allocate(solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
    let Solver { rates, vessels, search, .. } = solver;
    vessels.reset(problem.padded());
    let guess = |user| approximate_cap(problem, rates, user);
    cap::find_limits(problem, rates, search, &mut vessels.high, guess)?;
    let Some(mut level) = waterfill::within_bounds(solver, problem) else { return Ok(()) };
    if problem.budget == 0.0 {
        return Ok(());
    }

    let Solver { rates, vessels, allocation, pas1: memory, .. } = solver;
    let power = &mut allocation.power[..problem.users];
    for _ in 0..2 {
        memory.users.clear();
        memory.users.extend(power.iter().enumerate().map(|(user, power)| {
            let (r, s) = (power * rates.snr_per_power[user], problem.direct_snr[user]);
            Approximation {
                row: row(r),
                near_pole: r <= s * NEAR_POLE && s <= r * NEAR_POLE,
                direct_snr: s,
                direct_rate: rates.direct[user],
                unit_power: problem.unit_power[user],
                limit: vessels.high[user],
            }
        }));
        level = memory.bisect(rates, level, problem.budget, power)?;
    }
    Ok(())
}

/// The root of the cap's quadratic that is not the pole's shadow, where there is a usable one.
fn approximate_cap(problem: &Problem, rates: &Rates, user: usize) -> f64 {
    let (s, headroom) = (problem.direct_snr[user], rates.headroom[user]);
    let decodable = rates.direct[user] + headroom;
    let Row { a, b, c } = row(problem.relay_snr[user] - s);
    let (square, linear) = (b - c * decodable, a - decodable + c * s * headroom);
    let spread = (linear * linear - 4.0 * square * s * headroom).sqrt();
    let [first, second] = [spread, -spread].map(|spread| (spread - linear) / (2.0 * square));
    let root = if (first - s).abs() > (second - s).abs() { first } else { second };
    if root > 0.0 && root.is_finite() {
        root * problem.unit_power[user]
    } else {
        cap::rough_power_for(problem, rates, user, headroom)
    }
}

impl Memory {
    /// Bisects on the level `1/τ`, from `level` outwards, and returns the last one tried.
    fn bisect(
        &mut self,
        rates: &Rates,
        mut level: f64,
        budget: f64,
        power: &mut [f64],
    ) -> Result<f64, Error> {
        let Self { users, trial, upper } = self;
        // The ends start at no power and at every limit, so any blend of them is feasible.
        power.fill(0.0);
        upper.clear();
        upper.extend(users.iter().map(|user| user.limit));
        let mut totals = [0.0, upper.iter().sum()];
        let (mut low, mut high, mut stride) = (0.0, f64::INFINITY, 1.04);
        for _ in 0..MAX_STEPS {
            rates.check_cancelled()?;
            trial.clear();
            trial.extend(users.iter().map(|user| user.power_at(level)));
            let total = trial.iter().sum();
            if total < budget {
                power.copy_from_slice(trial);
                (low, totals[0]) = (level, total);
            } else {
                swap(upper, trial);
                (high, totals[1]) = (level, total);
            }
            let next = match (low, high) {
                (0.0, _) => high / stride,
                (_, f64::INFINITY) => low * stride,
                _ => low.sqrt() * high.sqrt(),
            };
            if totals[1] - totals[0] <= CLOSE_ENOUGH * budget || !(low < next && next < high) {
                break;
            }
            (level, stride) = (next, stride * stride);
        }
        blend(power, upper, totals, budget);
        Ok(level)
    }
}

impl Approximation {
    fn power_at(&self, level: f64) -> f64 {
        if self.limit == 0.0 {
            return 0.0;
        }
        let (Row { a, b, c }, s, beta) = (self.row, self.direct_snr, self.direct_rate);
        let t = self.unit_power / level;
        let r = if self.near_pole {
            // With `g(s)` from the same approximation, the pole cancels.
            (((b - a * c) / ((1.0 + c * s) * t)).sqrt() - 1.0) / c
        } else {
            let quartic = [
                c * t,
                t - 2.0 * c * s * t - c,
                b * s + b - beta * c * s + c * s * s * t + c * s - 2.0 * s * t - 1.0,
                a * s + a - b * s - beta * s + s * s * t + s,
                -a * s,
            ];
            let unfaded = (1.0 / t - 1.0 - s).max(0.0);
            let positive = real_roots(quartic).filter(|&root| root > 0.0);
            let distance = |root: &f64| (root - unfaded).abs();
            positive.min_by(|x, y| distance(x).total_cmp(&distance(y))).unwrap_or(unfaded)
        };
        (r * self.unit_power).max(0.0).min(self.limit)
    }
}
