//! A block's error rate, and the least relay power that holds it to a target.
//!
//! The source sends at an MCS whose threshold is `γ`, and the relay forwards at one of `γ'`. The
//! block arrives if the destination hears the source, or if both hops carry it:
//!
//! ```text
//! loss = D · (1 − Pr(q·Z ≥ γ) · Pr(r·Y ≥ γ'))        D = Pr(s·X < γ)
//! ```
//!
//! **Method.** With no leak, the least power follows from the quantile of `Y`. A leak makes the
//! loss fall and then rise with the power. The two hops' `−ln Pr(arrives)` is then convex in `1/P`,
//! since every gain's density is log-concave. So Newton's method, started at the power for no
//! leak, climbs to the first crossing or shows that there is none.
//!
//! **Error.** The loss at the least power is within 1e-9 of the target, relative.

use super::gain::Gain;
use crate::math::elementary::ln_1p;
use crate::math::lanes::{Isa, Lanes, Scalar};
use crate::problem::cell::UserLinks;
use crate::problem::fading::Fading;

/// A threshold, a target or a floor that is missed by less than this, relative, is met.
pub const TOLERANCE: f64 = 1e-9;
/// Stands for a blocked link's SNR, which keeps every quotient finite.
const NO_SNR: f64 = 1e-160;
/// Newton's method takes the most steps, about 20, where the loss only touches its target.
const MAX_STEPS: usize = 40;

/// The share by which a block's least power may be cut, with the block still within the tolerance.
pub fn power_tolerance(relay_link: &Fading) -> f64 {
    match relay_link {
        Fading::Rayleigh | Fading::Known => 0.99 * TOLERANCE,
        // At the highest K, the loss rises up to 200·√μ times as fast as the power falls.
        Fading::KappaMu { law, .. } => 0.004 * TOLERANCE / law.order.sqrt(),
    }
}

/// The highest threshold, as a multiple of a link's mean SNR, that it meets within `target`.
pub fn usable_share_of_snr(gain: Gain<'_>, target: f64) -> f64 {
    match gain {
        Gain::Known => 1.0 / (1.0 - TOLERANCE),
        Gain::Rayleigh | Gain::KappaMu(_) => gain.quantile(Scalar, target * (1.0 + TOLERANCE)),
    }
}

/// One user's two paths. Thresholds are linear SNRs.
#[derive(Clone, Copy)]
pub struct Paths<'a> {
    /// `1/q`, `1/s`, and the power `k` that gives `r = 1`.
    per_snr: [f64; 3],
    gains: [Gain<'a>; 3],
    leak: f64,
}

impl<'a> Paths<'a> {
    #[inline]
    pub fn new(links: UserLinks, gains: [Gain<'a>; 3]) -> Self {
        let snrs = [links.snr_sr, links.snr_sd, links.snr_rd_per_mw];
        Self { per_snr: snrs.map(|snr| 1.0 / snr.max(NO_SNR)), gains, leak: links.leak }
    }

    /// For one block's least power.
    pub fn work(&self) -> u64 {
        let links: u64 = self.gains.iter().map(|gain| gain.work()).sum();
        if self.leak > 0.0 { 5 * links } else { links }
    }

    /// The loss of a block with no relay, `D`.
    #[inline(always)]
    pub fn direct_loss<I: Isa>(&self, isa: I, source: I::Lanes) -> I::Lanes {
        fails(isa, self.gains[1], source * self.per_snr[1])[0]
    }

    /// The loss of a relayed block, at these thresholds of the source and of the relay.
    pub fn loss(&self, [source, relay]: [f64; 2], power: f64) -> f64 {
        let [undecoded, unheard] = self.hops(Scalar, source, relay, power).map(|hop| hop.fails);
        self.direct_loss(Scalar, source) * either(undecoded, unheard)
    }

    /// The least power at which a block is lost at most `target` of the time, or infinity. It takes a
    /// threshold for each link, and the direct link alone must miss the target.
    #[inline(always)]
    pub fn least_power<I: Isa>(
        &self,
        isa: I,
        [source, direct, relay]: [I::Lanes; 3],
        target: f64,
    ) -> I::Lanes {
        let direct_loss = self.direct_loss(isa, direct).at_least(target * (1.0 + TOLERANCE));
        // What the two hops may lose together.
        let allowed = isa.splat(target) / direct_loss;
        let to_decode = source * self.per_snr[0];
        // The gain of the second hop below which it may fail, and whether there is one.
        let (fade, possible) = if let [Gain::Rayleigh, _, Gain::Rayleigh] = self.gains {
            // The exponents of the two hops add.
            let fade = ln_1p(isa.splat(target) / (direct_loss - target)) - to_decode;
            (fade, (allowed * TOLERANCE).below(fade))
        } else {
            let undecoded = fails(isa, self.gains[0], to_decode)[0];
            let left = allowed - undecoded;
            let least_left =
                if matches!(self.gains[2], Gain::Known) { -TOLERANCE } else { TOLERANCE };
            let unheard = (left / (-undecoded + 1.0).at_least(NO_SNR)).at_least(1e-15);
            (self.gains[2].quantile(isa, unheard), (allowed * least_left).below(left))
        };
        let power = relay * self.per_snr[2] / fade;
        if self.leak > 0.0 {
            return self.raise_for_leak(isa, [source, relay], allowed, power, possible);
        }
        Lanes::select(possible, power, isa.splat(f64::INFINITY))
    }

    #[inline(always)]
    fn raise_for_leak<I: Isa>(
        &self,
        isa: I,
        [source, relay]: [I::Lanes; 2],
        allowed: I::Lanes,
        mut power: I::Lanes,
        mut open: <I::Lanes as Lanes>::Mask,
    ) -> I::Lanes {
        let mut found = isa.splat(f64::INFINITY);
        for _ in 0..MAX_STEPS {
            let [first, second] = self.hops(isa, source, relay, power);
            let lost = either(first.fails, second.fails);
            // The last term is the rounding of a table's distribution.
            let met = open & lost.up_to(allowed * (1.0 + 0.01 * TOLERANCE) + 2e-16);
            found = Lanes::select(met, power, found);
            let excess = ln_1p(((lost - allowed) / (-lost + 1.0).at_least(NO_SNR)).at_least(0.0));
            let slope = second.hazard() - first.hazard();
            open = open & !met & excess.below(slope);
            if !I::Lanes::any(open) {
                break;
            }
            power = Lanes::select(open, power * (slope / (slope - excess)), power);
        }
        found
    }

    #[inline(always)]
    fn hops<I: Isa>(
        &self,
        isa: I,
        source: I::Lanes,
        relay: I::Lanes,
        power: I::Lanes,
    ) -> [Hop<I::Lanes>; 2] {
        let quiet = source * self.per_snr[0];
        let needed = relay * self.per_snr[2] / power;
        let leaked = quiet * (power * self.leak);
        let [undecoded, first_density] = fails(isa, self.gains[0], quiet + leaked);
        let [unheard, second_density] = fails(isa, self.gains[2], needed);
        [
            Hop { fails: undecoded, slope: first_density * leaked },
            Hop { fails: unheard, slope: second_density * needed },
        ]
    }
}

/// A hop's probability of failing, and the size of its derivative in `ln P`.
#[derive(Clone, Copy)]
struct Hop<L> {
    fails: L,
    slope: L,
}

impl<L: Lanes> Hop<L> {
    /// The size of the derivative of `ln(1 − fails)`.
    #[inline(always)]
    fn hazard(self) -> L {
        self.slope / (-self.fails + 1.0).at_least(NO_SNR)
    }
}

/// The probability that a link's gain is below what is `needed`, and the density there.
#[inline(always)]
fn fails<I: Isa>(isa: I, gain: Gain<'_>, needed: I::Lanes) -> [I::Lanes; 2] {
    gain.at(isa, if matches!(gain, Gain::Known) { needed * (1.0 - TOLERANCE) } else { needed })
}

/// The probability of either of two independent events.
#[inline(always)]
fn either<L: Lanes>(first: L, second: L) -> L {
    (-first + 1.0).fma(second, first)
}
