//! The choices that a problem makes, as types.

/// What an allocation should maximise.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fairness {
    /// `Σ weight · rate^(1−α)/(1−α)` for `α` from 0 to 20. At 0 that is the weighted sum rate, and
    /// at 1 it is `Σ weight · ln rate`, proportional fairness.
    Alpha(f64),
    /// The lowest `rate/weight`, then the next lowest, and so on.
    MaxMin,
}

impl Default for Fairness {
    fn default() -> Self {
        Self::Alpha(0.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Objective {
    /// The rates, as the fairness weighs them.
    #[default]
    Rate,
    LeastPower,
    /// The weighted sum rate over the power that the relay draws, of which this is fixed, in mW.
    EnergyEfficiency {
        circuit_power: f64,
    },
}

/// Whether the relay listens while it sends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Duplex {
    /// It does both all the time.
    #[default]
    Full,
    /// It listens for this share of the time, such as 0.5, and sends for the rest.
    Half(f64),
    /// The share is to be chosen with the powers.
    HalfAtBestShare,
}

impl Duplex {
    /// The shares as they were given. One that is still to be chosen counts as a half.
    pub(crate) fn given_shares(self) -> TimeShares {
        match self {
            Self::Full => TimeShares::FULL_DUPLEX,
            Self::Half(listen) => TimeShares::half_duplex(listen),
            Self::HalfAtBestShare => TimeShares::half_duplex(0.5),
        }
    }
}

/// The shares of the time in which the relay listens and sends: `a` and `b` in the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeShares {
    pub listen: f64,
    pub send: f64,
}

impl TimeShares {
    pub const FULL_DUPLEX: Self = Self { listen: 1.0, send: 1.0 };

    pub fn half_duplex(listen: f64) -> Self {
        Self { listen, send: 1.0 - listen }
    }

    /// What the relay draws on average. It spends its transmit power only while it sends.
    pub fn power_drawn(self, circuit_power: f64, transmit_power: f64) -> f64 {
        circuit_power + self.send * transmit_power
    }
}
