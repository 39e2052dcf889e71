//! The map of an assignment or a cover: a line from each user to its relay, in that relay's colour.

use plotters::prelude::*;
use relay_power_solver::request::outcome::Outcome;

use super::frame::{ChartPoint, Frame, Scene};
use super::overlay::{Drawn, GREY, Marker, Symbol, markers_of};
use super::sheet::Sheet;
use crate::api::answer::Answer;
use crate::cli::words;
use crate::{Assignment, Cover};

/// Five of Okabe and Ito's colours, which stay apart for most kinds of colour blindness, and a violet.
/// Their red is left to the users below their floors.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(85, 50, 140),
];
/// More sites that were not chosen would hide the users.
const MOST_UNUSED_SITES: usize = 150;

pub fn draw(found: &Assignment, answer: Answer<'_>) -> Drawn<String> {
    const NO_POSITIONS: &str = "it needs the positions of the users and of every relay";
    let scene = &Scene::of(&answer.request.builder, None);
    let relays =
        answer.relay_positions().into_iter().map(|at| at.map(|[x, y, _]| scene.point([x, y])));
    let relays: Vec<ChartPoint> =
        relays.collect::<Option<_>>().filter(|_| !scene.users.is_empty()).ok_or(NO_POSITIONS)?;
    let frame = &Frame::around(scene, relays.iter().copied());
    let colours = colours(&relays, frame);

    let mut markers = markers_of(scene, answer, |user| {
        found.relay_index[user].map_or(WHITE, |relay| colours[relay])
    });
    let unmet = words::unmet_by_relay(found);
    markers.extend(found.relays.iter().enumerate().map(|(index, relay)| {
        let name = words::name(relay.id.as_ref(), index);
        let label = match unmet[index] {
            0 => format!("relay {name} ({})", relay.users),
            unmet => format!("relay {name} ({}, {unmet} unmet)", relay.users),
        };
        Marker { at: relays[index], symbol: Symbol::Relay(colours[index]), label: Some(label) }
    }));
    let mut title = "Who uses which relay".to_owned();
    if let Outcome::Cover(cover) = answer.outcome {
        title = format!("{}, {}", words::counted(relays.len(), "relay"), words::proof(cover));
        let unused =
            unused_sites(cover, answer).map(|at| scene.point(at)).filter(|&at| frame.contains(at));
        markers.extend(unused.map(|at| Marker { at, symbol: Symbol::UnusedSite, label: None }));
    }
    let legend = vec![
        (Symbol::Relay(GREY), "relay (its users)"),
        (Symbol::UnusedSite, "unused site"),
        (Symbol::User(GREY), "relayed user"),
        (Symbol::User(WHITE), "user with no relay"),
    ];
    Sheet { answer, scene, frame, title, markers, legend, aside: 0 }.draw(|chart, _| {
        let served =
            scene.users.iter().filter_map(|&(user, at)| Some((at, found.relay_index[user]?)));
        let lines = served
            .map(|(at, relay)| PathElement::new([at, relays[relay]], colours[relay].mix(0.7)));
        Ok(chart.draw_series(lines).map(drop)?)
    })
}

fn unused_sites(cover: &Cover, answer: Answer<'_>) -> impl Iterator<Item = [f64; 2]> {
    let request = answer.request;
    let listed = if request.relays.len() <= MOST_UNUSED_SITES { &request.relays[..] } else { &[] };
    let unused =
        (0..listed.len()).filter(|&index| cover.sites.iter().all(|site| site.index != Some(index)));
    unused
        .filter_map(|index| listed[index].builder.position_as_a_relay(&request.builder))
        .map(|[x, y, _]| [x, y])
}

/// Each relay in turn takes the colour whose nearest other relay is farthest, so neighbours differ.
fn colours(relays: &[ChartPoint], frame: &Frame) -> Vec<RGBColor> {
    let mut taken: Vec<RGBColor> = Vec::new();
    for here in relays {
        let distance = |there: &ChartPoint| {
            ((here.0 - there.0) / frame.longer[0]).hypot((here.1 - there.1) / frame.longer[1])
        };
        let nearest = |colour: RGBColor| {
            let alike = relays.iter().zip(&taken).filter(|&(_, &other)| other == colour);
            alike.map(|(there, _)| distance(there)).fold(f64::INFINITY, f64::min)
        };
        let farthest = COLOURS.into_iter().min_by(|&a, &b| nearest(b).total_cmp(&nearest(a)));
        taken.push(farthest.unwrap_or(GREY));
    }
    taken
}
