//! Reliable rates by Newton's method, with a user on each lane. It is several times faster than the
//! search in [`slot`](super::slot), but takes only the fading laws and time shares that [`serves`] accepts.
//!
//! **Method.** The outage and its derivative are integrated together, over the direct rates at which the
//! relay may fail but need not. Early steps take the 15-point Gauss rule. The last takes the 31-point
//! Kronrod rule, on equal panels that are halved until the two agree.
//!
//! **Error.** As in `slot`. Where the rules disagree or the steps do not converge, `slot` takes the user over.

use super::failure::RelayFailure;
use super::slot::QUADRATURE_TOLERANCE;
use crate::channel::gain::Gain;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::{exp, expm1, ln, ln_1p};
use crate::math::kappa_mu::Law;
use crate::math::kronrod::{WIDE_GAUSS_POINTS, WIDE_RULE};
use crate::math::lanes::{Isa, Lanes};
use crate::problem::fading::Fading;
use crate::problem::settings::TimeShares;

/// Within these, no link's failure turns so sharply that it could lie between an end and the first node.
const SHARPEST_LAW: Law = Law::rician(100.0);
const LEAST_SHARE: f64 = 0.1;
const MOST_NATS: f64 = 15.0;
/// Where the relay adds less than this share of the rate, rounding spoils the outage's derivative.
const LEAST_HELP: f64 = 1e-9;
/// The SNRs of the relay's links must be above the first. A blocked direct link has the second.
pub const LEAST_SNR: f64 = 1e-20;
const NO_SNR: f64 = 1e-60;

/// Steps are in the logarithm of the SNR threshold. The last, and the miss that it mends, leave an
/// error of about their square.
const LONGEST_STEP: f64 = 1.5;
const LAST_ROUGH_STEP: f64 = 1e-3;
const LAST_STEP: f64 = 5e-6;
const MOST_ROUGH_STEPS: usize = 8;
const MOST_STEPS: usize = 12;
const MOST_PANELS: usize = 4;

pub fn serves(fading: [&Fading; 3], shares: TimeShares) -> bool {
    let is_gentle = |law: Law| law.has_whole_order() && law.variance() >= SHARPEST_LAW.variance();
    fading.iter().all(|link| is_gentle(link.law())) && shares.listen.min(shares.send) >= LEAST_SHARE
}

/// Each lane's reliable rate in nats, or NaN where it did not settle. The arrays are in the order of `Link`.
#[inline(always)]
pub fn reliable_rates<I: Isa>(
    isa: I,
    cpu: &Cpu,
    [q, s, r]: [I::Lanes; 3],
    gains: [Gain<'_>; 3],
    shares: TimeShares,
    target: I::Lanes,
) -> Result<I::Lanes, Stopped> {
    let s = s.at_least(NO_SNR);
    let start = rough_rate(isa, [q, s, r], gains, shares, target);
    let mut failure = RelayFailure {
        per_snr: [q.inverse(), s.inverse(), r.inverse()],
        gains,
        shares,
        rate: start,
    };
    let [weakest, strongest] = gains[1].support();
    let direct_rates = [ln_1p(s * weakest), ln_1p(s * strongest)];
    let mut threshold = expm1(start);
    let mut is_rough = true;
    let mut panels = 1;
    let mut found = isa.splat(f64::NAN);
    for steps in 1..=MOST_STEPS {
        let rule = if is_rough { &WIDE_RULE[..WIDE_GAUSS_POINTS] } else { &WIDE_RULE[..] };
        cpu.spend(panels * rule.len() * I::WIDTH, gains.iter().map(|gain| gain.work()).sum())?;
        let [kronrod, gauss] = outages(isa, &failure, direct_rates, rule, panels);
        let [outage, slope] = if is_rough { gauss } else { kronrod };
        let outage = outage.at_least(1e-100);
        let slope = (slope * threshold / (threshold + 1.0)).at_least(1e-200);
        let miss = ln(target / outage);
        let step = (miss * outage / slope).within(-LONGEST_STEP, LONGEST_STEP);
        threshold = threshold * exp(step);
        failure.rate = ln_1p(threshold);
        if is_rough {
            is_rough = steps < MOST_ROUGH_STEPS
                && I::Lanes::any(isa.splat(LAST_ROUGH_STEP).below(step.abs()));
            continue;
        }
        let disagrees = (target * QUADRATURE_TOLERANCE).below((kronrod[0] - gauss[0]).abs());
        let moves = isa.splat(LAST_STEP).below(step.abs().max(miss.abs()));
        let is_served = failure.rate.below(isa.splat(MOST_NATS))
            & (failure.rate * (threshold + 1.0) * LEAST_HELP).below(r);
        found = Lanes::select(!(disagrees | moves) & is_served, failure.rate, found);
        if I::Lanes::any(disagrees) && panels < MOST_PANELS {
            panels *= 2;
        } else if !I::Lanes::any(moves) {
            break;
        }
    }
    Ok(found)
}

/// The rate where each of the relay's links takes most of the target, or else the direct link's alone.
#[inline(always)]
fn rough_rate<I: Isa>(
    isa: I,
    [q, s, r]: [I::Lanes; 3],
    gains: [Gain<'_>; 3],
    shares: TimeShares,
    target: I::Lanes,
) -> I::Lanes {
    let z = gains[0].quantile(isa, target * 0.8);
    let y = gains[2].quantile(isa, target * 0.8);
    let snr_sd = s * gains[1].quantile(isa, target.sqrt());
    let direct = ln_1p(snr_sd);
    let gain = ln_1p(r * y / (snr_sd + 1.0));
    let relayed = shares.nats(direct, gain, shares.headroom(ln_1p(q * z) - direct));
    Lanes::select(direct.below(relayed), relayed, ln_1p(s * gains[1].quantile(isa, target)))
        .at_least(1e-40)
}

/// The outage and its derivative in the rate, by the Kronrod weights of `rule` and by its Gauss weights.
#[inline(always)]
fn outages<I: Isa>(
    isa: I,
    failure: &RelayFailure<'_, I::Lanes>,
    [first, last]: [I::Lanes; 2],
    rule: &[[f64; 3]],
    panels: usize,
) -> [[I::Lanes; 2]; 2] {
    let [to_relay, direct, relayed] = failure.gains;
    let rate = failure.rate;
    let undecoded = failure.undecoded_below(to_relay.support()[1]);
    let certain =
        undecoded.max(failure.unheard_below(relayed.support()[1])).at_least(0.0).min(rate);
    let from = certain.max(first);
    let radius = (last.min(rate) - from).at_least(0.0) * (0.5 / panels as f64);
    let mut sums = [[isa.splat(0.0); 2]; 2];
    for panel in 0..panels {
        for &[node, kronrod, gauss] in rule {
            let [value, slope] =
                failure.at(isa, radius.fma(isa.splat((2 * panel + 1) as f64 + node), from));
            for (sum, weight) in sums.iter_mut().zip([kronrod, gauss]) {
                *sum = [value.fma(isa.splat(weight), sum[0]), slope.fma(isa.splat(weight), sum[1])];
            }
        }
    }
    // A higher rate also moves the integral's upper end.
    let below = direct.at(isa, expm1(certain) * failure.per_snr[1])[0];
    let at_end = failure.at(isa, rate)[0].or_zero(rate.below(last));
    for sum in &mut sums {
        *sum = [sum[0].fma(radius, below), sum[1].fma(radius, at_end)];
    }
    sums
}
