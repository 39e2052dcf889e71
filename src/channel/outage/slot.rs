//! One user's outage under any fading and in either duplex mode.
//!
//! **Method.** Given the direct link's rate `d` in a slot, the relay must add `ρ − d`, and each of
//! its two links can fail to. That probability is integrated over `d` by adaptive quadrature.
//! Where `d` is so low that a link fails for certain, the integral is the direct link's own
//! distribution. The rest is split where a link's failure turns, since with a large K that is
//! nearly a step.
//!
//! **Error.** Below 1e-9, relative, where the outage is 1e-6 or more.

use super::rayleigh::RayleighSlot;
use crate::channel::gain::{Gain, log_ratio};
use crate::channel::unfaded;
use crate::math::backend::dispatch;
use crate::math::bracket::Bracket;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::{exp_and_expm1, expm1};
use crate::math::kronrod::{Integrand, Tolerance, integrate};
use crate::math::lanes::{Isa, Lanes, Scalar};
use crate::math::secant::Secant;
use crate::problem::SNR_LIMIT;
use crate::problem::settings::TimeShares;

/// The disagreement of the two rules that an interval may have, relative to the outage.
const QUADRATURE_TOLERANCE: f64 = 1e-7;
/// A step below this, in the logarithm of an SNR, ends a search.
const LAST_STEP: f64 = 1e-10;
/// An outage this close to its target, relative, meets it.
const ON_TARGET: f64 = 1e-11;
/// For one outage, apart from its integral.
const SETUP_WORK: u64 = 300;

/// The three links, in the order of `Link`. Rates are in nats on one subchannel.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub snr: [f64; 3],
    pub gains: [Gain<'a>; 3],
    pub shares: TimeShares,
}

impl Slot<'_> {
    /// The probability that the slot's rate is below `rate`. `target` sets the scale of the error.
    pub fn outage(&self, cpu: &Cpu, rate: f64, target: f64) -> Result<f64, Stopped> {
        cpu.spend(1, SETUP_WORK)?;
        let ([q, s, r], [_, direct, _]) = (self.snr, self.gains);
        let direct_fails = |rate: f64| if s > 0.0 { direct.below(rate.exp_m1() / s) } else { 1.0 };
        if q == 0.0 || r == 0.0 {
            return Ok(direct_fails(rate));
        }
        if let ([Gain::Rayleigh, Gain::Rayleigh, Gain::Rayleigh], TimeShares::FULL_DUPLEX) =
            (self.gains, self.shares)
        {
            return Ok(RayleighSlot::new(q, s, r).outage(rate.exp_m1()).0);
        }
        let integrand = Failure { slot: self, rate };
        if s == 0.0 || matches!(direct, Gain::Known) {
            let relay_fails = dispatch!(cpu.backend, isa => integrand.relay_fails(isa, isa.splat(s.ln_1p()))[0].lane(0));
            return Ok(if s.ln_1p() < rate { relay_fails } else { 0.0 });
        }

        let (mut ends, certain) = self.breakpoints(rate);
        ends.sort_unstable_by(f64::total_cmp);
        let mut outage = direct_fails(certain);
        for pair in ends.windows(2).filter(|pair| pair[0] < pair[1]) {
            let absolute = QUADRATURE_TOLERANCE * outage.max(target);
            let tolerance = Tolerance { absolute, relative: QUADRATURE_TOLERANCE };
            outage += dispatch!(cpu.backend, isa => {
                integrate(isa, cpu, &integrand, [pair[0], pair[1]], tolerance)
            })?;
        }
        Ok(outage)
    }

    /// The direct rates at which to split the integral, and the one below which the relay fails
    /// for certain.
    fn breakpoints(&self, rate: f64) -> ([f64; 7], f64) {
        let ([q, s, r], [to_relay, direct, relayed]) = (self.snr, self.gains);
        let TimeShares { listen, send } = self.shares;
        // The direct rate below which the relay cannot decode at this gain.
        let undecoded = |gain: f64| match (q * gain).ln_1p() - rate {
            spare if listen < 1.0 => rate - spare * listen / (1.0 - listen),
            spare if spare < 0.0 => rate,
            _ => 0.0,
        };
        // Nearly the highest direct rate at which the relay's own link still falls short at this gain.
        let per_gain = r * (-rate).exp();
        let unheard = |gain: f64| {
            let snr = per_gain * gain;
            let alone = if snr < 1.0 { -(-snr).ln_1p() } else { f64::INFINITY };
            rate - if send < 1.0 { alone.min(snr.ln_1p() * send / (1.0 - send)) } else { alone }
        };
        let ([weakest_z, strongest_z], [weakest_y, strongest_y]) =
            (to_relay.support(), relayed.support());
        // A link that does not fade fails in a step, so there "nearly" will not do.
        let last_unheard = match relayed {
            Gain::Known if send < 1.0 => self.least_direct_rate_to_be_heard(rate),
            _ => unheard(strongest_y),
        };
        let certain = undecoded(strongest_z).max(last_unheard).clamp(0.0, rate);
        let [first, last] = direct.support().map(|gain| (s * gain).ln_1p());
        let (from, to) = (certain.max(first), last.min(rate));
        let turns = [undecoded(1.0), undecoded(weakest_z), unheard(1.0), unheard(weakest_y)];
        let [a, b, c, d] = turns;
        ([from, to, a, b, c, d, s.ln_1p()].map(|end| end.min(to).max(from)), certain)
    }

    /// The direct rate from which a relay's link that does not fade makes up `rate`. The slot's rate
    /// is convex in the direct one, so Newton's method falls to it from above.
    fn least_direct_rate_to_be_heard(&self, rate: f64) -> f64 {
        let (r, send, mut direct) = (self.snr[2], self.shares.send, rate);
        loop {
            let snr = r * (-direct).exp();
            let step = (direct - rate + send * snr.ln_1p()) / (1.0 - send * snr / (1.0 + snr));
            direct -= step;
            if step <= 4.0 * f64::EPSILON * rate || direct <= 0.0 {
                return direct;
            }
        }
    }

    /// The slot's rate at these power gains.
    fn rate_at(&self, [z, x, y]: [f64; 3]) -> f64 {
        let [q, s, r] = self.snr;
        let direct = (s * x).ln_1p();
        let headroom = self.shares.headroom((q * z).ln_1p() - direct);
        self.shares.nats(direct, (r * y / (1.0 + s * x)).ln_1p(), headroom)
    }

    /// The most that the slot's rate reaches in all but `target` of the slots.
    pub fn reliable_rate(&self, cpu: &Cpu, target: f64) -> Result<f64, Stopped> {
        cpu.spend(8, SETUP_WORK)?;
        let ([q, s, r], [to_relay, direct, relayed]) = (self.snr, self.gains);
        let direct_gain = direct.quantile(Scalar, target);
        let least = (s * direct_gain).ln_1p();
        if q == 0.0 || r == 0.0 {
            return Ok(least);
        }
        // The rate rises with each gain. So where at most one link fades, it has that link's quantile.
        let fades = |link: usize| self.snr[link] > 0.0 && !matches!(self.gains[link], Gain::Known);
        if (0..3).filter(|&link| fades(link)).count() <= 1 {
            return Ok(self.rate_at(self.gains.map(|gain| gain.quantile(Scalar, target))));
        }
        // The rate is at most what either hop alone allows.
        let [z, x, y] = self.gains.map(|gain| gain.quantile(Scalar, target.sqrt()));
        let x_beside_z = if matches!(to_relay, Gain::Known) { direct_gain } else { x };
        let most =
            self.rate_at([z, x_beside_z, f64::INFINITY]).min(self.rate_at([f64::INFINITY, x, y]));
        // With a known gain the outage can jump there, which a search would be slow to find.
        if most <= least * (1.0 + LAST_STEP)
            || matches!(to_relay, Gain::Known)
                && self.outage(cpu, most * (1.0 - ON_TARGET), target)? <= target
        {
            return Ok(most);
        } else if !fades(1) && self.outage(cpu, least * (1.0 + ON_TARGET), target)? > target {
            return Ok(least);
        }
        let half = 0.5 * target;
        let sure = self
            .rate_at([to_relay.quantile(Scalar, half), 0.0, relayed.quantile(Scalar, half)])
            .max(least);
        let [low, high] = [sure, most].map(|rate| rate.exp_m1().ln());
        let (bracket, start) = (Bracket::new(low, high), low.midpoint(high).min(low + 0.5));
        let search = Secant { bracket, start, slope: 1.5, tolerance: LAST_STEP };
        let rate_of = |log_threshold: f64| log_threshold.exp().ln_1p();
        let root = search.solve(|at| Ok(log_ratio(self.outage(cpu, rate_of(at), target)?, target)));
        root.map(rate_of)
    }

    /// The least relay SNR, up to the limit, at which `rate` is reliable.
    pub fn snr_for(&self, cpu: &Cpu, rate: f64, target: f64) -> Result<Option<f64>, Stopped> {
        let outage_at =
            |r: f64| Self { snr: [self.snr[0], self.snr[1], r], ..*self }.outage(cpu, rate, target);
        if outage_at(0.0)? <= target * (1.0 + ON_TARGET) {
            return Ok(Some(0.0));
        }
        let least = outage_at(SNR_LIMIT)?;
        if least > target {
            return Ok(None);
        }
        // Where neither link into the destination fades, the outage falls in one step.
        if matches!(self.gains[2], Gain::Known)
            && (self.snr[1] == 0.0 || matches!(self.gains[1], Gain::Known))
        {
            let gain = self.shares.gain_for(rate, self.snr[1].ln_1p());
            return Ok(Some(unfaded::snr_for(gain, self.snr[1])));
        }
        // What lies above the least outage falls about as `1/r`.
        let least = least.min(target * (1.0 - ON_TARGET));
        let room = target - least;
        let enough = (rate / self.shares.send).exp_m1() / self.gains[2].quantile(Scalar, room);
        let bracket = Bracket::new(-4.0 * SNR_LIMIT.ln(), SNR_LIMIT.ln());
        let start = enough.ln().max(bracket.low).min(bracket.high);
        let search = Secant { bracket, start, slope: 1.0, tolerance: LAST_STEP };
        let root = search.solve(|log_snr| {
            let outage = outage_at(log_snr.exp())?;
            let met = (outage - target).abs() <= ON_TARGET * target;
            Ok(if met { 0.0 } else { -log_ratio(outage - least, room) })
        });
        root.map(|log_snr| Some(log_snr.exp()))
    }
}

/// The density of the direct rate, times the probability that the relay does not make up the rest.
struct Failure<'a> {
    slot: &'a Slot<'a>,
    rate: f64,
}

impl Failure<'_> {
    /// That probability, and `1 + SNR` and the SNR of the direct link.
    #[inline(always)]
    fn relay_fails<I: Isa>(&self, isa: I, direct: I::Lanes) -> [I::Lanes; 3] {
        let Slot { snr: [q, _, r], gains: [to_relay, _, relayed], shares } = *self.slot;
        let lack = (-direct + self.rate).at_least(0.0);
        let (noise, snr_sd) = exp_and_expm1(direct);
        // An exponent this large fails for certain, and cannot overflow.
        const AMPLE: f64 = 200.0;
        let to_decode = expm1((lack * (1.0 / shares.listen) + direct).at_most(AMPLE)) * (1.0 / q);
        let to_hear = expm1((lack * (1.0 / shares.send)).at_most(AMPLE)) * noise * (1.0 / r);
        let undecoded = to_relay.at(isa, to_decode)[0];
        let unheard = relayed.at(isa, to_hear)[0];
        [(-undecoded + 1.0).fma(unheard, undecoded), noise, snr_sd]
    }
}

impl Integrand for Failure<'_> {
    fn work(&self) -> u64 {
        self.slot.gains.iter().map(|gain| gain.work()).sum()
    }

    #[inline(always)]
    fn at<I: Isa>(&self, isa: I, direct: I::Lanes) -> I::Lanes {
        let [fails, noise, snr_sd] = self.relay_fails(isa, direct);
        let per_snr = 1.0 / self.slot.snr[1];
        fails * self.slot.gains[1].at(isa, snr_sd * per_snr)[1] * noise * per_snr
    }
}
