//! Finds input that is valid but cannot be what was meant.
//!
//! Most rules apply only to a physical link budget: one with a receiver's real noise, or a named
//! path-loss model. In the paper's units a loss may well be negative and a distance tiny.

use super::checks::uses_dbm;
use crate::link_budget::convert::links::{Links, Remarks, THERMAL_NOISE, Way};
use crate::link_budget::convert::path_loss::PathLoss;
use crate::link_budget::fields::table::{
    self as field, Field, LINKS, PATH_LOSSES, REFERENCE_LOSSES,
};
use crate::link_budget::inputs::{Inputs, Location};
use crate::math::scan::all_within;
use crate::problem::Problem;
use crate::problem::error::MAX_FAULTS;
use crate::problem::settings::{Fairness, Link, Objective};
use crate::problem::spelling::short;
use crate::problem::warning::{Warning, WarningKind};

/// No receiver's noise is above this, in dBm. The paper's is 0.
const MOST_REAL_NOISE: f64 = -40.0;
/// A noise this far below thermal, in dB, is more than a cold antenna explains.
const COLD_MARGIN: f64 = 3.0;
/// The narrowest subchannel to expect where none is given, in Hz.
const NARROWEST_HZ: f64 = 100.0;
/// A reference loss from here up, in dB, is one at a kilometre, and below it one at a metre.
const KILOMETRE_LOSS: f64 = 85.0;
/// Positions in degrees keep their accuracy up to here from the destination, in metres. The slack is for rounding.
const FARTHEST: f64 = 50e3 * (1.0 + 1e-4);
/// An SNR that no link has: 140 dB.
const UNREAL_SNR: f64 = 1e14;
/// By link, an SNR that all users together cannot have. With 70 dB direct, nobody needs a relay.
const UNREAL_FOR_ALL: [f64; 3] = [1e11, 1e7, 1e11];
/// An SNR at which no modem works: −40 dB.
const USELESS_SNR: f64 = 1e-4;
/// More bit/s/Hz than 200 dB carries, by far.
const UNREAL_EFFICIENCY: f64 = 200.0;

struct Finder<'a> {
    links: &'a Links<'a>,
    inputs: &'a Inputs,
    problem: &'a Problem,
    physical: bool,
    found: &'a mut Vec<Warning>,
}

pub fn find(links: &Links<'_>, remarks: [Remarks; 3], problem: &Problem, found: &mut Vec<Warning>) {
    let inputs = links.inputs;
    let is_real = |noises: field::Spellings| {
        inputs.has(noises[2])
            || inputs.has(noises[1])
                && inputs.find(noises[1], |dbm| dbm < MOST_REAL_NOISE).is_some()
            || inputs.has(noises[0]) && inputs.find(noises[0], |mw| mw < 1e-4).is_some()
    };
    let physical = is_real(field::RELAY_NOISE)
        || is_real(field::DEST_NOISE)
        || inputs.has_any(PATH_LOSSES.as_flattened());
    let mut finder = Finder { links, inputs, problem, physical, found };
    finder.signs_and_units();
    finder.noises();
    if problem.users > 0 {
        Link::ALL.into_iter().for_each(|link| finder.lengths(link, remarks[link as usize]));
        if links.coordinates.are_degrees {
            finder.far_places();
        }
        // These follow from many slips, so they are given only where the slip itself is not known.
        if finder.found.iter().all(|warning| warning.kind == WarningKind::OutsideModel.name()) {
            finder.snrs();
        }
        finder.users();
    }
}

impl<'a> Finder<'a> {
    #[cold]
    fn warn(&mut self, kind: WarningKind, location: Location, detail: String) {
        let warning = kind.at(location.origin(), detail);
        let repeats = |old: &Warning| {
            (old.kind, old.user, old.field) == (warning.kind, warning.user, warning.field)
        };
        if self.found.len() < MAX_FAULTS && !self.found.iter().any(repeats) {
            self.found.push(warning);
        }
    }

    /// Warns of the first value of `field` that passes `test`. `cure` follows the value.
    #[inline(always)]
    fn suspect(&mut self, kind: WarningKind, field: Field, test: impl Fn(f64) -> bool, cure: &str) {
        if self.inputs.has(field)
            && let Some((location, value)) = self.inputs.find(field, test)
        {
            self.warn(kind, location, format!("is {}, {cure}", short(value)));
        }
    }

    fn signs_and_units(&mut self) {
        use WarningKind::{Unused, WrongSign, WrongUnit};
        let (inputs, physical) = (self.inputs, self.physical);
        if physical {
            let losses = LINKS.map(|spellings| spellings[Way::Loss as usize]);
            for &field in losses.iter().chain(REFERENCE_LOSSES.as_flattened()) {
                self.suspect(WrongSign, field, |db| db < 0.0, "so the link would amplify; a loss is positive, so negate a gain in dB, and give \"blocked\" for no link");
                let least = if losses.contains(&field) { 0.0 } else { f64::MIN_POSITIVE };
                self.suspect(
                    WrongUnit,
                    field,
                    |db| (least <= db) & (db < 1.0),
                    "which looks like a linear gain; give −10·log10 of it",
                );
            }
        }
        let least_leak = if physical { 0.0 } else { 60.0 };
        self.suspect(WrongSign, field::SELF_INTERFERENCE, |db| db >= least_leak, "so the relay would hear all that it sends, or more; negate a cancellation in dB, as in −110");
        for field in LINKS.map(|spellings| spellings[Way::Snr as usize]) {
            self.suspect(
                WrongUnit,
                field,
                |db| db >= 100.0,
                "which is more than a receiver measures; if it is linear, give 10·log10 of it",
            );
        }
        self.suspect(
            WrongUnit,
            field::FREQUENCY,
            |hz| hz < 1e6,
            "which looks like GHz or MHz; give it in Hz, as in 3.5e9",
        );
        if physical || self.problem.given.rates_in_bps {
            self.suspect(
                WrongUnit,
                field::BANDWIDTH,
                |hz| hz <= NARROWEST_HZ,
                "which looks like MHz or kHz; give it in Hz, as in 180e3",
            );
        }
        for (per_hertz, bps) in
            [(field::MIN_RATE, field::MIN_RATE_BPS), (field::MAX_RATE, field::MAX_RATE_BPS)]
        {
            if inputs.has(per_hertz) {
                let most = UNREAL_EFFICIENCY
                    * self.problem.subchannels.iter().fold(1.0, |most, &n| f64::max(most, n));
                self.suspect(
                    WrongUnit,
                    per_hertz,
                    |rate| (most < rate) & (rate < 1e12),
                    "but the field is in bit/s/Hz; for bit/s, add `_bps` to its name",
                );
            }
            if self.problem.bandwidth_hz >= 1e4 {
                self.suspect(
                    WrongUnit,
                    bps,
                    |rate| (0.0 < rate) & (rate < 100.0),
                    "which looks like Mbit/s or bit/s/Hz; give it in bit/s",
                );
            }
        }
        self.suspect(
            WrongUnit,
            field::MAX_SPECTRAL_EFFICIENCY,
            |rate| [16.0, 32.0, 64.0, 256.0, 1024.0].contains(&rate),
            "which looks like a modulation's order; give bit/s/Hz, which for 64-QAM is at most 5.5547",
        );
        if !inputs.has_any(PATH_LOSSES.as_flattened()) {
            self.suspect(
                Unused,
                field::FREQUENCY,
                |_| true,
                "but nothing uses it; name a `path_loss`, such as `free_space`",
            );
        }
        if !matches!(self.problem.objective, Objective::EnergyEfficiency { .. }) {
            for &field in field::CIRCUIT {
                self.suspect(
                    Unused,
                    field,
                    |_| true,
                    "but only the `objective` `energy_efficiency` uses it",
                );
            }
        }
    }

    fn noises(&mut self) {
        let inputs = self.inputs;
        if !uses_dbm(inputs) {
            return;
        }
        let bandwidth = inputs.top(field::BANDWIDTH);
        let thermal =
            THERMAL_NOISE + 10.0 * bandwidth.unwrap_or(NARROWEST_HZ).log10() - COLD_MARGIN;
        for noises in [field::RELAY_NOISE, field::DEST_NOISE] {
            self.suspect(WarningKind::NoiseBelowThermal, noises[1], |dbm| dbm < thermal, "which is below thermal noise; for a density in dBm/Hz add 10·log10 of `bandwidth_hz`, or give a noise figure");
            self.suspect(WarningKind::WrongSign, noises[1], |dbm| dbm > -MOST_REAL_NOISE, "which is more than most transmitters send; a receiver's noise in dBm is negative, as in −94");
            if inputs.has(noises[0]) {
                let least = if bandwidth.is_some() { 10f64.powf(thermal / 10.0) } else { 1e-12 };
                self.suspect(
                    WarningKind::WrongUnit,
                    noises[0],
                    |mw| mw < least,
                    "which looks like watts or a density; give mW on one subchannel",
                );
            }
        }
        let noise_in_dbm =
            inputs.has_any(&field::RELAY_NOISE[1..]) || inputs.has_any(&field::DEST_NOISE[1..]);
        if self.physical && noise_in_dbm {
            let in_watts = |mw: f64| (0.0 < mw) & (mw < 1.0);
            let cure = "which looks like watts beside a noise in dBm; give mW, or add `_dbm` to its name and give dBm";
            self.suspect(WarningKind::WrongUnit, field::PS, in_watts, cure);
            if !inputs.has(field::SNR_RD) {
                self.suspect(WarningKind::WrongUnit, field::PR, in_watts, cure);
            }
        }
    }

    fn lengths(&mut self, link: Link, remarks: Remarks) {
        let (links, inputs) = (self.links, self.inputs);
        let positioned = inputs.has(links.coordinates.ends(link)[1][1]);
        if !self.physical
            || !(positioned || inputs.has(LINKS[link as usize][Way::Distance as usize]))
        {
            return;
        }
        let lengths =
            (0..self.problem.users).filter_map(|user| Some((user, links.geometry(user, link)?)));
        let mut lengths = lengths.filter(|(_, geometry)| geometry.ground < 1e100);
        let Some((user, first)) = lengths.clone().next() else { return };
        let (location, name) = (|| links.way(user, link).1, link.in_words());
        let reference = inputs.first_at_top(&REFERENCE_LOSSES[link as usize]).map(|(_, loss)| loss);
        let named = inputs.has_any(&PATH_LOSSES[link as usize]);

        // Linear powers and short lengths are the paper's units, however small the noise is.
        let in_real_units = || uses_dbm(inputs) || lengths.clone().any(|(_, at)| at.length >= 10.0);
        if !named && reference.is_none() && in_real_units() {
            let detail = "is not given, so a link loses nothing in its first unit of length; give the loss at that length, such as 40 at 1 m and 2.4 GHz, or name a `path_loss`";
            self.warn(
                WarningKind::NoReferenceLoss,
                Location::top(field::REFERENCE_LOSS),
                detail.to_owned(),
            );
        } else if !named && reference.is_some_and(|loss| loss >= KILOMETRE_LOSS) {
            let unheard = self.snrs_of(link).all(|snr| snr < 10.0 * USELESS_SNR);
            if unheard && lengths.all(|(_, geometry)| geometry.length >= 10.0) {
                let detail = format!(
                    "makes the link from {name} {:.0} long, which looks like metres, but `reference_loss_db` looks like the loss at a kilometre; give kilometres",
                    first.length
                );
                self.warn(WarningKind::WrongUnit, location(), detail);
            }
        } else if (named || reference.is_some_and(|loss| loss > 10.0))
            && link != Link::SourceRelay
            && !links.coordinates.are_degrees
            && first.ground < 1.0
            && lengths.clone().all(|(_, geometry)| geometry.ground < 1.0)
        {
            let detail = format!(
                "makes the link from {name} {:.3} long, which looks like kilometres or degrees, but the path loss is for metres; give metres, or degrees as `lat` and `lon`",
                first.ground
            );
            self.warn(WarningKind::WrongUnit, location(), detail);
        } else if let PathLoss::Standard(model) = links.path_losses[link as usize] {
            let [lowest, highest] = model.frequencies();
            let cure = if highest < 1e11 {
                "outside the 0.5 to 30 GHz that the model was made for"
            } else {
                "outside the 0.5 to 100 GHz that the model was made for"
            };
            self.suspect(
                WarningKind::OutsideModel,
                field::FREQUENCY,
                |hz| (1e6..lowest).contains(&hz) || hz > highest,
                cure,
            );
            if remarks.outside_model
                && let Some((user, geometry)) =
                    lengths.find(|&(_, geometry)| model.is_outside(geometry))
            {
                let ([least, most], distance) = (model.distances(), model.distance(geometry));
                let detail = format!(
                    "makes the link from {name} {distance:.1} m long, outside the {least} to {most} m that the model was made for; its formula is carried on"
                );
                self.warn(WarningKind::OutsideModel, links.way(user, link).1, detail);
            }
        }
    }

    fn far_places(&mut self) {
        let (links, inputs, ends) = (self.links, self.inputs, self.links.coordinates);
        let centres = [("destination", ends.destination), ("relay", ends.relay)];
        let Some((name, centre)) = centres.into_iter().find(|(_, end)| inputs.has(end[1])) else {
            return;
        };
        let [x, y, _] = links.point(None, centre);
        let users = (0..self.problem.users).map(|user| (Some(user), ends.source));
        let far = [(None, ends.relay)].into_iter().chain(users).find_map(|(user, end)| {
            let (location, _) = inputs
                .in_force(user.unwrap_or(0), &end[1..2])
                .filter(|_| inputs.position(user, end).is_some())?;
            let [east, north, _] = links.point(user, end);
            Some((location, (east - x).hypot(north - y)))
                .filter(|&(_, distance)| distance > FARTHEST)
        });
        if let Some((location, distance)) = far {
            let detail = format!(
                "is {:.1} km from the {name}, and past 50 km distances lose accuracy; check the signs, and that `lat` and `lon` are not swapped",
                distance / 1e3
            );
            self.warn(WarningKind::OutsideModel, location, detail);
        }
    }

    /// A link's SNRs for each mW that is sent on it, and those mW. The relay has its whole budget.
    fn column_of(&self, link: Link) -> (&'a [f64], f64) {
        let Problem { snr_sr, snr_sd, snr_rd_per_mw, budget, users, .. } = self.problem;
        let power = if link == Link::RelayDestination { *budget } else { 1.0 };
        (&[snr_sr, snr_sd, snr_rd_per_mw][link as usize][..*users], power)
    }

    fn snrs_of(&self, link: Link) -> impl Iterator<Item = f64> + Clone + use<'a> {
        let (snrs, power) = self.column_of(link);
        snrs.iter().map(move |snr| snr * power)
    }

    /// The SNR that a user would have with the whole budget.
    fn best_snr(&self, user: usize) -> f64 {
        let Problem { snr_sr, snr_sd, snr_rd_per_mw, budget, .. } = self.problem;
        snr_sd[user].max(snr_sr[user].min(snr_sd[user] + budget * snr_rd_per_mw[user]))
    }

    fn snrs(&mut self) {
        let (links, problem) = (self.links, self.problem);
        let physical = self.physical;
        for link in Link::ALL.into_iter().filter(|_| physical) {
            let (mut snrs, (own, power)) = (self.snrs_of(link), self.column_of(link));
            let all = snrs.clone().all(|snr| snr > UNREAL_FOR_ALL[link as usize]);
            if all || !all_within(links.backend, own, 0.0, UNREAL_SNR / power) {
                let user = snrs.position(|snr| snr > UNREAL_SNR).unwrap_or(0);
                let (decibels, name) = (links.uncut_decibels(user, link, problem), link.in_words());
                let detail = format!(
                    "makes the mean SNR from {name} {decibels:.0} dB, more than any radio has; check that it is not a gain or an SNR, and the units of the lengths, powers and noise"
                );
                self.warn(WarningKind::SnrTooHigh, links.way(user, link).1, detail);
            }
        }
        let real_units = self.physical || uses_dbm(self.inputs);
        let mut sending =
            (0..problem.users).filter(|&user| problem.given.lossless_snr[0][user] > 0.0);
        if real_units
            && problem.budget > 0.0
            && let Some(user) = sending.clone().next()
            && sending.all(|user| self.best_snr(user) < USELESS_SNR)
        {
            let weak = if problem.snr_sr[user] < USELESS_SNR {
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

    fn users(&mut self) {
        let (problem, ids) = (self.problem, &self.inputs.ids);
        if ids.len() > 1 && ids[0].is_some() && ids.iter().all(|id| *id == ids[0]) {
            let detail = format!("is the same for all {} users; give each its own", ids.len());
            self.warn(WarningKind::SharedId, Location::of(0, field::ID), detail);
        }
        let levels_rates = !matches!(problem.fairness, Fairness::Alpha(..1.0));
        if levels_rates && problem.objective == Objective::Rate && problem.budget > 0.0 {
            let drains = |&user: &usize| {
                let relayed = problem.budget * problem.snr_rd_per_mw[user];
                let can_use_all = problem.snr_sr[user] > problem.snr_sd[user] + 0.1 * relayed;
                (relayed < USELESS_SNR)
                    && relayed > 0.0
                    && can_use_all
                    && self.best_snr(user) < USELESS_SNR
                    && problem.is_active(user)
            };
            if let Some(user) = (0..problem.users).find(drains)
                && (0..problem.users).any(|other| self.best_snr(other) > 1.0)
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
