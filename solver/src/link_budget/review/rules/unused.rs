//! Fields that are given, but change nothing and mislead nobody.

use super::subject::{Finding, Subject, at_top};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::relations::Way;
use crate::problem::settings::Objective;
use crate::text::short;

pub fn frequency(subject: &Subject<'_>) -> Finding {
    let detail = "is given, but nothing uses it; name a `path_loss`, such as `free_space`";
    at_top(!subject.inputs.has_any(Field::PATH_LOSS.with_parts()), Field::FREQUENCY_HZ, detail)
}

pub fn circuit_power(subject: &Subject<'_>, field: Field) -> Finding {
    let is_used = matches!(subject.problem.cell.objective, Objective::EnergyEfficiency { .. });
    at_top(!is_used, field, "is given, but only the `objective` `energy_efficiency` uses it")
}

pub fn power_law(subject: &Subject<'_>) -> Finding {
    let uses = |link| !subject.has_model(link) && subject.has_lengths(link);
    let cause = "but only a link that is given by a length and has no `path_loss` uses it, and it applies to none";
    [Field::ALPHA, Field::REFERENCE_LOSS_DB]
        .into_iter()
        .find_map(|whole| idle(subject, whole, uses, cause))
}

pub fn gain(subject: &Subject<'_>) -> Finding {
    let uses = |link| subject.users().any(|user| subject.links.way(user, link).0 != Way::Snr);
    let cause = "but an SNR includes the antennas' gains already, and each link that it applies to is given as one";
    idle(subject, Field::ANTENNA_GAIN_DB, uses, cause)
}

/// A field that can be given per link, or one of its parts, that no link `uses`.
fn idle(subject: &Subject<'_>, whole: Field, uses: impl Fn(Link) -> bool, cause: &str) -> Finding {
    let inputs = Some(subject.inputs).filter(|_| !subject.users().is_empty())?;
    let part = |link: Link| whole.for_link(link)[0];
    // One of several relays gives one value to both of its links.
    let relay_links = [Link::SourceRelay, Link::RelayDestination];
    let serves_a_relay = || {
        let [first, second] = relay_links.map(|link| inputs.top(part(link)));
        first.is_some() && first == second && relay_links.into_iter().any(&uses)
    };
    let is_idle = |link: Link| {
        inputs.has(part(link)) && !uses(link) && !(relay_links.contains(&link) && serves_a_relay())
    };
    // Callers often give all three links alike, which is no mistake while one of them is used.
    let is_routine = || {
        whole.parts().iter().all(|&part| inputs.has(part)) && !Link::ALL.into_iter().all(is_idle)
    };
    let idle_part = Link::ALL.into_iter().find(|&link| is_idle(link)).filter(|_| !is_routine());
    let idle_whole = || (inputs.has(whole) && !Link::ALL.into_iter().any(&uses)).then_some(whole);
    let field = idle_part.map(part).or_else(idle_whole)?;
    let (location, value) = inputs.find(field, |value| !field.row().is_neutral(value))?;
    Some((location, format!("is {}, {cause}", short(value))))
}
