//! The time that antennas take beside Rician links. It also checks that a blocked link's fading law, or many
//! different laws, add no time.

use relay_power::{Problem, ProblemBuilder, Solver};

use crate::cells::set_all;
use crate::report::side_by_side;
use crate::slots::{builder, slot};
use crate::street::{Fields, PLACEMENTS, USERS, cell, time_solves};

const RICIAN: &str = "rician_k/sr=3 rician_k/rd=10";

fn row(name: &str, make: impl Fn(usize, u64) -> ProblemBuilder) {
    let sides = [0, 1].map(|side| {
        Vec::<Problem>::from_iter((0..PLACEMENTS).map(|seed| make(side, seed).build().unwrap()))
    });
    let mut solvers = [Solver::new(), Solver::new()];
    let [first, second, ratio] =
        side_by_side(15, |side| time_solves(&mut solvers[side], &sides[side])[0]);
    println!("{name:<64}{first:>9.1} µs{second:>9.1} µs{ratio:>7.2}×");
}

fn with(mut builder: ProblemBuilder, settings: &str) -> ProblemBuilder {
    set_all(&mut builder, settings);
    builder
}

pub fn time() {
    for receiver in ["antennas=2", "antennas=4", "antennas=2 nakagami_m=1.3"] {
        let settings = [receiver, RICIAN];
        row(&format!("mean rates: {receiver} / Rician"), |side, seed| {
            with(cell(Fields::None, seed), settings[side])
        });
        row(&format!("grants: {receiver} / Rician"), |side, seed| {
            with(builder(&slot(USERS, 2.5, seed)), settings[side])
        });
    }
    row("no direct link: `rician_k` of \"inf\" for `rd` / for all", |side, seed| {
        let mut street = with(
            cell(Fields::None, seed),
            ["rician_k/sr=inf rician_k/rd=inf", "rician_k=inf"][side],
        );
        street.unset("d_sd").unwrap().set("d_sd", "blocked").unwrap();
        street
    });
    for laws in [129, 1000] {
        row(&format!("grants for 1,000 users: {laws} values of K / 128"), |side, seed| {
            let ks = (0..1000).map(|user| {
                1.0 + 10.0 * f64::from(user % [laws, 128][side]) / f64::from([laws, 128][side])
            });
            let mut grants = builder(&slot(1000, 2.5, seed));
            grants.set_column("rician_k/rd", &Vec::from_iter(ks)).unwrap();
            grants
        });
    }
}
