//! Lengths and frequencies that do not suit their path loss.

use super::snrs::{USELESS_SNR, snrs_of};
use super::subject::{Finding, NOISES, Subject, at_top};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::relations::Way;
use crate::link_budget::convert::path_loss::{Geometry, PathLoss, Standard};
use crate::link_budget::review::checks::uses_dbm;
use crate::text::short;

/// A reference loss from here up, in dB, is one at a kilometre, and below it one at a metre.
const KILOMETRE_LOSS: f64 = 85.0;
/// The paper's lengths are mostly below this, and its noise in mW above this.
const REAL_LENGTH: f64 = 10.0;
const FAINT_NOISE: f64 = 1e-7;
const OTHER_MODELS: &str =
    "give metres, or for such lengths use `free_space`, or `alpha` and `reference_loss_db`";

/// Each user whose link has a length.
fn lengths<'a>(
    subject: &'a Subject<'_>,
    link: Link,
) -> impl Iterator<Item = (usize, Geometry<f64>)> + Clone + 'a {
    let first = subject.first_given(link, &[Way::Distance, Way::Positions]);
    let users = first.map_or(0..0, |first| first..subject.users().end);
    let open = users.filter(move |&user| subject.open_way(user, link).is_some());
    open.filter_map(move |user| Some((user, subject.links.geometry(user, link)?)))
}

pub fn model(subject: &Subject<'_>, link: Link) -> Option<Standard> {
    if let PathLoss::Standard(model) = subject.links.path_losses[link as usize] {
        Some(model)
    } else {
        None
    }
}

fn reference_loss(subject: &Subject<'_>, link: Link) -> Option<f64> {
    let (_, loss) = subject.inputs.first_at_top(&Field::REFERENCE_LOSS_DB.for_link(link))?;
    Some(loss).filter(|_| !subject.has_model(link))
}

/// Whether a link's path loss expects its lengths in metres.
pub fn is_for_metres(subject: &Subject<'_>, link: Link) -> bool {
    let is_at_a_metre = |loss: f64| 10.0 < loss && loss < KILOMETRE_LOSS;
    subject.has_model(link) || reference_loss(subject, link).is_some_and(is_at_a_metre)
}

/// Whether a link with real lengths has neither a model nor this half of a power law.
fn lacks(subject: &Subject<'_>, link: Link, field: Field) -> bool {
    let inputs = subject.inputs;
    // Linear powers and short lengths are the paper's units, however small the noise is.
    let is_in_real_units = || {
        let mut all = Link::ALL.into_iter().flat_map(|link| lengths(subject, link));
        let is_real = |(_, at): (usize, Geometry<f64>)| at.length >= REAL_LENGTH;
        let is_faint =
            NOISES.iter().any(|noise| inputs.find(noise[0], |mw| mw < FAINT_NOISE).is_some());
        uses_dbm(inputs) || if is_faint { all.any(is_real) } else { all.all(is_real) }
    };
    !subject.has_model(link)
        && !inputs.has_any(&field.for_link(link))
        && subject.has_lengths(link)
        && is_in_real_units()
}

/// The field to name: the link's part, where other links have theirs.
fn lacking(subject: &Subject<'_>, link: Link, field: Field) -> Field {
    if subject.inputs.has_any(field.parts()) { field.for_link(link)[0] } else { field }
}

pub fn no_reference_loss(subject: &Subject<'_>, link: Link) -> Finding {
    let detail = "is required by real lengths, or else a link loses nothing in its first metre; give the loss at a length of 1, such as 40 at 1 m and 2.4 GHz, or 0 for none, or name a `path_loss`";
    let field = Field::REFERENCE_LOSS_DB;
    at_top(lacks(subject, link, field), lacking(subject, link, field), detail)
}

pub fn no_exponent(subject: &Subject<'_>, link: Link) -> Finding {
    let detail = "is required by real lengths; give 2 for free space or about 3.5 for a town, or name a `path_loss`";
    at_top(lacks(subject, link, Field::ALPHA), lacking(subject, link, Field::ALPHA), detail)
}

fn of_link(subject: &Subject<'_>, user: usize, link: Link, length: f64, cause: &str) -> Finding {
    let detail = format!("makes the link from {} {} long, {cause}", link.in_words(), short(length));
    Some((subject.links.way(user, link).1, detail))
}

pub fn metres_for_kilometres(subject: &Subject<'_>, link: Link) -> Finding {
    reference_loss(subject, link)
        .filter(|&loss| loss >= KILOMETRE_LOSS && subject.is_settled(link))?;
    let mut all = lengths(subject, link);
    let (user, first) = all.clone().next()?;
    let is_unheard = snrs_of(subject, link).all(|snr| snr < 10.0 * USELESS_SNR);
    (is_unheard && all.all(|(_, at)| at.length >= REAL_LENGTH)).then_some(())?;
    let cause = "which looks like metres, but `reference_loss_db` looks like the loss at a kilometre; give kilometres";
    of_link(subject, user, link, first.length, cause)
}

pub fn kilometres_for_metres(subject: &Subject<'_>) -> Finding {
    let modelled = Link::ALL.into_iter().filter_map(|link| Some((link, model(subject, link)?)));
    let mut all = modelled.flat_map(|(link, model)| {
        lengths(subject, link).map(move |(user, at)| (link, user, at.ground, model))
    });
    let mut settled = all.clone().filter(|&(link, ..)| subject.is_settled(link));
    all.all(|(.., ground, model)| ground < model.distances()[0]).then_some(())?;
    let (link, user, ground, _) =
        settled.next().filter(|_| !subject.links.coordinates.are_degrees)?;
    let cause = format!(
        "and every link is shorter than its model was made for, which looks like kilometres; {OTHER_MODELS}"
    );
    of_link(subject, user, link, ground, &cause)
}

pub fn all_below_a_metre(subject: &Subject<'_>, link: Link) -> Finding {
    (is_for_metres(subject, link)
        && link != Link::SourceRelay
        && !subject.links.coordinates.are_degrees)
        .then_some(())?;
    let mut all = lengths(subject, link);
    let (user, first) = all.next().filter(|(_, at)| at.ground < 1.0)?;
    all.all(|(_, at)| at.ground < 1.0).then_some(())?;
    let cause = "which looks like kilometres or degrees, but the path loss is for metres; give metres, or degrees as `lat` and `lon`";
    of_link(subject, user, link, first.ground, cause)
}

pub fn all_past_the_model(subject: &Subject<'_>, link: Link) -> Finding {
    let model = model(subject, link)
        .filter(|_| subject.remarks[link as usize].outside_model && subject.is_settled(link))?;
    let [_, most] = model.distances();
    let mut all = lengths(subject, link).map(|(user, at)| (user, model.distance(at)));
    let (user, first) = all.clone().next()?;
    all.all(|(_, distance)| distance > 2.0 * most).then_some(())?;
    let cause = format!(
        "and every such link is over twice the {most} m that its model was made for; {OTHER_MODELS}"
    );
    of_link(subject, user, link, first, &cause)
}

pub fn one_outside_the_model(subject: &Subject<'_>, link: Link) -> Finding {
    let model = model(subject, link).filter(|_| subject.remarks[link as usize].outside_model)?;
    let (user, geometry) = lengths(subject, link).find(|&(_, at)| model.is_outside(at))?;
    let [least, most] = model.distances();
    let detail = format!(
        "makes the link from {} {:.1} m long, outside the {least} to {most} m that the model was made for; its formula is carried on",
        link.in_words(),
        model.distance(geometry)
    );
    Some((subject.links.way(user, link).1, detail))
}

pub fn frequency_past_the_model(subject: &Subject<'_>, link: Link) -> Finding {
    frequency_outside(
        subject,
        link,
        2.0,
        "; give it in Hz, or for such a carrier use `free_space`, or `alpha` and `reference_loss_db`",
    )
}

pub fn frequency_outside_the_model(subject: &Subject<'_>, link: Link) -> Finding {
    frequency_outside(subject, link, 1.0, "")
}

fn frequency_outside(subject: &Subject<'_>, link: Link, factor: f64, cure: &str) -> Finding {
    let [lowest, highest] = model(subject, link)?.frequencies();
    let is_outside = |hz: f64| hz < lowest / factor || hz > highest * factor;
    let (location, value) = subject.suspect(Field::FREQUENCY_HZ, is_outside, "outside")?;
    let detail = format!(
        "{value} the {} to {} GHz that the model was made for{cure}",
        lowest / 1e9,
        highest / 1e9
    );
    subject.has_lengths(link).then_some((location, detail))
}
