//! Finds the fields in use that not every scheme honours.

use crate::choices::Link;
use crate::choices::Scheme;
use crate::fields::Field;
use crate::fields::row::{Fallback, Part, Row};
use crate::link_budget::inputs::Inputs;
use crate::problem::Problem;
use crate::problem::error::Location;
use crate::problem::given::Restriction;

pub fn note_restrictions(inputs: &Inputs, problem: &mut Problem) {
    problem.given.restrictions.clear();
    for field in inputs.fields().iter() {
        let Row { honoured_by, scored_for, .. } = *field.row();
        if honoured_by.len() < Scheme::ALL.len()
            && let Some(location) = first_use(inputs, problem.cell.users, field)
        {
            problem.given.restrictions.push(Restriction { location, honoured_by, scored_for });
        }
    }
}

/// The first location at which `field` is in force, and asks something of a scheme.
fn first_use(inputs: &Inputs, users: usize, field: Field) -> Option<Location> {
    let row = field.row();
    if !field.is_per_user() {
        let is_neutral = match inputs.word(field) {
            Some(word) => matches!(row.default, Fallback::Word(default) if default == word),
            None => inputs.top(field).is_some_and(|number| row.is_neutral(number)),
        };
        return (!is_neutral).then_some(Location::top(field));
    }
    // A value can be overruled by a user's own, in any spelling, or by that for one link.
    let among = |rivals: &[Field]| {
        let is_uniform = !rivals.iter().any(|&rival| inputs.has_column(rival));
        (0..if is_uniform { users.min(1) } else { users })
            .filter_map(|user| inputs.in_force(user, rivals))
            .find(|&(location, number)| location.field == field && !row.is_neutral(number))
            .map(|(location, _)| location)
    };
    match row.parent {
        Some((whole, Part::Link(link))) => among(&whole.for_link(link)),
        _ if field.parts().is_empty() => among(field.spellings()),
        _ => Link::ALL.into_iter().find_map(|link| among(&field.for_link(link))),
    }
}
