//! The rows of an MCS table as the caller wrote it, reserved ones included.
//!
//! A standard's table has rows that carry nothing, such as CQI 0 or MCS 29 to 31. They keep their
//! index, so that the others keep theirs. `mcs_snr_db` runs along all rows, or along the usable ones.

use super::inputs::Inputs;
use crate::choices::{MOST_MCS, McsTable};
use crate::fields::Field;
use crate::problem::error::Location;

#[derive(Clone, Copy)]
pub struct McsRow {
    /// 0 for a reserved row.
    pub bits: f64,
    /// The entry of `mcs_snr_db` that is its threshold. A reserved row has none.
    pub threshold: Option<usize>,
}

/// Each row's bits a symbol. A NaN, which is also how `null` is held, becomes 0.
fn bits(inputs: &Inputs) -> impl Iterator<Item = f64> {
    let named = inputs.choice(Field::MCS_TABLE).into_iter().flat_map(McsTable::bits);
    named.chain(inputs.column(Field::MCS_BITS).iter().map(|bits| bits.max(0.0)))
}

pub fn usable_rows(inputs: &Inputs) -> usize {
    bits(inputs).filter(|&bits| bits > 0.0).count()
}

pub fn rows(inputs: &Inputs) -> impl Iterator<Item = McsRow> {
    let skips_reserved = inputs.column(Field::MCS_SNR_DB).len() == usable_rows(inputs);
    let mut entries = 0..;
    bits(inputs).map(move |bits| {
        let is_usable = bits > 0.0;
        let entry = if is_usable || !skips_reserved { entries.next() } else { None };
        McsRow { bits, threshold: entry.filter(|_| is_usable) }
    })
}

/// Whether `mcs_snr_db` reaches the last usable row, and has no number past the table's end.
pub fn thresholds_fit(inputs: &Inputs) -> bool {
    let thresholds = inputs.column(Field::MCS_SNR_DB);
    thresholds.len() <= MOST_MCS
        && rows(inputs).filter_map(|row| row.threshold).all(|entry| entry < thresholds.len())
        && thresholds.iter().skip(bits(inputs).count()).all(|db| db.is_nan())
}

/// Whether this value belongs to a reserved row, and so need not be within its field's range.
pub fn is_reserved(inputs: &Inputs, location: Location, value: f64) -> bool {
    match location.field {
        Field::MCS_BITS => value.is_nan(),
        Field::MCS_SNR_DB => rows(inputs).take(MOST_MCS).all(|row| row.threshold != location.user),
        _ => false,
    }
}
