//! Solves beside those of another commit, which is built with its own settings.

use relay_power::Solver;

use crate::fair::{FairCell, percentiles};
use crate::process::Peer;
use crate::report::{quantile, side_by_side};
use crate::street::{Fields, problems, time_solves};

pub fn compare() {
    let Some(mut baseline) = Peer::named_by("BASELINE_TIMER", &[]) else { return };
    streets(&mut baseline);
    slots(&mut baseline);
}

fn slots(baseline: &mut Peer) {
    for cell in FairCell::EACH {
        let slots = cell.slots(|_| {});
        let rounds = [0; 5].map(|_| {
            let then = baseline.ask(format!("{cell:?}"));
            let now = percentiles(&slots);
            [now[0], now[1], then[0] / now[0], then[1] / now[1]]
        });
        let [p50, p99, at_p50, at_p99] =
            [0, 1, 2, 3].map(|at| quantile(&rounds.map(|round| round[at]), 0.5));
        println!(
            "{cell:?}: {p50:.0} and {p99:.0} µs at p50 and p99, {at_p50:.2}× and {at_p99:.2}× faster"
        );
    }
}

fn streets(baseline: &mut Peer) {
    for fields in Fields::EACH {
        let (problems, mut solver, mut sum_rates) = (problems(fields), Solver::new(), [0.0; 2]);
        let [then, now, ratio] = side_by_side(15, |side| {
            let [time, sum_rate] = if side == 0 {
                baseline.ask(format!("{fields:?}"))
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
