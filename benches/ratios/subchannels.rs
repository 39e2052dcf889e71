//! The time to share out a band, in a fair scheduler's slots.

use relay_power::{ProblemBuilder, Scheme};

use crate::fair::{FairCell, percentiles};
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
    println!("µs at p50 and p99");
    for cell in FairCell::EACH {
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
        for (name, extra) in EXTRAS {
            let [p50, p99] = percentiles(&cell.slots(|builder| extra(builder, cell)));
            print!("; {name} {p50:.0} and {p99:.0}");
        }
        println!();
    }
}
