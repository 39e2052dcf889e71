//! Warns of SNRs that are too high to be real, or too low to carry anything.

use super::{Finder, USELESS_SNR};
use crate::choices::Link;
use crate::link_budget::review::checks::uses_dbm;
use crate::math::scan::all_within;
use crate::problem::cell::Cell;
use crate::problem::settings::{Fairness, Objective};
use crate::problem::warning::WarningKind;

/// An SNR that no link has: 140 dB.
const UNREAL_SNR: f64 = 1e14;
/// By link, an SNR that all users together cannot have. With 70 dB direct, nobody needs a relay.
const UNREAL_FOR_ALL: [f64; 3] = [1e11, 1e7, 1e11];

impl<'a> Finder<'a> {
    /// A link's SNRs for each mW that is sent on it, and those mW. The relay has its whole budget.
    fn column_of(&self, link: Link) -> (&'a [f64], f64) {
        let Cell { snr_sr, snr_sd, snr_rd_per_mw, budget, users, .. } = &self.problem.cell;
        let power = if link == Link::RelayDestination { *budget } else { 1.0 };
        (&[snr_sr, snr_sd, snr_rd_per_mw][link as usize][..*users], power)
    }

    pub fn snrs_of(&self, link: Link) -> impl Iterator<Item = f64> + Clone + use<'a> {
        let (snrs, power) = self.column_of(link);
        snrs.iter().map(move |snr| snr * power)
    }

    /// The SNR that a user would have with the whole budget.
    fn best_snr(&self, user: usize) -> f64 {
        let Cell { snr_sr, snr_sd, snr_rd_per_mw, budget, .. } = &self.problem.cell;
        snr_sd[user].max(snr_sr[user].min(snr_sd[user] + budget * snr_rd_per_mw[user]))
    }

    pub fn snrs(&mut self) {
        let links = self.links;
        let problem = self.problem;
        let physical = self.physical;
        for link in Link::ALL.into_iter().filter(|_| physical) {
            let mut snrs = self.snrs_of(link);
            let (per_mw, power) = self.column_of(link);
            let all = snrs.clone().all(|snr| snr > UNREAL_FOR_ALL[link as usize]);
            if all || !all_within(links.backend, per_mw, 0.0, UNREAL_SNR / power) {
                let user = snrs.position(|snr| snr > UNREAL_SNR).unwrap_or(0);
                let decibels = links.uncut_decibels(user, link, problem);
                let name = link.in_words();
                let detail = format!(
                    "makes the mean SNR from {name} {decibels:.0} dB, more than any radio has; check that it is not a gain or an SNR, and the units of the lengths, powers and noise"
                );
                self.warn(WarningKind::SnrTooHigh, links.way(user, link).1, detail);
            }
        }
        let real_units = self.physical || uses_dbm(self.inputs);
        let mut sending =
            (0..problem.cell.users).filter(|&user| problem.scratch.lossless_snr[0][user] > 0.0);
        if real_units
            && problem.cell.budget > 0.0
            && let Some(user) = sending.clone().next()
            && sending.all(|user| self.best_snr(user) < USELESS_SNR)
        {
            let weak = if problem.cell.snr_sr[user] < USELESS_SNR {
                Link::SourceRelay
            } else {
                Link::RelayDestination
            };
            let location = links.way(user, weak).1;
            if self.inputs.get(location).is_none_or(f64::is_finite) {
                let detail = "leaves no user an SNR above −40 dB; check that a loss is in dB, that an SNR is not a received power, and the units of the lengths, powers and noise";
                self.warn(WarningKind::NoSignal, location, detail.to_owned());
            }
        }
    }

    pub fn starved_users(&mut self) {
        let problem = self.problem;
        let levels_rates = !matches!(problem.cell.fairness, Fairness::Alpha(..1.0));
        if levels_rates && problem.cell.objective == Objective::Rate && problem.cell.budget > 0.0 {
            let drains = |&user: &usize| {
                let relayed = problem.cell.budget * problem.cell.snr_rd_per_mw[user];
                let can_use_all =
                    problem.cell.snr_sr[user] > problem.cell.snr_sd[user] + 0.1 * relayed;
                (relayed < USELESS_SNR)
                    && relayed > 0.0
                    && can_use_all
                    && self.best_snr(user) < USELESS_SNR
                    && problem.cell.is_active(user)
            };
            if let Some(user) = (0..problem.cell.users).find(drains)
                && (0..problem.cell.users).any(|other| self.best_snr(other) > 1.0)
            {
                let detail = format!(
                    "leaves user {user} below −40 dB at any power, yet `fairness` spends the budget on it; if it has no link give \"blocked\", or else a `weight` of 0"
                );
                self.warn(
                    WarningKind::StarvedByFairness,
                    self.links.way(user, Link::RelayDestination).1,
                    detail,
                );
            }
        }
    }
}
