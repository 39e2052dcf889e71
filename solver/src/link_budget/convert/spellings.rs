//! Notes the fields and units in which the caller gave the quantities that answers and errors repeat.

use super::demands::{fill, max_rate};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::Quantity;
use crate::fields::relations::Way;
use crate::link_budget::inputs::{Inputs, given};
use crate::link_budget::review::checks::uses_dbm;
use crate::problem::cell::Cell;
use crate::problem::given::Given;
use crate::problem::spelling::{Spelling, UserSpellings};

pub fn note_spellings(inputs: &Inputs, cell: &Cell, noted: &mut Given) {
    noted.budget = at_top(inputs, Quantity::Budget.fields());
    noted.rates_in_bps = inputs.has_any(&[
        Field::MIN_RATE_BPS,
        Field::MAX_RATE_BPS,
        Field::SLOT_SECONDS,
        Field::SCS_KHZ,
    ]);
    let has_snrs = inputs.has_any(&Link::ALL.map(|link| Way::Snr.of(link)));
    let is_real = has_snrs
        || uses_dbm(inputs)
        || inputs.has_any(Field::PATH_LOSS.with_parts())
        || cell.scheduling.is_on();
    noted.lacks_bandwidth = is_real && inputs.bandwidth_hz().is_none();
    noted.relay_link_as_snr = inputs.has(Field::SNR_RD_DB);
    of_users(inputs, Quantity::Floor.fields(), &mut noted.floors);
    of_users(inputs, Quantity::PowerLimit.fields(), &mut noted.power_limits);
    if let Some(bytes) = noted.bytes.switch(inputs.slot_seconds().is_some()) {
        bytes.slot_seconds = inputs.slot_seconds().unwrap_or_default();
        fill(
            inputs,
            cell.users,
            &[Field::BUFFER_BYTES],
            f64::INFINITY,
            &mut bytes.buffers,
            |_, bytes| bytes,
        );
    }
    noted.floors_above_max_rate.clear();
    if cell.min_rate.is_on() && inputs.has_any(Quantity::Demand.fields()) {
        let is_above = |&user: &usize| cell.min_rate_of(user) > max_rate(inputs, user);
        noted.floors_above_max_rate.reserve(cell.users);
        noted.floors_above_max_rate.extend((0..cell.users).filter(is_above));
    }
}

fn spelling(inputs: &Inputs, field: Field) -> Spelling {
    Spelling { field, bandwidth_hz: inputs.bandwidth_or_default() }
}

fn at_top(inputs: &Inputs, fields: &'static [Field]) -> Spelling {
    spelling(inputs, inputs.first_at_top(fields).map_or(fields[0], |(field, _)| field))
}

fn of_users(inputs: &Inputs, fields: &'static [Field], noted: &mut UserSpellings) {
    noted.top = at_top(inputs, fields);
    noted.by_user.clear();
    for &field in fields.iter().filter(|&&field| inputs.has_column(field)) {
        let column = inputs.column(field);
        let spelling = spelling(inputs, field);
        noted.by_user.resize(noted.by_user.len().max(column.len()), None);
        for (noted, &value) in noted.by_user.iter_mut().zip(column) {
            *noted = given(value).map(|_| spelling).or(*noted);
        }
    }
}
