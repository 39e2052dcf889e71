//! Searches the shared bands within the service's limits for two worst cases: the most memory, and the longest time
//! on a connection's thread.

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use relay_power::{ProblemBuilder, Scheme, Solver};

use crate::slowest::climb_by;

/// The service's defaults, and its allowance on a connection's thread.
const MOST_USERS: f64 = 1e5;
const MOST_USER_POINTS: f64 = 2e7;
const INLINE_WORK: Duration = Duration::from_micros(600);
/// About so many users cost all of that allowance just to be read and answered.
const MOST_INLINE_USERS: f64 = 1500.0;

/// Each between 0 and 1.
type Genes = [f64; 10];

fn band(
    [users, total, way, spread, rd, table, share, demand, floor, law]: Genes,
    most_users: f64,
) -> ProblemBuilder {
    let total = 4096f64.powf(total).round();
    let users = most_users.min(MOST_USER_POINTS / total).powf(users).round() as usize;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut column = |centre: f64| {
        Vec::from_iter(
            (0..users).map(|_| centre + 20.0 * spread.powi(4) * rng.random_range(-1.0..1.0)),
        )
    };
    let mut slot = ProblemBuilder::new();
    let links = if way < 0.5 {
        [("snr_sr_db", 60.0), ("snr_sd_db", -20.0)]
    } else {
        [("loss_sr_db", -70.0), ("loss_sd_db", -80.0 * (way - 0.6))]
    };
    for (name, centre) in links {
        slot.set_column(name, &column(centre)).unwrap();
    }
    let rows = 1 + (63.9 * table) as u32;
    slot.set_column(
        "mcs_bits",
        &Vec::from_iter((1..=rows).map(|row| 8.0 * f64::from(row) / f64::from(rows))),
    )
    .unwrap();
    let floor = if floor < 0.3 { 0.0 } else { 10f64.powf(9.0 * floor - 4.0) };
    for (name, number) in [
        ("pr", 1.0),
        ("ps", 1.0),
        ("snr_gap_db", 0.0),
        ("total_subchannels", total),
        ("snr_rd_db", 100.0 * rd),
        ("max_rate", floor + 10f64.powf(6.0 * demand)),
        ("min_rate", floor),
    ] {
        slot.set(name, number).unwrap();
    }
    if share < 0.7 {
        slot.set("duplex", "half").unwrap().set("listen_share", 0.15 + share).unwrap();
    } else {
        slot.set("self_interference_db", 200.0 * (share - 0.8)).unwrap();
    }
    slot.set("if_infeasible", if (10.0 * law).fract() < 0.5 { "drop" } else { "refuse" }).unwrap();
    slot.set("nakagami_m", (6.0 * law - 2.0).max(1.0)).unwrap();
    slot
}

fn describe(slot: &ProblemBuilder, genes: Genes) -> String {
    format!("{} users on {:.0} subchannels, {genes:.2?}", slot.users(), 4096f64.powf(genes[1]))
}

pub fn search() {
    // A connection's thread keeps its solver. A new one's time would be mostly page faults.
    let mut solver = Solver::new();
    let mut inline_microseconds = |genes| {
        let problem = band(genes, MOST_INLINE_USERS).build().unwrap();
        let time = |_| {
            solver.set_work_limit(Some(INLINE_WORK));
            let start = Instant::now();
            _ = solver.solve(&problem, Scheme::Pas0);
            1e6 * start.elapsed().as_secs_f64()
        };
        [0; 5].map(time).into_iter().fold(f64::MAX, f64::min)
    };
    let genes = climb_by(600, &mut inline_microseconds);
    let slot = describe(&band(genes, MOST_INLINE_USERS), genes);
    println!(
        "within the allowance of a connection's thread: {:.0} µs, for {slot}",
        inline_microseconds(genes)
    );

    // The memory is at its peak long before a slow slot ends.
    let mebibytes = |genes| {
        let solve = || {
            let mut solver = Solver::new();
            solver.set_work_limit(Some(Duration::from_millis(700)));
            _ = solver.solve(&band(genes, MOST_USERS).build().unwrap(), Scheme::Pas0);
        };
        allocation_counter::measure(solve).bytes_max as f64 / f64::from(1 << 20)
    };
    // There is a second peak, too narrow to be found by chance: the most users on the widest band.
    let on_the_widest_band = |mut genes: Genes| {
        genes[..2].fill(1.0);
        genes
    };
    let anywhere = climb_by(50, mebibytes);
    let widest = on_the_widest_band(climb_by(50, |genes| mebibytes(on_the_widest_band(genes))));
    for genes in [anywhere, widest] {
        println!(
            "the most memory: {:.0} MiB, for {}",
            mebibytes(genes),
            describe(&band(genes, MOST_USERS), genes)
        );
    }
}
