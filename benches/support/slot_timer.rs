//! `benches/run` builds this against commit 7604ae4. For each line, the index of a fair scheduler's cell,
//! it prints the microseconds of a slot at p50 and p99.

mod fair;

use fair::{FairCell, percentiles};

fn main() {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let cell = FairCell::EACH[line.parse::<usize>().unwrap()];
        println!("{:?}", percentiles(&cell.slots(|_| {})));
    }
}
