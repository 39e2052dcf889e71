//! Street cells against the first release, commit 085a676, built with its own settings.

use relay_power::Solver;

use crate::process::Peer;
use crate::report::side_by_side;
use crate::street::{Fields, problems, time_solves};

pub fn compare() {
    let Some(mut released) = Peer::named_by("RELEASED_TIMER", &[]) else { return };
    for fields in Fields::EACH {
        let (problems, mut solver, mut sum_rates) = (problems(fields), Solver::new(), [0.0; 2]);
        let [then, now, ratio] = side_by_side(15, |side| {
            let [time, sum_rate] = if side == 0 {
                released.ask(format!("{fields:?}"))
            } else {
                time_solves(&mut solver, &problems)
            };
            sum_rates[side] = sum_rate;
            time
        });
        let apart = (sum_rates[0] / sum_rates[1] - 1.0).abs();
        assert!(apart < 1e-9, "the sum rates are {sum_rates:?}");
        println!(
            "{:<10}{then:>10.1} µs then{now:>9.1} µs now{ratio:>7.2}× faster   sum rates within {apart:.0e}",
            format!("{fields:?}")
        );
    }
}
