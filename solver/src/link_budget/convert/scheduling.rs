//! The MCS table, and the limits on each user's blocks.

use super::demands::{buffer_rate, fill, in_whole_bytes, max_rate, most_subchannels};
use crate::fields::{Field, Quantity};
use crate::link_budget::inputs::Inputs;
use crate::link_budget::mcs_rows::{self, McsRow};
use crate::math::elementary::{expm1, from_decibels};
use crate::problem::cell::Cell;
use crate::problem::mcs::{Band, Mcs, Scheduling, Share};

/// The usual target of a first transmission.
const DEFAULT_TARGET: f64 = 0.1;

pub fn scheduling(inputs: &Inputs, cell: &mut Cell) {
    let Some(Scheduling { table, max_mcs, target, band, frame }) =
        cell.scheduling.switch(inputs.has_any(Quantity::McsTable.fields()))
    else {
        return;
    };
    *frame = super::demands::frame(inputs);
    let snrs_db = inputs.column(Field::MCS_SNR_DB);
    table.clear();
    table.extend(mcs_rows::rows(inputs).map(|McsRow { bits, threshold }| {
        let of_ideal_code = || expm1(bits * std::f64::consts::LN_2);
        let given_db = threshold.and_then(|entry| snrs_db.get(entry));
        Mcs { bits, snr: given_db.map_or_else(of_ideal_code, |&db| from_decibels(db)) }
    }));
    let users = cell.users;
    let last = table.len() - 1;
    fill(inputs, users, &[Field::MAX_MCS], last, max_mcs, |_, index| last.min(index as usize));
    fill(inputs, users, &[Field::OUTAGE_TARGET], DEFAULT_TARGET, target, |_, target| target);
    if let Some(Band { total, most_grants, shares }) =
        band.switch(inputs.has(Field::TOTAL_SUBCHANNELS))
    {
        *total = inputs.number(Field::TOTAL_SUBCHANNELS) as usize;
        *most_grants = inputs.top(Field::MAX_GRANTS).map_or(usize::MAX, |count| count as usize);
        shares.clear();
        shares.extend((0..users).map(|user| share(inputs, user)));
    }
}

fn share(inputs: &Inputs, user: usize) -> Share {
    let given = |field| inputs.in_force(user, &[field]).map(|(_, value)| value);
    let least = given(Field::SUBCHANNELS).or(given(Field::MIN_SUBCHANNELS));
    Share {
        least: least.map_or(1, |count| (count as usize).max(1)),
        most: most_subchannels(inputs, user).map_or(usize::MAX, |count| count as usize),
        demand: in_whole_bytes(inputs, max_rate(inputs, user).min(buffer_rate(inputs, user))),
        top_rate_on_one: given(Field::MAX_SPECTRAL_EFFICIENCY)
            .map_or(f64::INFINITY, |rate| rate + 0.0),
    }
}
