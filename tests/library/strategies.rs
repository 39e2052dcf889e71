//! Random cells over the whole input range.

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::reference::{Cell, Source, from_db};

/// Seeded, so that a failure repeats. `PROPTEST_CASES` asks for a longer run.
pub fn config(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |text| text.parse().unwrap());
    let rng_seed = RngSeed::Fixed(2026);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// The paper's problem, with mean SNRs anywhere within `±limit` dB: clustered, where users compete
/// closely, or spread over the whole range. In half of the cells all share one relay link.
pub fn plain_cell(limit: f64) -> impl Strategy<Value = Cell> {
    let spread = prop_oneof![Just(3.0), Just(15.0), Just(60.0), Just(limit)];
    let centre = prop_oneof![-1.0..1.0, -0.1..0.1];
    let offsets = vec([-1.0..1.0, -1.0..1.0, -1.0..1.0], 1..10);
    (spread, centre, offsets, any::<bool>()).prop_map(move |(spread, centre, offsets, shared)| {
        let loss = |offset: f64| from_db(centre * (limit - spread) + offset * spread);
        let first = offsets[0][2];
        let links = |&[sr, sd, rd]: &[f64; 3]| [sr, sd, if shared { first } else { rd }].map(loss);
        Cell::plain(1.0, offsets.iter().map(links))
    })
}

/// Adds the fields that `pas1` and `pas2` honour.
pub fn capped_cell() -> impl Strategy<Value = Cell> {
    let extras = vec((weighted(0.3, 0.0..0.5), weighted(0.3, 0.0..4.0)), 10);
    (plain_cell(180.0), weighted(0.4, -60.0..60.0), extras).prop_map(|(mut cell, leak, extras)| {
        cell.self_interference_db = leak;
        for (user, (max_power, h2_sr)) in cell.users.iter_mut().zip(extras) {
            (user.max_power, user.h2_sr) = (max_power, h2_sr);
        }
        cell
    })
}

/// Any mix of every field. Each minimum rate is that of a feasible power, so the cell has an answer.
pub fn extended_cell() -> impl Strategy<Value = Cell> {
    let fairness = prop_oneof![Just(0.0), Just(1.0), 0.0..1.0, 1.0..=20.0, Just(f64::INFINITY)];
    let k = || prop_oneof![4 => Just(0.0), 1 => 0.0..20.0, 1 => 0.0..=1000.0];
    let floor = weighted(0.3, 0.0..0.1f64);
    let extras = vec((-20.0..20.0, 1..17u32, [k(), k(), k()], -5.0..5.0, floor), 10);
    (capped_cell(), fairness, extras, any::<[bool; 3]>()).prop_map(|(mut cell, f, extras, used)| {
        cell.fairness = f;
        for (i, (weight, n, k, noise, floor)) in
            extras.into_iter().take(cell.users.len()).enumerate()
        {
            cell.users[i] = Source {
                weight: if used[0] { from_db(weight) } else { 1.0 },
                subchannels: if used[1] { n } else { 1 },
                rician_k: if used[2] { k } else { [0.0; 3] },
                noise: [1.0, from_db(noise)],
                ..cell.users[i]
            };
            if let Some(power) = floor {
                let power = power.min(cell.users[i].max_power.unwrap_or(1.0));
                cell.users[i].min_rate = cell.rate(i, power) * (1.0 - 1e-12);
            }
        }
        cell
    })
}
