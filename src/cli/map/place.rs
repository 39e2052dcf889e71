//! A placement's map: what the places are ranked by as colour, the users, and the best place.

use plotters::prelude::*;
use relay_power_solver::math::scan::extent;
use relay_power_solver::study::place::merit::{Merit, MeritMap};

use super::frame::{Frame, Scene};
use super::overlay::{Canvas, Drawn, FONT, Marker, Symbol, markers_of};
use super::sheet::{Sheet, TOP, write};
use crate::api::answer::Answer;
use crate::api::columns::best_place;
use crate::cli::words::RateUnit;
use crate::{Placement, ProblemBuilder};

const KEY_WIDTH: u32 = 125;
/// Neighbours of one shade become one rectangle, which keeps a fine map small.
const SHADES: usize = 48;
const FLOORS_MISSED: RGBColor = RGBColor(215, 215, 215);
const BEST: RGBColor = RGBColor(255, 130, 0);

/// The value that is shown at each point of the grid. It is NaN where floors are missed.
struct Heat {
    values: Vec<f64>,
    title: String,
    lower_is_better: bool,
    is_a_count: bool,
    least: f64,
    span: f64,
}

impl Heat {
    /// Floors come before the objective. So where even the best place misses some, they are what is shown.
    fn of(found: &Placement, builder: &ProblemBuilder) -> Self {
        let MeritMap { merit, scores, unmet } = &found.merits;
        let fewest = found.allocation.unmet().map_or(0, <[usize]>::len);
        if fewest > 0 && unmet.iter().any(|&count| count != Some(fewest as u32)) {
            let floors = found.allocation.floors() as f64;
            let met =
                unmet.iter().map(|count| count.map_or(f64::NAN, |count| floors - f64::from(count)));
            return Self { is_a_count: true, ..Self::new(met.collect(), "floors met".to_owned()) };
        }
        let rate = RateUnit::of(builder, scores.iter().copied().fold(0.0, f64::max));
        let (label, unit, factor) = match merit {
            Merit::SumRate => ("sum rate".to_owned(), rate.name, rate.factor),
            Merit::WeightedSumRate => ("weighted sum rate".to_owned(), rate.name, rate.factor),
            Merit::FairMean(fairness) => {
                (format!("mean rate at fairness {fairness}"), rate.name, rate.factor)
            }
            Merit::LowestRate => ("lowest rate".to_owned(), rate.name, rate.factor),
            Merit::LowestRateForItsWeight => {
                ("lowest rate over weight".to_owned(), rate.name, rate.factor)
            }
            Merit::Power => ("power for the floors".to_owned(), "mW", 1.0),
            Merit::BitsPerJoule => ("energy efficiency".to_owned(), "Mbit/J", 1e-6),
        };
        let value = |(score, &count): (&f64, _)| {
            if count == Some(fewest as u32) { score * factor } else { f64::NAN }
        };
        let heat =
            Self::new(scores.iter().zip(unmet).map(value).collect(), format!("{label} ({unit})"));
        Self { lower_is_better: *merit == Merit::Power, ..heat }
    }

    fn new(values: Vec<f64>, title: String) -> Self {
        let shown = values.iter().copied().filter(|value| !value.is_nan());
        let [least, most] = if shown.clone().next().is_some() { extent(shown) } else { [0.0, 1.0] };
        let span = (most - least).max(1e-6 * most).max(1e-100);
        Self { values, title, lower_is_better: false, is_a_count: false, least, span }
    }

    fn shade(&self, value: f64) -> Option<usize> {
        let shade = ((value - self.least) / self.span * SHADES as f64) as usize;
        (!value.is_nan()).then_some(shade.min(SHADES - 1))
    }

    fn colour(&self, shade: usize) -> RGBColor {
        let shade = if self.lower_is_better { SHADES - 1 - shade } else { shade };
        // Its lightness rises evenly, so that it reads in grey too.
        ViridisRGB::get_color((shade as f64 + 0.5) / SHADES as f64)
    }

    /// The ramp with its values, as high as the map, and below it what grey means.
    fn draw_key(&self, canvas: &Canvas<'_>, height: u32) -> Drawn {
        let Self { least, span, .. } = *self;
        let (beside_map, below) = canvas.split_vertically(TOP + height);
        if self.values.iter().any(|value| value.is_nan()) {
            below.draw(&Rectangle::new([(0, 15), (14, 29)], FLOORS_MISSED.filled()))?;
            write(&below, "misses a floor", (20, 22), 15)?;
        }
        if self.values.iter().all(|value| value.is_nan()) {
            return Ok(());
        }
        let mut key = ChartBuilder::on(&beside_map)
            .margin_top(TOP)
            .margin_right(20)
            .right_y_label_area_size(80)
            .build_cartesian_2d(0.0..1.0, least..least + span)?;
        let whole = |count: &f64| {
            if count.fract() == 0.0 { format!("\u{a0}{count}") } else { String::new() }
        };
        let mut mesh = key.configure_mesh();
        if self.is_a_count {
            mesh.y_label_formatter(&whole);
        }
        mesh.disable_mesh()
            .disable_x_axis()
            .y_labels(6)
            .y_desc(&self.title)
            .label_style((FONT, 15))
            .draw()?;
        let level = |shade: usize| least + span * shade as f64 / SHADES as f64;
        key.draw_series((0..SHADES).map(|shade| {
            Rectangle::new(
                [(0.0, level(shade)), (1.0, level(shade + 1))],
                self.colour(shade).filled(),
            )
        }))?;
        Ok(())
    }
}

pub fn draw(found: &Placement, answer: Answer<'_>) -> Drawn<String> {
    let builder = &answer.request.builder;
    let scene = &Scene::of(builder, Some([found.x[found.x.len() / 2], found.relay[1]]));
    let xs = &Vec::from_iter(found.x.iter().map(|&x| scene.point([x, 0.0]).0));
    let ys = &found.y;
    let frame = &Frame::around(scene, [0, xs.len() - 1].map(|end| (xs[end], ys[end])).into_iter());
    // Half a cell. An area that is a line still gets a visible strip.
    let [dx, dy] = [(xs, frame.longer[0]), (ys, frame.longer[1])].map(|(axis, longer)| {
        (0.5 * (axis[1] - axis[0])).max(if axis[1] > axis[0] { 0.0 } else { 0.02 * longer })
    });
    let heat = Heat::of(found, builder);

    let mut markers = markers_of(scene, answer, |_| WHITE);
    let at = scene.point([found.relay[0], found.relay[1]]);
    markers.push(Marker { at, symbol: Symbol::Relay(BEST), label: Some("relay".to_owned()) });
    let [(across, x), (up, y)] = best_place(found);
    let title = format!("Best relay place: {across} {x}, {up} {y}");
    let legend = vec![(Symbol::Relay(BEST), "best place"), (Symbol::User(WHITE), "user")];
    Sheet { answer, scene, frame, title, markers, legend, aside: KEY_WIDTH }.draw(|map, aside| {
        for (row, y) in heat.values.chunks(xs.len()).zip(ys) {
            let mut start = 0;
            map.draw_series(row.chunk_by(|&a, &b| heat.shade(a) == heat.shade(b)).map(|run| {
                let corners = [(xs[start] - dx, y - dy), (xs[start + run.len() - 1] + dx, y + dy)];
                let colour = heat.shade(run[0]).map_or(FLOORS_MISSED, |shade| heat.colour(shade));
                start += run.len();
                Rectangle::new(corners, colour.filled())
            }))?;
        }
        heat.draw_key(aside, frame.size[1])
    })
}
