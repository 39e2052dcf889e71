//! A checked problem, as mean SNRs in one array a quantity.

use super::table::Place;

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

/// A departure from the paper's problem that not every scheme honours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extension {
    Weight,
    MinRate,
    Fairness,
    Subchannels,
    MaxPower,
    Rician,
}

/// The Rician K of each of a user's links: 0 is Rayleigh, and infinity is no fading.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fading {
    pub to_relay: f64,
    pub direct: f64,
    pub from_relay: f64,
}

impl Fading {
    pub const RAYLEIGH: Self = Self { to_relay: 0.0, direct: 0.0, from_relay: 0.0 };

    /// Whether both links into the destination are Rayleigh, so that the closed form holds there.
    #[inline]
    pub fn combines_in_closed_form(self) -> bool {
        self.direct == 0.0 && self.from_relay == 0.0
    }
}

/// A valid allocation problem. Make one with [`Problem::builder`]; the default has no users.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub(crate) users: usize,
    /// The paper's `Pr`, in mW.
    pub(crate) budget: f64,
    pub(crate) fairness: Fairness,
    pub(crate) bandwidth_hz: f64,
    /// Each extension in use, and the first place that asks for it.
    pub(crate) extensions: Vec<(Extension, Place)>,

    // Padded to whole blocks, with users that the relay cannot help and that have no subchannel.
    /// Mean SNR from source to relay, `q`, times the measured gain if there is one.
    pub(crate) relay_snr: Vec<f64>,
    /// Mean SNR from source to destination, `s`.
    pub(crate) direct_snr: Vec<f64>,
    /// The relay power that gives a mean SNR of 1 at the destination, `k`.
    pub(crate) unit_power: Vec<f64>,
    pub(crate) subchannels: Vec<f64>,
    pub(crate) weight: Vec<f64>,
    pub(crate) max_power: Vec<f64>,

    // Not padded, and empty where no user needs them.
    pub(crate) min_rate: Vec<f64>,
    /// Self-interference for each mW sent, as a multiple of the relay's noise.
    pub(crate) leak: Vec<f64>,
    pub(crate) fading: Vec<Fading>,

    /// Room for the conversion from a link budget.
    pub(super) scratch: Vec<f64>,
}

impl Problem {
    /// The number of users.
    pub fn users(&self) -> usize {
        self.users
    }

    /// The length of the padded arrays.
    pub(crate) fn padded(&self) -> usize {
        self.direct_snr.len()
    }

    #[inline]
    pub(crate) fn fading_of(&self, user: usize) -> Fading {
        self.fading.get(user).copied().unwrap_or(Fading::RAYLEIGH)
    }

    /// The same problem, with the budget and each user's bounds looser by `slack`, relative.
    pub(crate) fn relaxed(&self, slack: f64) -> Self {
        let mut relaxed = Self { budget: self.budget * (1.0 + slack), ..self.clone() };
        relaxed.max_power.iter_mut().for_each(|power| *power *= 1.0 + slack);
        relaxed.min_rate.iter_mut().for_each(|rate| *rate *= 1.0 - slack);
        relaxed
    }

    pub(crate) fn maximises_sum_rate(&self) -> bool {
        self.fairness == Fairness::default()
    }
}
