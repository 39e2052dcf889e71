//! `benches/run` builds this against the baseline. Each line that it reads names a kind of street cell or a fair
//! scheduler's cell. For the first it prints a solve's microseconds and its sum rate, and for the second a slot's
//! microseconds at p50 and p99.

mod fair;
#[allow(dead_code)]
mod street;

use fair::{FairCell, percentiles};
use street::{Fields, problems, time_solves};

fn main() {
    let streets = Fields::EACH.map(|fields| (format!("{fields:?}"), problems(fields)));
    let mut solver = relay_power::Solver::new();
    for line in std::io::stdin().lines().map(Result::unwrap) {
        if let Some((_, problems)) = streets.iter().find(|(name, _)| *name == line) {
            println!("{:?}", time_solves(&mut solver, problems));
        } else {
            let cell = FairCell::EACH.into_iter().find(|cell| format!("{cell:?}") == line);
            println!("{:?}", percentiles(&cell.unwrap().slots(|_| {})));
        }
    }
}
