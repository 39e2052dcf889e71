//! What each task found, as the parts of an answer.

use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::{Assignment, Compared, Comparison, Placement, ProblemBuilder, Scheme};

use crate::answer::{Piece, parts, record};

pub fn translate(outcome: Outcome<'_>, builder: &ProblemBuilder) -> Piece {
    match outcome {
        Outcome::Allocation(allocation) => record(allocation, []),
        Outcome::Comparison(comparison) => of_comparison(comparison, builder),
        Outcome::Compared(result) => of_result(result, builder),
        Outcome::Evaluation(rated) => record(&rated.allocation, parts(rated.outputs())),
        Outcome::Simulation(drawn) => record(
            &drawn.allocation,
            parts(drawn.outputs().map(|(name, output)| (name, Some(output)))),
        ),
        Outcome::Placement(found) => of_placement(found),
        Outcome::Assignment(found) => {
            Piece::Record(parts(found.outputs()).chain([relays(found, outcome)]).collect())
        }
        Outcome::Cover(found) => Piece::Record(
            parts(found.outputs()).chain([relays(&found.assignment, outcome)]).collect(),
        ),
    }
}

fn of_comparison(comparison: &Comparison, builder: &ProblemBuilder) -> Piece {
    let results = comparison.results.iter().map(|result| of_result(result, builder));
    let skipped = |(scheme, reason): &(Scheme, String)| {
        Piece::Record(vec![
            ("scheme", Piece::Word(scheme.name())),
            ("reason", Piece::Text(reason.clone())),
        ])
    };
    Piece::Record(vec![
        ("results", Piece::Records(results.collect())),
        ("skipped", Piece::Records(comparison.skipped.iter().map(skipped).collect())),
    ])
}

fn of_result(result: &Compared, builder: &ProblemBuilder) -> Piece {
    let id = |user| Piece::Id(builder.ids().get(user).cloned().flatten());
    let ids = match builder.ids() {
        [] => Piece::Absent,
        _ => Piece::Records((0..builder.users()).map(id).collect()),
    };
    record(&result.allocation, parts(result.outputs()).chain([("id", ids)]))
}

fn of_placement(found: &Placement) -> Piece {
    let [across, up] = found.axes();
    let relay = [across, up, "z"].into_iter().zip(found.relay.map(Piece::Number)).collect();
    let map = vec![
        (across, Piece::Numbers(found.x.clone())),
        (up, Piece::Numbers(found.y.clone())),
        ("sum_rate", Piece::Square(found.sum_rate.clone())),
    ];
    record(&found.allocation, [("relay", Piece::Record(relay)), ("map", Piece::Record(map))])
}

fn relays(found: &Assignment, outcome: Outcome<'_>) -> (&'static str, Piece) {
    let relay = |index: usize| {
        let id = ("id", Piece::Id(found.relays[index].id.clone()));
        Piece::Record(
            [id].into_iter().chain(parts(outcome.relay_outputs(index).into_iter())).collect(),
        )
    };
    ("relays", Piece::Records((0..found.relays.len()).map(relay).collect()))
}
