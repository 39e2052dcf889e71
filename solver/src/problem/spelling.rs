//! The field and the unit in which the caller gave a quantity, so that a message can use them too.

use crate::fields::Field;
use crate::fields::unit::Unit;
use crate::text::{four_digits, short};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spelling {
    pub field: Field,
    /// For a rate in bit/s.
    pub bandwidth_hz: f64,
}

impl Default for Spelling {
    fn default() -> Self {
        Self { field: Field::MIN_RATE, bandwidth_hz: 1.0 }
    }
}

impl Spelling {
    pub fn is_in_dbm(self) -> bool {
        self.field.row().unit == Unit::Dbm
    }

    /// A power in mW or a rate in bit/s/Hz, written in the field's unit.
    pub fn show(self, value: f64) -> String {
        self.show_by(value, short)
    }

    /// The same, rounded down for people.
    pub fn show_at_most(self, value: f64) -> String {
        self.show_by(value, |number| four_digits(number, f64::floor))
    }

    fn show_by(self, value: f64, digits: fn(f64) -> String) -> String {
        match self.field.row().unit {
            Unit::Milliwatts => format!("{} mW", digits(value)),
            Unit::Dbm => format!("{} dBm", digits(10.0 * value.log10())),
            Unit::BitsPerSecond => format!("{} bit/s", digits(value * self.bandwidth_hz)),
            _ => digits(value),
        }
    }
}

/// The spellings of a quantity that each user may give, or take from the top.
#[derive(Clone, Debug, Default)]
pub struct UserSpellings {
    pub top: Spelling,
    /// It may end before the last user.
    pub by_user: Vec<Option<Spelling>>,
}

/// The spelling that is in force for one user.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spelled {
    pub spelling: Spelling,
    /// `None` where the user takes it from the top.
    pub user: Option<usize>,
}

impl UserSpellings {
    pub fn of(&self, user: usize) -> Spelled {
        match self.by_user.get(user).copied().flatten() {
            Some(spelling) => Spelled { spelling, user: Some(user) },
            None => Spelled { spelling: self.top, user: None },
        }
    }
}
