//! The schemes, by name.

use std::fmt;

/// A way to split the relay's power.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// The optimum, with a proven gap. The only scheme that honours every field.
    #[default]
    Pas0,
    /// The paper's first approximation: a rational fit, a quartic and a bisection.
    Pas1,
    /// The paper's second approximation: equal shares among the better users, up to their caps.
    Pas2,
    /// The paper's baseline, after Yu and Cioffi: equal shares among the better users.
    Subop,
    /// Water-filling on the mean gains.
    Waterfill,
    /// The same power for everyone.
    Equal,
}

impl Scheme {
    /// Every scheme, the optimum first.
    pub const ALL: &[Scheme] =
        &[Self::Pas0, Self::Pas1, Self::Pas2, Self::Subop, Self::Waterfill, Self::Equal];

    /// The name in the HTTP API and the metrics, such as `pas0`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Pas0 => "pas0",
            Self::Pas1 => "pas1",
            Self::Pas2 => "pas2",
            Self::Subop => "subop",
            Self::Waterfill => "waterfill",
            Self::Equal => "equal",
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
