//! The solver against itself and against its peers, side by side. `benches/run` sets up the peers.

mod peers;
#[path = "../support/placement.rs"]
mod placement;
#[path = "../support/report.rs"]
mod report;
#[path = "../support/workload.rs"]
mod workload;

use std::time::{Duration, Instant};

use relay_power::Scheme::{self, Pas0, Pas2};

use self::report::{run_parts, side_by_side};
use self::workload::Demands::{self, CapsOneAtATime, Defaults, Fair, Plain, Rician};
use self::workload::Workload;

fn main() {
    run_parts(&[("solver", against_itself), ("growth", growth), ("peers", peers::compare)]);
}

/// The mean time of a solve, over whole turns through the placements.
fn microseconds(workload: &mut Workload) -> f64 {
    let (start, mut solves) = (Instant::now(), 0);
    while start.elapsed() < Duration::from_millis(20) {
        for _ in 0..workload.problems.len() {
            workload.solve_next();
            solves += 1;
        }
    }
    1e6 * start.elapsed().as_secs_f64() / f64::from(solves)
}

fn row(name: &str, mut sides: [Workload; 2]) {
    let users = sides.each_ref().map(|side| side.problems[0].users() as f64);
    let [first, second, ratio] = side_by_side(15, |side| microseconds(&mut sides[side]));
    let ratio = ratio * users[1] / users[0];
    println!("{name:<54}{first:>10.2} µs{second:>10.2} µs{ratio:>8.2}× a user");
}

fn against_itself() {
    for users in [16, 100, 1000, 100_000] {
        let plain = |scheme| Workload::new(scheme, users, Plain);
        row(&format!("{users} users: scalar / vector"), [plain(Pas0).scalar(), plain(Pas0)]);
        row(&format!("{users} users: pas2 / pas0"), [plain(Pas2), plain(Pas0)]);
    }
    for demands in [Defaults, Fair, Rician] {
        for users in [16, 100, 1000] {
            let sides = [demands, Plain].map(|demands| Workload::new(Pas0, users, demands));
            row(&format!("{users} users: {demands:?} / Plain"), sides);
        }
    }
}

fn growth() {
    let grow = |scheme: Scheme, demands: Demands| {
        let sides = [100_000, 1000].map(|users| Workload::new(scheme, users, demands));
        row(&format!("{scheme}, {demands:?}: 100,000 / 1,000 users"), sides);
    };
    for demands in [Plain, CapsOneAtATime] {
        Scheme::ALL.iter().for_each(|&scheme| grow(scheme, demands));
    }
}
