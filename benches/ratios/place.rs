//! The time of a 64 × 64 map of 16 Rayleigh users, against plain solves at its points on the same cores.

use rayon::prelude::*;
use relay_power::{Problem, Scheme, Solver, place};

use crate::report::side_by_side;
use crate::street::{Fields, cell, microseconds};

pub fn against_its_solves() {
    let mut builder = cell(Fields::None, 0);
    let [x, y] = [f64::cos, f64::sin].map(|wave| {
        (0..16).map(|user| 6.0 * f64::from(user) * wave(2.4 * f64::from(user))).collect::<Vec<_>>()
    });
    builder
        .clear_users()
        .unset("d_rd")
        .unwrap()
        .set_column("x", &x)
        .unwrap()
        .set_column("y", &y)
        .unwrap();
    crate::cells::set_all(&mut builder, "pr_dbm=15 destination/x=200 destination/y=0 relay/z=5");
    let mut solver = Solver::new();
    let map = place(&mut solver, &builder, |_, _| {}).unwrap();
    let at = |(&x, &y)| {
        builder.clone().set("relay/x", x).unwrap().set("relay/y", y).unwrap().build().unwrap()
    };
    let problems: Vec<Problem> =
        map.y.iter().flat_map(|y| map.x.iter().map(move |x| (x, y))).map(at).collect();

    let solve =
        |solver: &mut Solver, problem| solver.solve(problem, Scheme::Pas0).unwrap().sum_rate();
    let [whole, solves, ratio] = side_by_side(25, |side| match side {
        0 => microseconds(|| _ = place(&mut solver, &builder, |_, _| {}).unwrap()),
        _ => microseconds(|| {
            assert!(
                problems.par_iter().with_min_len(64).map_init(Solver::new, solve).sum::<f64>()
                    > 0.0
            )
        }),
    });
    let threads = rayon::current_num_threads();
    println!(
        "place {whole:.0} µs; its {} grid solves alone {solves:.0} µs on {threads} threads: {ratio:.2}×",
        problems.len()
    );
}
