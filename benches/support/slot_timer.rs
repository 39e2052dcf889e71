//! `benches/run` builds this against commit 7604ae4. It reads the index of a fair scheduler's cell from each line,
//! and prints a slot's time at p50 and p99, in microseconds.

mod fair;

use fair::{FairCell, percentiles};

fn main() {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let cell = FairCell::EACH[line.parse::<usize>().unwrap()];
        println!("{:?}", percentiles(&cell.slots(|_| {})));
    }
}
