//! Rates and bandwidths that look as if they had another unit.

use super::subject::{Finding, Subject};
use crate::fields::Field;
use crate::link_budget::convert::demands::most_subchannels;
use crate::problem::error::Location;
use crate::text::short;

pub const NOT_IN_HZ: &str = "which looks like MHz or kHz; give it in Hz, as in 180e3";
/// More bit/s/Hz than 200 dB carries, by far; and a number that stands for no limit.
const UNREAL_EFFICIENCY: f64 = 200.0;
const NO_LIMIT: f64 = 1e12;
/// On a narrower subchannel, a few bit/s may be meant.
const WIDE_HZ: f64 = 1e4;
const MEGABITS: &str = "which looks like Mbit/s or bit/s/Hz; give it in bit/s, or for bit/s/Hz take `_bps` off its name";

/// A PRB's width below 7 GHz.
const PRB_HZ: [f64; 3] = [180e3, 360e3, 720e3];
/// The carriers of LTE and NR are these, or a multiple of the last.
const CARRIER_HZ: [f64; 3] = [1.4e6, 3e6, 5e6];
/// The PRBs of the narrowest.
const FEWEST_PRBS: f64 = 6.0;
/// A carrier with its guard bands is at most so many times as wide as its PRBs.
const WITH_GUARD_BANDS: f64 = 1.35;
/// A wider band is made of PRBs, or of at most so many carriers.
const WIDEST_HZ: f64 = 400e6;
const MOST_CARRIERS: f64 = 16.0;

pub fn narrow_band(subject: &Subject<'_>) -> Finding {
    subject.suspect(Field::BANDWIDTH_HZ, |hz| hz < 100.0, NOT_IN_HZ)
}

pub fn is_a_prb(width_hz: f64) -> bool {
    (width_hz / PRB_HZ[0]).log2().fract() == 0.0
}

pub fn carriers_width(subject: &Subject<'_>) -> Finding {
    let is_a_carrier = |width: &f64| CARRIER_HZ.contains(width) || width % CARRIER_HZ[2] == 0.0;
    let width = subject
        .inputs
        .top(Field::BANDWIDTH_HZ)
        .filter(|&hz| hz >= CARRIER_HZ[0] && !is_a_prb(hz))?;
    let of_one_user = || subject.problem.cell.subchannels.iter().copied().fold(0.0, f64::max);
    let count = subject.inputs.top(Field::TOTAL_SUBCHANNELS).unwrap_or_else(of_one_user);
    let fills_it = |prb: &f64| (1.0..=WITH_GUARD_BANDS).contains(&(width / (count * prb)));
    let holds_the_prbs = is_a_carrier(&width) && PRB_HZ.iter().any(fills_it);
    (count >= FEWEST_PRBS && (holds_the_prbs || width * count > WIDEST_HZ && count > MOST_CARRIERS)).then(|| {
        let detail = format!(
            "is {}, which looks like the width of a carrier of {count} PRBs; give the width of one, as in 360e3 at 30 kHz",
            short(width)
        );
        (Location::top(Field::BANDWIDTH_HZ), detail)
    })
}

pub fn in_bits_a_second(subject: &Subject<'_>, field: Field) -> Finding {
    let inputs = subject.inputs;
    let cure = "but the field is in bit/s/Hz; for bit/s, add `_bps` to its name";
    subject.suspect(field, |rate| (UNREAL_EFFICIENCY < rate) & (rate < NO_LIMIT), cure)?;
    subject.users().find_map(|user| {
        let (location, rate) = inputs.in_force(user, field.spellings())?;
        let limits = [most_subchannels(inputs, user), inputs.top(Field::TOTAL_SUBCHANNELS)];
        let subchannels = limits.into_iter().flatten().reduce(f64::min).unwrap_or(1.0);
        // A floor that suits the others is no mistake for a user who has no subchannel in this slot.
        let is_idle = subchannels == 0.0 && location.user.is_none();
        let is_unreal = UNREAL_EFFICIENCY * subchannels.max(1.0) < rate && rate < NO_LIMIT;
        (location.field == field && is_unreal && !is_idle)
            .then(|| (location, format!("is {}, {cure}", short(rate))))
    })
}

pub fn all_in_megabits(subject: &Subject<'_>, field: Field) -> Finding {
    let finding = subject.suspect(field, |rate| (0.0 < rate) & (rate < 10.0), MEGABITS)?;
    let has_others = subject.suspect(field, |rate| (10.0..NO_LIMIT).contains(&rate), "").is_some();
    Some(finding).filter(|_| subject.problem.cell.bandwidth_hz >= WIDE_HZ && !has_others)
}

pub fn one_in_megabits(subject: &Subject<'_>, field: Field) -> Finding {
    let finding = subject.suspect(field, |rate| (0.0 < rate) & (rate < 100.0), MEGABITS);
    finding.filter(|_| subject.problem.cell.bandwidth_hz >= WIDE_HZ)
}

/// As the 64 of 64-QAM.
pub fn is_a_constellation(points: f64) -> bool {
    (16.0..=4096.0).contains(&points) && points.log2().fract() == 0.0
}

pub fn constellation(subject: &Subject<'_>) -> Finding {
    let cure = "which looks like a constellation's size; give bit/s/Hz, which for 64-QAM is at most 5.5547";
    subject.suspect(Field::MAX_SPECTRAL_EFFICIENCY, is_a_constellation, cure)
}
