//! The best share of the time for a half-duplex relay to listen.
//!
//! The objective is concave in the share, and the envelope theorem gives its derivative from one
//! solve. So two tangents bound it from above, and the search ends when the best share tried is
//! close to that bound. Between two shares it tries the peak of the cubic through them, or, where
//! they show a kink, the point at which their tangents meet.

use crate::channel::formula::Scale;
use crate::channel::rates::Rates;
use crate::problem::allocation::{Allocation, Status};
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::score::PowerMean;
use crate::problem::settings::Fairness;

const RANGE: [f64; 2] = [0.01, 0.99];
const FIRST_SHARE: f64 = 0.5;
/// The first step away from it. Each later one is twice as long, until the peak is passed.
const FIRST_STRIDE: f64 = 0.15;
/// How far the objective may be from its best, relative, for the sum rate.
const TOLERANCE: f64 = 2e-7;
/// A fair objective moves up to 20 times as much as the mean that stands for it here.
const FAIR_TOLERANCE: f64 = 1e-8;
const MAX_TRIALS: usize = 60;

/// How good one share is.
#[derive(Clone, Copy, Debug)]
pub struct Merit {
    share: f64,
    /// The weighted sum rate, or for a fair objective the power mean that rises with it.
    value: f64,
    /// Its derivative in the share.
    slope: f64,
    /// The least share in which the relay still decodes all that it now forwards.
    least_share: f64,
}

impl Merit {
    /// Of a described allocation. With `powers_follow`, the powers are the best for each share.
    pub fn of(cell: &Cell, rates: &Rates, answer: &Allocation, powers_follow: bool) -> Self {
        let f = if let Fairness::Alpha(f) = cell.fairness { f } else { 0.0 };
        let rate = answer.rate();
        let send = rates.shares.send;
        let helped = (0..cell.users).filter(|&user| {
            answer.status[user] != Status::Direct
                && cell.is_active(user)
                && (f == 0.0 || rate[user] > 0.0)
        });
        let fair_mean = (f != 0.0 && helped.clone().next().is_some())
            .then(|| PowerMean::of(f, helped.clone().map(|user| (cell.weight[user], rate[user]))));

        // The derivative is `direct − price·displaced`. `direct` is the change in the users' own rates.
        // `displaced` is the power that capped users need in addition, which the others lose.
        let mut direct = 0.0;
        let mut displaced = 0.0;
        let mut price = 0.0;
        let mut least_share = 0.0;
        for user in helped {
            let weight = cell.weight[user];
            let margin = rates.decode_margin[user];
            let marginal = fair_mean.map_or(weight, |mean| mean.marginal(weight, rate[user]));
            let worth = marginal * Scale::of(cell, user).bits_per_nat;
            let at = rates.combined_of(user);
            let gain = at.gain.min(rates.headroom[user]);
            let power_per_gain = cell.unit_power[user] * at.inverse_slope() / send;
            match answer.status[user] {
                Status::AtMaxRate => displaced += gain * power_per_gain,
                Status::AtDecodeCap => {
                    direct += worth * margin;
                    displaced += (gain + margin) * power_per_gain;
                }
                status => {
                    direct -= worth * gain;
                    if powers_follow && status != Status::AtMaxPower {
                        price = f64::max(price, worth / power_per_gain);
                    }
                }
            }
            least_share = f64::max(least_share, send * gain / margin);
        }
        let value = fair_mean.map_or(answer.weighted_sum_rate(), |mean| mean.value);
        Self { share: rates.shares.listen, value, slope: direct - price * displaced, least_share }
    }
}

/// Calls `try_share` until the best share is known, and last of all with that one.
pub fn find_best(
    cell: &Cell,
    mut try_share: impl FnMut(f64) -> Result<Merit, Error>,
) -> Result<(), Error> {
    let tolerance = if cell.maximises_sum_rate() { TOLERANCE } else { FAIR_TOLERANCE };
    let mut last = try_share(FIRST_SHARE)?;
    let mut best = last;
    let mut stride = FIRST_STRIDE;
    let mut rising = None;
    let mut falling = None;
    let mut last_gap = f64::INFINITY;
    for _ in 0..MAX_TRIALS {
        if last.slope == 0.0 {
            // Every user that can be helped is at its top rate, so this is a plateau. The shortest
            // listening on it leaves the most time to send, and so needs the least power.
            best = last;
            if last.least_share > 0.0 {
                last = try_share(last.least_share.max(RANGE[0]))?;
                best = if last.value >= best.value * (1.0 - tolerance) { last } else { best };
            }
            break;
        }
        *if last.slope > 0.0 { &mut rising } else { &mut falling } = Some(last);
        let next = match (rising, falling) {
            (Some(left), Some(right)) => {
                let (meeting, bound) = tangents_meet(left, right);
                let gap = bound - best.value;
                if gap <= tolerance * best.value {
                    break;
                }
                // The cubic is concave only for these, and a kink can still make it creep.
                let smooth = (1.0 / 3.0..=2.0 / 3.0).contains(&meeting) && gap < 0.5 * last_gap;
                last_gap = gap;
                let part = if smooth { cubic_peak(left, right) } else { meeting };
                left.share + part * (right.share - left.share)
            }
            _ => (last.share + stride.copysign(last.slope)).clamp(RANGE[0], RANGE[1]),
        };
        if [rising, falling].iter().flatten().any(|end: &Merit| end.share == next) {
            break;
        }
        last = try_share(next)?;
        stride *= 2.0;
        best = if last.value >= best.value { last } else { best };
    }
    if best.share == last.share { Ok(()) } else { try_share(best.share).map(drop) }
}

fn chord(left: Merit, right: Merit) -> f64 {
    (right.value - left.value) / (right.share - left.share)
}

/// How far along the interval the tangents meet, and their value there, which nothing exceeds.
fn tangents_meet(left: Merit, right: Merit) -> (f64, f64) {
    let part = ((chord(left, right) - right.slope) / (left.slope - right.slope)).clamp(0.0, 1.0);
    (part, left.value + left.slope * part * (right.share - left.share))
}

/// How far along it the cubic with both ends' values and slopes has its peak.
fn cubic_peak(left: Merit, right: Merit) -> f64 {
    let square = 3.0 * (left.slope + right.slope - 2.0 * chord(left, right));
    let linear = right.slope - left.slope - square;
    let discriminant = (linear * linear - 4.0 * square * left.slope).max(0.0);
    2.0 * left.slope / (discriminant.sqrt() - linear)
}
