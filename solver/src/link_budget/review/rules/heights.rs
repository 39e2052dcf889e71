//! Heights that a 3GPP model was not made for. Most often they are above the sea.

use std::ops::RangeInclusive;

use super::lengths::model;
use super::subject::{Finding, Subject};
use crate::choices::Link;
use crate::fields::relations::Way;
use crate::problem::error::Location;
use crate::text::short;

/// The models know no relay. One on an ordinary mast, in metres, passes for either end.
const MAST: RangeInclusive<f64> = 2.5..=40.0;

pub fn above_the_sea(subject: &Subject<'_>, link: Link) -> Finding {
    let model = model(subject, link)?;
    let [base, terminal] = model.heights();
    let ends = subject.links.coordinates.ends(link).map(|end| end[2]);
    ends.into_iter().find_map(|field| {
        let most = 2.0 * if field.is_per_user() { terminal.end() } else { base.end() };
        subject.suspect(field, |height| height > most, "")?;
        let mut placed = subject.users().filter(|&user| subject.open_way(user, link) == Some(Way::Positions));
        let (location, height) = placed.find_map(|user| subject.inputs.in_force(user, &[field]).filter(|&(_, z)| z > most))?;
        let detail = format!(
            "is {} m, over twice what the model of the link from {} allows, and looks like a height above the sea; give the height above the ground, and for a drone use `free_space`",
            short(height),
            link.in_words()
        );
        Some((location, detail))
    })
}

pub fn outside_the_model(subject: &Subject<'_>, link: Link) -> Finding {
    let links = subject.links;
    let inputs = subject.inputs;
    let ends = subject.links.coordinates.ends(link);
    let model = model(subject, link)?;
    if !inputs.has(ends[1][1]) {
        return None;
    }
    let [base, terminal] = model.heights();
    // The end that is outside the model, and the role that it has there.
    let misfit = |user: usize| {
        let [from, to] =
            ends.map(|end| inputs.get(Location::of(user, end[2])).unwrap_or(inputs.number(end[2])));
        let as_terminal = |end| (end, &terminal, "lower end, its terminal");
        let as_base = |end| (end, &base, "higher end, its base station");
        let roles = match link {
            Link::SourceRelay if MAST.contains(&to) => [Some(as_terminal(0)), None],
            Link::RelayDestination if MAST.contains(&from) => {
                [(!terminal.contains(&to)).then(|| as_base(1)), None]
            }
            _ => {
                [Some(as_terminal(usize::from(to < from))), Some(as_base(usize::from(to >= from)))]
            }
        };
        let (end, range, role) = roles
            .into_iter()
            .flatten()
            .find(|(end, range, _)| !range.contains(&[from, to][*end]))?;
        (links.way(user, link).0 == Way::Positions).then_some((
            inputs.in_force(user, &ends[end][2..])?,
            range,
            role,
        ))
    };
    // Where no user has a height of its own, the first one stands for all.
    let is_shared = !inputs.has_column(ends[0][2])
        && !link.fields().iter().any(|&field| inputs.has_column(field));
    let mut users = subject.users().take(if is_shared { 1 } else { usize::MAX });
    let ((location, height), range, role) = users.find_map(misfit)?;
    let detail = format!(
        "is {} m, outside the {} to {} m that the model of the link from {} allows its {role}; give the height above the ground, and for a drone use `free_space`",
        short(height),
        range.start(),
        range.end(),
        link.in_words()
    );
    Some((location, detail))
}
