//! What a search is for: how it values a grant, and when it has done enough.

/// A search stops at the first gap. Once it has run out of patience, it stops at the second.
const RATE_GAPS: [f64; 2] = [0.0075, 0.02];
/// Each floor is worth 1. What decides among equally many adds up to at most this, and so never outweighs a floor.
pub const TIE_BREAK: f64 = 0.49;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// The weighted rate, above the floors that are kept.
    Rate,
    /// The rate, whatever the weights and floors.
    Reach,
    /// Meeting the floors that are kept, with no value.
    Floors,
    /// Meeting as many floors as can be met, and then those of the most weight. This is the weight of all.
    HeaviestFloors(f64),
    /// Meeting as many as can be met, with the least power.
    CheapestFloors,
}

impl Purpose {
    /// A choice of this value is good enough where no bound is above the result.
    pub fn enough(self, value: f64, is_patient: bool) -> f64 {
        match self {
            Self::HeaviestFloors(_) | Self::CheapestFloors if is_patient => {
                value + 0.01 * TIE_BREAK
            }
            Self::HeaviestFloors(_) | Self::CheapestFloors => self.below_one_more_floor(value),
            _ => value / (1.0 - RATE_GAPS[usize::from(!is_patient)]),
        }
    }

    /// A choice that meets one more floor than one of this value is worth more than the result.
    pub fn below_one_more_floor(self, value: f64) -> f64 {
        let most_lost = if self == Self::CheapestFloors { TIE_BREAK } else { 0.0 };
        value.round() + 0.999 - most_lost
    }

    /// How far above its least a bound of about this size may be left.
    pub fn tolerance(self, bound: f64) -> f64 {
        match self {
            Self::HeaviestFloors(_) | Self::CheapestFloors => 0.005 * TIE_BREAK,
            _ => 1e-3 * bound.abs(),
        }
    }
}
