//! The time of one solve, under criterion: `cargo bench --bench solver`.

#[expect(dead_code, reason = "the other benchmarks use the rest")]
#[path = "support/placement.rs"]
mod placement;
#[expect(dead_code, reason = "the other benchmarks use the rest")]
#[path = "support/street.rs"]
mod street;
#[expect(dead_code, reason = "the other benchmarks use the rest")]
#[path = "support/workload.rs"]
mod workload;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use relay_power::Scheme;

use self::workload::{Demands, Workload};

fn solves(criterion: &mut Criterion) {
    let mut bench = |name: String, mut workload: Workload| {
        criterion.bench_function(&name, |bencher| bencher.iter(|| workload.solve_next()));
    };
    for users in [16, 100, 1000, 100_000] {
        let plain = |scheme| Workload::new(scheme, users, Demands::Plain);
        bench(format!("pas0/vector/{users}"), plain(Scheme::Pas0));
        bench(format!("pas0/scalar/{users}"), plain(Scheme::Pas0).scalar());
        for &scheme in &Scheme::ALL[1..] {
            bench(format!("{scheme}/vector/{users}"), plain(scheme));
        }
    }
    for demands in [Demands::Defaults, Demands::Fair, Demands::Rician] {
        for users in [16, 100] {
            bench(format!("pas0/{demands:?}/{users}"), Workload::new(Scheme::Pas0, users, demands));
        }
    }
    for &scheme in Scheme::ALL {
        let workload = Workload::new(scheme, 100_000, Demands::CapsOneAtATime);
        bench(format!("{scheme}/CapsOneAtATime/100000"), workload);
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2));
    targets = solves
}
criterion_main!(benches);
