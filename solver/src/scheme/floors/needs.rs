//! The power that each user needs for a rate, and the most that it can get.

use crate::channel::cap;
use crate::channel::formula::Scale;
use crate::channel::outage::Outage;
use crate::channel::rates::Rates;
use crate::channel::search::Search;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::quadrature::Accuracy;
use crate::problem::cell::{Cell, SNR_LIMIT};
use crate::problem::error::Shortfall;

/// A floor on a mean rate that misses by less than this, relative, is met. So the figures in an
/// error can be sent back as they are, whatever rounding they met on the way.
pub const MEAN_TOLERANCE: f64 = 1e-11;
/// Likewise for a reliable rate, whose kernel is less precise.
const RELIABLE_TOLERANCE: f64 = 1e-9;

/// The parts that finding a floor's power takes.
pub struct Needs<'a> {
    pub cpu: &'a Cpu,
    pub cell: &'a Cell,
    pub rates: &'a mut Rates,
    pub search: &'a mut Search,
    pub outage: &'a mut Outage,
}

impl Needs<'_> {
    /// The share of a user's floor that must be met.
    pub fn share_to_meet(cell: &Cell, user: usize) -> f64 {
        1.0 - if cell.outage_target_of(user).is_some() {
            RELIABLE_TOLERANCE
        } else {
            MEAN_TOLERANCE
        }
    }

    /// Sets `power` to what each user needs for `rate(user)`, or to infinity where no power will do.
    /// It leaves a user whose rate is `None`, and starts from the power that is there, if any.
    /// Power limits and self-interference are left to [`Self::settle`].
    pub fn find(
        &mut self,
        rate: impl Fn(usize) -> Option<f64>,
        power: &mut [f64],
    ) -> Result<(), Stopped> {
        let Self { cpu, cell, rates, search, outage } = self;
        for (user, power) in power[..cell.users].iter_mut().enumerate() {
            let Some(rate) = rate(user) else { continue };
            if rate == 0.0 {
                *power = 0.0;
            } else if let Some(target) = cell.outage_target_of(user) {
                let needed = outage.power_for(cpu, cell, rates, user, rate, target)?;
                *power = needed.unwrap_or(f64::INFINITY);
            } else {
                let scale = Scale::of(cell, user);
                let direct = rates.direct[user];
                let nats = scale.nats_for(rate);
                let gain = rates.shares.gain_for(nats, direct);
                if rate > scale.top_rate {
                    *power = f64::INFINITY;
                } else if nats - direct <= 4.0 * f64::EPSILON * direct {
                    *power = 0.0;
                } else if gain > rates.headroom[user] {
                    *power = f64::INFINITY;
                } else {
                    let guess = Some(*power).filter(|&power| power > 0.0 && power.is_finite());
                    search.add(cell, user, gain, guess);
                }
            }
        }
        search.reach_targets(cpu, cell, rates, power)
    }

    /// Lists the users whose floor is out of reach, with their powers cut to their limits. Any other
    /// that is past its limit is so only by rounding, and is moved onto it.
    pub fn settle(
        &mut self,
        rate: &[f64],
        power: &mut [f64],
        limits: &mut [f64],
        shortfalls: &mut Vec<Shortfall>,
    ) -> Result<(), Stopped> {
        let cell = self.cell;
        if cell.leak.is_on() {
            self.mark_those_past_leaky_caps(rate, power, limits)?;
        }
        let is_past = |power: f64, user: usize| power > cell.max_power[user].min(f64::MAX);
        if !power.iter().enumerate().any(|(user, &power)| is_past(power, user)) {
            return Ok(());
        }
        let of_mean =
            |&user: &usize| is_past(power[user], user) && cell.outage_target_of(user).is_none();
        let users = (0..cell.users).filter(of_mean).map(|user| (user, None));
        limits.fill(0.0);
        cap::find_limits(self.cpu, cell, self.rates, self.search, users, limits)?;
        self.rates.evaluate(self.cpu, cell, limits, Accuracy::Full)?;

        for (user, power) in power[..cell.users].iter_mut().enumerate() {
            if !is_past(*power, user) {
                continue;
            }
            let least = rate[user] * Self::share_to_meet(cell, user);
            let max_rate = match cell.outage_target_of(user) {
                None => {
                    *power = limits[user];
                    self.rates.rate_with(cell, user, self.rates.combined.gain[user])
                }
                Some(target) => {
                    let most = cell.max_power[user].min(SNR_LIMIT * cell.unit_power[user]);
                    let least_needed =
                        self.outage.power_for(self.cpu, cell, self.rates, user, least, target)?;
                    if let Some(least_needed) =
                        least_needed.filter(|&least_needed| least_needed <= most)
                    {
                        *power = if power.is_finite() { most } else { least_needed };
                        continue;
                    }
                    *power = most;
                    let best = self
                        .outage
                        .reliable_rate(self.cpu, cell, self.rates, user, most, target)?;
                    best.min(least.next_down())
                }
            };
            if max_rate < least {
                shortfalls.push(Shortfall::new(user, max_rate));
            }
        }
        Ok(())
    }

    /// Sets to infinity each power at which the relay no longer decodes all that it forwards.
    pub fn mark_those_past_leaky_caps(
        &mut self,
        rate: &[f64],
        power: &mut [f64],
        finite: &mut [f64],
    ) -> Result<(), Stopped> {
        for (finite, &power) in finite.iter_mut().zip(&*power) {
            *finite = if power.is_finite() { power } else { 0.0 };
        }
        self.rates.evaluate_decoding(self.cpu, self.cell, finite, Accuracy::Full)?;
        for (user, power) in power.iter_mut().enumerate() {
            let decoded = self.rates.decoding.rate[user] * Scale::of(self.cell, user).bits_per_nat;
            if *power > 0.0 && rate[user] > decoded {
                *power = f64::INFINITY;
            }
        }
        Ok(())
    }
}
