//! `benches/run` builds this against the first release. It reads the name of a kind of street cell from each line,
//! and prints a solve's microseconds and its sum rate.

#[allow(dead_code)]
mod street;

use street::{Fields, problems, time_solves};

fn main() {
    let (cells, mut solver) = (Fields::EACH.map(|fields| (fields, problems(fields))), relay_power::Solver::new());
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let (_, problems) = cells.iter().find(|(fields, _)| format!("{fields:?}") == line).unwrap();
        println!("{:?}", time_solves(&mut solver, problems));
    }
}
