//! One antenna gain of a user or a relay, where the request has a gain for each link.
//!
//! It is usually meant as that end's own antenna, to be added. But it replaces each link's whole
//! gain, the backhaul's too.

use super::builder::ProblemBuilder;
use super::inputs::Inputs;
use super::relay::Overlay;
use crate::choices::Link;
use crate::fields::Field;
use crate::problem::error::Location;
use crate::problem::warning::{Warning, WarningKind};

/// The warning for the first user with such a gain.
pub fn of_a_user(cell: &Inputs) -> Option<Warning> {
    if !cell.has_column(Field::ANTENNA_GAIN_DB) {
        return None;
    }
    let [sr, sd, rd] = gains_by_link(cell);
    // A relay's one gain lies on `sr` and `rd` of its cell, and is not a gain for each link.
    let are_alike = sr == rd && (sd.is_none() || sd == sr);
    let location = single_gains(cell).find(|at| at.user.is_some()).filter(|_| !are_alike)?;
    Some(warning(location, "all three links", "`antenna_gain_db/sr` and `antenna_gain_db/sd`"))
}

/// The warning for the first relay with such a gain.
pub fn of_a_relay(request: &ProblemBuilder, relays: &[Overlay<'_>]) -> Option<Warning> {
    let [sr, _, rd] = gains_by_link(&request.inputs);
    if sr == rd {
        return None;
    }
    relays.iter().enumerate().find_map(|(index, relay)| {
        let location = single_gains(&relay.fields.inputs).next()?;
        let cure = "`antenna_gain_db/sr` and `antenna_gain_db/rd`";
        Some(Warning { relay: Some(index), ..warning(location, "`sr` and `rd`", cure) })
    })
}

fn gains_by_link(request: &Inputs) -> [Option<f64>; 3] {
    Link::ALL.map(|link| request.top(Field::ANTENNA_GAIN_DB.for_link(link)[0]))
}

/// Where one gain is given for several links, with none for the backhaul beside it.
fn single_gains(inputs: &Inputs) -> impl Iterator<Item = Location> {
    let has_backhaul =
        |at: &Location| inputs.get(Location { field: Field::ANTENNA_GAIN_DB_RD, ..*at }).is_some();
    let given = inputs.find_all(Field::ANTENNA_GAIN_DB, |_| true).map(|(at, _)| at);
    given.filter(move |at| !has_backhaul(at))
}

#[cold]
fn warning(location: Location, links: &str, fields: &str) -> Warning {
    let detail = format!(
        "replaces the request's gains on {links}, and is not added to them; give each link's two ends together, as {fields}"
    );
    WarningKind::Unused.at(location, detail)
}
