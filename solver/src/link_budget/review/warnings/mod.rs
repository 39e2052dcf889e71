//! Finds input that is valid but probably a mistake.
//!
//! Most rules apply only to a physical link budget: one with a receiver's real noise, or a named
//! path-loss model. In the paper's units a loss may well be negative and a distance tiny.

mod band;
mod heights;
mod lengths;
mod snrs;
mod table;
mod units;
mod unused;
pub mod users;

use crate::choices::Link;
use crate::fields::Field;
use crate::fields::Quantity;
use crate::link_budget::convert::links::{Links, Remarks};
use crate::link_budget::inputs::Inputs;
use crate::problem::Problem;
use crate::problem::error::{Location, MAX_FAULTS};
use crate::problem::warning::{Warning, WarningKind};
use crate::text::short;

/// No receiver's noise is above this, in dBm. The paper's is 0.
const MOST_REAL_NOISE: f64 = -40.0;
/// An SNR at which no modem works: −40 dB.
const USELESS_SNR: f64 = 1e-4;

struct Finder<'a> {
    links: &'a Links<'a>,
    inputs: &'a Inputs,
    problem: &'a Problem,
    physical: bool,
    found: &'a mut Vec<Warning>,
}

/// `order` is room to sort the users in.
pub fn find(
    links: &Links<'_>,
    remarks: [Remarks; 3],
    problem: &Problem,
    order: &mut Vec<usize>,
    found: &mut Vec<Warning>,
) {
    let inputs = links.inputs;
    let is_real = |noises: &'static [Field]| {
        inputs.has(noises[2])
            || inputs.has(noises[1])
                && inputs.find(noises[1], |dbm| dbm < MOST_REAL_NOISE).is_some()
            || inputs.has(noises[0]) && inputs.find(noises[0], |mw| mw < 1e-4).is_some()
    };
    let physical = is_real(Quantity::RelayNoise.fields())
        || is_real(Quantity::DestinationNoise.fields())
        || inputs.has_any(Field::PATH_LOSS.with_parts());
    let mut finder = Finder { links, inputs, problem, physical, found };
    finder.signs_and_units();
    finder.mcs_table();
    finder.carrier_width();
    finder.unused();
    finder.noises();
    if problem.cell.users > 0 {
        Link::ALL.into_iter().for_each(|link| finder.lengths(link, remarks[link as usize]));
        if links.coordinates.are_degrees {
            finder.far_places();
        }
        Link::ALL.into_iter().for_each(|link| finder.heights(link));
        // These follow from many mistakes, so they are given only where the mistake itself is not known.
        if finder.found.iter().all(|warning| warning.kind == WarningKind::OutsideModel.name()) {
            finder.snrs();
        }
        finder.unused_by_links();
        finder.one_gain();
        finder.leak();
        finder.ids(order);
        users::empty_links(inputs, inputs, |location, detail| {
            finder.warn(WarningKind::EmptyLink, location, detail)
        });
        finder.starved_users();
    }
}

impl Finder<'_> {
    #[cold]
    fn warn(&mut self, kind: WarningKind, location: Location, detail: String) {
        let repeats = |old: &Warning| old.kind == kind.name() && old.location() == location;
        if self.found.len() < MAX_FAULTS && !self.found.iter().any(repeats) {
            self.found.push(kind.at(location, detail));
        }
    }

    /// Warns of the first value of `field` that passes `test`. `cure` follows the value.
    #[inline(always)]
    fn suspect(&mut self, kind: WarningKind, field: Field, test: impl Fn(f64) -> bool, cure: &str) {
        if self.inputs.has(field)
            && let Some((location, value)) = self.inputs.find(field, test)
        {
            self.warn(kind, location, format!("is {}, {cure}", short(value)));
        }
    }
}
