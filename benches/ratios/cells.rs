//! The time that each field adds in a street cell of 100 users, and the time to build the problem.

use std::hint::black_box;

use relay_power::{Problem, ProblemBuilder, Scheme, Solver};

use crate::report::side_by_side;
use crate::street::{
    Fields, PLACEMENTS, USERS, add_users, cell, distances, microseconds, problems, time_solves,
};

/// Fields at the top, as `name=value` with spaces between.
pub fn set_all(builder: &mut ProblemBuilder, settings: &str) {
    for (name, value) in settings.split_whitespace().filter_map(|setting| setting.split_once('=')) {
        builder.set(name, value).unwrap();
    }
}

pub fn costly_fields() {
    let (plain, mut solver) = (problems(Fields::None), Solver::new());
    for (fields, settings) in [
        (Fields::None, "snr_gap_db=3 efficiency=0.6"),
        (Fields::None, "max_spectral_efficiency=3.1"),
        (Fields::None, "duplex=half"),
        (Fields::None, "snr_gap_db=3 max_spectral_efficiency=1.2 duplex=half"),
        (Fields::None, "duplex=half listen_share=optimal"),
        (Fields::None, "h2_sr=0.5"),
        (Fields::None, "fairness=1"),
        (Fields::None, "min_rate=2.5"),
        (Fields::None, "min_rate=4.5 if_infeasible=drop"),
        (Fields::None, "min_rate=4.5 if_infeasible=scale"),
        (Fields::None, "objective=energy_efficiency circuit_power=20"),
        (Fields::None, "outage_target=0.1"),
        (Fields::None, "outage_target=0.001"),
        (Fields::None, "outage_target=0.1 min_rate=1 if_infeasible=drop"),
        (Fields::None, "outage_target=0.1 duplex=half"),
        (Fields::None, "outage_target=0.1 duplex=half min_rate=0.5 if_infeasible=drop"),
        (Fields::Leak, ""),
        (Fields::Rician, ""),
        (Fields::Rician, "outage_target=0.1"),
        (Fields::Rician, "outage_target=0.1 duplex=half"),
        (Fields::All, ""),
    ] {
        let build = |seed| {
            let mut builder = cell(fields, seed);
            set_all(&mut builder, settings);
            builder.build().unwrap()
        };
        let sides = [&(0..PLACEMENTS).map(build).collect(), &plain];
        let [own, base, ratio] = side_by_side(9, |side| time_solves(&mut solver, sides[side])[0]);
        println!(
            "{:<72}{own:>9.1} µs{base:>7.1} µs{ratio:>8.2}×",
            format!("{fields:?} {settings}")
        );
    }
}

pub fn building() {
    let placements: Vec<_> = (0..PLACEMENTS).map(|seed| distances(USERS, seed)).collect();
    let columns: Vec<[Vec<f64>; 2]> = placements
        .iter()
        .map(|users| [0, 1].map(|link| users.iter().map(|user| user[link]).collect()))
        .collect();
    let (solved, mut problem, mut solver) =
        (problems(Fields::None), Problem::default(), Solver::new());
    for by_column in [true, false] {
        let mut builder = cell(Fields::None, 0);
        let [whole, alone, ratio] = side_by_side(25, |side| {
            if side == 1 {
                return time_solves(&mut solver, &solved)[0];
            }
            let turn = || {
                for (users, [d_sr, d_sd]) in placements.iter().zip(&columns) {
                    if by_column {
                        builder.set_column("d_sr", d_sr).unwrap().set_column("d_sd", d_sd).unwrap();
                    } else {
                        add_users(builder.clear_users(), users, Fields::None);
                    }
                    builder.build_into(&mut problem).unwrap();
                    black_box(solver.solve(&problem, Scheme::Pas0).unwrap());
                }
            };
            microseconds(turn) / PLACEMENTS as f64
        });
        let way = if by_column { "by columns" } else { "user by user" };
        println!(
            "set {way}, build and solve {whole:.1} µs; solve alone {alone:.1} µs: {ratio:.2}×"
        );
    }
}
