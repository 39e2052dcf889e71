//! What both maps have: the sites, axes of one scale, and labelled markers.

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use relay_power_solver::fields::coordinates::Coordinates;
use relay_power_solver::fields::value::IdRef;
use relay_power_solver::link_budget::earth::{beside, metres_a_degree, wrapped};
use relay_power_solver::math::scan::extent;
use relay_power_solver::text::echo;

use crate::{Field, Id, ProblemBuilder};

pub const FONT: &str = "sans-serif";
/// The map's longer side and the least for its shorter one, in pixels.
const LONG_SIDE: f64 = 720.0;
const SHORT_SIDE: f64 = 220.0;
/// What the axes' labels take to the side, and with the title above and below.
pub const MARGINS: [u32; 2] = [105, 110];
/// With more users than this their names would hide the map.
pub const MOST_LABELS: usize = 40;

pub type ChartPoint = (f64, f64);
pub type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub type Drawn<T = ()> = Result<T, Box<dyn Error>>;

/// What stands on the map.
pub struct Sites {
    /// Each user that has a position: its index, that position and its name.
    pub users: Vec<(usize, ChartPoint, String)>,
    pub destination: Option<ChartPoint>,
    pub coordinates: &'static Coordinates,
    /// Longitudes are drawn within 180° of this place, so that a map can cross the date line.
    origin: [f64; 2],
}

pub fn name(id: Option<&Id>, index: usize) -> String {
    match id.map(IdRef::from) {
        Some(IdRef::Text(text)) => echo(text),
        Some(IdRef::Integer(number)) => number.to_string(),
        None => index.to_string(),
    }
}

impl Sites {
    pub fn of(builder: &ProblemBuilder, origin: [f64; 2]) -> Self {
        let coordinates = builder.coordinates();
        let mut sites = Self { users: Vec::new(), destination: None, coordinates, origin };
        let user = |user: usize| {
            let id = builder.ids().get(user).and_then(Option::as_ref);
            Some((
                user,
                sites.point(builder.position(Some(user), coordinates.source)?),
                name(id, user),
            ))
        };
        sites.users = (0..builder.users()).filter_map(user).collect();
        sites.destination =
            builder.position(None, coordinates.destination).map(|at| sites.point(at));
        sites
    }

    /// Where a position is drawn.
    pub fn point(&self, [x, y]: [f64; 2]) -> ChartPoint {
        (if self.coordinates.are_degrees { beside(self.origin[0], x) } else { x }, y)
    }

    fn points(&self) -> impl Iterator<Item = ChartPoint> + Clone {
        self.users.iter().map(|(_, point, _)| *point).chain(self.destination)
    }
}

/// Axes that hold some points, with room for the markers at the edges.
pub struct Frame {
    ranges: [Range<f64>; 2],
    /// In pixels.
    pub size: [u32; 2],
    /// The longer side of the box around the points, in each axis's units.
    pub longer: [f64; 2],
    coordinates: &'static Coordinates,
}

impl Frame {
    pub fn around(sites: &Sites, more: impl Iterator<Item = ChartPoint> + Clone) -> Self {
        let points = sites.points().chain(more);
        let coordinates = sites.coordinates;
        let ends = [extent(points.clone().map(|at| at.0)), extent(points.map(|at| at.1))];
        let units =
            if coordinates.are_degrees { metres_a_degree(sites.origin[1]) } else { [1.0; 2] };
        let lengths = [0, 1].map(|axis| {
            let [low, high] = ends[axis];
            (high - low).max(1e-9 * high.abs()) * units[axis]
        });
        let longer = lengths.into_iter().fold(1e-100, f64::max);
        let sides = lengths
            .map(|length| (length + 0.16 * longer).max(1.16 * longer * SHORT_SIDE / LONG_SIDE));
        let ranges = [0, 1].map(|axis| {
            let middle = ends[axis][0].midpoint(ends[axis][1]);
            let half = 0.5 * sides[axis] / units[axis];
            middle - half..middle + half
        });
        let size = sides.map(|side| (LONG_SIDE * side / (1.16 * longer)) as u32);
        Self { ranges, size, longer: units.map(|unit| longer / unit), coordinates }
    }

    pub fn chart<'a, 'b>(
        &self,
        area: &'a DrawingArea<SVGBackend<'b>, Shift>,
    ) -> Drawn<Chart<'a, 'b>> {
        let [x, y] = self.ranges.clone();
        let mut chart = ChartBuilder::on(area)
            .margin(10)
            .margin_top(25)
            .x_label_area_size(45)
            .y_label_area_size(MARGINS[0] - 20)
            .build_cartesian_2d(x, y)?;
        let [across, up, _] = self.coordinates.source.map(Field::name);
        let mut mesh = chart.configure_mesh();
        let longitude = |lon: &f64| ((wrapped(*lon) * 1e6).round() / 1e6).to_string();
        if self.coordinates.are_degrees {
            mesh.x_label_formatter(&longitude);
        }
        mesh.disable_mesh().x_labels(7).x_desc(across).y_desc(up).label_style((FONT, 15)).draw()?;
        Ok(chart)
    }
}

/// A disc, with a name above it unless that is empty.
pub fn mark(
    chart: &mut Chart<'_, '_>,
    at: ChartPoint,
    name: &str,
    radius: i32,
    fill: RGBColor,
) -> Drawn {
    let edge = if fill == WHITE { BLACK } else { WHITE };
    chart.draw_series([
        Circle::new(at, radius, fill.filled()),
        Circle::new(at, radius, edge.stroke_width(1)),
    ])?;
    if !name.is_empty() {
        let half = 3 * name.chars().count() as i32 + 4;
        let plate =
            Rectangle::new([(-half, -radius - 17), (half, -radius - 2)], WHITE.mix(0.8).filled());
        let style = TextStyle::from((FONT, 14)).pos(Pos::new(HPos::Center, VPos::Center));
        chart.draw_series([EmptyElement::at(at)
            + plate
            + Text::new(name.to_owned(), (0, -radius - 9), style)])?;
    }
    Ok(())
}
