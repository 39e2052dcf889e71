//! Input that is valid, but probably a mistake.

use std::fmt;

use super::error::{Location, write_whose};
use crate::fields::Field;

/// A likely mistake in the input. The answer is exact for the input as it was given.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// One of a fixed set of names, such as `wrong-sign`. More may be added.
    pub kind: &'static str,
    /// In an assignment, the index of the relay in whose own fields the mistake lies.
    pub relay: Option<usize>,
    /// The user's index, or `None` for a field of the whole problem.
    pub user: Option<usize>,
    /// The field's name in the HTTP API.
    pub field: &'static str,
    /// The likely mistake and its cure, in words.
    pub detail: String,
}

/// A list holds at most so many of one kind, so that they cannot crowd out another.
const MOST_OF_A_KIND: usize = 4;

/// The kinds of warning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WarningKind {
    WrongSign,
    WrongUnit,
    NoiseBelowThermal,
    SnrTooHigh,
    NoSignal,
    OutsideModel,
    StarvedByFairness,
    Unused,
    GuessedEncoding,
    EmptyLink,
}

impl WarningKind {
    pub const ALL: [WarningKind; 10] = [
        Self::WrongSign,
        Self::WrongUnit,
        Self::NoiseBelowThermal,
        Self::SnrTooHigh,
        Self::NoSignal,
        Self::OutsideModel,
        Self::StarvedByFairness,
        Self::Unused,
        Self::GuessedEncoding,
        Self::EmptyLink,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::WrongSign => "wrong-sign",
            Self::WrongUnit => "wrong-unit",
            Self::NoiseBelowThermal => "noise-below-thermal",
            Self::SnrTooHigh => "snr-too-high",
            Self::NoSignal => "no-signal",
            Self::OutsideModel => "outside-model",
            Self::StarvedByFairness => "starved-by-fairness",
            Self::Unused => "unused",
            Self::GuessedEncoding => "guessed-encoding",
            Self::EmptyLink => "empty-link",
        }
    }

    pub fn at(self, Location { user, field }: Location, detail: String) -> Warning {
        Warning { kind: self.name(), relay: None, user, field: field.name(), detail }
    }
}

impl Warning {
    /// Adds it to `list`, unless that has it already or enough of its kind.
    #[doc(hidden)]
    #[cold]
    pub fn join(self, list: &mut Vec<Self>) {
        let mut alike = list.iter().filter(|old| old.kind == self.kind);
        let is_same =
            |old: &Self| (old.relay, old.user, old.field) == (self.relay, self.user, self.field);
        if alike.clone().count() < MOST_OF_A_KIND && !alike.any(is_same) {
            list.push(self);
        }
    }

    pub(crate) fn location(&self) -> Location {
        Location {
            user: self.user,
            field: Field::find(self.field).expect("a warning is made from a field"),
        }
    }

    /// The same warning, as one of a field that this relay gave.
    pub(crate) fn in_field_of_relay(self, relay: usize, field: Field) -> Self {
        Self { relay: Some(relay), field: field.name(), ..self }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_whose(f, self.relay, self.user, Field::find(self.field))?;
        write!(f, "`{}`: {}", self.field, self.detail)
    }
}
