//! Notes the fields and units in which the caller gave the quantities that answers and errors repeat.

use crate::link_budget::fields::table::{self as field, Field, Spellings};
use crate::link_budget::inputs::{Inputs, given};
use crate::problem::given::Given;
use crate::problem::spelling::{Spelling, Unit, UserSpellings};

pub fn note_spellings(inputs: &Inputs, noted: &mut Given) {
    noted.budget = at_top(inputs, field::RELAY_POWER);
    noted.rates_in_bps = inputs.has_any(&[field::MIN_RATE_BPS, field::MAX_RATE_BPS]);
    noted.relay_link_as_snr = inputs.has(field::SNR_RD);
    of_users(inputs, field::FLOOR, &mut noted.floors);
    of_users(inputs, field::POWER_LIMIT, &mut noted.power_limits);
}

fn spelling(inputs: &Inputs, field: Field) -> Spelling {
    let unit = match field {
        field::MIN_RATE => Unit::BitsPerHertz,
        field::MIN_RATE_BPS => {
            Unit::BitsPerSecond { bandwidth_hz: inputs.number(field::BANDWIDTH) }
        }
        field::PR_DBM | field::MAX_POWER_DBM => Unit::Dbm,
        _ => Unit::Milliwatts,
    };
    Spelling { field: field.name(), unit }
}

fn at_top(inputs: &Inputs, fields: Spellings) -> Spelling {
    spelling(inputs, inputs.first_at_top(fields).map_or(fields[0], |(field, _)| field))
}

fn of_users(inputs: &Inputs, fields: Spellings, noted: &mut UserSpellings) {
    noted.top = at_top(inputs, fields);
    noted.own.clear();
    for &field in fields.iter().filter(|&&field| inputs.has_column(field)) {
        let (column, spelling) = (inputs.column(field), spelling(inputs, field));
        noted.own.resize(noted.own.len().max(column.len()), None);
        for (own, &value) in noted.own.iter_mut().zip(column) {
            *own = given(value).map(|_| spelling).or(*own);
        }
    }
}
