//! Minimum rates as lower bounds on the powers, and what becomes of those that do not fit.

mod needs;
pub mod overspent;

use self::needs::MEAN_TOLERANCE;
pub use self::needs::Needs;
use self::overspent::Costliest;
use crate::channel::formula::Scale;
use crate::choices::IfInfeasible;
use crate::math::bracket::Bracket;
use crate::math::cpu::Stopped;
use crate::math::lanes::refill;
use crate::math::secant::Secant;
use crate::math::sum::accurate_sum;
use crate::math::water_filling::blend;
use crate::problem::cell::Cell;
use crate::problem::error::{Error, Shortfall};

/// Scaled floors whose powers miss the budget by this share of it are blended to meet it.
const SCALED_ENOUGH: f64 = 1e-9;
/// About how fast the logarithm of the floors' power rises with that of their scale.
const POWER_ELASTICITY: f64 = 3.0;

#[derive(Debug, Default)]
pub struct Floors {
    /// Each user's least power.
    pub power: Vec<f64>,
    /// Their sum.
    pub total: f64,
    /// The minimum rates that remain. Read only where the cell has some.
    rate: Vec<f64>,
    shortfalls: Vec<Shortfall>,
    scratch: [Vec<f64>; 3],
    costliest: Costliest,
}

impl Floors {
    pub fn clear(&mut self, cell: &Cell) {
        refill(&mut self.power, cell.padded(), 0.0);
        self.total = 0.0;
    }

    /// Finds the floors. Where they are refused, `power` still holds what each one needs.
    pub fn find(&mut self, mut needs: Needs<'_>) -> Result<(), Error> {
        let cell = needs.cell;
        self.clear(cell);
        let Some(min_rate) = cell.min_rate.get() else { return Ok(()) };
        self.rate.clone_from(min_rate);
        self.scratch.iter_mut().for_each(|array| array.resize(cell.padded(), 0.0));
        self.shortfalls.clear();
        self.shortfalls.reserve(cell.users);
        needs.find(|user| Some(min_rate[user]), &mut self.power)?;
        needs.settle(min_rate, &mut self.power, &mut self.scratch[0], &mut self.shortfalls)?;
        self.add_up();
        if self.shortfalls.is_empty()
            && (self.total <= cell.budget || self.fit_within_tolerance(&mut needs)?)
        {
            return Ok(());
        }
        match cell.if_infeasible {
            IfInfeasible::Refuse if self.shortfalls.is_empty() => {
                Err(Error::budget_too_small(self.total))
            }
            IfInfeasible::Refuse => Err(Error::out_of_reach(self.shortfalls.clone())),
            IfInfeasible::Drop => Ok(self.drop_the_costliest(&needs)?),
            IfInfeasible::Scale => Ok(self.scale(&mut needs, min_rate)?),
        }
    }

    fn add_up(&mut self) {
        self.total = accurate_sum(self.power.iter().copied());
    }

    fn drop_floor(&mut self, user: usize) {
        self.power[user] = 0.0;
        self.rate[user] = 0.0;
    }

    /// Lowers floors that overspend, if the tolerance on them is enough to make them fit. The
    /// tolerance is on the rate, since where the relay adds little, a rate's last digit costs much power.
    fn fit_within_tolerance(&mut self, needs: &mut Needs<'_>) -> Result<bool, Stopped> {
        let cell = needs.cell;
        if self.total - self.most_that_tolerance_saves(needs) > cell.budget {
            return Ok(false);
        }
        let least = &mut self.scratch[0];
        least.copy_from_slice(&self.power);
        needs.find(|user| Some(self.rate[user] * Needs::share_to_meet(cell, user)), least)?;
        least.iter_mut().zip(&self.power).for_each(|(least, &power)| *least = least.min(power));
        let least_total = accurate_sum(least.iter().copied());
        let fits = least_total <= cell.budget;
        if fits {
            blend(least, &self.power, [least_total, self.total], cell.budget);
            self.power.copy_from_slice(least);
            self.total = cell.budget;
        }
        Ok(fits)
    }

    /// An upper bound on the power that the tolerance frees, which usually saves the search for it.
    /// For a mean rate it follows from `1/R2' ≤ 1 + s + 2r`.
    fn most_that_tolerance_saves(&self, needs: &Needs<'_>) -> f64 {
        let cell = needs.cell;
        let saving = |(user, &power): (usize, &f64)| match cell.outage_target_of(user) {
            _ if power == 0.0 => 0.0,
            Some(_) => power,
            None => {
                let gain = needs
                    .rates
                    .shares
                    .gain_for(Scale::of(cell, user).nats_for(self.rate[user]), 0.0);
                let per_nat = cell.unit_power[user] * (1.0 + cell.snr_sd[user]);
                2.0 * MEAN_TOLERANCE * gain * (per_nat + 2.0 * power)
            }
        };
        self.power[..cell.users].iter().enumerate().map(saving).sum()
    }

    /// Keeps the cheapest floors that fit, which are as many as can be met.
    fn drop_the_costliest(&mut self, needs: &Needs<'_>) -> Result<(), Stopped> {
        while let Some(shortfall) = self.shortfalls.pop() {
            self.drop_floor(shortfall.user);
        }
        for user in self.costliest.find(needs.cpu, &self.power, needs.cell.budget)? {
            self.power[user] = 0.0;
            self.rate[user] = 0.0;
        }
        self.add_up();
        Ok(())
    }

    /// Lowers all floors by one factor, the largest that fits, apart from the hopeless ones.
    fn scale(&mut self, needs: &mut Needs<'_>, min_rate: &[f64]) -> Result<(), Stopped> {
        let cell = needs.cell;
        let budget = needs.cell.budget;
        while let Some(Shortfall { user, max_rate, .. }) = self.shortfalls.pop() {
            self.rate[user] = max_rate;
            if cell.outage_target_of(user).is_some() || self.power[user] >= budget {
                self.drop_floor(user);
            }
        }
        for user in 0..cell.users {
            if self.power[user] > budget {
                self.drop_floor(user);
            }
        }
        self.add_up();
        if self.total <= budget {
            return Ok(());
        }

        // The powers at the two ends of the bracket on the factor's logarithm, and at a trial.
        let [below, above, trial] = &mut self.scratch;
        below.fill(0.0);
        above.copy_from_slice(&self.power);
        trial.copy_from_slice(&self.power);
        let mut totals = [0.0, self.total];
        let bracket = Bracket::new(f64::MIN_POSITIVE.ln() * 2.0, 0.0);
        let search = Secant { bracket, start: 0.0, slope: POWER_ELASTICITY, tolerance: 0.0 };
        let log_factor = search.solve(|log_factor| {
            let factor = log_factor.exp();
            let scaled =
                |user: usize| Some(factor * min_rate[user]).filter(|&r| r < self.rate[user]);
            needs.find(scaled, trial)?;
            for (user, (trial, &full)) in trial.iter_mut().zip(&self.power).enumerate() {
                *trial = if scaled(user).is_some() { trial.min(full) } else { full };
            }
            let total = accurate_sum(trial.iter().copied());
            let end = usize::from(total > budget);
            [&mut *below, &mut *above][end].copy_from_slice(trial);
            totals[end] = total;
            let excess = total / budget - 1.0;
            // The logarithm is nearly linear in the factor's, and is kept finite at no power.
            Ok::<_, Stopped>(if excess.abs() <= SCALED_ENOUGH {
                0.0
            } else {
                (0.9 * excess).ln_1p()
            })
        })?;
        blend(below, above, totals, budget);
        self.power.copy_from_slice(below);
        self.total = budget;
        let factor = log_factor.exp();
        self.rate.iter_mut().zip(min_rate).for_each(|(rate, min)| *rate = rate.min(factor * min));
        Ok(())
    }
}
