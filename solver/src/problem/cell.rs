//! One relay and its users, as mean SNRs and limits: the mathematics of a problem.

use super::fading::Fading;
use super::mcs::Scheduling;
use super::optional::Optional;
use super::settings::{Duplex, Fairness, Objective};
use crate::choices::IfInfeasible;

/// The highest mean SNR that a link may have, 200 dB. One below its inverse counts as blocked. A
/// hair of slack keeps rounding from moving the ends themselves outside.
pub const SNR_LIMIT: f64 = 1.000_000_001e20;

/// The cells that a search holds at once take about this much memory at most, unless one alone takes more.
pub const MOST_WORKING_BYTES: usize = 200_000_000;

/// The schemes see nothing but this.
#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub users: usize,
    /// The paper's `Pr`, in mW.
    pub budget: f64,
    pub objective: Objective,
    pub fairness: Fairness,
    pub if_infeasible: IfInfeasible,
    pub duplex: Duplex,
    /// The share of the rate that is left after overheads.
    pub efficiency: f64,
    pub bandwidth_hz: f64,
    /// On where there is an MCS table. A rate is then that of a block, and not a mean.
    pub scheduling: Optional<Scheduling>,

    // One entry a user, padded to whole blocks with users that have no link and no subchannel.
    // The SNRs are on one subchannel, after the SNR gap, and are 0 on a blocked link.
    /// Mean SNR from source to relay, `q`, times the measured gain if there is one.
    pub snr_sr: Vec<f64>,
    /// Mean SNR from source to destination, `s`.
    pub snr_sd: Vec<f64>,
    /// Mean SNR from relay to destination for each mW, `1/k`.
    pub snr_rd_per_mw: Vec<f64>,
    /// Its inverse, `k`. On a blocked link it is 1, which keeps the kernels finite.
    pub unit_power: Vec<f64>,
    pub subchannels: Vec<f64>,
    pub weight: Vec<f64>,
    pub max_power: Vec<f64>,
    pub min_rate: Optional<Vec<f64>>,
    /// The least of `max_rate`, the buffer's rate and the top rate of the user's subchannels: `U`.
    pub top_rate: Optional<Vec<f64>>,
    /// Self-interference for each mW sent, as a multiple of the relay's noise.
    pub leak: Optional<Vec<f64>>,

    /// Whether `q` and `s` fall as `1/n` on `n` subchannels, as they do unless they were given as SNRs.
    /// Off where every user has one subchannel, and none are to be chosen.
    pub spreads_power: Optional<[Vec<bool>; 2]>,

    // One entry a user, not padded.
    /// Off where every link is Rayleigh. A single entry stands for all users.
    pub fading: Optional<Vec<[Fading; 3]>>,
    /// Whether no user's link into the destination fades, so that every `R2` is in closed form.
    pub is_unfaded: bool,
    /// Whether some rate takes an integral, which has a rough form too.
    pub has_integral: bool,
    /// For reliable rates, so it is off where there is an MCS table.
    pub outage_target: Optional<Vec<Option<f64>>>,
}

/// One user's entries of the cell's arrays of the same names.
#[derive(Clone, Copy, Debug)]
pub struct UserLinks {
    pub snr_sr: f64,
    pub snr_sd: f64,
    pub snr_rd_per_mw: f64,
    pub leak: f64,
}

impl Cell {
    /// The length of the padded arrays.
    pub fn padded(&self) -> usize {
        self.snr_sd.len()
    }

    /// About the most memory that it takes to hold and to solve. A row of an MCS table gives up to two grants.
    pub fn working_bytes(&self) -> usize {
        const A_USER: usize = 500;
        const A_ROW: usize = 34;
        const A_SUBCHANNEL: usize = 6;
        let of_grants = self.scheduling.get().map_or(0, |grants| {
            A_ROW * grants.table.len()
                + grants.band.get().map_or(0, |band| A_SUBCHANNEL * band.total)
        });
        self.users * (A_USER + of_grants)
    }

    /// In the order of [`Link`](crate::Link).
    #[inline]
    pub fn fading_of(&self, user: usize) -> &[Fading; 3] {
        self.fading
            .get()
            .map_or(&[Fading::Rayleigh; 3], |fading| &fading[user.min(fading.len() - 1)])
    }

    /// Which of a user's links carry nothing. Their laws then make no difference, and must cost no time.
    #[inline]
    pub fn blocked_links_of(&self, user: usize) -> [bool; 3] {
        [self.snr_sr[user] == 0.0, self.snr_sd[user] == 0.0, self.snr_rd_per_mw[user] == 0.0]
    }

    /// A user's fading, with Rayleigh's law on each blocked link.
    #[inline(always)]
    pub fn felt_fading_of(&self, user: usize) -> [&Fading; 3] {
        let [sr, sd, rd] = self.fading_of(user);
        let felt = |fading, snr: &[f64]| if snr[user] == 0.0 { &Fading::Rayleigh } else { fading };
        [felt(sr, &self.snr_sr), felt(sd, &self.snr_sd), felt(rd, &self.snr_rd_per_mw)]
    }

    /// Sets `is_unfaded` and `has_integral`, once the SNRs are known.
    pub fn classify_fading(&mut self) {
        let mut any_unfaded = false;
        let mut any_faded = false;
        let mut has_integral = false;
        let laws = self.fading.get().map_or(0, Vec::len);
        let mut last_blocked = None;
        for user in 0..if laws == 0 { 0 } else { self.users } {
            let blocked = self.blocked_links_of(user);
            // Where all users have the same laws, only a blocked link sets one apart.
            if laws == 1 && last_blocked.replace(blocked) == Some(blocked) {
                continue;
            }
            let [sr, sd, rd] = self.felt_fading_of(user);
            let [_, no_direct_link, no_relay_link] = blocked;
            has_integral |= !sr.has_closed_form();
            if !no_relay_link {
                let is_closed = rd.has_closed_form() && (sd == rd || no_direct_link);
                let is_unfaded = is_closed && *rd == Fading::Known;
                has_integral |= !is_closed;
                any_unfaded |= is_unfaded;
                any_faded |= !is_unfaded;
            }
            if has_integral && any_faded {
                break;
            }
        }
        self.is_unfaded = any_unfaded && !any_faded;
        self.has_integral = has_integral;
    }

    #[inline]
    pub fn outage_target_of(&self, user: usize) -> Option<f64> {
        self.outage_target.get().and_then(|targets| targets[user])
    }

    #[inline]
    pub fn top_rate_of(&self, user: usize) -> f64 {
        self.top_rate.get().map_or(f64::INFINITY, |top| top[user])
    }

    #[inline]
    pub fn spreads_power_of(&self, user: usize) -> [bool; 2] {
        self.spreads_power.get().map_or([false; 2], |links| links.each_ref().map(|link| link[user]))
    }

    /// A user's links if it had `count` subchannels, where it has at least one.
    #[inline]
    pub fn links_on(&self, user: usize, count: f64) -> UserLinks {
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
    pub fn min_rate_of(&self, user: usize) -> f64 {
        self.min_rate.get().map_or(0.0, |floors| floors[user])
    }

    /// The lesser of a user's SNR at the relay, and the relay's at the destination with its whole budget.
    pub fn weaker_hop(&self, user: usize) -> f64 {
        self.snr_sr[user].min(self.budget * self.snr_rd_per_mw[user])
    }

    /// How many users have a floor.
    pub fn floors(&self) -> usize {
        self.min_rate.get().map_or(0, |floors| floors.iter().filter(|&&floor| floor > 0.0).count())
    }

    /// A user that has no weight or no subchannel gets no power for its own sake.
    #[inline]
    pub fn is_active(&self, user: usize) -> bool {
        (self.weight[user] > 0.0) & (self.subchannels[user] > 0.0)
    }

    /// Only this objective has a price.
    pub fn maximises_sum_rate(&self) -> bool {
        self.objective == Objective::Rate && self.fairness == Fairness::default()
    }
}
