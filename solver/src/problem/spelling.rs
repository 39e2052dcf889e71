//! The field and the unit in which the caller gave a quantity, so that a message can use them too.

use crate::fields::Field;
use crate::fields::unit::Unit;
use crate::text::short;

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
        match self.field.row().unit {
            Unit::Milliwatts => format!("{} mW", short(value)),
            Unit::Dbm => format!("{} dBm", short(10.0 * value.log10())),
            Unit::BitsPerSecond => format!("{} bit/s", short(value * self.bandwidth_hz)),
            _ => short(value),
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
