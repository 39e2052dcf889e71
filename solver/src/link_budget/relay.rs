//! One of several relays: its own fields, and the cell that results when they replace the request's.

use super::builder::ProblemBuilder;
use super::inputs::Inputs;
use crate::choices::DuplexName;
use crate::fields::Field;
use crate::fields::coordinates::{self, BOTH};
use crate::fields::set::FieldSet;
use crate::fields::task::Task;
use crate::fields::value::{Entry, Id};
use crate::problem::error::{Fault, Location};

/// The most relays in one assignment.
pub const MOST_RELAYS: usize = 64;
/// The most sites that a cover chooses among.
pub const MOST_SITES: usize = 4096;

/// One of the relays that [`assign`](crate::assign) chooses among, or a site for [`cover`](crate::cover).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Relay {
    /// It is returned as given.
    pub id: Option<Id>,
    /// What differs from the request's own. At the top, `x`, `y`, `lat`, `lon` and `z` are the relay's position.
    pub fields: ProblemBuilder,
}

/// A relay's fields, wherever its caller holds them.
#[derive(Clone, Copy)]
pub struct Overlay<'a> {
    pub id: Option<&'a Id>,
    pub fields: &'a ProblemBuilder,
    /// The columns whose first value holds for all users. Each is spread only in the relay's cell, since
    /// thousands of sites would otherwise hold a value for every user.
    pub singles: FieldSet,
    /// Those of them that were written as arrays.
    pub arrays_of_one: FieldSet,
}

impl<'a> From<&'a Relay> for Overlay<'a> {
    fn from(Relay { id, fields }: &'a Relay) -> Self {
        Self { id: id.as_ref(), fields, singles: FieldSet::EMPTY, arrays_of_one: FieldSet::EMPTY }
    }
}

/// Whether a relay may give `field`, at its top or for a user.
pub fn takes(field: Field, for_a_user: bool) -> bool {
    field.row().of_a_relay && (field.is_per_user() || !for_a_user)
        || coordinates::of_relay(field).is_some() && !for_a_user
}

/// Why it may not.
pub fn not_taken(field: Field) -> &'static str {
    match field {
        _ if takes(field, false) => {
            "holds for the whole relay, so give it beside the relay's `users`"
        }
        _ if field.whole() == Field::RELAY => {
            "is not a relay's; give its position as `x` and `y` or as `lat` and `lon`, and `z`"
        }
        _ => "must be the same with every relay, so give it in the request itself",
    }
}

/// The request's fields that a relay's value replaces. One for all links is for `sr` and `rd` here, or
/// for `sr` alone if it describes the receiver.
pub(super) fn replaced_by(field: Field) -> impl Iterator<Item = Field> {
    let parts = if field.row().of_the_receiver { &field.parts()[..1] } else { field.parts() };
    let links = parts.iter().copied().filter(|part| part.row().of_a_relay);
    let itself = field.parts().is_empty().then(|| coordinates::of_relay(field).unwrap_or(field));
    itself.into_iter().chain(links)
}

impl Overlay<'_> {
    /// The faults of its own fields, for a request of so many users.
    pub(crate) fn faults(&self, users: usize) -> Vec<Fault> {
        let relay = &self.fields.inputs;
        let mut faults = Vec::new();
        for field in relay.fields().iter().chain((!relay.ids.is_empty()).then_some(Field::ID)) {
            let in_column = relay.find_all(field, |_| true).find(|(at, _)| at.user.is_some());
            let in_column = in_column
                .map(|(at, _)| at)
                .or((field == Field::ID).then_some(Location::of(0, field)));
            let at_top = (relay.entry(field) != Entry::Absent).then_some(Location::top(field));
            let refused =
                at_top.into_iter().chain(in_column).filter(|at| !takes(field, at.user.is_some()));
            faults.extend(refused.map(|at| at.fault(not_taken(field))));
        }
        let lengths = relay
            .whole_columns()
            .map(|(_, length)| length)
            .chain((relay.users() > users).then(|| relay.users()));
        if let Some(length) = lengths.into_iter().find(|&length| length != users) {
            faults.push(Fault::of_list("users", miscounted(length, users)));
        }
        faults
    }

    /// Makes `cell` the request with this relay's fields laid over it.
    pub(crate) fn lay_over(&self, request: &ProblemBuilder, cell: &mut ProblemBuilder) {
        cell.clone_from(request);
        let relay = &self.fields.inputs;
        let cell = &mut cell.inputs;
        match relay.choice(Field::DUPLEX) {
            Some(DuplexName::Full) => {
                cell.set_top(Field::LISTEN_SHARE, Entry::Absent);
                cell.set_top(Field::LISTEN_SYMBOLS, Entry::Absent);
            }
            Some(DuplexName::Half) => cell.set_top(Field::SELF_INTERFERENCE_DB, Entry::Absent),
            None => {}
        }
        // All that is replaced goes first, so that a relay's two spellings of one thing still clash.
        for field in relay.fields().iter() {
            for rival in field.rivals() {
                self.lay(field, cell, rival, false);
            }
        }
        // A field for all links comes before its parts, which so win over it.
        for field in relay.fields().iter() {
            replaced_by(field).for_each(|replaced| self.lay(field, cell, replaced, true));
        }
    }

    /// Sets or clears `to` in `cell`, wherever this relay has a value of `from`.
    fn lay(&self, from: Field, cell: &mut Inputs, to: Field, sets: bool) {
        let relay = &self.fields.inputs;
        if relay.entry(from) != Entry::Absent {
            cell.set_top(to, if sets { relay.entry(from) } else { Entry::Absent });
        }
        if (from, to) == (Field::ANTENNA_GAIN_DB, Field::ANTENNA_GAIN_DB_RD) {
            // A user's antenna is no part of the relay's link.
        } else if relay.has_column(from) && self.singles.has(from) {
            cell.lay_column(to, &vec![relay.column(from)[0]; cell.users()], sets);
        } else if relay.has_column(from) {
            cell.lay_column(to, relay.column(from), sets);
        }
    }

    /// The field by which this relay gave a value of its cell, if it did.
    pub(crate) fn field_for(&self, Location { user, field }: Location) -> Option<Field> {
        let relay = &self.fields.inputs;
        if field.whole() == Field::RELAY {
            let axis = BOTH
                .iter()
                .flat_map(|kind| kind.source)
                .find(|&axis| coordinates::of_relay(axis) == Some(field));
            let axis = axis.unwrap_or(relay.coordinates().source[0]);
            return (field != Field::RELAY_Z || relay.has(Field::Z)).then_some(axis);
        }
        let is_given = |&candidate: &Field| match user {
            Some(user) => {
                let at =
                    Location::of(if self.singles.has(candidate) { 0 } else { user }, candidate);
                relay.get(at).is_some() || relay.is_null(at)
            }
            None => relay.entry(candidate) != Entry::Absent,
        };
        let gives_it = |&candidate: &Field| {
            field.row().of_a_relay
                && (candidate == field || replaced_by(candidate).any(|to| to == field))
        };
        [field, field.whole()].into_iter().filter(gives_it).find(is_given)
    }
}

/// How long a task's `relays` may be.
pub fn most_relays(task: Task) -> usize {
    match task {
        Task::Allocate | Task::Compare | Task::Evaluate | Task::Simulate | Task::Place => 0,
        Task::Assign => MOST_RELAYS,
        Task::Cover => MOST_SITES,
    }
}

/// The fault of `relays` that are none, or more than `most`. A reader stops counting past that.
pub fn not_one_to(most: usize, count: usize) -> Fault {
    let count = if count == 0 { "none" } else { "more" };
    Fault::of_list("relays", format!("must have 1 to {most} relays, but has {count}"))
}

pub fn miscounted(count: usize, users: usize) -> String {
    format!(
        "has {count} users, but the request has {users}; a relay lists them all, in the request's order"
    )
}
