//! The faults of an MCS table, and of the fields that need one or cannot go with one.

use super::faults::Faults;
use crate::choices::IfInfeasible;
use crate::choices::MOST_MCS;
use crate::fields::Field;
use crate::fields::Quantity;
use crate::link_budget::inputs::Inputs;
use crate::link_budget::mcs_rows;
use crate::problem::cell::Cell;
use crate::problem::error::Location;
use crate::problem::settings::{Duplex, Fairness, Objective};

const NEED_A_TABLE: [Field; 6] = [
    Field::MCS_SNR_DB,
    Field::MAX_MCS,
    Field::TOTAL_SUBCHANNELS,
    Field::MAX_SUBCHANNELS,
    Field::MIN_SUBCHANNELS,
    Field::MAX_GRANTS,
];
/// Each with what to do in its place.
const NEED_A_BAND: [(Field, &str); 3] = [
    (Field::MAX_SUBCHANNELS, "for a fixed number, give `subchannels`"),
    (Field::MIN_SUBCHANNELS, "for a fixed number, give `subchannels`"),
    (Field::MAX_GRANTS, "to choose among fixed grants, give their sum there"),
];

pub fn of_table(inputs: &Inputs, faults: &mut Faults) {
    if !inputs.has_any(Quantity::McsTable.fields()) {
        for field in NEED_A_TABLE.into_iter().filter(|&field| inputs.has(field)) {
            let first = inputs.find(field, |_| true).filter(|_| field.is_per_user());
            faults.add(first.map_or(Location::top(field), |(location, _)| location), || {
                "needs an MCS table: give `mcs_table` or `mcs_bits`".to_owned()
            });
        }
        return;
    }
    for (field, cure) in NEED_A_BAND.into_iter().filter(|_| !inputs.has(Field::TOTAL_SUBCHANNELS)) {
        if let Some((location, _)) = inputs.find(field, |_| true) {
            faults.add(location, || format!("needs `total_subchannels`; {cure}"));
        }
    }
    let listed = inputs.column(Field::MCS_BITS).len();
    faults.refuse(
        listed > 0 && inputs.has(Field::MCS_TABLE),
        Field::MCS_BITS,
        "give `mcs_table` or `mcs_bits`, not both",
    );
    faults.refuse(listed > MOST_MCS, Field::MCS_BITS, "must have 1 to 64 entries, but has more");
    let usable = mcs_rows::usable_rows(inputs);
    faults.refuse(
        usable == 0 && faults.is_empty(),
        Field::MCS_BITS,
        "has only reserved rows; give at least one MCS",
    );
    match inputs.column(Field::MCS_SNR_DB).len() {
        0 if !inputs.has(Field::SNR_GAP_DB) => faults.require(Location::top(Field::SNR_GAP_DB), || {
            " by an MCS table, unless `mcs_snr_db` gives each MCS's SNR; good codes are about 2 dB from capacity, and 0 is an ideal one".to_owned()
        }),
        snrs @ 1.. if !mcs_rows::thresholds_fit(inputs) => faults.add(Location::top(Field::MCS_SNR_DB), || {
            let got = if snrs > MOST_MCS { "more".to_owned() } else { snrs.to_string() };
            format!("needs one entry for each of the table's {usable} MCS, but has {got}")
        }),
        _ => {}
    }
}

pub fn of_settings(inputs: &Inputs, cell: &Cell, faults: &mut Faults) {
    if !cell.scheduling.is_on() {
        return;
    }
    faults.refuse(
        cell.fairness != Fairness::default(),
        Field::FAIRNESS,
        "must be 0 with an MCS table; for proportional fairness, give each user a `weight` of 1 over its mean rate so far",
    );
    faults.refuse(
        cell.if_infeasible == IfInfeasible::Scale,
        Field::IF_INFEASIBLE,
        "cannot be `scale` with an MCS table, whose rates come in steps; use `drop`",
    );
    faults.refuse(
        matches!(cell.objective, Objective::EnergyEfficiency { .. }),
        Field::OBJECTIVE,
        "cannot be `energy_efficiency` with an MCS table; use `least_power` with floors, or `rate` with a lower budget",
    );
    faults.refuse(
        inputs.word(Field::LISTEN_SHARE).is_some() && cell.duplex != Duplex::Full,
        Field::LISTEN_SHARE,
        "cannot be `optimal` with an MCS table; give the share of your frame, such as 0.5, or with `scs_khz` an optimal `listen_symbols`",
    );
    faults.refuse(
        inputs.has(Field::OUTAGE_RATE),
        Field::OUTAGE_RATE,
        "cannot be given with an MCS table, where an outage is a block that is lost; leave it out",
    );
}
