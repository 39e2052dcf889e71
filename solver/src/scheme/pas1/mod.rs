//! `pas1`: the paper's Lagrangian scheme, with its formulas corrected.
//!
//! A rational approximation of `g` turns each user's condition "marginal rate = τ" into a quartic,
//! and a bisection on τ meets the budget. `docs/schemes.md` lists the corrections.

mod approximation;
mod table;

use std::mem::swap;

use self::approximation::{Approximation, approximate_cap};
use super::waterfill;
use crate::channel::cap;
use crate::channel::rates::Rates;
use crate::channel::search::Search;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::quadrature::Accuracy;
use crate::math::sum::accurate_sum;
use crate::math::water_filling::{WaterFilling, blend};
use crate::problem::cell::Cell;

/// The bisection ends when its two ends' totals differ by this share of the budget. Blending them
/// then loses far less than the table does.
const CLOSE_ENOUGH: f64 = 0.02;
const MAX_STEPS: usize = 80;
/// Each round looks up the table at the powers of the one before.
const ROUNDS: usize = 3;
/// The first step away from the water level, as a factor. It is squared at each step.
const FIRST_STRIDE: f64 = 1.04;
/// For one user's quartic.
const QUARTIC_WORK: u64 = 100;

#[derive(Debug, Default)]
pub struct Pas1 {
    /// Its upper bounds are the users' limits.
    filling: WaterFilling,
    users: Vec<Approximation>,
    trial: Vec<f64>,
    upper: Vec<f64>,
}

impl Pas1 {
    pub fn allocate(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &mut Rates,
        search: &mut Search,
        power: &mut [f64],
    ) -> Result<(), Stopped> {
        self.filling.reset(cell.padded());
        let guess = |user| approximate_cap(cell, rates, user);
        cap::find_all_limits(cpu, cell, rates, search, guess, &mut self.filling.upper)?;
        let level = waterfill::within_bounds(cell, cpu, &mut self.filling, power)?;
        let Some(mut level) = level.filter(|_| cell.budget > 0.0) else { return Ok(()) };

        for _ in 0..ROUNDS {
            rates.evaluate(cpu, cell, power, Accuracy::Full)?;
            let power = &mut power[..cell.users];
            let limits = &self.filling.upper;
            let around =
                |(user, &power)| Approximation::new(cell, rates, user, power, limits[user]);
            self.users.clear();
            self.users.extend(power.iter().enumerate().map(around));
            level = self.bisect(cpu, level, cell.budget, power)?;
        }
        Ok(())
    }

    /// Bisects on the level `1/τ`, from `level` outwards, and returns the last one tried.
    fn bisect(
        &mut self,
        cpu: &Cpu,
        mut level: f64,
        budget: f64,
        power: &mut [f64],
    ) -> Result<f64, Stopped> {
        let Self { users, trial, upper, .. } = self;
        // The ends start at no power and at every limit, so any blend of them is feasible.
        power.fill(0.0);
        upper.clear();
        upper.extend(users.iter().map(|user| user.limit));
        let mut totals = [0.0, accurate_sum(upper.iter().copied())];
        let mut low = 0.0;
        let mut high = f64::INFINITY;
        let mut stride = FIRST_STRIDE;
        for _ in 0..MAX_STEPS {
            cpu.spend(users.len(), QUARTIC_WORK)?;
            trial.clear();
            trial.extend(users.iter().map(|user| user.power_at(level)));
            let total = accurate_sum(trial.iter().copied());
            if total < budget {
                power.copy_from_slice(trial);
                low = level;
                totals[0] = total;
            } else {
                swap(upper, trial);
                high = level;
                totals[1] = total;
            }
            let next = match (low, high) {
                (0.0, _) => high / stride,
                (_, f64::INFINITY) => low * stride,
                _ => low.sqrt() * high.sqrt(),
            };
            if totals[1] - totals[0] <= CLOSE_ENOUGH * budget || !(low < next && next < high) {
                break;
            }
            level = next;
            stride = stride * stride;
        }
        blend(power, upper, totals, budget);
        Ok(level)
    }
}
