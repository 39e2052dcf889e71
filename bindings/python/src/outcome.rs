//! What each task found, as the parts of an answer.

use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::{AssignedRelay, Compared, Comparison, Placement, ProblemBuilder, Scheme};

use crate::answer::{Part, parts, record};

pub fn translate(outcome: Outcome<'_>, builder: &ProblemBuilder) -> Part {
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
            let relays = Part::Records(found.relays.iter().map(of_relay).collect());
            Part::Record(parts(found.outputs()).chain([("relays", relays)]).collect())
        }
    }
}

fn of_comparison(comparison: &Comparison, builder: &ProblemBuilder) -> Part {
    let results = comparison.results.iter().map(|result| of_result(result, builder));
    let skipped = |(scheme, reason): &(Scheme, String)| {
        Part::Record(vec![
            ("scheme", Part::Word(scheme.name())),
            ("reason", Part::Text(reason.clone())),
        ])
    };
    Part::Record(vec![
        ("results", Part::Records(results.collect())),
        ("skipped", Part::Records(comparison.skipped.iter().map(skipped).collect())),
    ])
}

fn of_result(result: &Compared, builder: &ProblemBuilder) -> Part {
    let id = |user| Part::Id(builder.ids().get(user).cloned().flatten());
    let ids = match builder.ids() {
        [] => Part::Absent,
        _ => Part::Records((0..builder.users()).map(id).collect()),
    };
    record(&result.allocation, parts(result.outputs()).chain([("id", ids)]))
}

fn of_placement(found: &Placement) -> Part {
    let [across, up] = found.axes();
    let relay = [across, up, "z"].into_iter().zip(found.relay.map(Part::Number)).collect();
    let map = vec![
        (across, Part::Numbers(found.x.clone())),
        (up, Part::Numbers(found.y.clone())),
        ("sum_rate", Part::Square(found.sum_rate.clone())),
    ];
    record(&found.allocation, [("relay", Part::Record(relay)), ("map", Part::Record(map))])
}

fn of_relay(relay: &AssignedRelay) -> Part {
    let id = ("id", Part::Id(relay.id.clone()));
    Part::Record([id].into_iter().chain(parts(relay.outputs())).collect())
}
