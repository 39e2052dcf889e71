//! Ipopt, SLSQP and NumPy, which run in a Python process that is handed one request a line.

use relay_power::Scheme;

use crate::placement::Placement;
use crate::process::Peer;
use crate::report::side_by_side;
use crate::workload::{Demands, Workload};

const ROUNDS: usize = 20;

pub fn compare() {
    let Some(mut process) = Peer::python("serve.py") else { return };

    // The sum rates must agree to the tolerance, which is the peer's own or that of `pas1`.
    for (peer, scheme, users, tolerance) in [
        ("ipopt", Scheme::Pas0, 100, 1e-7),
        ("slsqp", Scheme::Pas0, 100, 1e-7),
        ("numpy", Scheme::Pas0, 1000, 1e-9),
        ("ipopt", Scheme::Pas1, 100, 1e-2),
    ] {
        let mut ours = Workload::new(scheme, users, Demands::Plain);
        let sum_rates: Vec<f64> = (0..ours.problems.len()).map(|_| ours.solve_next()).collect();
        let mut turns = sum_rates.chunks(sum_rates.len() / ROUNDS);
        let (mut seed, mut worst) = (0, 0.0);
        let mut their_microseconds = |sum_rate: &f64| {
            let [seconds, theirs] =
                process.ask(format!("{peer} {}", Placement::new(users, seed).request()));
            let difference = (theirs / sum_rate - 1.0).abs();
            assert!(difference <= tolerance, "{peer} gets {theirs}, and {scheme} {sum_rate}");
            (seed, worst) = (seed + 1, difference.max(worst));
            1e6 * seconds
        };
        let [theirs, own, ratio] = side_by_side(ROUNDS, |side| match side {
            0 => {
                let turn = turns.next().unwrap();
                turn.iter().map(&mut their_microseconds).sum::<f64>() / turn.len() as f64
            }
            _ => ours.microseconds(),
        });
        let name = format!("{users} users: {peer} / {scheme}");
        println!(
            "{name:<28}{theirs:>10.0} µs{own:>9.2} µs{ratio:>8.0}×   \
             sum rates within {worst:.0e} on {seed} placements"
        );
    }
}
