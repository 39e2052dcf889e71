//! One user's outage under any fading and in either duplex mode.
//!
//! **Method.** The probability of a [`RelayFailure`] is integrated over the direct link's rate `d` by adaptive quadrature.
//! Where `d` is so low that a link fails for certain, the integral is the direct link's own
//! distribution. The rest is split where a link's failure turns, since with a large K that is
//! nearly a step.
//!
//! **Error.** Below 1e-9, relative, where the outage is 1e-6 or more.

use super::failure::RelayFailure;
use super::rayleigh::RayleighSlot;
use crate::channel::gain::{Gain, log_ratio};
use crate::channel::unfaded;
use crate::math::backend::dispatch;
use crate::math::bracket::Bracket;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::kronrod::{Integrand, Tolerance, integrate};
use crate::math::lanes::{Isa, Scalar};
use crate::math::secant::Secant;
use crate::problem::cell::SNR_LIMIT;
use crate::problem::settings::TimeShares;

/// The disagreement of the two rules that an interval may have, relative to the outage.
pub const QUADRATURE_TOLERANCE: f64 = 1e-7;
/// The same where an order is above 1. A higher order's integrand is steeper, so the two rules can agree by
/// chance. A fractional one's has a root's singularity at an end, where neither rule is much the better.
const HIGHER_ORDER_TOLERANCE: f64 = 1e-10;
/// A step below this, in the logarithm of an SNR, ends a search.
const LAST_STEP: f64 = 1e-10;
/// An outage this close to its target, relative, meets it.
const ON_TARGET: f64 = 1e-11;
/// For one outage, apart from its integral.
const SETUP_WORK: u64 = 300;

/// The three links, in the order of `Link`. Rates are in nats on one subchannel.
#[derive(Clone, Copy)]
pub struct SlotLinks<'a> {
    pub snr: [f64; 3],
    pub gains: [Gain<'a>; 3],
    pub shares: TimeShares,
}

impl SlotLinks<'_> {
    /// The probability that the slot's rate is below `rate`. `target` sets the scale of the error.
    pub fn outage(&self, cpu: &Cpu, rate: f64, target: f64) -> Result<f64, Stopped> {
        cpu.spend(1, SETUP_WORK)?;
        let [q, s, r] = self.snr;
        let [_, direct, _] = self.gains;
        let direct_fails = |rate: f64| if s > 0.0 { direct.below(rate.exp_m1() / s) } else { 1.0 };
        if q == 0.0 || r == 0.0 {
            return Ok(direct_fails(rate));
        }
        if let ([Gain::Rayleigh, Gain::Rayleigh, Gain::Rayleigh], TimeShares::FULL_DUPLEX) =
            (self.gains, self.shares)
        {
            return Ok(RayleighSlot::new(q, s, r).outage(rate.exp_m1()).0);
        }
        let per_snr = self.snr.map(|snr| 1.0 / snr.max(1e-200));
        let mut integrand = RelayFailure { per_snr, gains: self.gains, shares: self.shares, rate };
        if s == 0.0 || matches!(direct, Gain::Known) {
            let relay_fails = integrand.of_relay(Scalar, s.ln_1p(), 1.0 + s)[0];
            return Ok(if s.ln_1p() < rate { relay_fails } else { 0.0 });
        }

        let (mut ends, certain) = self.breakpoints(&integrand);
        ends.sort_unstable_by(f64::total_cmp);
        // Above `certain`, a link that does not fade never fails. Its step would flicker with rounding.
        for link in [0, 2].into_iter().filter(|&link| matches!(self.gains[link], Gain::Known)) {
            integrand.per_snr[link] = 0.0;
        }
        let is_of_first_order = self.gains.iter().all(|gain| gain.law().order == 1.0);
        let relative =
            if is_of_first_order { QUADRATURE_TOLERANCE } else { HIGHER_ORDER_TOLERANCE };
        let mut outage = direct_fails(certain);
        for pair in ends.windows(2).filter(|pair| pair[0] < pair[1]) {
            let tolerance = Tolerance { absolute: relative * outage.max(target), relative };
            outage += dispatch!(cpu.backend, isa => {
                integrate(isa, cpu, &integrand, [pair[0], pair[1]], tolerance)
            })?;
        }
        Ok(outage)
    }

    /// The direct rates at which to split the integral, and the one below which the relay fails
    /// for certain.
    fn breakpoints(&self, failure: &RelayFailure<'_, f64>) -> ([f64; 7], f64) {
        let s = self.snr[1];
        let [to_relay, direct, relayed] = self.gains;
        let rate = failure.rate;
        let send = self.shares.send;
        let undecoded = |gain| failure.undecoded_below(gain);
        let unheard = |gain| failure.unheard_below(gain);
        let [weakest_z, strongest_z] = to_relay.support();
        let [weakest_y, strongest_y] = relayed.support();
        // A link that does not fade fails in a step, so there "nearly" will not do.
        let last_unheard = match relayed {
            Gain::Known if send < 1.0 => self.least_direct_rate_to_be_heard(rate),
            _ => unheard(strongest_y),
        };
        let certain = undecoded(strongest_z).max(last_unheard).clamp(0.0, rate);
        let [first, last] = direct.support().map(|gain| (s * gain).ln_1p());
        let from = certain.max(first);
        let to = last.min(rate);
        let turns = [undecoded(1.0), undecoded(weakest_z), unheard(1.0), unheard(weakest_y)];
        let [a, b, c, d] = turns;
        ([from, to, a, b, c, d, s.ln_1p()].map(|end| end.min(to).max(from)), certain)
    }

    /// The direct rate from which a relay's link that does not fade makes up `rate`. The slot's rate
    /// is convex in the direct one, so Newton's method falls to it from above.
    fn least_direct_rate_to_be_heard(&self, rate: f64) -> f64 {
        let r = self.snr[2];
        let send = self.shares.send;
        let mut direct = rate;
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
        let [q, s, r] = self.snr;
        let [to_relay, direct, relayed] = self.gains;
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
        let bracket = Bracket::new(low, high);
        let start = low.midpoint(high).min(low + 0.5);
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

/// One user's integrand, with its nodes on lanes.
impl Integrand for RelayFailure<'_, f64> {
    fn work(&self) -> u64 {
        self.gains.iter().map(|gain| gain.work()).sum()
    }

    #[inline(always)]
    fn at<I: Isa>(&self, isa: I, direct: I::Lanes) -> I::Lanes {
        let Self { per_snr: [q, s, r], gains, shares, rate } = *self;
        let splat = |value| isa.splat(value);
        RelayFailure { per_snr: [splat(q), splat(s), splat(r)], gains, shares, rate: splat(rate) }
            .at(isa, direct)[0]
    }
}
