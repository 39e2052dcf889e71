//! A checked problem, its answer, and the reasons why it may have none.

pub mod allocation;
pub mod error;
pub mod given;
pub mod mcs;
pub mod optional;
pub mod output;
pub mod output_table;
pub mod score;
pub mod settings;
pub mod spelling;
mod subset;
pub mod warning;

use self::given::Given;
use self::mcs::Scheduling;
use self::optional::Optional;
use self::settings::{Duplex, Fading, Fairness, Objective};
use self::warning::Warning;
use crate::choices::IfInfeasible;

/// The highest mean SNR that a link may have, 200 dB. One below its inverse counts as blocked. A
/// hair of slack keeps rounding from moving the ends themselves outside.
pub const SNR_LIMIT: f64 = 1.000_000_001e20;

/// A valid allocation problem. Make one with [`Problem::builder`]; the default has no users.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub(crate) users: usize,
    /// The paper's `Pr`, in mW.
    pub(crate) budget: f64,
    pub(crate) objective: Objective,
    pub(crate) fairness: Fairness,
    pub(crate) if_infeasible: IfInfeasible,
    pub(crate) duplex: Duplex,
    /// The share of the rate that is left after overheads.
    pub(crate) efficiency: f64,
    pub(crate) bandwidth_hz: f64,
    pub(crate) given: Given,
    /// On where there is an MCS table. A rate is then that of a block, and not a mean.
    #[doc(hidden)]
    pub scheduling: Optional<Scheduling>,

    // One entry a user, padded to whole blocks with users that have no link and no subchannel.
    // The SNRs are on one subchannel, after the SNR gap, and are 0 on a blocked link.
    /// Mean SNR from source to relay, `q`, times the measured gain if there is one.
    pub(crate) snr_sr: Vec<f64>,
    /// Mean SNR from source to destination, `s`.
    pub(crate) snr_sd: Vec<f64>,
    /// Mean SNR from relay to destination for each mW, `1/k`.
    pub(crate) snr_rd_per_mw: Vec<f64>,
    /// Its inverse, `k`. On a blocked link it is 1, which keeps the kernels finite.
    pub(crate) unit_power: Vec<f64>,
    pub(crate) subchannels: Vec<f64>,
    pub(crate) weight: Vec<f64>,
    pub(crate) max_power: Vec<f64>,
    pub(crate) min_rate: Optional<Vec<f64>>,
    /// The lesser of `max_rate` and the top rate of the user's subchannels, `U`.
    pub(crate) top_rate: Optional<Vec<f64>>,
    /// Self-interference for each mW sent, as a multiple of the relay's noise.
    pub(crate) leak: Optional<Vec<f64>>,

    /// Whether `q` and `s` fall as `1/n` on `n` subchannels, as they do unless they were given as SNRs.
    /// Off where every user has one subchannel, and none are to be chosen.
    pub(crate) spreads_power: Optional<[Vec<bool>; 2]>,

    // One entry a user, not padded.
    /// Off where every link is Rayleigh. A single entry stands for all users.
    pub(crate) fading: Optional<Vec<[Fading; 3]>>,
    /// Whether no user's link into the destination fades, so that every `R2` is in closed form.
    pub(crate) is_unfaded: bool,
    /// For reliable rates, so it is off where there is an MCS table.
    pub(crate) outage_target: Optional<Vec<Option<f64>>>,
}

/// One user's entries of the problem's arrays of the same names.
#[derive(Clone, Copy, Debug)]
pub struct UserLinks {
    pub snr_sr: f64,
    pub snr_sd: f64,
    pub snr_rd_per_mw: f64,
    pub leak: f64,
}

impl Problem {
    /// The number of users.
    pub fn users(&self) -> usize {
        self.users
    }

    /// The inputs that are valid but cannot be what was meant, at most 20.
    pub fn warnings(&self) -> &[Warning] {
        &self.given.warnings
    }

    /// The length of the padded arrays.
    pub(crate) fn padded(&self) -> usize {
        self.snr_sd.len()
    }

    /// In the order of [`Link`](settings::Link).
    #[inline]
    pub(crate) fn fading_of(&self, user: usize) -> [Fading; 3] {
        self.fading.get().map_or([Fading::Rayleigh; 3], |fading| fading[user.min(fading.len() - 1)])
    }

    /// Whether some rate takes an integral, which has a rough form too.
    pub(crate) fn has_integral(&self) -> bool {
        let has_one = |&[sr, sd, rd]: &[Fading; 3]| {
            matches!(sr, Fading::Rician(_)) || sd != rd || matches!(rd, Fading::Rician(_))
        };
        self.fading.get().is_some_and(|fading| fading.iter().any(has_one))
    }

    #[inline]
    pub(crate) fn outage_target_of(&self, user: usize) -> Option<f64> {
        self.outage_target.get().and_then(|targets| targets[user])
    }

    #[inline]
    pub(crate) fn top_rate_of(&self, user: usize) -> f64 {
        self.top_rate.get().map_or(f64::INFINITY, |top| top[user])
    }

    #[inline]
    pub(crate) fn spreads_power_of(&self, user: usize) -> [bool; 2] {
        self.spreads_power.get().map_or([false; 2], |links| links.each_ref().map(|own| own[user]))
    }

    /// A user's links if it had `count` subchannels, where it has at least one.
    #[inline]
    pub(crate) fn links_on(&self, user: usize, count: f64) -> UserLinks {
        let ratio = self.subchannels[user] / count.max(1.0);
        let spreads = self.spreads_power_of(user);
        UserLinks {
            snr_sr: self.snr_sr[user] * if spreads[0] { ratio } else { 1.0 },
            snr_sd: self.snr_sd[user] * if spreads[1] { ratio } else { 1.0 },
            snr_rd_per_mw: self.snr_rd_per_mw[user] * ratio,
            leak: self.leak.get().map_or(0.0, |leak| leak[user] * ratio),
        }
    }

    /// A user's floor, which is 0 where it has none.
    #[inline]
    pub(crate) fn min_rate_of(&self, user: usize) -> f64 {
        self.min_rate.get().map_or(0.0, |floors| floors[user])
    }

    /// A user that has no weight or no subchannel gets no power for its own sake.
    #[inline]
    pub(crate) fn is_active(&self, user: usize) -> bool {
        (self.weight[user] > 0.0) & (self.subchannels[user] > 0.0)
    }

    /// Only this objective has a price.
    pub(crate) fn maximises_sum_rate(&self) -> bool {
        self.objective == Objective::Rate && self.fairness == Fairness::default()
    }
}
