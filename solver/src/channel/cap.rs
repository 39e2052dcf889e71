//! A user's cap: the power past which its rate stops rising, because the destination decodes all
//! that the relay can, or because the user is at its top rate.

use super::leak::rough_leaky_cap;
use super::rates::Rates;
use super::search::{Search, Step, THIRD_ORDER_STEP, first_inverse_slope, rough_snr_for};
use crate::math::cpu::{Cpu, Stopped};
use crate::problem::cell::Cell;

/// Sets `limits` of these users to the most power that each can use: the lesser of its exact cap
/// and its `max_power`. The search starts from the guess beside the user, if there is one.
pub fn find_limits(
    cpu: &Cpu,
    cell: &Cell,
    rates: &Rates,
    search: &mut Search,
    users: impl Iterator<Item = (usize, Option<f64>)> + Clone,
    limits: &mut [f64],
) -> Result<(), Stopped> {
    for (user, guess) in users.clone() {
        limits[user] = 0.0;
        if rates.headroom[user] > 0.0 {
            let behind_leak = cell.leak.get().map(|leak| {
                let s = cell.snr_sd[user];
                let q = cell.snr_sr[user];
                let snr = rough_snr_for(
                    rates.headroom[user],
                    s,
                    first_inverse_slope(s, rates.direct[user]),
                );
                rough_leaky_cap(snr * cell.unit_power[user], leak[user], s, q)
            });
            search.add(cell, user, rates.headroom[user], behind_leak.or(guess));
        }
    }
    match cell.leak.get() {
        None => search.reach_targets(cpu, cell, rates, limits)?,
        Some(leak) => search.run(cpu, cell, rates, THIRD_ORDER_STEP, limits, |trial| {
            let user = trial.user;
            let direct = rates.direct[trial.user];
            let decoding = rates.decoding_of(cpu, cell, user, leak[user], trial.power)?;
            let to_cap = decoding.step_to_cap(trial.rate, direct, cell.snr_rd_per_mw[user]);
            let change = to_cap.min(trial.step_to_target);
            Ok(Step { residual: -change, change })
        })?,
    }
    for (user, _) in users {
        limits[user] = limits[user].min(cell.max_power[user]);
    }
    Ok(())
}

/// [`find_limits`] for every active user, and 0 for the rest.
pub fn find_all_limits(
    cpu: &Cpu,
    cell: &Cell,
    rates: &Rates,
    search: &mut Search,
    guess: impl Fn(usize) -> Option<f64> + Copy,
    limits: &mut [f64],
) -> Result<(), Stopped> {
    limits.fill(0.0);
    let active = (0..cell.users).filter(|&user| cell.is_active(user));
    find_limits(cpu, cell, rates, search, active.map(|user| (user, guess(user))), limits)
}
