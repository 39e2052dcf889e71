//! Every user's rates, evaluated an array at a time. All are in nats on one subchannel.
//! [`formula`](super::formula) turns them into the users' rates.

use super::combined::Combined;
use super::formula::Scale;
use super::integral::Channel;
use super::leak::{Decoding, desensitisation};
use super::single::SingleLink;
use super::{integral, rayleigh, unfaded};
use crate::choices::Link;
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::lanes::{Isa, Lanes, Scalar, trim, trim_mut};
use crate::math::quadrature::Accuracy;
use crate::problem::cell::Cell;
use crate::problem::fading::Fading;
use crate::problem::settings::TimeShares;

/// For one user: an evaluation in closed form, and the pass that uses it.
pub const PASS_WORK: u64 = 25;
/// Two links whose rates differ by less, relative, differ only by the rounding of their budgets.
const TIE: f64 = 1e-14;
/// A gain that takes an SNR of 430 dB. Cutting the headroom here keeps the caps finite.
const MOST_HEADROOM: f64 = 100.0;
/// A user this near to its top rate is at it. The power for a smaller gain could underflow.
const LEAST_TOP_GAIN: f64 = 1e-90;

/// `R2` of Rayleigh links, or of links that do not fade where the cell has only those.
#[inline(always)]
pub fn closed_form<L: Lanes>(cell: &Cell, s: L, direct_rate: L, r: L) -> Combined<L> {
    if cell.is_unfaded { unfaded::combined(s, r) } else { rayleigh::combined(s, direct_rate, r) }
}

#[derive(Debug)]
pub struct Rates {
    // Set by `prepare`.
    to_relay: SingleLink,
    to_destination: SingleLink,
    /// The rate with the relay off.
    pub direct: Vec<f64>,
    /// `R1 − direct` while the relay is silent, or 0 where the relay cannot help.
    pub decode_margin: Vec<f64>,

    // Set by `set_shares`.
    pub shares: TimeShares,
    /// The gain at which a user reaches its top rate. Read only where the cell has top rates.
    pub top_gain: Vec<f64>,
    /// The gain past which a user's rate stops rising, apart from self-interference.
    pub headroom: Vec<f64>,

    // Set by `evaluate`, at the powers given there.
    pub combined: Combined<Vec<f64>>,
    /// Read only where the cell has self-interference.
    pub decoding: Decoding<Vec<f64>>,
}

impl Default for Rates {
    fn default() -> Self {
        Self {
            to_relay: SingleLink::new(Link::SourceRelay),
            to_destination: SingleLink::new(Link::SourceDestination),
            direct: Vec::new(),
            decode_margin: Vec::new(),
            shares: TimeShares::FULL_DUPLEX,
            top_gain: Vec::new(),
            headroom: Vec::new(),
            combined: Combined::default(),
            decoding: Decoding { rate: Vec::new(), fall: Vec::new(), bend: Vec::new() },
        }
    }
}

impl Rates {
    /// Finds what does not depend on the powers or the time shares.
    pub fn prepare(&mut self, cpu: &Cpu, cell: &Cell) -> Result<(), Stopped> {
        let count = cell.padded();
        cpu.spend(count, PASS_WORK)?;
        let Combined { gain, inverse_slope_m1, curvature } = &mut self.combined;
        let prepared = [&mut self.direct, &mut self.decode_margin, &mut self.headroom];
        for array in prepared.into_iter().chain([gain, inverse_slope_m1, curvature]) {
            array.resize(count, 0.0);
        }
        if cell.leak.is_on() {
            let Decoding { rate, fall, bend } = &mut self.decoding;
            [rate, fall, bend].into_iter().for_each(|array| array.resize(count, 0.0));
        }
        self.to_relay.prepare(cell);
        self.to_destination.prepare(cell);
        dispatch!(cpu.backend, isa => self.single_links(isa, cpu, cell))
    }

    pub fn set_shares(&mut self, cpu: &Cpu, cell: &Cell, shares: TimeShares) {
        self.shares = shares;
        dispatch!(cpu.backend, isa => {
            let count = cell.padded();
            let [margin] = trim(count, [&self.decode_margin]);
            let [headroom] = trim_mut(count, [&mut self.headroom]);
            for at in isa.steps(count) {
                shares.headroom(isa.load(margin, at)).at_most(MOST_HEADROOM).store(headroom, at);
            }
        });
        if let Some(top_rate) = cell.top_rate.get() {
            self.top_gain.resize(cell.padded(), 0.0);
            dispatch!(cpu.backend, isa => self.lower_to_top_rates(isa, cell, top_rate));
        }
    }

    pub fn evaluate(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        power: &[f64],
        accuracy: Accuracy,
    ) -> Result<(), Stopped> {
        cpu.spend(cell.padded(), PASS_WORK)?;
        dispatch!(cpu.backend, isa => self.combine_in_closed_form(isa, cell, power));
        if cell.fading.is_on() && !cell.is_unfaded {
            for (user, &power) in power[..cell.users].iter().enumerate() {
                // The derivatives of a user that cannot be helped are never used.
                if (power > 0.0 || self.headroom[user] > 0.0)
                    && let Some(at) = self.combined_apart(cpu, cell, user, power, accuracy)?
                {
                    self.combined.gain[user] = at.gain;
                    self.combined.inverse_slope_m1[user] = at.inverse_slope_m1;
                    self.combined.curvature[user] = at.curvature;
                }
            }
        }
        self.evaluate_decoding(cpu, cell, power, accuracy)
    }

    /// Only the part of `evaluate` that sets `decoding`.
    pub fn evaluate_decoding(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        power: &[f64],
        accuracy: Accuracy,
    ) -> Result<(), Stopped> {
        let Some(leak) = cell.leak.get() else { return Ok(()) };
        cpu.spend(cell.padded(), PASS_WORK)?;
        dispatch!(cpu.backend, isa => self.decode(isa, cpu, cell, leak, power, accuracy))
    }

    /// What `evaluate` found for one user.
    pub fn combined_of(&self, user: usize) -> Combined<f64> {
        let Combined { gain, inverse_slope_m1, curvature } = &self.combined;
        Combined {
            gain: gain[user],
            inverse_slope_m1: inverse_slope_m1[user],
            curvature: curvature[user],
        }
    }

    /// The combined rate of a user for whom the cell's closed form does not hold.
    #[inline]
    pub fn combined_apart(
        &self,
        cpu: &Cpu,
        cell: &Cell,
        user: usize,
        power: f64,
        accuracy: Accuracy,
    ) -> Result<Option<Combined<f64>>, Stopped> {
        let s = cell.snr_sd[user];
        let r = power * cell.snr_rd_per_mw[user];
        let [_, direct, relayed] = cell.felt_fading_of(user);
        if matches!([direct, relayed], [Fading::Rayleigh, Fading::Rayleigh]) {
            return Ok(None);
        } else if matches!(relayed, Fading::Known) && (matches!(direct, Fading::Known) || s == 0.0)
        {
            return Ok(Some(unfaded::combined(s, r)));
        }
        let direct = Channel { snr: s, law: direct.law() };
        let relayed = Channel { snr: r, law: relayed.law() };
        let at = integral::combined(cpu, direct, relayed, accuracy)?;
        Ok(Some(at.inverted()))
    }

    /// `R1` of one user behind a `leak`.
    pub fn decoding_of(
        &self,
        cpu: &Cpu,
        cell: &Cell,
        user: usize,
        leak: f64,
        power: f64,
    ) -> Result<Decoding<f64>, Stopped> {
        cpu.spend(4, PASS_WORK)?;
        let factor = desensitisation(leak, power);
        let snr = cell.snr_sr[user] * factor;
        let link = self.to_relay.rates(Scalar, cpu, cell, user, snr, Accuracy::Full)?;
        Ok(Decoding::new(link, leak * factor))
    }

    /// The mean rate in bit/s/Hz that this gain gives a user.
    pub fn rate_with(&self, cell: &Cell, user: usize, gain: f64) -> f64 {
        Scale::of(cell, user).rate(self.shares.nats(self.direct[user], gain, self.headroom[user]))
    }

    #[inline(always)]
    fn single_links<I: Isa>(&mut self, isa: I, cpu: &Cpu, cell: &Cell) -> Result<(), Stopped> {
        let count = cell.padded();
        let [q, s, snr_rd_per_mw] = trim(count, [&cell.snr_sr, &cell.snr_sd, &cell.snr_rd_per_mw]);
        let [direct, margin] = trim_mut(count, [&mut self.direct, &mut self.decode_margin]);
        for (link, snr, out) in
            [(&self.to_relay, q, &mut *margin), (&self.to_destination, s, direct)]
        {
            for at in isa.steps(count) {
                let first = at * I::WIDTH;
                let snr = isa.load(snr, at);
                link.rates(isa, cpu, cell, first, snr, Accuracy::Full)?.rate.store(out, at);
            }
        }
        for at in isa.steps(count) {
            let direct = isa.load(direct, at);
            let excess = isa.load(margin, at) - direct;
            let helps = (direct * TIE).below(excess) & isa.load(snr_rd_per_mw, at).above_zero();
            excess.or_zero(helps).store(margin, at);
        }
        Ok(())
    }

    #[inline(always)]
    fn lower_to_top_rates<I: Isa>(&mut self, isa: I, cell: &Cell, top_rate: &[f64]) {
        let count = cell.padded();
        let [top_rate, subchannels, direct] =
            trim(count, [top_rate, &cell.subchannels, &self.direct]);
        let [top_gain, headroom] = trim_mut(count, [&mut self.top_gain, &mut self.headroom]);
        for at in isa.steps(count) {
            let scale =
                Scale::new(cell, isa.load(subchannels, at).at_least(1.0), isa.load(top_rate, at));
            let gain = self.shares.gain_for(scale.nats_for(scale.top_rate), isa.load(direct, at));
            let gain = gain.or_zero(isa.splat(LEAST_TOP_GAIN).below(gain));
            gain.store(top_gain, at);
            gain.min(isa.load(headroom, at)).store(headroom, at);
        }
    }

    #[inline(always)]
    fn combine_in_closed_form<I: Isa>(&mut self, isa: I, cell: &Cell, power: &[f64]) {
        let count = cell.padded();
        let [power, snr_rd_per_mw, s, direct] =
            trim(count, [power, &cell.snr_rd_per_mw, &cell.snr_sd, &self.direct]);
        let Combined { gain, inverse_slope_m1, curvature } = &mut self.combined;
        let [gain, inverse_slope_m1, curvature] =
            trim_mut(count, [gain, inverse_slope_m1, curvature]);
        for at in isa.steps(count) {
            let r = isa.load(power, at) * isa.load(snr_rd_per_mw, at);
            let combined = closed_form(cell, isa.load(s, at), isa.load(direct, at), r);
            combined.gain.store(gain, at);
            combined.inverse_slope_m1.store(inverse_slope_m1, at);
            combined.curvature.store(curvature, at);
        }
    }

    #[inline(always)]
    fn decode<I: Isa>(
        &mut self,
        isa: I,
        cpu: &Cpu,
        cell: &Cell,
        leak: &[f64],
        power: &[f64],
        accuracy: Accuracy,
    ) -> Result<(), Stopped> {
        let count = cell.padded();
        let [leak, power, q] = trim(count, [leak, power, &cell.snr_sr]);
        let Decoding { rate, fall, bend } = &mut self.decoding;
        let [rate, fall, bend] = trim_mut(count, [rate, fall, bend]);
        for at in isa.steps(count) {
            let leak = isa.load(leak, at);
            let factor = desensitisation(leak, isa.load(power, at));
            let snr = isa.load(q, at) * factor;
            let link = self.to_relay.rates(isa, cpu, cell, at * I::WIDTH, snr, accuracy)?;
            let decoding = Decoding::new(link, leak * factor);
            decoding.rate.store(rate, at);
            decoding.fall.store(fall, at);
            decoding.bend.store(bend, at);
        }
        Ok(())
    }
}
