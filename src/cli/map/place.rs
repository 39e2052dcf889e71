//! A placement's map: the sum rate as colour, the users, and the best place.

use plotters::prelude::*;
use relay_power_solver::math::scan::extent;

use super::frame::{Drawn, FONT, Frame, MARGINS, MOST_LABELS, Sites, mark};
use crate::cli::columns::best_place;
use crate::{Placement, ProblemBuilder};

const SCALE_WIDTH: u32 = 130;
/// Neighbours of one shade become one rectangle, which keeps a fine map small.
const SHADES: usize = 48;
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

fn colour(shade: usize) -> RGBColor {
    let place = (shade as f64 + 0.5) / SHADES as f64 * (RAMP.len() - 1) as f64;
    let from = RAMP[place as usize];
    let to = RAMP[place as usize + 1];
    let [red, green, blue] = [0, 1, 2].map(|i| (from[i] + place.fract() * (to[i] - from[i])) as u8);
    RGBColor(red, green, blue)
}

pub fn draw(found: &Placement, builder: &ProblemBuilder) -> Drawn<String> {
    let sites = Sites::of(builder, [found.x[found.x.len() / 2], found.relay[1]]);
    let xs = &Vec::from_iter(found.x.iter().map(|&x| sites.point([x, 0.0]).0));
    let ys = &found.y;
    let [least, most] = extent(found.sum_rate.iter().copied().filter(|rate| !rate.is_nan()));
    let span = (most - least).max(1e-6 * most).max(1e-100);

    let corners = [0, xs.len() - 1].map(|end| (xs[end], ys[end]));
    let frame = Frame::around(&sites, corners.into_iter());
    let Frame { size: [width, height], longer, .. } = frame;
    // Half a cell. An area that is a line still gets a visible strip.
    let [dx, dy] = [(xs, longer[0]), (ys, longer[1])].map(|(axis, longer)| {
        (0.5 * (axis[1] - axis[0])).max(if axis[1] > axis[0] { 0.0 } else { 0.02 * longer })
    });

    let mut svg = String::new();
    let root = SVGBackend::with_string(
        &mut svg,
        (width.max(520) + MARGINS[0] + SCALE_WIDTH, height + MARGINS[1]),
    )
    .into_drawing_area();
    root.fill(&WHITE)?;
    let [(across, x), (up, y)] = best_place(found);
    let title = format!(
        "Best relay place: {across} {x}, {up} {y}, with {:.3} bit/s/Hz",
        found.allocation.sum_rate()
    );
    let body = root.titled(&title, (FONT, 20))?;
    let (left, right) = body.split_horizontally(width + MARGINS[0]);
    let mut map = frame.chart(&left)?;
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

    for (_, at, name) in &sites.users {
        mark(&mut map, *at, if sites.users.len() <= MOST_LABELS { name } else { "" }, 4, WHITE)?;
    }
    sites.destination.into_iter().try_for_each(|at| mark(&mut map, at, "destination", 7, BLACK))?;
    mark(&mut map, sites.point([found.relay[0], found.relay[1]]), "relay", 7, BEST)?;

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
