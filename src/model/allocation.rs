//! The answer: powers, and the exact rates and statuses that follow from them.

use std::f64::consts::LOG2_E;

use super::problem::Problem;
use super::rates::Rates;
use crate::math::backend::dispatch;
use crate::math::lanes::{Isa, Lanes, cut, cut_mut};
use crate::math::sum::Sum;

/// A power this close to a bound, relative, is at it.
const AT_BOUND: f64 = 1e-9;
/// A remainder below this share of the budget is the rounding of a sum.
const SPENT: f64 = 1e-12;

/// Why a user has the power that it has: the first of these that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The relay hears the source no better than the destination does, and cannot help.
    Direct,
    /// At or past the power at which the destination decodes all that the relay can.
    AtDecodeCap,
    /// At its own power limit.
    AtMaxPower,
    /// The relay could help, but gives it no power.
    Idle,
    /// It has just the power that its minimum rate needs.
    AtMinRate,
    /// Between its bounds.
    Relayed,
}

impl Status {
    pub(crate) const ALL: [Status; 6] = [
        Self::Direct,
        Self::AtDecodeCap,
        Self::AtMaxPower,
        Self::Idle,
        Self::AtMinRate,
        Self::Relayed,
    ];

    /// The name in the HTTP API, such as `at_decode_cap`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::AtDecodeCap => "at_decode_cap",
            Self::AtMaxPower => "at_max_power",
            Self::Idle => "idle",
            Self::AtMinRate => "at_min_rate",
            Self::Relayed => "relayed",
        }
    }

    /// The status as a number that vector lanes can hold. From `Idle` on, more power would help.
    pub(crate) const fn code(self) -> f64 {
        self as u8 as f64
    }
}

/// A power for each user, and what it achieves.
///
/// Powers are in mW. Rates are long-run means, in bit/s per Hz of one subchannel.
#[derive(Clone, Debug, Default)]
pub struct Allocation {
    // Padded like the problem's arrays.
    pub(crate) power: Vec<f64>,
    pub(crate) status_code: Vec<f64>,
    rate: Vec<f64>,
    /// The headroom at these powers, where self-interference makes it differ from that at none.
    leaky_headroom: Vec<f64>,
    /// The headroom that counts as none, likewise.
    leaky_margin: Vec<f64>,

    status: Vec<Status>,
    sum_rate: f64,
    weighted_sum_rate: f64,
    direct_sum_rate: f64,
    throughput_bps: f64,
    power_unused: f64,
    pub(crate) power_price: Option<f64>,
    pub(crate) optimality_gap: Option<f64>,
}

impl Allocation {
    /// Each user's relay power. The sum is within the budget, to a rounding error of 1e-12.
    pub fn power(&self) -> &[f64] {
        &self.power[..self.status.len()]
    }

    /// Each user's exact rate at that power.
    pub fn rate(&self) -> &[f64] {
        &self.rate[..self.status.len()]
    }

    /// Each user's status.
    pub fn status(&self) -> &[Status] {
        &self.status
    }

    /// The sum of the rates.
    pub fn sum_rate(&self) -> f64 {
        self.sum_rate
    }

    /// The sum of each rate times its user's weight.
    pub fn weighted_sum_rate(&self) -> f64 {
        self.weighted_sum_rate
    }

    /// The sum of the rates with the relay off.
    pub fn direct_sum_rate(&self) -> f64 {
        self.direct_sum_rate
    }

    /// The sum rate times the bandwidth, in bit/s.
    pub fn throughput_bps(&self) -> f64 {
        self.throughput_bps
    }

    /// The part of the budget that is not spent.
    pub fn power_unused(&self) -> f64 {
        self.power_unused
    }

    /// What one more mW of budget would add to the weighted sum rate. Given only by
    /// [`Scheme::Pas0`](crate::Scheme::Pas0), at a fairness of 0.
    pub fn power_price(&self) -> Option<f64> {
        self.power_price
    }

    /// The proven relative distance to the best weighted sum rate, at most 1e-9. Given likewise.
    pub fn optimality_gap(&self) -> Option<f64> {
        self.optimality_gap
    }

    pub(crate) fn reset(&mut self, problem: &Problem) {
        for array in [&mut self.power, &mut self.rate, &mut self.status_code] {
            array.resize(problem.padded(), 0.0);
        }
        (self.power_price, self.optimality_gap) = (None, None);
    }

    /// `R1 − direct` at the powers last described.
    pub(crate) fn headroom<'a>(&'a self, problem: &Problem, rates: &'a Rates) -> &'a [f64] {
        if problem.leak.is_empty() { &rates.headroom } else { &self.leaky_headroom }
    }

    /// Derives everything from `self.power`, at which `rates` must have been evaluated.
    pub(crate) fn describe(&mut self, problem: &Problem, rates: &Rates) {
        if !problem.leak.is_empty() {
            self.account_for_leaks(problem, rates);
        }
        let spent = dispatch!(rates.backend, isa => self.rates_and_statuses(isa, problem, rates));
        self.throughput_bps = self.sum_rate * problem.bandwidth_hz;
        let unused = problem.budget - spent;
        self.power_unused = if unused <= SPENT * problem.budget { 0.0 } else { unused };

        let codes = &self.status_code[..problem.users];
        self.status.clear();
        self.status.extend(codes.iter().map(|&code| Status::ALL[(code as i32 as usize).min(5)]));
        for ((status, rate), floor) in self.status.iter_mut().zip(&self.rate).zip(&problem.min_rate)
        {
            let held = (*status == Status::Relayed) & (*rate <= floor * (1.0 + AT_BOUND));
            *status = if held { Status::AtMinRate } else { *status };
        }
    }

    fn account_for_leaks(&mut self, problem: &Problem, rates: &Rates) {
        self.leaky_headroom.resize(problem.padded(), 0.0);
        self.leaky_margin.resize(problem.padded(), 0.0);
        for (user, &power) in self.power[..problem.users].iter().enumerate() {
            let (headroom, fall) = rates.leaky_headroom(problem, user, power);
            let rounding = if power > 0.0 { 1e-14 * rates.direct[user] } else { 0.0 };
            self.leaky_headroom[user] = headroom;
            self.leaky_margin[user] = AT_BOUND * power * fall + rounding;
        }
    }

    /// Returns the power spent.
    #[inline(always)]
    fn rates_and_statuses<I: Isa>(&mut self, isa: I, problem: &Problem, rates: &Rates) -> f64 {
        let (count, leaks) = (problem.padded(), !problem.leak.is_empty());
        let [subchannels, weight, max_power] =
            cut(count, [&problem.subchannels, &problem.weight, &problem.max_power]);
        let [direct, gain, excess] = cut(count, [&rates.direct, &rates.gain, &rates.excess]);
        let [power, snr_per_power, most_headroom] =
            cut(count, [&self.power, &rates.snr_per_power, &rates.headroom]);
        let [user_rates, codes] = cut_mut(count, [&mut self.rate, &mut self.status_code]);
        let zero = isa.splat(0.0);
        let [mut sum, mut weighted, mut direct_sum] = [zero; 3];
        let mut spent = Sum::starting_at(zero);
        for at in isa.steps(count) {
            let (power, gain) = (isa.load(power, at), isa.load(gain, at));
            let most_headroom = isa.load(most_headroom, at);
            let (headroom, margin) = match leaks {
                true => (isa.load(&self.leaky_headroom, at), isa.load(&self.leaky_margin, at)),
                false => (most_headroom, zero),
            };

            let (bits, direct) = (isa.load(subchannels, at) * LOG2_E, isa.load(direct, at));
            let rate = (direct + gain.min(headroom).max(zero)) * bits;
            rate.store(user_rates, at);
            spent.add(power);
            sum = sum + rate;
            weighted = rate.fma(isa.load(weight, at), weighted);
            direct_sum = direct_sum + direct * bits;

            let snr = power * isa.load(snr_per_power, at);
            let snr_to_cap = (headroom - gain - margin) * (isa.load(excess, at) + 1.0);
            let mut code = isa.splat(Status::Relayed.code());
            for (holds, status) in [
                (!zero.below(power), Status::Idle),
                (!power.below(isa.load(max_power, at) * (1.0 - AT_BOUND)), Status::AtMaxPower),
                (!(snr * AT_BOUND).below(snr_to_cap), Status::AtDecodeCap),
                (!zero.below(most_headroom), Status::Direct),
            ] {
                code = Lanes::select(holds, isa.splat(status.code()), code);
            }
            code.store(codes, at);
        }
        self.sum_rate = sum.sum();
        self.weighted_sum_rate = weighted.sum();
        self.direct_sum_rate = direct_sum.sum();
        spent.total()
    }
}
