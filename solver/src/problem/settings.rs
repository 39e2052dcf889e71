//! The choices that a problem makes, as types.

use std::fmt;

use super::choice::choice;

/// One of a user's three links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Link {
    /// Source to relay: `sr` in field names.
    SourceRelay,
    /// Source to destination: `sd`.
    SourceDestination,
    /// Relay to destination: `rd`.
    RelayDestination,
}

impl Link {
    pub(crate) const ALL: [Link; 3] =
        [Self::SourceRelay, Self::SourceDestination, Self::RelayDestination];

    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::SourceRelay => "source to relay",
            Self::SourceDestination => "source to destination",
            Self::RelayDestination => "relay to destination",
        }
    }
}

/// How one link's power gain varies about its mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fading {
    Rayleigh,
    /// With this K, which is finite and above 0.
    Rician(f64),
    /// The link does not fade, or its gain has been measured and is part of the SNR.
    Known,
}

impl Fading {
    pub fn with_k(k: f64) -> Self {
        match k {
            ..=0.0 => Self::Rayleigh,
            f64::INFINITY => Self::Known,
            _ => Self::Rician(k),
        }
    }

    pub fn k(self) -> f64 {
        match self {
            Self::Rayleigh => 0.0,
            Self::Rician(k) => k,
            Self::Known => f64::INFINITY,
        }
    }
}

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

choice! {
    /// An [`Objective`] before it has its parameters.
    #[derive(Default)]
    ObjectiveName {
        #[default]
        Rate "rate",
        LeastPower "least_power",
        EnergyEfficiency "energy_efficiency",
    }
}

choice! {
    /// What becomes of floors that cannot all be met.
    #[derive(Default)]
    IfInfeasible {
        #[default]
        Refuse "refuse",
        Scale "scale",
        Drop "drop",
    }
}

choice! {
    /// A [`Duplex`] before it has its listening share.
    #[derive(Default)]
    DuplexName {
        #[default]
        Full "full",
        Half "half",
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Duplex {
    #[default]
    Full,
    /// The relay listens for this share of the time.
    Half(f64),
    /// The share is to be chosen with the powers.
    HalfAtBestShare,
}

impl Duplex {
    /// The shares as they were given. One that is still to be chosen counts as a half.
    pub fn given_shares(self) -> TimeShares {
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

/// A way to split the relay's power.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// The exact optimum. The only scheme that honours every field.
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
