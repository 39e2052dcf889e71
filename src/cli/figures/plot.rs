//! Draws a figure. The schemes' sum rates nearly coincide, so each has a hollow marker of its own
//! shape and size, and a second panel shows the losses on a logarithmic axis.

use std::f64::consts::TAU;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;
use relay_power_solver::math::scan::extent;

use super::catalogue::Figure;
use super::measure::{Sample, Summary};
use crate::Scheme;

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Plotted = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const FONT: &str = "sans-serif";
const PANEL: (u32, u32) = (520, 400);
const HEADER: u32 = 84;
/// Losses below this, in percent, are drawn at it.
const LEAST_LOSS: f64 = 1e-4;

#[derive(Clone, Copy)]
struct Style {
    colour: RGBColor,
    corners: u32,
    radius: f64,
    /// The angle of the first corner, in turns.
    tilt: f64,
}

/// Okabe and Ito's colours, which the colour-blind can tell apart.
const STYLES: [Style; 8] = [
    Style { colour: RGBColor(0, 0, 0), corners: 16, radius: 8.5, tilt: 0.0 },
    Style { colour: RGBColor(213, 94, 0), corners: 4, radius: 6.5, tilt: 0.0 },
    Style { colour: RGBColor(0, 114, 178), corners: 16, radius: 2.0, tilt: 0.0 },
    Style { colour: RGBColor(0, 158, 115), corners: 3, radius: 7.0, tilt: 0.75 },
    Style { colour: RGBColor(204, 121, 167), corners: 3, radius: 7.0, tilt: 0.25 },
    Style { colour: RGBColor(230, 159, 0), corners: 4, radius: 5.0, tilt: 0.125 },
    Style { colour: RGBColor(86, 180, 233), corners: 4, radius: 14.0, tilt: 0.125 },
    Style { colour: RGBColor(120, 120, 120), corners: 5, radius: 6.0, tilt: 0.75 },
];
const SIMULATED: [&str; 2] = ["pas0, simulated", "pas0, draw by draw"];

impl Style {
    fn marker(self) -> PathElement<(i32, i32)> {
        let corner = |i| {
            let (sin, cos) = (TAU * (self.tilt + f64::from(i) / f64::from(self.corners))).sin_cos();
            ((self.radius * cos).round() as i32, (self.radius * sin).round() as i32)
        };
        PathElement::new(
            (0..=self.corners).map(corner).collect::<Vec<_>>(),
            self.colour.stroke_width(2),
        )
    }
}

struct Panel {
    quantity: String,
    logarithmic: bool,
    /// Each curve's place in [`STYLES`], and its values.
    curves: Vec<(usize, Vec<f64>)>,
}

pub fn draw(
    figure: &Figure,
    number: usize,
    sweeps: &[Vec<Sample>],
) -> Result<String, Box<dyn std::error::Error>> {
    let rows: Vec<Vec<Panel>> = figure
        .sweeps
        .iter()
        .zip(sweeps)
        .map(|(sweep, points)| panels(figure, sweep.label, points))
        .collect();
    let across = rows[0].len();
    let down = rows.len();
    let mut svg = String::new();
    {
        let size = (PANEL.0 * across as u32, HEADER + PANEL.1 * down as u32);
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        let (header, body) = root.split_vertically(HEADER);
        header.draw(&Text::new(
            format!("Figure {number} of the paper: {}", figure.title),
            (20, 16),
            (FONT, 24),
        ))?;
        legend(&header, figure.simulated)?;
        let areas = body.split_evenly((down, across));
        for ((panels, points), areas) in rows.iter().zip(sweeps).zip(areas.chunks(across)) {
            for (panel, area) in panels.iter().zip(areas) {
                chart(area, figure, points, panel)?;
            }
        }
        root.present()?;
    }
    Ok(svg)
}

fn panels(figure: &Figure, label: &str, points: &[Sample]) -> Vec<Panel> {
    let panel = |quantity: &str, logarithmic, first_scheme, value: fn(&Summary) -> f64| {
        let curve =
            |scheme: usize| (scheme, points.iter().map(|p| value(&p.schemes[scheme])).collect());
        let curves = (first_scheme..Scheme::ALL.len()).map(curve).collect();
        Panel { quantity: format!("{quantity}{label}"), logarithmic, curves }
    };
    let mut panels = vec![
        panel("sum rate (Mbit/s)", figure.timed, 0, |result| result.sum_rate),
        panel("mean loss (%, cut at 0.0001)", true, 1, |result| result.mean_loss.max(LEAST_LOSS)),
    ];
    if figure.simulated {
        let curve =
            |kind: usize| points.iter().filter_map(|point| Some(point.simulated?[kind])).collect();
        panels[0].curves.extend([0, 1].map(|kind| (Scheme::ALL.len() + kind, curve(kind))));
    }
    if figure.timed {
        panels.insert(
            0,
            panel("median time of a solve (µs)", true, 0, |result| result.microseconds.max(1e-3)),
        );
    }
    panels
}

fn legend(area: &Canvas<'_>, simulated: bool) -> Plotted {
    let names = Scheme::ALL.iter().map(|scheme| scheme.name());
    let mut x = 40;
    for (name, style) in names.chain(SIMULATED.into_iter().filter(|_| simulated)).zip(STYLES) {
        area.draw(
            &(EmptyElement::at((x, 62)) + style.marker() + Text::new(name, (16, -7), (FONT, 18))),
        )?;
        x += 56 + 8 * name.len() as i32;
    }
    Ok(())
}

fn chart(area: &Canvas<'_>, figure: &Figure, points: &[Sample], panel: &Panel) -> Plotted {
    let xs: Vec<f64> = points.iter().map(|point| point.x).collect();
    let ys: Vec<f64> = panel.curves.iter().flat_map(|(_, values)| values.iter().copied()).collect();
    let [across, up] = [range_of(&xs, figure.timed), range_of(&ys, panel.logarithmic)];
    // A timed figure's panels are all logarithmic.
    match (figure.timed, panel.logarithmic) {
        (true, _) => curves(area, figure, &xs, panel, across.log_scale(), up.log_scale()),
        (false, true) => curves(area, figure, &xs, panel, across, up.log_scale()),
        (false, false) => curves(area, figure, &xs, panel, across, up),
    }
}

fn curves<X, Y>(
    area: &Canvas<'_>,
    figure: &Figure,
    xs: &[f64],
    panel: &Panel,
    across: X,
    up: Y,
) -> Plotted
where
    X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
{
    let label = |value: &f64| ((value * 1e6).round() / 1e6 + 0.0).to_string();
    let mut chart = ChartBuilder::on(area)
        .margin(12)
        .x_label_area_size(48)
        .y_label_area_size(78)
        .build_cartesian_2d(across, up)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(225, 225, 225))
        .x_label_formatter(&label)
        .y_label_formatter(&label)
        .x_desc(figure.axis)
        .y_desc(&panel.quantity)
        .label_style((FONT, 16))
        .axis_desc_style((FONT, 18))
        .draw()?;
    for (index, values) in &panel.curves {
        let style = STYLES[*index];
        let places = || xs.iter().copied().zip(values.iter().copied());
        if *index < Scheme::ALL.len() {
            chart.draw_series(LineSeries::new(places(), style.colour))?;
        }
        chart.draw_series(places().map(|place| EmptyElement::at(place) + style.marker()))?;
    }
    Ok(())
}

/// With a margin, so that no marker is cut.
fn range_of(values: &[f64], logarithmic: bool) -> Range<f64> {
    let [low, high] = extent(values.iter().copied());
    if logarithmic {
        let margin = (high / low).max(100.0).powf(0.05);
        return low / margin..high * margin;
    }
    let margin = 0.05 * (high - low).max(1e-6);
    low - margin..high + margin
}
