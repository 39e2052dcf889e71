//! Several relays, against the plain street solve and against HiGHS on a grid of powers.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use relay_power::{Assignment, ProblemBuilder, Relay, Solver, assign};
use serde_json::{Value, json};

use crate::process::Peer;
use crate::report::{quantile, side_by_side};
use crate::slots::builder;
use crate::street::{Fields, microseconds, problems, time_solves};

/// Users over a street of 100 m by 100 m a relay, half of them near the first. Twins stand in pairs.
fn district(users: usize, relays: usize, twins: bool, seed: u64) -> Value {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let place = |user: usize| {
        [
            rng.random_range(
                0.0..if user.is_multiple_of(2) { 100.0 } else { 100.0 * relays as f64 },
            ),
            rng.random_range(-50.0..50.0),
        ]
    };
    let places: Vec<[f64; 2]> = (0..users).map(place).collect();
    let snrs = |[x, y]: [f64; 2], at_one_metre: f64, exponent: f64| -> Value {
        places
            .iter()
            .map(|at| {
                at_one_metre - 10.0 * exponent * (at[0] - x).hypot(at[1] - y).max(1.0).log10()
            })
            .collect()
    };
    let relay = |index: usize| {
        let x = 50.0 + 100.0 * (if twins { index / 2 * 2 } else { index }) as f64;
        json!({"users": {"snr_sr_db": snrs([x, 0.0], 66.5, 2.2)}})
    };
    json!({"pr": 200, "snr_rd_db": 5.0 + 10.0 * (users as f64 / relays as f64).log10(),
        "users": {"snr_sd_db": snrs([0.0, 200.0], 68.9, 3.67)}, "relays": (0..relays).map(relay).collect::<Value>()})
}

struct District(ProblemBuilder, Vec<Relay>);

impl District {
    fn new(request: &Value) -> Self {
        let relay = |fields| {
            let mut relay = Relay::default();
            relay.fields = builder(fields);
            relay
        };
        let mut top = request.clone();
        Self(
            builder(&{
                top.as_object_mut().unwrap().remove("relays");
                top
            }),
            request["relays"].as_array().unwrap().iter().map(relay).collect(),
        )
    }

    fn assign(&self, solver: &mut Solver) -> Assignment {
        assign(solver, &self.0, &self.1, |_, _| {}).unwrap()
    }
}

fn report(name: &str, requests: &[Value]) {
    let (districts, plain, mut solver) =
        (Vec::from_iter(requests.iter().map(District::new)), problems(Fields::None), Solver::new());
    let gaps: Vec<f64> = districts
        .iter()
        .filter_map(|own| own.assign(&mut solver).allocation.optimality_gap())
        .collect();
    let [time, _, ratio] = side_by_side(7, |side| match side {
        0 => {
            microseconds(|| districts.iter().for_each(|own| _ = own.assign(&mut solver)))
                / districts.len() as f64
        }
        _ => time_solves(&mut solver, &plain)[0],
    });
    let bytes =
        allocation_counter::measure(|| _ = districts[0].assign(&mut Solver::new())).bytes_max;
    println!(
        "{name:<44}{time:>9.0} µs{ratio:>7.0}×{:>7.1} MiB   gap up to {:.1e}",
        bytes as f64 / f64::from(1 << 20),
        quantile(&gaps, 1.0)
    );
}

pub fn time() {
    let grants = json!({"mcs_table": "nr_64qam", "snr_gap_db": 2, "duplex": "half"});
    for (kind, fields) in
        [("sum rate", json!({})), ("fairness 1", json!({"fairness": 1})), ("grants", grants)]
    {
        for twins in [false, true] {
            let request = |seed| {
                let mut request = district(100, 4, twins, seed);
                request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
                request
            };
            report(
                &format!("100 users on 4 relays, {kind}{}", if twins { ", twins" } else { "" }),
                &Vec::from_iter((0..20).map(request)),
            );
        }
    }
    for users in [1000, 10_000] {
        report(
            &format!("{users} users on 16 relays"),
            &[0, 1].map(|seed| district(users, 16, false, seed)),
        );
    }
    let Some(mut highs) = Peer::python("highs.py") else { return };
    for request in [0, 1, 2].map(|seed| district(100, 4, false, seed)) {
        let ([seconds, theirs], ours) = (
            highs.ask(request.to_string()),
            District::new(&request).assign(&mut Solver::new()).allocation,
        );
        assert!(theirs * (1.0 - ours.optimality_gap().unwrap()) <= ours.sum_rate() * (1.0 + 1e-6));
        println!(
            "HiGHS on a grid of powers: {seconds:.2} s, and {:+.2}% on our sum rate",
            100.0 * (theirs / ours.sum_rate() - 1.0)
        );
    }
}
