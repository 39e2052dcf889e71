//! Mistakes in the table of users.

use super::subject::{Finding, Subject};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::value::Id;
use crate::link_budget::inputs::Inputs;
use crate::problem::error::Location;

/// A trace has a row for each user at each time, and so repeats its ids.
pub fn shared_id(subject: &Subject<'_>) -> Finding {
    let ids = Some(&subject.inputs.ids).filter(|ids| ids.len() > 1)?;
    let key = |user: usize| match &ids[user] {
        Some(Id::Integer(number)) => (*number, None),
        Some(Id::Text(text)) => (0, Some(text)),
        None => (0, None),
    };
    let mut order = subject.order.borrow_mut();
    order.clear();
    order.extend((0..ids.len()).filter(|&user| ids[user].is_some()));
    order.sort_unstable_by_key(|&user| (key(user), user));
    let repeats = order.windows(2).filter(|pair| ids[pair[0]] == ids[pair[1]]);
    let pair = repeats.clone().min_by_key(|pair| pair[1])?;
    let (user, detail) = match ids.len() - repeats.count() {
        1 => (0, format!("is the same for all {} users; give each its own, or none", ids.len())),
        _ => (
            pair[1],
            format!(
                "is also the id of user {}, yet each row counts as a user of its own; for a trace, send the rows of each time as one request",
                pair[0]
            ),
        ),
    };
    Some((Location::of(user, Field::ID), detail))
}

pub fn above_their_most(subject: &Subject<'_>) -> Finding {
    let inputs = subject.inputs;
    let mut fixed =
        inputs.find_all(Field::SUBCHANNELS, |_| true).filter(|(at, _)| at.user.is_some());
    fixed.find_map(|(location, count)| {
        let most = inputs.get(Location { field: Field::MAX_SUBCHANNELS, ..location })?;
        (count > most).then(|| {
            (location, format!("is {count}, above the user's own `max_subchannels` of {most}; lower it, or drop one"))
        })
    })
}

pub fn empty_link(subject: &Subject<'_>, link: Link) -> Finding {
    null_in(subject.inputs, subject.inputs, link)
}

/// A link's first `null` in `written` that lets another value of `cell` stand in. An infinity that was
/// meant to block the link often becomes one on its way.
#[inline]
pub fn null_in(written: &Inputs, cell: &Inputs, link: Link) -> Finding {
    let spellings =
        Some(link.fields()).filter(|all| all.iter().any(|&field| written.has_nulls(field)))?;
    let doubtful = |user: usize| {
        let at = |field: &Field| Location::of(user, *field);
        let nulls = spellings.iter().map(at).filter(|&at| written.is_null(at));
        // A typed client writes `null` for each spelling that it does not use.
        let null =
            nulls.clone().find(|at| written.has_column(at.field) || nulls.clone().count() == 1)?;
        let stand_in = cell.in_force(user, spellings);
        let is_harmless = spellings.iter().any(|field| written.get(at(field)).is_some())
            || stand_in.is_some_and(|(_, value)| value.is_infinite());
        (!is_harmless).then_some((null, stand_in))
    };
    let (null, stand_in) = (0..cell.users()).find_map(doubtful)?;
    let source = stand_in.map_or("the positions".to_owned(), |(at, _)| {
        format!("the request's `{}`", at.field.name())
    });
    let detail = format!(
        "is null or empty, so the link is taken from {source}; an infinity is often written as null, so where there is no link give \"blocked\""
    );
    Some((null, detail))
}
