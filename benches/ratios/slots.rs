//! A scheduler's slots in the street cell, as requests that a peer can read too.

use std::hint::black_box;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use relay_power::{Problem, ProblemBuilder, Scheme, Solver};
use serde_json::{Value, json};

use crate::report::side_by_side;
use crate::street::{Fields, distances, problems, time_solves};

pub fn nr_64qam_bits() -> Vec<f64> {
    let tables: Value =
        serde_json::from_str(include_str!("../../tests/cases/mcs_tables.json")).unwrap();
    let table: Vec<[f64; 2]> = serde_json::from_value(tables["nr_64qam"].clone()).unwrap();
    table.iter().map(|[order, rate]| order * rate / 1024.0).collect()
}

/// Half-duplex users with weights, each with a buffer of up to `most_buffer` bit/s/Hz.
pub fn slot(users: usize, most_buffer: f64, seed: u64) -> Value {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut drawn =
        |low, high| (0..users).map(|_| rng.random_range(low..high)).collect::<Vec<f64>>();
    let snrs = |link: usize, at_one_metre: f64, exponent: f64| {
        let lengths = distances(users, seed).into_iter();
        lengths.map(|own| at_one_metre - 10.0 * exponent * own[link].log10()).collect::<Vec<_>>()
    };
    json!({
        "pr": 200, "snr_rd_db": 31.6, "duplex": "half", "mcs_bits": nr_64qam_bits(), "snr_gap_db": 2, "efficiency": 0.85,
        "users": {
            "snr_sr_db": snrs(0, 66.5, 2.2), "snr_sd_db": snrs(1, 68.9, 3.67),
            "weight": drawn(0.5, 2.0), "max_rate": drawn(0.1 * most_buffer, most_buffer),
        }
    })
}

pub fn builder(request: &Value) -> ProblemBuilder {
    fn set(builder: &mut ProblemBuilder, name: &str, value: &Value) {
        match value {
            Value::Object(parts) => {
                let prefix = if name == "users" { String::new() } else { format!("{name}/") };
                parts
                    .iter()
                    .for_each(|(part, value)| set(builder, &format!("{prefix}{part}"), value));
            }
            Value::Array(_) => {
                let numbers: Vec<f64> = serde_json::from_value(value.clone()).unwrap();
                builder.set_column(name, &numbers).unwrap();
            }
            Value::String(word) => _ = builder.set(name, word.as_str()).unwrap(),
            _ => _ = builder.set(name, value.as_f64()).unwrap(),
        }
    }
    let mut builder = ProblemBuilder::new();
    request.as_object().unwrap().iter().for_each(|(name, value)| set(&mut builder, name, value));
    builder
}

pub fn problem(request: &Value) -> Problem {
    builder(request).build().unwrap()
}

/// The microseconds of one of these solves, and that over the plain street solve's.
pub fn against_plain(own: &[Problem]) -> [f64; 2] {
    let (plain, mut solver) = (problems(Fields::None), Solver::new());
    let [time, _, ratio] = side_by_side(9, |side| time_solves(&mut solver, [own, &plain][side])[0]);
    [time, ratio]
}

/// The least of a few solves' microseconds.
pub fn quickest(solver: &mut Solver, problem: &Problem) -> f64 {
    let time = |_| {
        let start = Instant::now();
        black_box(solver.solve(problem, Scheme::Pas0).unwrap());
        1e6 * start.elapsed().as_secs_f64()
    };
    [0; 3].map(time).into_iter().fold(f64::MAX, f64::min)
}
