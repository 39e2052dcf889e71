//! Positions that cannot be where they say, and links that ignore where the relay stands.

use super::lengths::is_for_metres;
use super::subject::{Finding, Role, Subject, at_top};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::relations::Way;
use crate::math::scan::extent;
use crate::problem::error::Location;

/// Positions in degrees keep their accuracy up to here from the destination, in metres. The slack is for rounding.
const ACCURATE: f64 = 50e3 * (1.0 + 1e-4);
/// No relayed link is longer.
const OUT_OF_REACH: f64 = 500e3;

/// One end of some link that is given by positions.
#[derive(Clone, Copy)]
struct End {
    user: Option<usize>,
    fields: [Field; 3],
    ground: [f64; 2],
}

/// The destination, the relay unless it moves, and the users.
fn ends<'a>(subject: &'a Subject<'_>) -> impl Iterator<Item = End> + Clone + 'a {
    let kind = subject.links.coordinates;
    let is_fixed = !matches!(subject.role, Role::Moving(_));
    let fixed = [Some((None, kind.destination)), is_fixed.then_some((None, kind.relay))];
    let all =
        fixed.into_iter().flatten().chain(subject.users().map(|user| (Some(user), kind.source)));
    all.filter_map(|(user, fields)| {
        Some(End { user, fields, ground: subject.inputs.position(user, fields)? })
    })
}

impl End {
    fn is_used(&self, subject: &Subject<'_>) -> bool {
        let mut links = Link::ALL
            .into_iter()
            .filter(|&link| subject.links.coordinates.ends(link).contains(&self.fields));
        links.any(|link| match self.user {
            Some(user) => subject.open_way(user, link) == Some(Way::Positions),
            None => subject.first_given(link, &[Way::Positions]).is_some(),
        })
    }

    fn location(&self, subject: &Subject<'_>) -> Location {
        let own = Location { user: self.user, field: self.fields[1] };
        if subject.inputs.get(own).is_some() { own } else { Location::top(own.field) }
    }
}

pub fn degrees_as_lengths(subject: &Subject<'_>) -> Finding {
    let is_on_the_globe = |end: &End| end.ground[0].abs() <= 180.0 && end.ground[1].abs() <= 90.0;
    let all = ends(subject);
    let first = all.clone().next().filter(is_on_the_globe)?;
    let is_beside =
        |end: End| (0..2).all(|axis| (end.ground[axis] - first.ground[axis]).abs() < 1.0);
    // A room or a body has its origin within it, and a reference loss may be for a kilometre.
    let is_off_the_origin = first.ground[0].hypot(first.ground[1]) > 2.0;
    let takes_metres = Link::ALL.into_iter().any(|link| is_for_metres(subject, link));
    (is_off_the_origin && takes_metres && all.clone().all(is_beside)).then_some(())?;
    let [low, high] = extent(all.clone().map(|end| end.ground[0] + end.ground[1]));
    let end = all
        .clone()
        .find(|end| end.user.is_some() && end.is_used(subject))
        .filter(|_| low < high)?;
    let detail = "puts every end within a metre of the others, which looks like degrees; give degrees as `lat` and `lon`, and metres as `x` and `y`";
    Some((end.location(subject), detail.to_owned()))
}

/// The first end that is far from the destination, or with none from the relay, and passes `test`. That
/// gets its distance, and whether either position is 0, 0.
fn far_end(subject: &Subject<'_>, test: impl Fn(f64, bool) -> bool, cause: &str) -> Finding {
    let mut all = ends(subject);
    let centre = all.next().filter(|end| end.user.is_none())?;
    let [x, y, _] = subject.links.point(None, centre.fields);
    let [east, north] = &subject.problem.scratch.on_plane;
    all.find_map(|end| {
        let projected = end.user.and_then(|user| Some([*east.get(user)?, north[user], 0.0]));
        let [east, north, _] = projected.unwrap_or_else(|| subject.links.point(end.user, end.fields));
        let distance = ((east - x).powi(2) + (north - y).powi(2)).sqrt();
        let has_no_fix = [end.ground, centre.ground].contains(&[0.0; 2]);
        (distance > ACCURATE && test(distance, has_no_fix) && end.is_used(subject)).then(|| {
            let name = centre.fields[0].whole().name();
            let cure = match has_no_fix {
                true => "a position of 0, 0 is most likely a missing GPS fix, so mend it or leave it out",
                false => "check the signs, and that `lat` and `lon` are not swapped, or leave it out",
            };
            (end.location(subject), format!("is {:.1} km from the {name}, {cause}; {cure}", distance / 1e3))
        })
    })
}

pub fn misplaced(subject: &Subject<'_>) -> Finding {
    far_end(
        subject,
        |distance, has_no_fix| has_no_fix || distance > OUT_OF_REACH,
        "which cannot be meant",
    )
}

pub fn far(subject: &Subject<'_>) -> Finding {
    far_end(subject, |_, _| true, "and past 50 km distances lose accuracy")
}

/// Two longitudes in the wrong order mean all the earth but the site.
pub fn long_way_round(subject: &Subject<'_>) -> Finding {
    let [west, east] = *subject.inputs.column(Field::AREA_LON) else { return None };
    let detail = "goes eastwards from its first `lon` across the date line, over more than half the earth; give the western side, which is the lower number, first";
    at_top(east < west && west - east < 180.0, Field::AREA_LON, detail)
}

pub fn fixed_for_a_moving_relay(subject: &Subject<'_>, field: Field) -> Finding {
    matches!(subject.role, Role::Moving(_)).then_some(())?;
    let cure = "which would hold wherever the relay stands; leave it out, so that the positions give the link, or give a fixed backhaul as `snr_rd_db`";
    subject.suspect(field, f64::is_finite, cure)
}
