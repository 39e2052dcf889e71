//! The page around a map: its headings, its axes, a legend and a scale bar.

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use relay_power_solver::link_budget::earth::wrapped;
use relay_power_solver::text::short;

use super::frame::{Frame, Scene};
use super::labels::{Patch, Pixel, width};
use super::overlay::{self, Canvas, Drawn, FONT, Marker, Symbol};
use crate::Field;
use crate::api::answer::Answer;
use crate::cli::words;

/// Around the axes, in pixels. The headings are above them, and the legend is below their labels.
const LEFT: u32 = 95;
const RIGHT: u32 = 30;
pub const TOP: u32 = 70;
const AXIS_LABELS: u32 = 45;
const LEGEND: u32 = 60;
/// The headings and the legend need this.
const LEAST_WIDTH: u32 = 900;
const LONGEST_SCALE_BAR: f64 = 180.0;

pub type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub struct Sheet<'a> {
    pub answer: Answer<'a>,
    pub scene: &'a Scene,
    pub frame: &'a Frame,
    pub title: String,
    pub markers: Vec<Marker>,
    /// A symbol is left out where no marker is of its kind.
    pub legend: Vec<(Symbol, &'static str)>,
    /// The pixels to the right of the map that `under` may draw in.
    pub aside: u32,
}

impl Sheet<'_> {
    /// The SVG. `under` draws what lies under the markers, and what stands beside the map.
    pub fn draw(
        self,
        under: impl FnOnce(&mut Chart<'_, '_>, &Canvas<'_>) -> Drawn,
    ) -> Drawn<String> {
        let [across, up] = self.frame.size;
        let size = (
            (LEFT + across + RIGHT + self.aside).max(LEAST_WIDTH),
            TOP + up + AXIS_LABELS + LEGEND,
        );
        let mut svg = String::new();
        {
            let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            root.fill(&WHITE)?;
            write(&root, &self.title, (LEFT as i32, 22), 24)?;
            write(&root, &self.summary(), (LEFT as i32, 48), 17)?;
            let baseline = (TOP + up + AXIS_LABELS) as i32;
            self.draw_scale_bar(&root, (LEFT as i32, baseline + 8))?;
            self.draw_legend(&root, (LEFT as i32 + 8, baseline + 38))?;

            let (left, aside) = root.split_horizontally(LEFT + across + RIGHT);
            let mut chart = self.axes(&left)?;
            under(&mut chart, &aside)?;
            let half = (across as i32 / 2, up as i32 / 2);
            let bounds = Patch { centre: (LEFT as i32 + half.0, TOP as i32 + half.1), half };
            overlay::draw(&root, bounds, self.markers, |at| chart.backend_coord(&at))?;
            root.present()?;
        }
        // Without this, a browser shows hairlines between the cells of a grid.
        Ok(svg.replace("<rect ", "<rect shape-rendering=\"crispEdges\" "))
    }

    fn summary(&self) -> String {
        let Self { answer, scene, .. } = self;
        let sum = answer
            .outcome
            .allocation()
            .map(|found| words::rate(&answer.request.builder, found.sum_rate()));
        let parts = [
            words::floors_met(*answer).map(|met| format!("{met} floors met")),
            words::lowest_rate(*answer).map(|lowest| format!("lowest rate {lowest}")),
            sum.map(|sum| format!("{sum} in all")),
            (scene.far_users > 0)
                .then(|| format!("{} far off the map", words::counted(scene.far_users, "user"))),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }

    fn axes<'a, 'b>(&self, area: &'a Canvas<'b>) -> Drawn<Chart<'a, 'b>> {
        let [x, y] = self.frame.ranges.clone();
        let mut chart = ChartBuilder::on(area)
            .margin_top(TOP)
            .margin_right(RIGHT)
            .margin_bottom(LEGEND)
            .margin_left(10)
            .x_label_area_size(AXIS_LABELS)
            .y_label_area_size(LEFT - 10)
            .build_cartesian_2d(x, y)?;
        let coordinates = self.scene.coordinates;
        let [across, up, _] = coordinates.source.map(Field::name);
        let mut mesh = chart.configure_mesh();
        let longitude = |lon: &f64| ((wrapped(*lon) * 1e6).round() / 1e6).to_string();
        if coordinates.are_degrees {
            mesh.x_label_formatter(&longitude);
        }
        let ticks = self.frame.size[0] as usize / 110 + 1;
        mesh.disable_mesh()
            .x_labels(ticks)
            .x_desc(across)
            .y_desc(up)
            .label_style((FONT, 15))
            .draw()?;
        Ok(chart)
    }

    /// It is 1, 2 or 5 times a power of ten long.
    fn draw_scale_bar(&self, canvas: &Canvas<'_>, (x, y): Pixel) -> Drawn {
        let longest = LONGEST_SCALE_BAR * self.frame.pixel;
        let exponent = longest.log10().floor();
        let round = |digit: u8| format!("{digit}e{exponent}").parse().unwrap_or(longest);
        let length: f64 =
            [5, 2].map(round).into_iter().find(|&length| length <= longest).unwrap_or(round(1));
        let end = x + (length / self.frame.pixel).round() as i32;
        let label = match length {
            1000.0.. if self.scene.in_metres => format!("{} km", short(length / 1000.0)),
            _ if self.scene.in_metres => format!("{} m", short(length)),
            _ => short(length),
        };
        canvas.draw(&PathElement::new(
            [(x, y - 5), (x, y + 2), (end, y + 2), (end, y - 5)],
            BLACK.stroke_width(2),
        ))?;
        write(canvas, &label, (end + 8, y), 15)
    }

    fn draw_legend(&self, canvas: &Canvas<'_>, (mut x, y): Pixel) -> Drawn {
        let is_alike = |a: Symbol, b: Symbol| match (a, b) {
            (Symbol::Relay(_), Symbol::Relay(_)) => true,
            (Symbol::User(a), Symbol::User(b)) => (a == WHITE) == (b == WHITE),
            _ => a == b,
        };
        let shared = [
            (Symbol::UserBelowFloor, "user below its floor"),
            (Symbol::Destination, "destination"),
        ];
        for &(symbol, meaning) in self.legend.iter().chain(&shared) {
            if self.markers.iter().any(|marker| is_alike(marker.symbol, symbol)) {
                symbol.draw(canvas, (x, y))?;
                write(canvas, meaning, (x + 14, y), 15)?;
                x += width(meaning) + 34;
            }
        }
        Ok(())
    }
}

/// Text that starts at a pixel.
pub fn write(canvas: &Canvas<'_>, text: &str, at: Pixel, size: u32) -> Drawn {
    let style = TextStyle::from((FONT, size)).pos(Pos::new(HPos::Left, VPos::Center));
    Ok(canvas.draw(&Text::new(text, at, style))?)
}
