//! What a number that is out of its field's range was probably meant to be.

use std::ops::RangeInclusive;

use crate::fields::Field;
use crate::fields::unit::Unit;
use crate::fields::value::{FROM_DECIBELS, how_to_block};

const LATITUDES: &[Field] =
    &[Field::LAT, Field::RELAY_LAT, Field::DESTINATION_LAT, Field::AREA_LAT];
const LONGITUDES: &[Field] =
    &[Field::LON, Field::RELAY_LON, Field::DESTINATION_LON, Field::AREA_LON];
const NOT_DEGREES: &str = "`lat` and `lon` are decimal degrees, and `x` and `y` take metres";

/// The first row that has the field and the refused value applies.
#[rustfmt::skip]
const CURES: &[(&[Field], RangeInclusive<f64>, &str)] = &[
    (LATITUDES, -180.0..=180.0, "are `lat` and `lon` swapped?"),
    (LONGITUDES, 180.0..=360.0, "west is negative, so subtract 360"),
    (LATITUDES, f64::MIN..=f64::MAX, NOT_DEGREES),
    (LONGITUDES, f64::MIN..=f64::MAX, NOT_DEGREES),
    (&[Field::OUTAGE_TARGET], 0.5..=1.0_f64.next_down(), "it is the share of the slots that may fail, so give 1 less a reliability"),
    (&[Field::SNR_GAP_DB], f64::MIN..=0.0, "an outer loop's offset is `snr_offset_db`, which has either sign and is added to the SNRs"),
    (&[Field::MCS_BITS], f64::MIN..=0.0, "a reserved row is 0 or `null`"),
    (&[Field::MCS_BITS], 100.0..=1024.0, "for a code rate times 1,024, give the modulation order times that over 1,024"),
];

/// The end of the message that refuses `value`. It may be empty.
pub fn likely_cure(field: Field, value: f64) -> String {
    let row =
        CURES.iter().find(|(fields, values, _)| fields.contains(&field) && values.contains(&value));
    let in_dbm = field.rivals().find(|rival| rival.row().unit == Unit::Dbm);
    match (field.row().unit, in_dbm) {
        _ if let Some((.., cure)) = row => format!("; {cure}"),
        (Unit::Linear, _) if value < 0.0 => FROM_DECIBELS.to_owned(),
        _ if !value.is_finite() => how_to_block(field).to_owned(),
        (Unit::Milliwatts, Some(dbm)) if value < 0.0 => format!("; did you mean `{}`?", dbm.name()),
        (Unit::Share, _) if value > 1.0 => "; give a share, not a percentage".to_owned(),
        _ => String::new(),
    }
}
