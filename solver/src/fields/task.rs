//! What a request can ask for.

/// What a caller asks for. Some fields belong to only one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Task {
    /// Split the power by one scheme.
    Allocate,
    /// Run every scheme.
    Compare,
    /// Rate the caller's own powers.
    Evaluate,
    /// Check an allocation against drawn fading.
    Simulate,
    /// Find where the relay should stand.
    Place,
    /// Choose which of several relays each user goes through.
    Assign,
    /// Find the fewest relays that meet the floors, and where they stand.
    Cover,
}

#[doc(hidden)]
impl Task {
    pub const ALL: &[Task] = &[
        Self::Allocate,
        Self::Compare,
        Self::Evaluate,
        Self::Simulate,
        Self::Place,
        Self::Assign,
        Self::Cover,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Allocate => "allocate",
            Self::Compare => "compare",
            Self::Evaluate => "evaluate",
            Self::Simulate => "simulate",
            Self::Place => "place",
            Self::Assign => "assign",
            Self::Cover => "cover",
        }
    }
}
