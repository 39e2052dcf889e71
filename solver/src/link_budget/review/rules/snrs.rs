//! SNRs that are too high to be real, or too low to carry anything.

use super::subject::{Finding, Subject};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::relations::Way;
use crate::fields::task::Task;
use crate::link_budget::review::checks::uses_dbm;
use crate::math::scan::all_within;
use crate::problem::cell::Cell;
use crate::problem::settings::{Fairness, Objective};

/// An SNR at which no modem works: −40 dB.
pub const USELESS_SNR: f64 = 1e-4;
/// One that no link has, 140 dB, and one that a whole cell seldom has, 110 dB.
const UNREAL_SNR: f64 = 1e14;
const RARE_SNR: f64 = 1e11;
/// A Rayleigh fade is deeper than this once in a million.
const DEEPEST_FADE: f64 = 1e-6;

/// A link's SNRs for each mW that is sent on it, and those mW. The relay has its whole budget.
fn column_of<'a>(subject: &Subject<'a>, link: Link) -> (&'a [f64], f64) {
    let Cell { snr_sr, snr_sd, snr_rd_per_mw, budget, users, .. } = &subject.problem.cell;
    let power = if link == Link::RelayDestination { *budget } else { 1.0 };
    (&[snr_sr, snr_sd, snr_rd_per_mw][link as usize][..*users], power)
}

pub fn snrs_of<'a>(subject: &Subject<'a>, link: Link) -> impl Iterator<Item = f64> + use<'a> {
    let (snrs, power) = column_of(subject, link);
    snrs.iter().map(move |snr| snr * power)
}

/// The SNR that a user would have with the whole budget.
pub fn best_snr(subject: &Subject<'_>, user: usize) -> f64 {
    let Cell { snr_sr, snr_sd, snr_rd_per_mw, budget, .. } = &subject.problem.cell;
    snr_sd[user].max(snr_sr[user].min(snr_sd[user] + budget * snr_rd_per_mw[user]))
}

fn too_high(subject: &Subject<'_>, user: usize, link: Link, verdict: &str) -> Finding {
    let detail = format!(
        "makes the mean SNR from {} {:.0} dB, {verdict}; check that it is not a gain or an SNR, and the units of the lengths, powers and noise",
        link.in_words(),
        subject.links.uncut_decibels(user, link, subject.problem)
    );
    Some((subject.links.way(user, link).1, detail))
}

pub fn unreal(subject: &Subject<'_>, link: Link) -> Finding {
    let (per_mw, power) = column_of(subject, link);
    if all_within(subject.links.backend, per_mw, 0.0, UNREAL_SNR / power) {
        return None;
    }
    // A site may stand on top of a user.
    let is_meant =
        |user: usize| subject.is_settled(link) || subject.links.way(user, link).0 != Way::Positions;
    let user = subject.users().find(|&user| per_mw[user] * power > UNREAL_SNR && is_meant(user))?;
    too_high(subject, user, link, "more than any radio has")
}

pub fn all_very_high(subject: &Subject<'_>, link: Link) -> Finding {
    let are_high = !subject.users().is_empty() && snrs_of(subject, link).all(|snr| snr > RARE_SNR);
    are_high.then(|| too_high(subject, 0, link, "and every user's is above 110 dB"))?
}

pub fn none_heard(subject: &Subject<'_>) -> Finding {
    let problem = subject.problem;
    let mut sending = subject.users().filter(|&user| problem.scratch.lossless_snr[0][user] > 0.0);
    let user = sending.clone().next().filter(|_| problem.cell.budget > 0.0)?;
    let are_unheard = sending.all(|user| best_snr(subject, user) < USELESS_SNR);
    (are_unheard && (subject.is_physical || uses_dbm(subject.inputs))).then_some(())?;
    let is_unheard_by_relay = problem.cell.snr_sr[user] < USELESS_SNR;
    let weak = if is_unheard_by_relay { Link::SourceRelay } else { Link::RelayDestination };
    let detail = "leaves no user an SNR above −40 dB; check that a loss is in dB, that an SNR is not a received power, and the units of the lengths, powers and noise";
    subject.open_way(user, weak).map(|_| (subject.links.way(user, weak).1, detail.to_owned()))
}

pub fn starved(subject: &Subject<'_>) -> Finding {
    let cell = &subject.problem.cell;
    let levels_rates = !matches!(cell.fairness, Fairness::Alpha(..1.0));
    (levels_rates && cell.objective == Objective::Rate).then_some(())?;
    let drains = |&user: &usize| {
        let relayed = cell.budget * cell.snr_rd_per_mw[user];
        let can_use_all = cell.snr_sr[user] > cell.snr_sd[user] + 0.1 * relayed;
        (0.0 < relayed && relayed < USELESS_SNR)
            && can_use_all
            && best_snr(subject, user) < USELESS_SNR
            && cell.is_active(user)
    };
    let user = subject.users().find(drains)?;
    subject.users().find(|&other| best_snr(subject, other) > 1.0)?;
    let detail = format!(
        "leaves user {user} below −40 dB at any power, yet `fairness` spends the budget on it; if it has no link give \"blocked\", or else a `weight` of 0"
    );
    Some((subject.links.way(user, Link::RelayDestination).1, detail))
}

pub fn gain_for_a_fade(subject: &Subject<'_>) -> Finding {
    let cure = "and so looks like the link's whole gain, where it is only the fade, whose mean is 1; give the whole gain as `loss_sr_db`, which is −10·log10 of it";
    let finding =
        subject.suspect(Field::H2_SR, |fade| (0.0 < fade) & (fade < DEEPEST_FADE), cure)?;
    subject.suspect(Field::H2_SR, |fade| fade >= DEEPEST_FADE, "").is_none().then_some(finding)
}

/// A plan has no outer loop, so its offset is a margin, which must lower the SNRs.
pub fn positive_margin(subject: &Subject<'_>) -> Finding {
    matches!(subject.role.task()?, Task::Place | Task::Cover).then_some(())?;
    let cure = "which makes the links stronger; a margin is negative, and an antenna's gain is `antenna_gain_db`";
    subject.suspect(Field::SNR_OFFSET_DB, |offset| offset > 0.0, cure)
}
