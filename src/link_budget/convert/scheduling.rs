//! The MCS table, and what each user's blocks are held to.

use super::demands::fill;
use crate::link_budget::fields::table as field;
use crate::link_budget::inputs::Inputs;
use crate::math::elementary::{expm1, from_decibels};
use crate::problem::Problem;
use crate::problem::mcs::{Mcs, NrTable, Scheduling};

/// The usual target of a first transmission.
const DEFAULT_TARGET: f64 = 0.1;

pub fn scheduling(inputs: &Inputs, problem: &mut Problem) {
    let Some(Scheduling { table, max_mcs, target }) =
        problem.scheduling.switch(inputs.has_any(field::TABLE))
    else {
        return;
    };
    let named = inputs.choice(field::MCS_TABLE).into_iter().flat_map(NrTable::bits);
    let (bits, snrs_db) = (
        named.chain(inputs.column(field::MCS_BITS).iter().copied()),
        inputs.column(field::MCS_SNR),
    );
    table.clear();
    table.extend(bits.enumerate().map(|(index, bits)| {
        let of_ideal_code = || expm1(bits * std::f64::consts::LN_2);
        Mcs { bits, snr: snrs_db.get(index).map_or_else(of_ideal_code, |&db| from_decibels(db)) }
    }));
    let (users, last) = (problem.users, table.len() - 1);
    fill(inputs, users, &[field::MAX_MCS], last, max_mcs, |_, index| last.min(index as usize));
    fill(inputs, users, &[field::OUTAGE_TARGET], DEFAULT_TARGET, target, |_, target| target);
}
