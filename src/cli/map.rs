//! Draws a placement's map as SVG: the sum rate as colour, the users, and the best place.

use std::error::Error;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::link_budget::echo::echo;
use crate::link_budget::fields::table::{DESTINATION_AT, SOURCE_AT};
use crate::{Field, Id, Placement, ProblemBuilder};

const FONT: &str = "sans-serif";
/// The map's longer side and the least for its shorter one, in pixels.
const LONG_SIDE: f64 = 720.0;
const SHORT_SIDE: f64 = 220.0;
const SCALE_WIDTH: u32 = 130;
/// Neighbours of one shade become one rectangle, which keeps a fine map small.
const SHADES: usize = 48;
/// With more users than this their names would hide the map.
const MOST_LABELS: usize = 40;
/// From low to high: a ramp whose lightness rises evenly, so that it reads in grey too.
const RAMP: [[f64; 3]; 5] = [
    [68.0, 1.0, 84.0],
    [59.0, 82.0, 139.0],
    [33.0, 145.0, 140.0],
    [94.0, 201.0, 98.0],
    [253.0, 231.0, 37.0],
];
const NO_ANSWER: RGBColor = RGBColor(215, 215, 215);
const BEST: RGBColor = RGBColor(213, 30, 0);

/// What stands on the map.
struct Sites {
    users: Vec<((f64, f64), String)>,
    destination: Option<(f64, f64)>,
}

impl Sites {
    fn of(builder: &ProblemBuilder) -> Self {
        let at = |user, [x, y, _]: [Field; 3]| {
            let coordinate = |field| builder.get(user, field).or(builder.get(None, field));
            Some((coordinate(x)?, coordinate(y)?))
        };
        let name = |user: usize| match builder.ids().get(user) {
            Some(Some(Id::Text(text))) => echo(text),
            Some(Some(Id::Integer(number))) => number.to_string(),
            _ => user.to_string(),
        };
        let users =
            (0..builder.users()).filter_map(|user| Some((at(Some(user), SOURCE_AT)?, name(user))));
        Self { users: users.collect(), destination: at(None, DESTINATION_AT) }
    }
}

fn colour(shade: usize) -> RGBColor {
    let place = (shade as f64 + 0.5) / SHADES as f64 * (RAMP.len() - 1) as f64;
    let (from, to) = (RAMP[place as usize], RAMP[place as usize + 1]);
    let [red, green, blue] = [0, 1, 2].map(|i| (from[i] + place.fract() * (to[i] - from[i])) as u8);
    RGBColor(red, green, blue)
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values
        .map(|value| [value; 2])
        .reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
        .unwrap_or_default()
}

pub fn draw(found: &Placement, builder: &ProblemBuilder) -> Result<String, Box<dyn Error>> {
    let (sites, Placement { x: xs, y: ys, relay: [best_x, best_y, _], .. }) =
        (Sites::of(builder), found);
    let (best_x, best_y, best_rate) = (*best_x, *best_y, found.allocation.sum_rate());
    let [least, most] = extent(found.sum_rate.iter().copied().filter(|rate| !rate.is_nan()));
    let span = (most - least).max(1e-6 * most).max(1e-100);

    let places = || sites.users.iter().map(|(place, _)| *place).chain(sites.destination);
    let ends = [
        extent(places().map(|at| at.0).chain(xs.clone())),
        extent(places().map(|at| at.1).chain(ys.clone())),
    ];
    let longer =
        ends.iter().map(|[low, high]| (high - low).max(1e-9 * high.abs())).fold(1e-100, f64::max);
    // Both axes have one scale, with room for the markers at the edges.
    let sides = ends
        .map(|[low, high]| (high - low + 0.1 * longer).max(1.1 * longer * SHORT_SIDE / LONG_SIDE));
    let [x_range, y_range] = [0, 1].map(|axis| {
        let middle = ends[axis][0].midpoint(ends[axis][1]);
        middle - 0.5 * sides[axis]..middle + 0.5 * sides[axis]
    });
    let [width, height] = sides.map(|side| (LONG_SIDE * side / (1.1 * longer)) as u32);
    // Half a cell. An area that is a line still gets a visible strip.
    let [dx, dy] = [xs, ys].map(|axis| {
        (0.5 * (axis[1] - axis[0])).max(if axis[1] > axis[0] { 0.0 } else { 0.02 * longer })
    });

    let mut svg = String::new();
    let root = SVGBackend::with_string(&mut svg, (width.max(420) + 80 + SCALE_WIDTH, height + 110))
        .into_drawing_area();
    root.fill(&WHITE)?;
    let title =
        format!("Best relay place: x {best_x:.4}, y {best_y:.4}, with {best_rate:.3} bit/s/Hz");
    let body = root.titled(&title, (FONT, 20))?;
    let (left, right) = body.split_horizontally(width + 80);
    let mut map = ChartBuilder::on(&left)
        .margin(10)
        .margin_top(25)
        .x_label_area_size(45)
        .y_label_area_size(60)
        .build_cartesian_2d(x_range, y_range)?;
    map.configure_mesh().disable_mesh().x_desc("x").y_desc("y").label_style((FONT, 15)).draw()?;
    let shade = |rate: &f64| {
        (!rate.is_nan()).then(|| (((rate - least) / span * SHADES as f64) as usize).min(SHADES - 1))
    };
    for (row, y) in found.sum_rate.chunks(xs.len()).zip(ys) {
        let mut start = 0;
        map.draw_series(row.chunk_by(|a, b| shade(a) == shade(b)).map(|run| {
            let corners = [(xs[start] - dx, y - dy), (xs[start + run.len() - 1] + dx, y + dy)];
            start += run.len();
            Rectangle::new(corners, shade(&run[0]).map_or(NO_ANSWER, colour).filled())
        }))?;
    }

    let marked = sites.users.iter().map(|(place, name)| (*place, name.as_str(), 4, WHITE));
    let marked = marked
        .chain(sites.destination.map(|place| (place, "destination", 7, BLACK)))
        .chain([((best_x, best_y), "relay", 7, BEST)]);
    for (place, name, radius, fill) in marked {
        let edge = if fill == WHITE { BLACK } else { WHITE };
        map.draw_series([
            Circle::new(place, radius, fill.filled()),
            Circle::new(place, radius, edge.stroke_width(1)),
        ])?;
        if fill != WHITE || sites.users.len() <= MOST_LABELS {
            let half = 3 * name.chars().count() as i32 + 4;
            let plate = Rectangle::new(
                [(-half, -radius - 17), (half, -radius - 2)],
                WHITE.mix(0.8).filled(),
            );
            let centred = Pos::new(HPos::Center, VPos::Center);
            let label = Text::new(
                name.to_owned(),
                (0, -radius - 9),
                TextStyle::from((FONT, 14)).pos(centred),
            );
            map.draw_series([EmptyElement::at(place) + plate + label])?;
        }
    }

    let mut scale = ChartBuilder::on(&right)
        .margin(10)
        .margin_top(25)
        .margin_bottom(55)
        .right_y_label_area_size(85)
        .build_cartesian_2d(0.0..1.0, least..least + span)?;
    scale
        .configure_mesh()
        .disable_mesh()
        .disable_x_axis()
        .y_labels(6)
        .y_desc("sum rate (bit/s/Hz)")
        .label_style((FONT, 15))
        .draw()?;
    let level = |shade: usize| least + span * shade as f64 / SHADES as f64;
    scale.draw_series((0..SHADES).map(|shade| {
        Rectangle::new([(0.0, level(shade)), (1.0, level(shade + 1))], colour(shade).filled())
    }))?;
    root.present()?;
    drop((map, scale));
    drop((left, right, body, root));
    // Without this, a browser shows hairlines between the cells.
    Ok(svg
        .replacen("<svg ", "<svg shape-rendering=\"crispEdges\" ", 1)
        .replace("<circle ", "<circle shape-rendering=\"auto\" "))
}
