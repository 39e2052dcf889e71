//! What stands on a map, and axes of one scale around it.

use std::ops::Range;

use relay_power_solver::fields::coordinates::Coordinates;
use relay_power_solver::link_budget::earth::{beside, metres_a_degree};
use relay_power_solver::math::scan::extent;
use relay_power_solver::study::area::far_users;

use crate::{Field, ProblemBuilder};

/// The map's longer side and the least for its shorter one, in pixels.
const LONG_SIDE: f64 = 800.0;
const SHORT_SIDE: f64 = 260.0;
/// The room for the markers and labels at the edges, as a share of the longer side.
const PADDING: f64 = 0.16;

pub type ChartPoint = (f64, f64);

/// The users and the destination.
pub struct Scene {
    /// Each user that has a position, by its index.
    pub users: Vec<(usize, ChartPoint)>,
    /// How many more are so far away that they would shrink all else to a dot.
    pub far_users: usize,
    pub destination: Option<ChartPoint>,
    pub coordinates: &'static Coordinates,
    pub in_metres: bool,
    /// Longitudes are drawn within 180° of this place, so that a map can cross the date line.
    origin: [f64; 2],
}

impl Scene {
    /// With no `origin`, it is the first user's position.
    pub fn of(builder: &ProblemBuilder, origin: Option<[f64; 2]>) -> Self {
        let coordinates = builder.coordinates();
        let far = far_users(builder);
        let near = (0..builder.users()).filter(|user| far.binary_search(user).is_err());
        let placed =
            near.filter_map(|user| Some((user, builder.position(Some(user), coordinates.source)?)));
        let has_model = Field::PATH_LOSS.with_parts().iter().any(|&field| builder.has(field));
        let mut scene = Self {
            users: Vec::new(),
            far_users: far.len(),
            destination: None,
            coordinates,
            in_metres: coordinates.are_degrees || has_model,
            origin: origin.or(placed.clone().next().map(|(_, at)| at)).unwrap_or_default(),
        };
        scene.users = placed.map(|(user, at)| (user, scene.point(at))).collect();
        scene.destination =
            builder.position(None, coordinates.destination).map(|at| scene.point(at));
        scene
    }

    /// Where a position is drawn.
    pub fn point(&self, [x, y]: [f64; 2]) -> ChartPoint {
        (if self.coordinates.are_degrees { beside(self.origin[0], x) } else { x }, y)
    }
}

/// Axes that hold a scene and some more points.
pub struct Frame {
    pub ranges: [Range<f64>; 2],
    /// In pixels.
    pub size: [u32; 2],
    /// The longer side of the box around the points, in each axis's units.
    pub longer: [f64; 2],
    /// The length that one pixel stands for. With degrees it is in metres.
    pub pixel: f64,
}

impl Frame {
    pub fn around(scene: &Scene, more: impl Iterator<Item = ChartPoint> + Clone) -> Self {
        let points = scene.users.iter().map(|&(_, at)| at).chain(scene.destination).chain(more);
        let ends = [extent(points.clone().map(|at| at.0)), extent(points.map(|at| at.1))];
        let middle = ends.map(|[low, high]| low.midpoint(high));
        let units =
            if scene.coordinates.are_degrees { metres_a_degree(middle[1]) } else { [1.0; 2] };
        let lengths = [0, 1].map(|axis| {
            let [low, high] = ends[axis];
            (high - low).max(1e-9 * high.abs()) * units[axis]
        });
        let longer = lengths.into_iter().fold(1e-100, f64::max);
        let pixel = (1.0 + PADDING) * longer / LONG_SIDE;
        let size =
            lengths.map(|length| ((length + PADDING * longer) / pixel).max(SHORT_SIDE) as u32);
        let ranges = [0, 1].map(|axis| {
            let half = 0.5 * f64::from(size[axis]) * pixel / units[axis];
            middle[axis] - half..middle[axis] + half
        });
        Self { ranges, size, longer: units.map(|unit| longer / unit), pixel }
    }

    pub fn contains(&self, (x, y): ChartPoint) -> bool {
        self.ranges[0].contains(&x) && self.ranges[1].contains(&y)
    }
}
