//! A call from Python, against the library's own build and solve, and against the NumPy peer.

use relay_power::{Problem, ProblemBuilder, Scheme, Solver};

use crate::placement::{BUDGET_PER_USER, Placement, RELAY_TO_DESTINATION, SOURCE_POWER};
use crate::process::Peer;
use crate::report::side_by_side;
use crate::street::{USERS, microseconds};

pub fn compare() {
    let Some(mut python) = Peer::python("serve.py") else { return };
    let (mut builder, mut problem, mut solver) =
        (ProblemBuilder::new(), Problem::default(), Solver::new());
    for other in ["library", "numpy"] {
        let mut calls = 0;
        let [first, second, ratio] = side_by_side(25, |side| {
            let placement = Placement::new(USERS, calls / 2);
            calls += 1;
            let name =
                if other == "library" { ["binding", other] } else { [other, "binding"] }[side];
            if name != "library" {
                return 1e6 * python.ask(format!("{name} {}", placement.request()))[0];
            }
            let [d_sr, d_sd] =
                [0, 1].map(|link| placement.0.iter().map(|user| user[link]).collect::<Vec<_>>());
            microseconds(|| {
                for (name, value) in [
                    ("ps", SOURCE_POWER),
                    ("pr", BUDGET_PER_USER * USERS as f64),
                    ("d_rd", RELAY_TO_DESTINATION),
                ] {
                    builder.set(name, value).unwrap();
                }
                builder.set_column("d_sr", &d_sr).unwrap().set_column("d_sd", &d_sd).unwrap();
                builder.build_into(&mut problem).unwrap();
                solver.solve(&problem, Scheme::Pas0).unwrap();
            })
        });
        let names = if other == "library" {
            "Python call / library's build and solve"
        } else {
            "NumPy peer / Python call"
        };
        println!("100 users: {names:<42}{first:>9.1} µs{second:>7.1} µs{ratio:>7.2}×");
    }
}
