//! Markers and their labels, which lie over a map.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::frame::{ChartPoint, Scene};
use super::labels::{Patch, Pixel, Room};
use crate::api::answer::Answer;
use crate::cli::words::user_name;

pub const FONT: &str = "sans-serif";
pub const GREY: RGBColor = RGBColor(120, 120, 120);
const UNMET: RGBColor = RGBColor(215, 0, 20);
/// With more users than this, only those below their floor are named, and at most so many.
const MOST_NAMES: usize = 60;
/// How much further out a label that matters may go, at the end of a line.
const DETOURS: [i32; 5] = [0, 10, 22, 38, 60];

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Each has a shape of its own, so that a map reads in grey too.
#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    UnusedSite,
    User(RGBColor),
    UserBelowFloor,
    Destination,
    Relay(RGBColor),
}

impl Symbol {
    /// Those of a higher rank are drawn on top, and are labelled first.
    fn rank(self) -> u8 {
        match self {
            Self::UnusedSite => 0,
            Self::User(_) => 1,
            Self::UserBelowFloor => 2,
            Self::Destination => 3,
            Self::Relay(_) => 4,
        }
    }

    fn radius(self) -> i32 {
        match self {
            Self::UnusedSite | Self::User(_) => 4,
            Self::UserBelowFloor | Self::Destination => 6,
            Self::Relay(_) => 9,
        }
    }

    pub fn draw(self, canvas: &Canvas<'_>, (x, y): Pixel) -> Drawn {
        let radius = self.radius();
        let triangle = [
            (x, y - radius),
            (x + radius, y + radius - 2),
            (x - radius, y + radius - 2),
            (x, y - radius),
        ];
        match self {
            Self::UnusedSite => canvas.draw(&PathElement::new(triangle, GREY.mix(0.7)))?,
            Self::User(fill) => {
                canvas.draw(&Circle::new((x, y), radius, fill.filled()))?;
                canvas.draw(&Circle::new(
                    (x, y),
                    radius,
                    if fill == WHITE { BLACK } else { WHITE },
                ))?;
            }
            Self::UserBelowFloor => {
                canvas.draw(&Cross::new((x, y), radius, WHITE.stroke_width(5)))?;
                canvas.draw(&Cross::new((x, y), radius - 1, UNMET.stroke_width(3)))?;
            }
            Self::Destination => {
                let corners = [(x - radius, y - radius), (x + radius, y + radius)];
                canvas.draw(&Rectangle::new(corners, BLACK.filled()))?;
                canvas.draw(&Rectangle::new(corners, WHITE))?;
            }
            Self::Relay(fill) => {
                canvas.draw(&Polygon::new(triangle, fill.filled()))?;
                canvas.draw(&PathElement::new(triangle, BLACK))?;
            }
        }
        Ok(())
    }
}

pub struct Marker {
    pub at: ChartPoint,
    pub symbol: Symbol,
    pub label: Option<String>,
}

/// The markers of the destination, and of the users in the colour that `fill` gives each.
pub fn markers_of(
    scene: &Scene,
    answer: Answer<'_>,
    fill: impl Fn(usize) -> RGBColor,
) -> Vec<Marker> {
    let unmet = answer.outcome.allocation().and_then(|found| found.unmet()).unwrap_or_default();
    let user = |&(user, at): &(usize, ChartPoint)| {
        let place_in_unmet = unmet.binary_search(&user).ok();
        let is_named = scene.users.len() <= MOST_NAMES
            || place_in_unmet.is_some_and(|place| place < MOST_NAMES);
        Marker {
            at,
            symbol: if place_in_unmet.is_some() {
                Symbol::UserBelowFloor
            } else {
                Symbol::User(fill(user))
            },
            label: is_named.then(|| user_name(&answer.request.builder, user)),
        }
    };
    let destination =
        |at| Marker { at, symbol: Symbol::Destination, label: Some("destination".to_owned()) };
    scene.users.iter().map(user).chain(scene.destination.map(destination)).collect()
}

/// Draws the markers, and each label for which there is room within `bounds`.
pub fn draw(
    canvas: &Canvas<'_>,
    bounds: Patch,
    mut markers: Vec<Marker>,
    pixel: impl Fn(ChartPoint) -> Pixel,
) -> Drawn {
    markers.sort_by_key(|marker| marker.symbol.rank());
    let patch = |marker: &Marker| Patch {
        centre: pixel(marker.at),
        half: (marker.symbol.radius(), marker.symbol.radius()),
    };
    let mut room = Room::new(bounds, markers.iter().map(patch));
    for marker in markers.iter().rev() {
        let Some(text) = &marker.label else { continue };
        let detours =
            if matches!(marker.symbol, Symbol::User(_)) { &DETOURS[..1] } else { &DETOURS[..] };
        let found = detours
            .iter()
            .find_map(|&beyond| Some((room.take(patch(marker), text, beyond)?, beyond)));
        let Some((plate, beyond)) = found else { continue };
        if beyond > 0 {
            let [(left, top), (right, bottom)] = plate.corners();
            let (x, y) = pixel(marker.at);
            canvas.draw(&PathElement::new(
                [(x, y), (x.clamp(left, right), y.clamp(top, bottom))],
                BLACK,
            ))?;
        }
        let colour = match marker.symbol {
            Symbol::UserBelowFloor => UNMET,
            Symbol::User(_) => RGBColor(70, 70, 70),
            _ => BLACK,
        };
        let style =
            TextStyle::from((FONT, 14)).color(&colour).pos(Pos::new(HPos::Center, VPos::Center));
        canvas.draw(&Rectangle::new(plate.corners(), WHITE.mix(0.8).filled()))?;
        canvas.draw(&Text::new(text.as_str(), plate.centre, style))?;
    }
    markers.iter().try_for_each(|marker| marker.symbol.draw(canvas, pixel(marker.at)))
}
