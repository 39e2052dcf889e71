//! The rectangle in which the relay may stand. The search sees it as the unit square.

use crate::fields::coordinates::DEGREES;
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::earth::{beside, metres_a_degree, wrapped};
use crate::math::scan::extent;
use crate::problem::error::{Error, Location};
use crate::problem::warning::{Warning, WarningKind};
use crate::study::simplex::Point;

/// The default area reaches this share of its longer side past the users and the destination.
const MARGIN: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Area {
    /// The low and the high end on each axis. Across the date line, a longitude goes on past ±180.
    sides: [[f64; 2]; 2],
    in_degrees: bool,
}

/// Each user's position, where it has one, and the destination's.
fn positions(builder: &ProblemBuilder) -> impl Iterator<Item = Point> {
    let ends = builder.coordinates();
    let users = (0..builder.users()).map(|user| builder.position(Some(user), ends.source));
    users.chain([builder.position(None, ends.destination)]).flatten()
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

    /// Two longitudes in the wrong order mean all the earth but the site.
    pub fn warning(builder: &ProblemBuilder) -> Option<Warning> {
        let field = DEGREES.area[0];
        let [west, east] = *builder.list(field) else { return None };
        (east < west && west - east < 180.0).then(|| {
            let detail = "goes eastwards from its first `lon` across the date line, over more than half the earth; give the western side, which is the lower number, first";
            WarningKind::OutsideModel.at(Location::top(field), detail.to_owned())
        })
    }

    fn around_positions(builder: &ProblemBuilder) -> Self {
        let in_degrees = builder.coordinates().are_degrees;
        let first = positions(builder).next().unwrap_or_default();
        let unbroken = |[x, y]: Point| [if in_degrees { beside(first[0], x) } else { x }, y];
        let tight = [0, 1].map(|axis| extent(positions(builder).map(|at| unbroken(at)[axis])));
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
        positions(builder).map(|[x, y]| [part(unbroken(x), across), part(y, up)]).collect()
    }
}
