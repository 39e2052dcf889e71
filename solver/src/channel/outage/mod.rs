//! Reliable rates: what a user reaches in all but its outage target of the slots.

mod failure;
mod newton;
mod rayleigh;
mod slot;
#[cfg(test)]
mod tests;

use self::rayleigh::RayleighSlot;
use self::slot::SlotLinks;
use super::formula::Scale;
use super::gain_tables::GainTables;
use super::leak::desensitisation;
use super::rates::{PASS_WORK, Rates};
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::ln_1p;
use crate::math::lanes::{BLOCK, Isa, Lanes, refill};
use crate::problem::cell::Cell;
use crate::problem::fading::Fading;
use crate::problem::settings::TimeShares;

#[derive(Debug, Default)]
pub struct Outage {
    gains: GainTables,
}

impl Outage {
    /// Each user's reliable rate in bit/s/Hz, or NaN where it has no target.
    pub fn reliable_rates(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &Rates,
        power: &[f64],
        out: &mut Vec<f64>,
    ) -> Result<(), Stopped> {
        refill(out, cell.padded(), f64::NAN);
        if rates.shares == TimeShares::FULL_DUPLEX {
            cpu.spend(cell.padded(), 10 * PASS_WORK)?;
            dispatch!(cpu.backend, isa => in_closed_form(isa, cell, power, out));
        }
        dispatch!(cpu.backend, isa => self.by_newton(isa, cpu, cell, rates, power, out))?;
        for (user, rate) in out[..cell.users].iter_mut().enumerate() {
            *rate = match cell.outage_target_of(user) {
                None => f64::NAN,
                Some(target) if rate.is_nan() => {
                    self.reliable_rate(cpu, cell, rates, user, power[user], target)?
                }
                Some(_) => Scale::of(cell, user).rate(*rate),
            };
        }
        Ok(())
    }

    /// One user's, likewise.
    pub fn reliable_rate(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &Rates,
        user: usize,
        power: f64,
        target: f64,
    ) -> Result<f64, Stopped> {
        let nats = self.slot(cpu, cell, rates, user, power)?.reliable_rate(cpu, target)?;
        Ok(Scale::of(cell, user).rate(nats))
    }

    /// The least power at which `rate` is reliable, if there is one. It ignores self-interference.
    pub fn power_for(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &Rates,
        user: usize,
        rate: f64,
        target: f64,
    ) -> Result<Option<f64>, Stopped> {
        // No slot's SNR comes near this many nats.
        const OUT_OF_REACH: f64 = 120.0;
        let nats = Scale::of(cell, user).nats_for(rate);
        if nats > OUT_OF_REACH || rate > cell.top_rate_of(user) {
            return Ok(None);
        }
        let snr = self.slot(cpu, cell, rates, user, 0.0)?.snr_for(cpu, nats, target)?;
        let possible = |&snr: &f64| snr == 0.0 || cell.snr_rd_per_mw[user] > 0.0;
        Ok(snr.filter(possible).map(|snr| snr * cell.unit_power[user]))
    }

    fn slot(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &Rates,
        user: usize,
        power: f64,
    ) -> Result<SlotLinks<'_>, Stopped> {
        let gains = self.gains.of(cpu, cell.felt_fading_of(user))?;
        Ok(SlotLinks { snr: snrs(cell, user, power), gains, shares: rates.shares })
    }

    /// Writes the reliable rate in nats of each user that lacks one and that [`newton`] serves. Neighbours
    /// that fade alike share a step.
    #[inline(always)]
    fn by_newton<I: Isa>(
        &mut self,
        isa: I,
        cpu: &Cpu,
        cell: &Cell,
        rates: &Rates,
        power: &[f64],
        out: &mut [f64],
    ) -> Result<(), Stopped> {
        let mut next = 0;
        loop {
            let is_served = |&user: &usize| {
                let [q, _, r] = snrs(cell, user, power[user]);
                out[user].is_nan()
                    && cell.outage_target_of(user).is_some()
                    && q.min(r) > newton::LEAST_SNR
                    && newton::serves(cell.felt_fading_of(user), rates.shares)
            };
            let mut served = (next..cell.users).filter(is_served);
            let Some(first) = served.next() else { return Ok(()) };
            let given = cell.fading_of(first);
            let mut users = [first; BLOCK];
            let alike = served.take_while(|&user| cell.fading_of(user) == given);
            users[1..I::WIDTH].iter_mut().zip(alike).for_each(|(lane, user)| *lane = user);
            next = users.into_iter().fold(first, usize::max) + 1;

            let no_direct_link = users.iter().all(|&user| cell.snr_sd[user] == 0.0);
            let fading = if no_direct_link { cell.felt_fading_of(first) } else { given.each_ref() };

            let by_lane = users.map(|user| snrs(cell, user, power[user]));
            let snr = [
                isa.gather(|lane| by_lane[lane][0]),
                isa.gather(|lane| by_lane[lane][1]),
                isa.gather(|lane| by_lane[lane][2]),
            ];
            let target = isa.gather(|lane| cell.outage_target_of(users[lane]).unwrap_or(0.5));
            let found = newton::reliable_rates(
                isa,
                cpu,
                snr,
                self.gains.of(cpu, fading)?,
                rates.shares,
                target,
            )?;
            (0..I::WIDTH).for_each(|lane| out[users[lane]] = found.lane(lane));
        }
    }
}

/// A user's mean SNRs at this power, in the order of `Link`.
#[inline]
fn snrs(cell: &Cell, user: usize, power: f64) -> [f64; 3] {
    let q =
        cell.snr_sr[user] * cell.leak.get().map_or(1.0, |leak| desensitisation(leak[user], power));
    [q, cell.snr_sd[user], power * cell.snr_rd_per_mw[user]]
}

/// Writes the reliable rate in nats of each user whose links are Rayleigh, or whose first is known, and
/// leaves the rest.
#[inline(always)]
fn in_closed_form<I: Isa>(isa: I, cell: &Cell, power: &[f64], out: &mut [f64]) {
    for at in isa.steps(cell.padded()) {
        let user = |lane: usize| (at * I::WIDTH + lane).min(cell.users - 1);
        let flag = |holds: bool| f64::from(u8::from(holds));
        let is_other = |links: [&Fading; 3]| {
            !matches!(links, [Fading::Rayleigh | Fading::Known, Fading::Rayleigh, Fading::Rayleigh])
        };
        let other = isa.gather(|lane| flag(is_other(cell.felt_fading_of(user(lane)))));
        if !I::Lanes::any(!other.above_zero()) {
            continue;
        }
        let known = isa.gather(|lane| flag(cell.fading_of(user(lane))[0] == Fading::Known));
        let target = isa.gather(|lane| cell.outage_target_of(user(lane)).unwrap_or(0.5));
        let power = isa.load(power, at);
        let s = isa.load(&cell.snr_sd, at);
        let mut q = isa.load(&cell.snr_sr, at);
        if let Some(leak) = cell.leak.get() {
            q = q * desensitisation(isa.load(leak, at), power);
        }
        // A relay that knows its gain decodes every threshold up to its SNR, and none above.
        let known = known.above_zero();
        let no_limit = isa.splat(f64::INFINITY);
        let r = power * isa.load(&cell.snr_rd_per_mw, at);
        if let Some(threshold) =
            RayleighSlot::new(Lanes::select(known, no_limit, q), s, r).threshold(target)
        {
            let direct = s * ln_1p(target / (-target + 1.0));
            let threshold = Lanes::select(known, threshold.min(q).max(direct), threshold);
            Lanes::select(other.above_zero(), isa.splat(f64::NAN), ln_1p(threshold)).store(out, at);
        }
    }
}
