//! The decode cap: the power at which the destination can decode as much as the relay.

use super::error::Error;
use super::problem::Problem;
use super::rates::Rates;
use super::search::{Search, Step};
use crate::math::bracket::Bracket;
use crate::math::elementary::exp_and_expm1;
use crate::math::lanes::Lanes;

/// Holds every power up to a user's cap. `R1 ≤ ln(1 + q)`, and `R2 ≥ ln r − γ` for any K.
#[inline]
pub fn bracket(problem: &Problem, user: usize) -> Bracket {
    Bracket::new(0.0, 2.0 * (1.0 + problem.relay_snr[user]) * problem.unit_power[user])
}

/// Roughly the relay SNR that adds `gain` to a Rayleigh user's direct rate. It starts as the
/// tangent of `exp(R2)` at 0 does, and grows as `exp(gain)` as the true one does.
#[inline(always)]
pub fn rough_snr_for<L: Lanes>(gain: L, direct_snr: L, direct_rate: L) -> L {
    let growth = exp_and_expm1(gain).1;
    let first = direct_snr / direct_rate;
    let lag = growth * 1.5;
    growth * (first + lag * (direct_snr + 1.0)) / (lag + 1.0)
}

/// A first guess at the power that adds `gain`.
#[inline]
pub fn rough_power_for(problem: &Problem, rates: &Rates, user: usize, gain: f64) -> f64 {
    rough_snr_for(gain, problem.direct_snr[user], rates.direct[user]) * problem.unit_power[user]
}

/// Sets `limits` to the most power that each user can use: the lesser of its exact cap and its
/// `max_power`, or 0 where the relay cannot help. The search starts from `guess(user)`.
pub fn find_limits(
    problem: &Problem,
    rates: &Rates,
    search: &mut Search,
    limits: &mut [f64],
    guess: impl Fn(usize) -> f64,
) -> Result<(), Error> {
    limits.fill(0.0);
    for (user, &headroom) in rates.headroom.iter().enumerate() {
        if headroom > 0.0 {
            search.add(user, bracket(problem, user), guess(user), headroom);
        }
    }
    if problem.leak.is_empty() {
        search.reach_targets(problem, rates, limits)?;
    } else {
        search.run(problem, rates, 1e-8, limits, |trial| {
            let (headroom, fall) = rates.leaky_headroom(problem, trial.user, trial.power);
            let residual = trial.rate.gain - headroom;
            let rise = rates.snr_per_power[trial.user] / (1.0 + trial.rate.excess);
            // Newton's step on exp(R2 − R1), which is nearly linear.
            let change = (-residual).exp_m1() / (rise + fall);
            let rounding = 2.0 * f64::EPSILON * rates.direct[trial.user];
            Step { residual, change: if residual.abs() <= rounding { 0.0 } else { change } }
        })?;
    }
    apply_max_power(problem, limits);
    Ok(())
}

pub fn apply_max_power(problem: &Problem, limits: &mut [f64]) {
    for (limit, &max_power) in limits.iter_mut().zip(&problem.max_power) {
        *limit = f64::min(*limit, max_power);
    }
}

/// [`find_limits`], from the rough guess.
pub fn find_limits_afresh(
    problem: &Problem,
    rates: &Rates,
    search: &mut Search,
    limits: &mut [f64],
) -> Result<(), Error> {
    let guess = |user| rough_power_for(problem, rates, user, rates.headroom[user]);
    find_limits(problem, rates, search, limits, guess)
}
