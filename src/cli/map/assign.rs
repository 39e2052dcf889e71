//! An assignment's map: a line from each user to its relay, in that relay's colour.

use crate::api::answer::Answer;
use plotters::prelude::*;

use super::frame::{ChartPoint, Drawn, FONT, Frame, MARGINS, MOST_LABELS, Sites, mark, name};
use crate::Assignment;

/// Okabe and Ito's colours, which stay apart for most kinds of colour blindness.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

pub fn draw(found: &Assignment, answer: Answer<'_>) -> Drawn<String> {
    let request = answer.request;
    const NO_POSITIONS: &str = "it needs the positions of the users and of every relay";
    let relays = answer.relay_positions().into_iter().map(|at| at.map(|[x, y, _]| [x, y]));
    let relays: Vec<[f64; 2]> = relays.collect::<Option<_>>().ok_or(NO_POSITIONS)?;
    let origin = request.builder.position(Some(0), request.builder.coordinates().source);
    let sites = Some(Sites::of(&request.builder, origin.unwrap_or_default()))
        .filter(|sites| !sites.users.is_empty())
        .ok_or(NO_POSITIONS)?;
    let relays: Vec<ChartPoint> = relays.into_iter().map(|at| sites.point(at)).collect();
    let frame = Frame::around(&sites, relays.iter().copied());
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(
            &mut svg,
            (frame.size[0].max(520) + MARGINS[0], frame.size[1] + MARGINS[1]),
        )
        .into_drawing_area();
        root.fill(&WHITE)?;
        let title = format!(
            "Who uses which relay, with {:.3} bit/s/Hz in all",
            found.allocation.sum_rate()
        );
        let (body, _) =
            root.titled(&title, (FONT, 20))?.split_horizontally(frame.size[0] + MARGINS[0]);
        let mut chart = frame.chart(&body)?;
        let colour = |relay: usize| COLOURS[relay % COLOURS.len()];
        let served =
            sites.users.iter().filter_map(|&(user, at, _)| Some((at, found.relay_index[user]?)));
        chart.draw_series(
            served.map(|(at, relay)| PathElement::new([at, relays[relay]], colour(relay))),
        )?;
        for (user, at, name) in &sites.users {
            let shown = if sites.users.len() <= MOST_LABELS { name } else { "" };
            mark(&mut chart, *at, shown, 4, found.relay_index[*user].map_or(WHITE, colour))?;
        }
        for (index, (relay, &at)) in found.relays.iter().zip(&relays).enumerate() {
            mark(
                &mut chart,
                at,
                &format!("relay {} ({})", name(relay.id.as_ref(), index), relay.users),
                8,
                colour(index),
            )?;
        }
        sites
            .destination
            .into_iter()
            .try_for_each(|at| mark(&mut chart, at, "destination", 7, BLACK))?;
        root.present()?;
    }
    Ok(svg)
}
