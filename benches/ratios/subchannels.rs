//! The time to share out a band, in a fair scheduler's slots and against commit 7604ae4.

use relay_power::{ProblemBuilder, Scheme};

use crate::fair::{FairCell, percentiles};
use crate::process::Peer;
use crate::report::quantile;

type Extra = fn(&mut ProblemBuilder, FairCell);

/// A quarter of the users are guaranteed about their fair share.
fn floors(builder: &mut ProblemBuilder, cell: FairCell) {
    let floor = |user| if user % 4 == 0 { cell.band as f64 / cell.users as f64 } else { 0.0 };
    builder.set_column("min_rate", &Vec::from_iter((0..cell.users).map(floor))).unwrap();
    builder.set("if_infeasible", "drop").unwrap();
}

const EXTRAS: [(&str, Extra); 3] = [
    ("8 grants", |builder, _| _ = builder.set("max_grants", 8).unwrap()),
    ("floors and `drop`", floors),
    ("4 antennas", |builder, _| _ = builder.set("antennas", 4).unwrap()),
];

pub fn time() {
    let mut released = Peer::named_by("RELEASED_SLOT_TIMER", &[]);
    println!("µs at p50 and p99");
    for (index, cell) in FairCell::EACH.into_iter().enumerate() {
        let slots = cell.slots(|_| {});
        let [p50, p99] = percentiles(&slots);
        let gap = |slot: &relay_power::Problem| {
            slot.solve(Scheme::Pas0).unwrap().optimality_gap().unwrap()
        };
        let gaps: Vec<f64> = slots.iter().map(gap).collect();
        let way = if cell.by_losses { "losses" } else { "SNRs" };
        print!("{:>3} on {}, {way:<7}{p50:>6.0}{p99:>6.0}", cell.users, cell.band);
        print!(
            "; gap {:.2}% and at most {:.2}%",
            100.0 * quantile(&gaps, 0.5),
            100.0 * quantile(&gaps, 1.0)
        );
        if let Some(released) = &mut released {
            let round = |_| {
                let then = released.ask(index.to_string());
                let now = percentiles(&slots);
                [then[0] / now[0], then[1] / now[1]]
            };
            let rounds = [0; 3].map(round);
            let [at_p50, at_p99] = [0, 1].map(|at| quantile(&rounds.map(|round| round[at]), 0.5));
            print!("; {at_p50:.1}× and {at_p99:.1}× faster than then");
        }
        for (name, extra) in EXTRAS {
            let [p50, p99] = percentiles(&cell.slots(|builder| extra(builder, cell)));
            print!("; {name} {p50:.0} and {p99:.0}");
        }
        println!();
    }
}
