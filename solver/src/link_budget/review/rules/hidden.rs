//! Values that others replace, where their author most likely meant the two to combine.

use super::subject::{Finding, Subject, at_top};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::relations::Way;
use crate::link_budget::inputs::Inputs;
use crate::problem::error::Location;

/// Of `alpha` or `reference_loss_db`.
pub fn by_a_model(subject: &Subject<'_>, field: Field) -> Finding {
    let applies =
        |link: &Link| field.whole().for_link(*link).contains(&field) && subject.has_lengths(*link);
    let is_hidden = Link::ALL.iter().any(applies)
        && Link::ALL.into_iter().all(|link| subject.has_model(link) || !subject.has_lengths(link));
    at_top(
        is_hidden,
        field,
        "has no effect, since a `path_loss` takes its place on every link; drop one of the two",
    )
}

/// The field by which each user replaces a value of `field` at the top, if all do.
pub fn by_every_user(
    inputs: &Inputs,
    field: Field,
    is_the_users: impl Fn(Location) -> bool,
) -> Option<Field> {
    let of_link = [field, field.whole()];
    let rivals = match field {
        Field::ANTENNA_GAIN_DB_RD => &of_link[..1],
        _ if field.is_part() => &of_link[..],
        _ => field.spellings(),
    };
    let own = |user| {
        let (location, _) = inputs.in_force(user, rivals)?;
        (location.user.is_some() && is_the_users(location)).then_some(location.field)
    };
    own(0).filter(|_| (1..inputs.users()).all(|user| own(user).is_some()))
}

const GAINS_ARE_WHOLE: &str = "replaces the request's gains on `sr` and `sd`, and is not added to them; give each link's two ends together, as `antenna_gain_db/sr` and `antenna_gain_db/sd`";

/// The first user whose one gain replaces a gain for a link. One gain is usually meant as the user's own antenna.
pub fn gains_under_one_users(subject: &Subject<'_>) -> Finding {
    let inputs = Some(subject.inputs).filter(|inputs| inputs.has_column(Field::ANTENNA_GAIN_DB))?;
    let [sr, sd, rd] = Link::ALL.map(|link| inputs.top(Field::ANTENNA_GAIN_DB.for_link(link)[0]));
    // A relay's one gain lies on `sr` and `rd` of its cell, and is not a gain for each link.
    let are_alike = sr == rd && (sd.is_none() || sd == sr);
    let mut single = inputs.find_all(Field::ANTENNA_GAIN_DB, |_| true);
    let (location, _) =
        single.find(|(at, _)| at.user.is_some()).filter(|_| !are_alike && sr.or(sd).is_some())?;
    Some((location, GAINS_ARE_WHOLE.to_owned()))
}

pub fn gains_under_every_users(subject: &Subject<'_>) -> Finding {
    let is_hidden = |link: Link| {
        let part = Field::ANTENNA_GAIN_DB.for_link(link)[0];
        subject.inputs.top(part).is_some()
            && subject.first_given(link, &[Way::Distance, Way::Loss, Way::Positions]).is_some()
            && by_every_user(subject.inputs, part, |at| at.field != part).is_some()
    };
    gains_under_one_users(subject)
        .filter(|_| is_hidden(Link::SourceRelay) || is_hidden(Link::SourceDestination))
}
