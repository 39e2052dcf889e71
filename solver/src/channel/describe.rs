//! From powers to the mean rates and the statuses that follow from them.

use super::formula::Scale;
use super::leak::RATE_ROUNDING;
use super::rates::Rates;
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::lanes::{Isa, Lanes, trim, trim_mut};
use crate::math::quadrature::Accuracy;
use crate::math::sum::Sum;
use crate::problem::allocation::{Allocation, Status};
use crate::problem::cell::Cell;

/// A power of unknown origin that is this close to a bound, relative, is at it.
const NEAR_BOUND: f64 = 1e-9;
/// Likewise for a power that a solver has set to a bound that it knew exactly.
const ON_BOUND: f64 = 1e-13;
/// Likewise for a cap that the solver did not reach, allowing for the error of the rates.
const ON_CAP: f64 = 1e-11;

/// Vector lanes hold a status as its index.
const fn code_of(status: Status) -> f64 {
    status as u8 as f64
}

const DIRECT: f64 = code_of(Status::Direct);
const AT_MAX_RATE: f64 = code_of(Status::AtMaxRate);
const AT_DECODE_CAP: f64 = code_of(Status::AtDecodeCap);
const AT_MAX_POWER: f64 = code_of(Status::AtMaxPower);
const IDLE: f64 = code_of(Status::Idle);
const AT_MIN_RATE: f64 = code_of(Status::AtMinRate);
const RELAYED: f64 = code_of(Status::Relayed);

/// The bounds that the solver cut its powers to. Knowing them, a user whose limit is just above its
/// power is not reported as being at that limit.
#[derive(Clone, Copy)]
pub struct Reached<'a> {
    /// The upper bounds that the powers were cut to.
    pub upper: &'a [f64],
    /// Those that were known from the start. Where `upper` is lower, it is a cap.
    pub limit: &'a [f64],
}

/// What the proof and the search for a listening share need from the last description.
#[derive(Debug, Default)]
pub struct Description {
    codes: Vec<f64>,
    /// The headroom at the powers, after self-interference.
    pub headroom: Vec<f64>,
}

impl Description {
    /// Whether more power would raise each lane's rate.
    #[inline(always)]
    pub fn can_use_more<I: Isa>(&self, isa: I, at: usize) -> <I::Lanes as Lanes>::Mask {
        isa.splat(IDLE).up_to(isa.load(&self.codes, at))
    }

    /// Evaluates the rates at the allocation's powers, and fills in its means and statuses.
    /// `floors` are the powers that the minimum rates need.
    pub fn describe(
        &mut self,
        cpu: &Cpu,
        cell: &Cell,
        rates: &mut Rates,
        floors: &[f64],
        reached: Option<Reached<'_>>,
        allocation: &mut Allocation,
    ) -> Result<(), Stopped> {
        rates.evaluate(cpu, cell, &allocation.power, Accuracy::Full)?;
        for array in [&mut self.codes, &mut self.headroom, &mut allocation.rate] {
            array.resize(cell.padded(), 0.0);
        }
        allocation.status.resize(cell.users, Status::Direct);
        dispatch!(cpu.backend, isa => {
            self.rates_and_codes(isa, cell, rates, floors, reached, allocation);
            for (status, &code) in allocation.status.iter_mut().zip(&self.codes) {
                *status = Status::ALL[code as i32 as usize];
            }
        });

        let Allocation { status, power, .. } = allocation;
        if let (Some(targets), true) = (cell.outage_target.get(), cell.min_rate.is_on()) {
            let near = if reached.is_some() { ON_BOUND } else { NEAR_BOUND };
            for (user, _) in targets.iter().enumerate().filter(|(_, target)| target.is_some()) {
                if power[user] > 0.0 && power[user] <= floors[user] * (1.0 + near) {
                    status[user] = Status::AtMinRate;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn rates_and_codes<I: Isa>(
        &mut self,
        isa: I,
        cell: &Cell,
        rates: &Rates,
        floors: &[f64],
        reached: Option<Reached<'_>>,
        allocation: &mut Allocation,
    ) {
        let count = cell.padded();
        let [subchannels, weight, max_power, snr_rd_per_mw] =
            trim(count, [&cell.subchannels, &cell.weight, &cell.max_power, &cell.snr_rd_per_mw]);
        let [direct, margin, most_headroom, gain, inverse_slope_m1] = trim(
            count,
            [
                &rates.direct,
                &rates.decode_margin,
                &rates.headroom,
                &rates.combined.gain,
                &rates.combined.inverse_slope_m1,
            ],
        );
        let [power, floors] = trim(count, [&allocation.power, floors]);
        let [user_rates, codes, headrooms] =
            trim_mut(count, [&mut allocation.rate, &mut self.codes, &mut self.headroom]);
        let near = if reached.is_some() { ON_BOUND } else { NEAR_BOUND };
        // With no bounds known, no power counts as cut to a cap.
        let [upper, limit] =
            trim(count, reached.map_or([power; 2], |bounds| [bounds.upper, bounds.limit]));
        let short_of_cap = isa.splat(if reached.is_some() { ON_CAP } else { NEAR_BOUND });
        let zero = isa.splat(0.0);
        let no_limit = isa.splat(f64::INFINITY);
        let [mut sum, mut weighted, mut direct_sum] = [zero; 3];
        let mut spent = Sum::starting_at(zero);
        for at in isa.steps(count) {
            let power = isa.load(power, at);
            let gain = isa.load(gain, at);
            let direct = isa.load(direct, at);
            let upper = isa.load(upper, at);
            let cut = upper.below(isa.load(limit, at)) & !power.below(upper * (1.0 - near));
            let near_cap = Lanes::select(cut, isa.splat(NEAR_BOUND), short_of_cap);
            // The user is at its cap if raising `r` by the share `near_cap` would use up its headroom.
            let slack = power * isa.load(snr_rd_per_mw, at) * near_cap;
            let inverse_slope = isa.load(inverse_slope_m1, at) + 1.0;
            let mut headroom = isa.load(most_headroom, at);
            let mut capped = !slack.below((headroom - gain) * inverse_slope);
            if cell.leak.is_on() {
                let decodable = isa.load(&rates.decoding.rate, at) - direct;
                let rounding = (direct * (2.0 * RATE_ROUNDING)).or_zero(power.above_zero());
                let fall = (isa.load(&rates.decoding.fall, at) * power).fma(near_cap, rounding);
                capped = capped | !slack.below((decodable - gain - fall) * inverse_slope);
                headroom = headroom.min(decodable);
            }
            headroom.store(headrooms, at);

            let top_rate = match cell.top_rate.get() {
                Some(top_rate) => isa.load(top_rate, at),
                None => no_limit,
            };
            let scale = Scale::new(cell, isa.load(subchannels, at), top_rate);
            let mut rate = scale.rate(rates.shares.nats(direct, gain, headroom));
            let mut code = isa.splat(RELAYED);
            for (holds, status) in [
                (!(isa.load(floors, at) * (1.0 + near)).below(power), AT_MIN_RATE),
                (!power.above_zero(), IDLE),
                (!power.below(isa.load(max_power, at) * (1.0 - near)), AT_MAX_POWER),
                (capped, AT_DECODE_CAP),
            ] {
                code = Lanes::select(holds, isa.splat(status), code);
            }
            if cell.top_rate.is_on() {
                let topped =
                    capped & !headroom.below(isa.load(&rates.top_gain, at) * (1.0 - ON_CAP));
                code = Lanes::select(topped, isa.splat(AT_MAX_RATE), code);
                // A rate that is its top rate but for rounding is given as exactly that.
                rate = Lanes::select(rate.below(top_rate * (1.0 - ON_BOUND)), rate, top_rate);
            }
            let helped = isa.load(margin, at).above_zero();
            Lanes::select(helped, code, isa.splat(DIRECT)).store(codes, at);

            rate.store(user_rates, at);
            spent.add(power);
            sum = sum + rate;
            weighted = rate.fma(isa.load(weight, at), weighted);
            direct_sum = direct_sum + scale.rate(direct);
        }
        allocation.sum_rate = sum.sum();
        allocation.weighted_sum_rate = weighted.sum();
        allocation.direct_sum_rate = direct_sum.sum();
        allocation.set_spent(spent.total(), cell.budget);
    }
}
