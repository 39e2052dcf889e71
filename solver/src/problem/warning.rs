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

/// The kinds of warning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WarningKind {
    WrongSign,
    WrongUnit,
    NoReferenceLoss,
    NoiseBelowThermal,
    SnrTooHigh,
    NoSignal,
    OutsideModel,
    StarvedByFairness,
    SharedId,
    Unused,
    GuessedEncoding,
    InheritedSnr,
    NoNoise,
    EmptyLink,
    NoOverheads,
    ShortColumn,
    RepeatedSite,
    MismatchedLabels,
    ColumnVector,
    RelaysAsCells,
}

impl WarningKind {
    /// Those that a request over HTTP or on the command line can get. The others are for Python's arrays.
    pub const ALL: [WarningKind; 17] = [
        Self::WrongSign,
        Self::WrongUnit,
        Self::NoReferenceLoss,
        Self::NoiseBelowThermal,
        Self::SnrTooHigh,
        Self::NoSignal,
        Self::OutsideModel,
        Self::StarvedByFairness,
        Self::SharedId,
        Self::Unused,
        Self::GuessedEncoding,
        Self::InheritedSnr,
        Self::NoNoise,
        Self::EmptyLink,
        Self::NoOverheads,
        Self::ShortColumn,
        Self::RepeatedSite,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::WrongSign => "wrong-sign",
            Self::WrongUnit => "wrong-unit",
            Self::NoReferenceLoss => "no-reference-loss",
            Self::NoiseBelowThermal => "noise-below-thermal",
            Self::SnrTooHigh => "snr-too-high",
            Self::NoSignal => "no-signal",
            Self::OutsideModel => "outside-model",
            Self::StarvedByFairness => "starved-by-fairness",
            Self::SharedId => "shared-id",
            Self::Unused => "unused",
            Self::GuessedEncoding => "guessed-encoding",
            Self::InheritedSnr => "inherited-snr",
            Self::NoNoise => "no-noise",
            Self::EmptyLink => "empty-link",
            Self::NoOverheads => "no-overheads",
            Self::ShortColumn => "short-column",
            Self::RepeatedSite => "repeated-site",
            Self::MismatchedLabels => "mismatched-labels",
            Self::ColumnVector => "column-vector",
            Self::RelaysAsCells => "relays-as-cells",
        }
    }

    pub fn at(self, Location { user, field }: Location, detail: String) -> Warning {
        Warning { kind: self.name(), relay: None, user, field: field.name(), detail }
    }
}

impl Warning {
    /// For a `budget` that is not the one for which `snr_rd_db` was written.
    pub(crate) fn inherited_snr(budget: Field, cure: &str) -> Self {
        let cause = "does not strengthen the relay's link, since `snr_rd_db` is the SNR at the whole budget: a higher budget only makes each mW, and so a `max_power`, worth less";
        WarningKind::InheritedSnr.at(Location::top(budget), format!("{cause}; {cure}"))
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
