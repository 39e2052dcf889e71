//! The SNR that each link would have with no loss, from the powers, noises and antennas.

use super::links::{THERMAL_NOISE, linear};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::Quantity;
use crate::fields::unit::Unit;
use crate::link_budget::inputs::{Inputs, load_given};
use crate::math::elementary::from_decibels;
use crate::math::lanes::{Isa, Lanes, trim_mut};
use crate::problem::Problem;
use crate::problem::cell::Cell;

/// A quantity that users may give in several spellings, on lanes.
struct PerUser<'a, L> {
    shared: L,
    /// Each spelling's column, and what to add to a value in decibels. `None` where it is linear.
    columns: [(&'a [f64], Option<f64>); 3],
}

impl<'a, L: Lanes> PerUser<'a, L> {
    /// The first of `fields` wins where one place holds several. With none the quantity is 1.
    #[inline(always)]
    fn new<I: Isa<Lanes = L>>(isa: I, inputs: &'a Inputs, fields: &[Field]) -> Self {
        let offset = |field: Field| match field {
            Field::NOISE_FIGURE_RELAY_DB | Field::NOISE_FIGURE_DEST_DB => {
                Some(THERMAL_NOISE + 10.0 * inputs.bandwidth_or_default().log10())
            }
            _ => matches!(field.row().unit, Unit::Db | Unit::Dbm).then_some(0.0),
        };
        let mut quantity = Self { shared: isa.splat(1.0), columns: [(&[], None); 3] };
        if let Some((field, value)) = inputs.first_at_top(fields) {
            quantity.shared = in_linear_units(isa.splat(value), offset(field));
        }
        for (slot, &field) in quantity.columns.iter_mut().zip(fields.iter().rev()) {
            if inputs.has_column(field) {
                *slot = (inputs.column(field), offset(field));
            }
        }
        quantity
    }

    #[inline(always)]
    fn at<I: Isa<Lanes = L>>(&self, isa: I, at: usize) -> L {
        let mut value = self.shared;
        for &(column, offset) in &self.columns {
            if !column.is_empty() {
                let (by_user, given) = load_given(isa, column, at);
                value = L::select(given, in_linear_units(by_user, offset), value);
            }
        }
        value
    }
}

#[inline(always)]
fn in_linear_units<L: Lanes>(value: L, decibel_offset: Option<f64>) -> L {
    match decibel_offset {
        Some(offset) => from_decibels(value + offset),
        None => value,
    }
}

#[inline(always)]
pub fn lossless_snrs<I: Isa>(isa: I, inputs: &Inputs, problem: &mut Problem) {
    let Cell { subchannels, leak, .. } = &mut problem.cell;
    let lossless_snr = &mut problem.scratch.lossless_snr;
    let count = subchannels.len();
    let leak_share = inputs.top(Field::SELF_INTERFERENCE_DB).map(linear);
    let mut leak = leak.switch(leak_share.is_some());
    for array in lossless_snr.iter_mut().chain(leak.as_deref_mut()) {
        array.resize(count, 0.0);
    }
    let source = PerUser::new(isa, inputs, Quantity::SourcePower.fields());
    let relay_noise = PerUser::new(isa, inputs, Quantity::RelayNoise.fields());
    let dest_noise = PerUser::new(isa, inputs, Quantity::DestinationNoise.fields());
    let [to_relay, direct, relayed] = lossless_snr;
    let [to_relay, direct, relayed] = trim_mut(count, [to_relay, direct, relayed]);
    for at in isa.steps(count) {
        let subchannels = isa.load(subchannels, at);
        let sent = source.at(isa, at);
        let has_subchannels = subchannels.above_zero();
        let at_relay = (subchannels * relay_noise.at(isa, at)).inverse().or_zero(has_subchannels);
        let at_destination =
            (subchannels * dest_noise.at(isa, at)).inverse().or_zero(has_subchannels);
        (sent * at_relay).store(to_relay, at);
        (sent * at_destination).store(direct, at);
        at_destination.store(relayed, at);
        if let (Some(leak), Some(share)) = (&mut leak, leak_share) {
            (at_relay * share).store(leak, at);
        }
    }
    for (snrs, link) in lossless_snr.iter_mut().zip(Link::ALL) {
        for field in [Field::ANTENNA_GAIN_DB, Field::ANTENNAS] {
            let fields = &field.for_link(link);
            if inputs.has_any(fields) {
                let mut gain = PerUser::new(isa, inputs, fields);
                // A user's antenna is no part of the relay's link.
                if fields[0] == Field::ANTENNA_GAIN_DB_RD {
                    gain.columns[0] = (&[], None);
                }
                for at in isa.steps(count) {
                    (isa.load(snrs, at) * gain.at(isa, at)).at_most(f64::MAX).store(snrs, at);
                }
            }
        }
    }
    if let Some(offsets) = problem.scratch.snr_offset.switch(inputs.has(Field::SNR_OFFSET_DB)) {
        let offset = PerUser::new(isa, inputs, &[Field::SNR_OFFSET_DB]);
        offsets.resize(count, 0.0);
        for at in isa.steps(count) {
            offset.at(isa, at).store(offsets, at);
        }
    }
}
