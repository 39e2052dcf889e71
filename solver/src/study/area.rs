//! The rectangle in which the relay may stand. The search sees it as the unit square.

use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::earth::{Plane, beside, metres_a_degree, wrapped};
use crate::math::scan::extent;
use crate::problem::error::{Error, Location};
use crate::problem::warning::{Warning, WarningKind};
use crate::study::simplex::Point;
use crate::text::listed;

/// The default area reaches this share of its longer side past the users and the destination.
const MARGIN: f64 = 0.05;
/// A user is far if it is more than so many metres from the destination, and so many times as far as the
/// typical user.
const FAR: f64 = 50e3;
const FAR_RATIO: f64 = 50.0;

#[derive(Clone, Copy)]
pub(super) struct Area {
    /// The low and the high end on each axis. Across the date line, a longitude goes on past ±180.
    sides: [[f64; 2]; 2],
    in_degrees: bool,
}

/// The users whose position must be a mistake, such as the zeros of a missing GPS fix, in order.
pub fn far_users(builder: &ProblemBuilder) -> Vec<usize> {
    let ends = builder.coordinates();
    let placed: Vec<(usize, Point)> = (0..builder.users())
        .filter_map(|user| Some((user, builder.position(Some(user), ends.source)?)))
        .collect();
    // Zeros say nothing of where the others are, however many users have them.
    let fixed = || placed.iter().map(|&(_, at)| at).filter(|&at| at != [0.0; 2]);
    let middle =
        || Some([lower_median(fixed().map(|at| at[0]))?, lower_median(fixed().map(|at| at[1]))?]);
    let Some(centre) = builder.position(None, ends.destination).or_else(middle) else {
        return Vec::new();
    };
    let plane = ends.are_degrees.then(|| Plane::at(centre));
    let distance = |at: Point| {
        let [east, north] =
            plane.map_or([at[0] - centre[0], at[1] - centre[1]], |plane| plane.project(at));
        east.hypot(north)
    };
    let Some(typical) = lower_median(fixed().map(distance)) else { return Vec::new() };
    let far = placed.iter().filter(|&&(_, at)| distance(at) > FAR.max(FAR_RATIO * typical));
    far.map(|&(user, _)| user).collect()
}

fn lower_median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// The position of each user that has one and is not far, and the destination's.
fn positions(builder: &ProblemBuilder) -> Vec<Point> {
    let ends = builder.coordinates();
    let far = far_users(builder);
    let near = (0..builder.users()).filter(|user| far.binary_search(user).is_err());
    let users = near.map(|user| builder.position(Some(user), ends.source));
    users.chain([builder.position(None, ends.destination)]).flatten().collect()
}

impl Area {
    /// The builder's own. A side that it does not give goes around its positions.
    pub fn of(builder: &ProblemBuilder) -> Result<Self, Error> {
        let mut area = Self::around_positions(builder);
        for (axis, field) in builder.coordinates().area.into_iter().enumerate() {
            area.sides[axis] = match *builder.list(field) {
                [] => continue,
                [low, high] if low <= high => [low, high],
                [west, east] if area.in_degrees && axis == 0 => [west, east + 360.0],
                _ => {
                    return Err(Location::top(field)
                        .fault("must be `[min, max]`, with `min` at most `max`")
                        .into());
                }
            };
        }
        Ok(area)
    }

    /// Adds the area's own warnings to those of the problem.
    pub fn warn(builder: &ProblemBuilder, warnings: &mut Vec<Warning>) {
        if let Some(warning) = Self::of_far_users(builder) {
            // It says all that the problem's own warnings say of that user's place.
            warnings.retain(|old| (old.kind, old.user) != (warning.kind, warning.user));
            warnings.insert(0, warning);
        }
    }

    fn of_far_users(builder: &ProblemBuilder) -> Option<Warning> {
        let ends = builder.coordinates();
        let far = far_users(builder);
        let &first = far.first().filter(|_| !ends.area.iter().all(|&side| builder.has(side)))?;
        let cause = match builder.position(Some(first), ends.source) {
            Some([0.0, 0.0]) => {
                "a position of 0, 0 is most likely a missing GPS fix, so mend or remove that row"
            }
            _ => "check the signs, and that the two coordinates are not swapped",
        };
        let detail = format!(
            "is far from all other positions, so the default `area` leaves out user{} {}; {cause}",
            if far.len() == 1 { "" } else { "s" },
            listed(far.iter().map(|&user| builder.name_of(user)))
        );
        Some(WarningKind::OutsideModel.at(Location::of(first, ends.source[1]), detail))
    }

    fn around_positions(builder: &ProblemBuilder) -> Self {
        let in_degrees = builder.coordinates().are_degrees;
        let positions = positions(builder);
        let first = positions.first().copied().unwrap_or_default();
        let unbroken = |[x, y]: Point| [if in_degrees { beside(first[0], x) } else { x }, y];
        let tight = [0, 1].map(|axis| extent(positions.iter().map(|&at| unbroken(at)[axis])));
        let units = if in_degrees { metres_a_degree(first[1]) } else { [1.0; 2] };
        let [width, height] = [0, 1].map(|axis| (tight[axis][1] - tight[axis][0]) * units[axis]);
        let margin = Some(MARGIN * width.max(height)).filter(|&margin| margin > 0.0).unwrap_or(1.0);
        let mut sides = [0, 1].map(|axis| {
            [tight[axis][0] - margin / units[axis], tight[axis][1] + margin / units[axis]]
        });
        if in_degrees {
            sides = [
                sides[0].map(|lon| lon.clamp(first[0] - 180.0, first[0] + 180.0)),
                sides[1].map(|lat| lat.clamp(-90.0, 90.0)),
            ];
        }
        Self { sides, in_degrees }
    }

    /// Whether it has no length along this axis.
    pub fn is_flat(&self, axis: usize) -> bool {
        self.sides[axis][0] == self.sides[axis][1]
    }

    /// The position that a point of the unit square stands for.
    pub fn position(&self, point: Point) -> Point {
        let [x, y] = [0, 1].map(|axis| {
            let [low, high] = self.sides[axis];
            if point[axis] < 1.0 { high.min(low + point[axis] * (high - low)) } else { high }
        });
        [if self.in_degrees { wrapped(x) } else { x }, y]
    }

    /// The points of the unit square that are nearest to the builder's positions.
    pub fn landmarks(&self, builder: &ProblemBuilder) -> Vec<Point> {
        let part = |at: f64, [low, high]: [f64; 2]| {
            if high > low { ((at - low) / (high - low)).clamp(0.0, 1.0) } else { 0.0 }
        };
        let [across, up] = self.sides;
        let unbroken =
            |x| if self.in_degrees { beside(across[0].midpoint(across[1]), x) } else { x };
        positions(builder)
            .into_iter()
            .map(|[x, y]| [part(unbroken(x), across), part(y, up)])
            .collect()
    }
}
