//! The field and the unit in which the caller gave a quantity, so that a message can use them too.

/// A number for a message, without hundreds of zeros.
pub fn short(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Unit {
    #[default]
    Milliwatts,
    Dbm,
    BitsPerHertz,
    BitsPerSecond {
        bandwidth_hz: f64,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spelling {
    pub field: &'static str,
    pub unit: Unit,
}

impl Spelling {
    /// A power in mW or a rate in bit/s/Hz, written in this unit.
    pub fn show(self, value: f64) -> String {
        match self.unit {
            Unit::Milliwatts => format!("{} mW", short(value)),
            Unit::Dbm => format!("{} dBm", short(10.0 * value.log10())),
            Unit::BitsPerHertz => short(value),
            Unit::BitsPerSecond { bandwidth_hz } => {
                format!("{} bit/s", short(value * bandwidth_hz))
            }
        }
    }
}

/// The spellings of a quantity that each user may give, or take from the top.
#[derive(Clone, Debug, Default)]
pub struct UserSpellings {
    pub top: Spelling,
    /// It may end before the last user.
    pub own: Vec<Option<Spelling>>,
}

impl UserSpellings {
    /// The spelling in force for a user, and whether the user gave it.
    pub fn of(&self, user: usize) -> (Spelling, bool) {
        self.own.get(user).copied().flatten().map_or((self.top, false), |own| (own, true))
    }
}
