//! Newton's method on the KKT conditions of all users at once.
//!
//! A pass evaluates the rates, replaces each user's level by its tangent and its cap by an estimate
//! from the same evaluation, and water-fills. The tangents converge quadratically and the caps
//! cubically, and no cap is searched for on its own.

use std::mem::swap;

use super::bounds::Bounds;
use super::level::{Aim, Level, Terms, nonzero};
use super::start::{LikelyPowers, Line};
use crate::channel::leak::{Decoding, rough_leaky_cap};
use crate::channel::rates::Rates;
use crate::channel::search::{first_inverse_slope, rough_snr_for};
use crate::channel::unfaded;
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::expm1;
use crate::math::lanes::{Isa, Lanes, trim, trim_mut};
use crate::math::quadrature::Accuracy;
use crate::math::water_filling::{Budget, EXACT, WaterFilling};
use crate::problem::cell::Cell;

const MAX_PASSES: usize = 30;
/// A step below this, relative, is the last. It leaves an error of about its square.
const LAST_STEP: f64 = 3e-5;
/// Rician rates are rough until the steps are below this, or for this many passes.
const LAST_ROUGH_STEP: f64 = 1e-2;
const MAX_ROUGH_PASSES: usize = 6;
/// The rounding error of a level, relative, with a wide margin. Steps within it count as none.
const LEVEL_NOISE: f64 = 1e-12;
/// How closely the start, and then the first pass, need to meet the budget.
const START_TOLERANCE: f64 = 1e-2;
const FIRST_PASS_TOLERANCE: f64 = 1e-3;
/// A water level that moves by less, relative, has settled.
const SETTLED_LEVEL: f64 = 1e-2;
/// Above this curvature a user's level is nearer to logarithmic in its power than to linear.
const LOGARITHMIC_CURVATURE: f64 = 30.0;
/// No SNR in range is more than this many nats from 1.
const CHORD_LIMIT: f64 = 46.0;

#[derive(Debug, Default)]
pub struct Newton {
    /// Each user's [`Aim::cost`].
    cost: Vec<f64>,
    /// The change in each user's power that rounding in its level could cause.
    noise: Vec<f64>,
}

impl Newton {
    /// Returns whether the powers converged. `filling` keeps the upper bounds that they were cut to.
    pub fn solve(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &mut Rates,
        bounds: Bounds<'_>,
        filling: &mut WaterFilling,
        power: &mut Vec<f64>,
    ) -> Result<bool, Stopped> {
        let backend = cpu.backend;
        let aim = Aim::of(cell);
        self.cost.resize(cell.padded(), 0.0);
        self.noise.resize(cell.padded(), 0.0);
        filling.start_at(bounds.floor);
        dispatch!(backend, isa => self.start(isa, cell, rates, bounds, aim, filling));
        // With no fading the start's lines and caps are exact, so for the sum rate it is the optimum.
        let is_exact = cell.is_unfaded && matches!(aim, Aim::SumRate) && !cell.leak.is_on();
        let tolerance = if is_exact { EXACT } else { START_TOLERANCE };
        let budget = Budget { amount: bounds.spare, tolerance, guess: None };
        let level = filling.fill(cpu, budget, power)?;
        if is_exact
            && level.is_none_or(
                |level| dispatch!(backend, isa => is_resolved(isa, filling, level, power)),
            )
        {
            return Ok(true);
        }

        // Levels count from the last one found, which keeps the small differences that matter exact.
        let mut anchor = level.filter(|_| matches!(aim, Aim::SumRate));
        let mut accuracy = if cell.has_integral { Accuracy::Rough } else { Accuracy::Full };
        for pass in 1..=MAX_PASSES {
            rates.evaluate(cpu, cell, power, accuracy)?;
            swap(&mut filling.point, power);
            let base = anchor.unwrap_or(0.0);
            dispatch!(backend, isa => {
                self.tangents(isa, cell, rates, aim, base, filling);
                estimate_caps(isa, cell, rates, bounds, filling);
            });
            let tolerance = if pass == 1 { FIRST_PASS_TOLERANCE } else { EXACT };
            let budget = Budget { tolerance, guess: anchor.map(|_| 0.0), ..budget };
            let rise = filling.fill(cpu, budget, power)?;
            anchor = rise.map(|rise| base + rise).or(anchor);

            let level_settled = rise.is_none_or(|rise| rise.abs() <= SETTLED_LEVEL * base.abs());
            let steps_below =
                |step| dispatch!(backend, isa => self.settled(isa, filling, power, step));
            if accuracy == Accuracy::Full {
                if pass > 1 && level_settled && steps_below(LAST_STEP) {
                    return Ok(true);
                }
            } else if pass == MAX_ROUGH_PASSES || steps_below(LAST_ROUGH_STEP) {
                accuracy = Accuracy::Full;
            }
        }
        Ok(false)
    }

    /// Sets up water-filling within rough caps, on a straight line that stands in for `1/R2'`.
    #[inline(always)]
    fn start<I: Isa>(
        &mut self,
        isa: I,
        cell: &Cell,
        rates: &Rates,
        bounds: Bounds<'_>,
        aim: Aim,
        filling: &mut WaterFilling,
    ) {
        let count = cell.padded();
        let [s, k, subchannels, weight] =
            trim(count, [&cell.snr_sd, &cell.unit_power, &cell.subchannels, &cell.weight]);
        let [snr_rd_per_mw, direct, headroom, floor, limit] = trim(
            count,
            [&cell.snr_rd_per_mw, &rates.direct, &rates.headroom, bounds.floor, bounds.limit],
        );
        let likely = LikelyPowers::of(bounds.spare, cell.users);
        let [cost, level, slope, upper] = trim_mut(
            count,
            [&mut self.cost, &mut filling.level, &mut filling.slope, &mut filling.upper],
        );
        for at in isa.steps(count) {
            let s = isa.load(s, at);
            let k = isa.load(k, at);
            let subchannels = isa.load(subchannels, at).at_least(1.0);
            let weight = nonzero(isa.load(weight, at));
            let worth = subchannels * weight;
            let sum_rate_cost = k / worth;
            match aim {
                Aim::MaxMin => aim.cost(k, subchannels, weight).store(cost, at),
                _ => sum_rate_cost.store(cost, at),
            }
            let headroom = isa.load(headroom, at);
            let (line, cap_snr) = if cell.is_unfaded {
                (
                    Line { intercept: s + 1.0, inverse_slope: isa.splat(1.0) },
                    unfaded::snr_for(headroom, s),
                )
            } else {
                let first = first_inverse_slope(s, isa.load(direct, at));
                (
                    Line::new(s, first, isa.load(snr_rd_per_mw, at), likely),
                    rough_snr_for(headroom, s, first),
                )
            };
            (sum_rate_cost * line.intercept).store(level, at);
            (worth * line.inverse_slope).store(slope, at);

            let mut cap = cap_snr * k;
            if let Some(leak) = cell.leak.get() {
                cap = rough_leaky_cap(cap, isa.load(leak, at), s, isa.load(&cell.snr_sr, at));
            }
            cap.min(isa.load(limit, at)).max(isa.load(floor, at)).store(upper, at);
        }
    }

    /// Makes each user's line the tangent of its level at its power.
    #[inline(always)]
    fn tangents<I: Isa>(
        &mut self,
        isa: I,
        cell: &Cell,
        rates: &Rates,
        aim: Aim,
        anchor: f64,
        filling: &mut WaterFilling,
    ) {
        let count = cell.padded();
        let per_send = 1.0 / rates.shares.send;
        let combined = rates.combined.trimmed(count);
        let [cost, k, subchannels, direct] =
            trim(count, [&self.cost, &cell.unit_power, &cell.subchannels, &rates.direct]);
        let [height, slope, noise] =
            trim_mut(count, [&mut filling.level, &mut filling.slope, &mut self.noise]);
        for at in isa.steps(count) {
            let terms = Terms {
                cost: isa.load(cost, at),
                unit_power: isa.load(k, at),
                subchannels: isa.load(subchannels, at).at_least(1.0),
                direct: isa.load(direct, at) * per_send,
            };
            let combined = combined.load(isa, at);
            let level = aim.level(terms, combined);
            level.above(anchor).store(height, at);
            let mut power_per_level = level.power_per_level;
            let logarithmic = isa.splat(LOGARITHMIC_CURVATURE).below(combined.curvature);
            if I::Lanes::any(logarithmic) && anchor > 0.0 && !matches!(aim, Aim::MaxMin) {
                let scale = isa.load(&filling.point, at) + terms.unit_power;
                let stretch = chord_over_tangent(level, anchor, scale).min(combined.curvature);
                power_per_level =
                    Lanes::select(logarithmic, power_per_level * stretch, power_per_level);
            }
            power_per_level.store(slope, at);
            (level.extra * level.power_per_level * LEVEL_NOISE).store(noise, at);
        }
    }

    /// Whether every user's last step was below `most`, relative.
    #[inline(always)]
    fn settled<I: Isa>(&self, isa: I, filling: &WaterFilling, power: &[f64], most: f64) -> bool {
        let count = power.len();
        let [before, noise, upper] = trim(count, [&filling.point, &self.noise, &filling.upper]);
        for at in isa.steps(count) {
            let power = isa.load(power, at);
            let step = (power - isa.load(before, at)).abs();
            // A cap does not depend on the level, so rounding in the level cannot explain a step there.
            let noise = isa.load(noise, at).or_zero(power.below(isa.load(upper, at)));
            if I::Lanes::any(power.fma(isa.splat(most), noise).below(step)) {
                return false;
            }
        }
        true
    }
}

/// Whether the rounding of the water level moves no user's power by much of all that is spent. At
/// low SNR it does, and the passes that count from that level must follow.
#[inline(always)]
fn is_resolved<I: Isa>(isa: I, filling: &WaterFilling, level: f64, power: &[f64]) -> bool {
    let [mut steepest, mut spent] = [isa.splat(0.0); 2];
    for at in isa.steps(power.len()) {
        steepest = steepest.max(isa.load(&filling.slope, at));
        spent = spent + isa.load(power, at);
    }
    steepest.largest() * level * f64::EPSILON <= LEVEL_NOISE * spent.sum()
}

/// Far below a strong direct link, `R2'` falls as the logarithm of `scale`, the power plus `k`. The
/// power is then exponential in the level, and its tangent would climb by only a factor a pass. This
/// turns the tangent into the chord that ends at the water level, which is the same once they meet.
#[inline(always)]
fn chord_over_tangent<L: Lanes>(level: Level<L>, water: f64, scale: L) -> L {
    let rise = -level.above(water);
    let ratio = (level.base + level.extra) * (1.0 / water);
    let growth = (rise * ratio * level.power_per_level / scale).within(-CHORD_LIMIT, CHORD_LIMIT);
    let growth =
        L::select(growth.abs().below(growth.constant(1e-9)), growth.constant(1e-9), growth);
    expm1(growth) / growth * ratio.within(0.1, 2.0)
}

/// Sets the upper bounds from each user's estimated cap.
#[inline(always)]
fn estimate_caps<I: Isa>(
    isa: I,
    cell: &Cell,
    rates: &Rates,
    bounds: Bounds<'_>,
    filling: &mut WaterFilling,
) {
    let count = cell.padded();
    let combined = rates.combined.trimmed(count);
    let [k, headroom, power, floor, limit] = trim(
        count,
        [&cell.unit_power, &rates.headroom, &filling.point, bounds.floor, bounds.limit],
    );
    let [upper] = trim_mut(count, [&mut filling.upper]);
    for at in isa.steps(count) {
        let combined = combined.load(isa, at);
        let headroom = isa.load(headroom, at);
        let mut step = combined.cheap_step_to(headroom) * isa.load(k, at);
        if cell.leak.is_on() {
            let Decoding { rate, fall, bend } = &rates.decoding;
            let decoding = Decoding {
                rate: isa.load(rate, at),
                fall: isa.load(fall, at),
                bend: isa.load(bend, at),
            };
            let direct = isa.load(&rates.direct, at);
            let snr_rd_per_mw = isa.load(&cell.snr_rd_per_mw, at);
            let leaky = decoding.step_to_cap(combined, direct, snr_rd_per_mw);
            step = step.min(leaky.or_zero(headroom.above_zero()));
        }
        let cap = isa.load(power, at) + step;
        cap.min(isa.load(limit, at)).max(isa.load(floor, at)).store(upper, at);
    }
}
