//! Noises that no receiver has, and powers that do not suit them.

use super::snrs::{USELESS_SNR, best_snr};
use super::subject::{Finding, MOST_REAL_NOISE_DBM, NOISES, Subject, has_real_noise};
use crate::choices::Link;
use crate::fields::relations::Way;
use crate::fields::unit::Unit;
use crate::fields::{Field, Quantity};
use crate::link_budget::convert::links::{THERMAL_NOISE, linear};
use crate::link_budget::review::checks::uses_dbm;
use crate::problem::error::Location;

/// The narrowest subchannel to expect where none is given, in Hz.
const NARROWEST_HZ: f64 = 100.0;
/// A noise this far below thermal, in dB, takes a cold antenna; and this far, more than the coldest.
const COLD: f64 = 3.0;
const PAST_COLD: f64 = 15.0;
const DENSITY: &str = "which is below thermal noise; for a density in dBm/Hz add 10·log10 of `bandwidth_hz`, or give a noise figure";
const WATTS: &str =
    "which looks like watts or a density; give mW on one subchannel, or a noise figure";

fn thermal_dbm(subject: &Subject<'_>) -> f64 {
    THERMAL_NOISE + 10.0 * subject.inputs.bandwidth_hz().unwrap_or(NARROWEST_HZ).log10()
}

pub fn beside_a_real_one(subject: &Subject<'_>, field: Field) -> Finding {
    let cure = "far above the other noise, and so looks like a noise figure; give that as `noise_figure_relay_db` or `noise_figure_dest_db`, or give strong interference in mW";
    subject
        .suspect(field, |dbm| dbm > MOST_REAL_NOISE_DBM, cure)
        .filter(|_| has_real_noise(subject.inputs))
}

pub fn far_below_thermal(subject: &Subject<'_>, field: Field) -> Finding {
    let least = thermal_dbm(subject) - PAST_COLD;
    let (least, cure) =
        if field.row().unit == Unit::Dbm { (least, DENSITY) } else { (linear(least), WATTS) };
    subject.suspect(field, |noise| noise < least, cure).filter(|_| uses_dbm(subject.inputs))
}

pub fn below_thermal(subject: &Subject<'_>, field: Field) -> Finding {
    let least = thermal_dbm(subject) - COLD;
    subject.suspect(field, |dbm| dbm < least, DENSITY)
}

pub fn in_watts(subject: &Subject<'_>, field: Field) -> Finding {
    let inputs = Some(subject.inputs).filter(|inputs| uses_dbm(inputs))?;
    let has_band = inputs.bandwidth_hz().is_some();
    let least = if has_band { linear(thermal_dbm(subject) - COLD) } else { 1e-12 };
    subject.suspect(field, |mw| mw < least, WATTS)
}

pub fn power_in_watts(subject: &Subject<'_>, field: Field) -> Finding {
    let inputs = subject.inputs;
    let has_noise_in_db = NOISES.iter().any(|noise| inputs.has_any(&noise[1..]));
    let sets_an_snr = field == Field::PS || !inputs.has(Field::SNR_RD_DB);
    let cure = "which looks like watts beside a noise in dBm; give mW, or add `_dbm` to its name and give dBm";
    subject
        .suspect(field, |mw| (0.0 < mw) & (mw < 1.0), cure)
        .filter(|_| has_noise_in_db && sets_an_snr)
}

/// Of the receiver of `link`. The relay's own link adds nothing to the direct one's.
pub fn left_at_default(subject: &Subject<'_>, link: Link) -> Finding {
    let inputs = subject.inputs;
    let quantity = match link {
        Link::SourceRelay => Quantity::RelayNoise,
        Link::SourceDestination => Quantity::DestinationNoise,
        Link::RelayDestination => return None,
    };
    let fields = quantity.fields();
    if inputs.covers(subject.users().len(), fields) || uses_dbm(inputs) {
        return None;
    }
    let leaks_into_an_snr = || {
        inputs.has(Field::SELF_INTERFERENCE_DB) && subject.first_given(link, &[Way::Snr]).is_some()
    };
    let are_real_losses = || {
        Link::ALL.into_iter().any(|link| subject.first_given(link, &[Way::Loss]).is_some())
            && subject.problem.cell.budget > 0.0
            && subject.users().any(|user| best_snr(subject, user) > 0.0)
            && subject.users().all(|user| best_snr(subject, user) < USELESS_SNR)
    };
    let cause = match () {
        _ if subject.is_physical => "beside a `path_loss` or a real noise",
        _ if link == Link::SourceRelay && leaks_into_an_snr() => {
            "against which `self_interference_db` counts"
        }
        _ if subject.role.task().is_none() && are_real_losses() => "which drowns every link",
        _ => return None,
    };
    let lacks =
        |&user: &usize| inputs.in_force(user, fields).is_none() && subject.needs(user, quantity);
    let user = subject.users().find(lacks)?;
    let user = Some(user).filter(|_| fields.iter().any(|&field| inputs.has_column(field)));
    let [mw, dbm, figure] = [0, 1, 2].map(|spelling| fields[spelling].name());
    let detail = format!(
        "is not given, and would be 1 mW, {cause}; give `{dbm}` or `{figure}`, or a `{mw}` of 1 if that is meant"
    );
    Some((Location { user, field: fields[0] }, detail))
}
