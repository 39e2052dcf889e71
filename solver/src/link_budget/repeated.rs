//! Relays that are listed twice. Each listing has a whole budget, so the site gets two.

use std::collections::HashMap;
use std::hash::Hash;

use super::builder::ProblemBuilder;
use super::relay::Overlay;
use crate::fields::Field;
use crate::problem::error::Location;
use crate::problem::warning::{Warning, WarningKind};

/// The warning for the first relay that has an earlier one's position, or else an earlier one's id.
pub fn repeated_relay(request: &ProblemBuilder, relays: &[Overlay<'_>]) -> Option<Warning> {
    let site = |relay: &Overlay<'_>| {
        let inputs = &relay.fields.inputs;
        let [east, north] = inputs.position(None, inputs.coordinates().source)?;
        let height = inputs.top(Field::Z).unwrap_or(request.number(Field::RELAY_Z));
        // Adding zero turns −0 into 0.
        Some([east, north, height].map(|coordinate| (coordinate + 0.0).to_bits()))
    };
    let of_site = first_repeat(relays.iter().map(site)).map(|[first, again]| {
        let axis = relays[again].fields.coordinates().source[0];
        let detail = format!("puts this relay where relay {first} stands, so that site has two budgets; list each site once");
        (again, WarningKind::RepeatedSite.at(Location::top(axis), detail))
    });
    let of_id = || {
        let [first, again] = first_repeat(relays.iter().map(|relay| relay.id))?;
        let detail = format!(
            "is also the id of relay {first}, yet each has a budget of its own; list each relay once"
        );
        Some((again, WarningKind::SharedId.at(Location::top(Field::ID), detail)))
    };
    of_site.or_else(of_id).map(|(index, warning)| Warning { relay: Some(index), ..warning })
}

/// The two indices of the first key that comes again.
fn first_repeat<K: Eq + Hash>(keys: impl Iterator<Item = Option<K>>) -> Option<[usize; 2]> {
    let mut seen = HashMap::new();
    keys.enumerate().find_map(|(index, key)| Some([seen.insert(key?, index)?, index]))
}
