//! Several relays, against the reference cases and against trying every assignment.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rand::RngExt;
use relay_power::{Assignment, Error, Relay, Solver, Status, assign};
use serde_json::{Value, json};

use crate::by_name::{as_json, builder, solve, try_assign, with};
use crate::mixes::{Mixer, mixers};
use crate::reference::{assert_close, rows};

#[track_caller]
pub fn assigned(request: &Value) -> Assignment {
    try_assign(request).unwrap_or_else(|error| panic!("{error}: {request}"))
}

/// The request of one relay alone, with these users. The relays here use the request's own spellings.
pub fn cell(request: &Value, relay: usize, users: impl Iterator<Item = usize>) -> Value {
    let (mut cell, own) = (request.clone(), &request["relays"][relay]);
    for (name, value) in own.as_object().unwrap() {
        match (name.as_str(), value) {
            ("x" | "y" | "lat" | "lon" | "z", _) => cell["relay"][name] = value.clone(),
            (_, Value::Object(parts)) if name != "users" => {
                parts.iter().for_each(|(link, own)| cell[name][link] = own.clone())
            }
            _ => cell[name] = value.clone(),
        }
    }
    let (shared, own) = (rows(request), own.get("users").map(|_| rows(own)));
    let row =
        |user: usize| with(&shared[user], own.as_ref().map_or(json!({}), |own| own[user].clone()));
    with(&cell, json!({"users": users.map(row).collect::<Value>()}))
}

pub fn relays(request: &Value) -> usize {
    request["relays"].as_array().unwrap().len()
}

pub fn weights(request: &Value) -> Vec<f64> {
    rows(request).iter().map(|row| row["weight"].as_f64().unwrap_or(1.0)).collect()
}

pub fn term(request: &Value, weight: f64, rate: f64) -> f64 {
    match 1.0 - request["fairness"].as_f64().unwrap_or(0.0) {
        0.0 => weight * rate.ln(),
        exponent => weight * rate.powf(exponent) / exponent,
    }
}

pub fn score_of_terms(request: &Value, sum: f64, weight: f64) -> f64 {
    match 1.0 - request["fairness"].as_f64().unwrap_or(0.0) {
        0.0 => (sum / weight).exp(),
        exponent => (sum * exponent / weight).powf(1.0 / exponent),
    }
}

/// The power mean of the rates of the users that are `counted`.
pub fn score(request: &Value, counted: &[usize], rates: &[f64]) -> f64 {
    let weights = weights(request);
    let sum = counted.iter().map(|&user| term(request, weights[user], rates[user])).sum();
    score_of_terms(request, sum, counted.iter().map(|&user| weights[user]).sum())
}

pub fn assert_each_relay_is_as_if_alone(request: &Value, found: &Assignment) {
    for (index, relay) in found.relays.iter().enumerate() {
        let users =
            (0..found.relay_index.len()).filter(|&user| found.relay_index[user] == Some(index));
        let alone = solve(&cell(request, index, users.clone()));
        let budget = alone.power().iter().sum::<f64>() + alone.power_unused();
        for (place, user) in users.enumerate() {
            assert!((found.allocation.power()[user] - alone.power()[place]).abs() <= 1e-6 * budget);
            assert_close(found.allocation.rate()[user], alone.rate()[place], 1e-6);
        }
        assert_eq!((relay.users, relay.listen_share), (alone.power().len(), alone.listen_share()));
        assert!((relay.power_unused - alone.power_unused()).abs() <= 1e-6 * budget);
    }
    for (user, &power) in found.allocation.power().iter().enumerate() {
        assert_eq!(power > 0.0, found.relay_index[user].is_some());
        assert!(
            power > 0.0 || matches!(found.allocation.status()[user], Status::Idle | Status::Direct)
        );
    }
}

#[test]
fn every_case_is_within_its_gap() {
    for case in serde_json::from_str::<Vec<Value>>(include_str!("../cases/relays.json")).unwrap() {
        let (request, best) = (&case["request"], case["best"].as_f64().unwrap());
        let found = assigned(request);
        let loss = 1.0
            - score(request, &Vec::from_iter(0..found.relay_index.len()), found.allocation.rate())
                / best;
        assert!(
            (-1e-9..=found.allocation.optimality_gap().unwrap().min(1e-3) + 1e-9).contains(&loss),
            "{}: {loss}",
            case["name"]
        );
        assert_each_relay_is_as_if_alone(request, &found);
    }
}

/// Any radio, on two or three relays with links of their own.
pub fn district(mixer: &mut Mixer) -> Value {
    let mut request = if mixer.0.random_bool(0.3) { mixer.slot() } else { mixer.radio() };
    request = with(&request, json!({"objective": null, "if_infeasible": null}));
    if request["fairness"] == "max_min" {
        request["fairness"] = json!(20);
    }
    let (users, extra) = (request["users"].as_array_mut().unwrap(), mixer.0.random_range(0..3));
    users.extend(vec![users[0].clone(); extra]);
    users.iter_mut().for_each(|user| user["min_rate"] = Value::Null);
    let (count, twins, centre) = (users.len(), mixer.0.random_bool(0.2), mixer.between(0.0, 25.0));
    let mut relay = || {
        let mut link = |centre: f64| {
            if mixer.0.random_bool(0.1) {
                json!("blocked")
            } else {
                json!(centre + mixer.between(-9.0, 9.0))
            }
        };
        let users: Value = (0..count)
            .map(|_| json!({"snr_sr_db": link(22.0), "snr_rd_db": link(centre)}))
            .collect();
        json!({"users": users})
    };
    let (first, second) = (relay(), relay());
    let relays = [first.clone(), if twins { first } else { second }, relay()];
    request["relays"] = json!(relays[..mixer.pick(&[2, 3, 3])]);
    request
}

#[test]
fn random_districts_match_trying_every_assignment() {
    for mut mixer in mixers(250) {
        let request = district(&mut mixer);
        println!("{request}");
        let (found, weights) = (assigned(&request), weights(&request));
        assert_each_relay_is_as_if_alone(&request, &found);
        let has_a_rate = |user: usize| {
            (0..relays(&request))
                .any(|relay| solve(&cell(&request, relay, [user].into_iter())).sum_rate() > 0.0)
        };
        let counted: Vec<usize> =
            (0..weights.len()).filter(|&user| weights[user] > 0.0 && has_a_rate(user)).collect();
        // The best sum of terms for each set of users, on the relays so far.
        let mut best = vec![f64::NEG_INFINITY; 1 << counted.len()];
        best[0] = 0.0;
        for relay in 0..relays(&request) {
            let terms = |set: usize| {
                let users =
                    (0..counted.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| counted[bit]);
                let alone = solve(&cell(&request, relay, users.clone()));
                users
                    .zip(alone.rate())
                    .map(|(user, &rate)| term(&request, weights[user], rate))
                    .sum()
            };
            let own: Vec<f64> = (0..best.len()).map(terms).collect();
            let with_relay = |all: usize| {
                (0..=all)
                    .filter(|set| set & !all == 0)
                    .map(|set| own[set] + best[all ^ set])
                    .fold(f64::NEG_INFINITY, f64::max)
            };
            best = (0..best.len()).map(with_relay).collect();
        }
        if !counted.is_empty() {
            let best = score_of_terms(
                &request,
                best[best.len() - 1],
                counted.iter().map(|&user| weights[user]).sum(),
            );
            let loss = 1.0 - score(&request, &counted, found.allocation.rate()) / best;
            let gap = found.allocation.optimality_gap().unwrap();
            assert!(
                (-1e-3..=gap.min(2e-3) + 1e-9).contains(&loss),
                "a loss of {loss:e} and a gap of {gap:e}"
            );
        }
    }
}

/// Users that crowd near the first of four relays, or are spread among them.
pub fn crowd(mixer: &mut Mixer, users: usize, twins: bool) -> Value {
    let (reach, centre) = (mixer.pick(&[100.0, 400.0]), mixer.between(-300.0, 0.0));
    let row = |_| json!({"x": 450.0 + mixer.between(-reach, reach), "y": centre + mixer.between(-reach, reach), "weight": mixer.between(0.5, 2.0)});
    let users: Value = (0..users).map(row).collect();
    // Two relays may not stand at one point, so twins are a nanometre apart.
    let relay = |y: f64| json!({"x": 450, "y": if twins { y.signum() * 100.0 + 5e-12 * y } else { y }, "z": 6});
    json!({"ps_dbm": 0, "pr_dbm": mixer.between(0.0, 25.0), "frequency_hz": 3.5e9, "bandwidth_hz": 360e3, "z": 1.5,
        "noise_figure_relay_db": 7, "noise_figure_dest_db": 5, "path_loss": {"sr": "umi_los", "sd": "umi_nlos", "rd": "umi_los"},
        "destination": {"x": 0, "y": 0, "z": 12}, "users": users, "relays": ([-300.0, -100.0, 100.0, 300.0].map(relay))})
}

#[test]
fn a_hundred_users_have_a_close_proof_and_beat_their_strongest_relays() {
    let mut widest = 0f64;
    for (round, mut mixer) in mixers(120).enumerate() {
        let mut request =
            with(&crowd(&mut mixer, 100, round % 3 == 0), json!({"fairness": round % 2}));
        if round % 10 == 0 {
            request =
                with(&request, json!({"mcs_table": "nr_64qam", "snr_gap_db": 2, "duplex": "half"}));
        }
        let (found, users) = (assigned(&request), rows(&request));
        let gap = found.allocation.optimality_gap().unwrap();
        // The bound lets a user take part of a grant, so with grants it is looser.
        assert!(gap <= if round % 10 == 0 { 1e-2 } else { 3e-3 }, "round {round}: {gap}");
        widest = widest.max(gap);
        let distance = |user: usize, relay: usize| {
            (users[user]["y"].as_f64().unwrap() - request["relays"][relay]["y"].as_f64().unwrap())
                .abs()
        };
        let nearest =
            |user| (0..4).min_by(|&a, &b| distance(user, a).total_cmp(&distance(user, b))).unwrap();
        let mut rates = vec![0.0; 100];
        for relay in 0..4 {
            let own = (0..100).filter(|&user| nearest(user) == relay);
            own.clone()
                .zip(solve(&cell(&request, relay, own)).rate())
                .for_each(|(user, &rate)| rates[user] = rate);
        }
        let all = Vec::from_iter(0..100);
        assert!(
            score(&request, &all, found.allocation.rate())
                >= score(&request, &all, &rates) * (1.0 - 1e-9),
            "round {round}"
        );
    }
    println!("the widest gap is {widest:.1e}");
}

/// Users with the same SNRs, or SNRs in whole dB, all buy or all decline a grant at one price.
#[test]
fn tied_users_with_grants_do_as_well_as_an_even_split_among_equal_relays() {
    let mut worst = 0f64;
    for (round, mut mixer) in mixers(120).enumerate() {
        let users = mixer.pick(&[12, 40, 100]);
        let count = mixer.pick(&[2, 3, 4, 8]);
        let spread = mixer.pick(&[1, 1, 2, 4, 12]);
        let mut whole_db = |low: i32| -> Value {
            (0..users).map(|_| low + mixer.0.random_range(0..spread)).collect()
        };
        let columns = json!({"snr_sr_db": whole_db(18), "snr_sd_db": whole_db(-12)});
        // Relays that differ in their last digits are as good as equal.
        let hair = if round % 3 == 0 { 1e-9 } else { 0.0 };
        let snr_rd_db = f64::from(mixer.0.random_range(8..34));
        let relay = |index: usize| json!({"snr_rd_db": snr_rd_db + hair * index as f64});
        let request = json!({"pr": 1, "mcs_table": "nr_64qam", "snr_gap_db": 2, "users": columns,
            "duplex": mixer.pick(&["full", "half"]), "relays": (0..count).map(relay).collect::<Value>()});
        let even_cell =
            |relay| solve(&cell(&request, relay, (relay..users).step_by(count))).sum_rate();
        let even: f64 = (0..count).map(even_cell).sum();
        let found = assigned(&request);
        let loss = 1.0 - found.allocation.sum_rate() / even;
        assert!(found.allocation.sum_rate() >= 0.98 * even, "a loss of {loss}: {request}");
        assert_each_relay_is_as_if_alone(&request, &found);
        worst = worst.max(loss);
    }
    println!("the worst loss is {worst:.1e}");
}

/// The utilities then span many decades, and a user's strongest relay can be a very poor start.
#[test]
fn a_high_fairness_keeps_a_close_proof_where_the_links_are_unrelated() {
    for fairness in [5, 8, 20] {
        let gap = |mut mixer: Mixer| {
            let (users, relays) = (mixer.pick(&[12, 24, 60]), mixer.pick(&[3, 5, 7]));
            let mut links = |low, high| -> Value {
                let link = |_| match mixer.between(0.0, 1.0) {
                    ..0.25 => json!("blocked"),
                    _ => json!(mixer.between(low, high)),
                };
                (0..users).map(link).collect()
            };
            let relay = |index| json!({"snr_rd_db": 10 + 7 * (index % 3), "users": {"snr_sr_db": links(0.0, 35.0)}});
            let relays: Value = (0..relays).map(relay).collect();
            let request = json!({"pr": 1, "fairness": fairness, "relays": relays, "users": {"snr_sd_db": links(-10.0, 0.0)}});
            assigned(&request).allocation.optimality_gap().unwrap()
        };
        let mut gaps: Vec<f64> = mixers(100).map(gap).collect();
        gaps.sort_by(f64::total_cmp);
        assert!(gaps[75] < 1e-3 && gaps[99] < 0.1, "fairness {fairness}: {gaps:?}");
    }
}

#[test]
fn one_relay_is_allocate_and_a_useless_one_changes_nothing() {
    for mut mixer in mixers(150) {
        let mut request = district(&mut mixer);
        let (real, deaf) = (
            request["relays"].clone(),
            json!({"users": vec![json!({"snr_sr_db": "blocked"}); rows(&request).len()]}),
        );
        let broke = json!({"pr": 0, "users": vec![json!({"loss_rd_db": 0}); rows(&request).len()]});
        let before = assigned(&request);
        request["relays"].as_array_mut().unwrap().splice(0..0, [deaf, broke]);
        let after = assigned(&request);
        assert_eq!(as_json(&after.allocation)["power"], as_json(&before.allocation)["power"]);
        assert_eq!(after.allocation.status(), before.allocation.status());
        assert!(
            after
                .relay_index
                .iter()
                .copied()
                .eq(before.relay_index.iter().map(|own| own.map(|index| index + 2)))
        );

        request["relays"] = json!([real[0]]);
        let [one, alone] = [
            &assigned(&request).allocation,
            &solve(&cell(&request, 0, 0..before.relay_index.len())),
        ]
        .map(as_json);
        for name in ["power", "rate", "mcs", "reliable_rate", "direct_sum_rate", "optimality_gap"] {
            assert_eq!(one.get(name), alone.get(name), "{name}: {request}");
        }
    }
}

#[test]
fn a_relays_fields_win_in_the_order_of_the_manual() {
    let request = json!({"pr": 2, "ps": 1, "noise_relay": 1, "noise_dest": 1, "d_sr": 0.5, "loss_rd_db": -9, "rician_k": 2, "duplex": "half", "listen_share": 0.3,
        "snr_sd_db": -3, "users": [{}, {"snr_sr_db": 12, "rician_k": {"rd": 1}}, {"snr_sr_db": 14}],
        "relays": [{"loss_sr_db": -20, "pr_dbm": 7, "rician_k": 9, "duplex": "full", "users": [{}, {}, {"d_sr": 0.05, "rician_k": "inf"}]}]});
    let alone = json!({"pr_dbm": 7, "ps": 1, "noise_relay": 1, "noise_dest": 1, "loss_rd_db": -9, "rician_k": {"sr": 9, "sd": 2, "rd": 9}, "snr_sd_db": -3, "users": [
        {"loss_sr_db": -20}, {"snr_sr_db": 12, "rician_k": {"rd": 1}}, {"d_sr": 0.05, "rician_k": {"sr": "inf", "rd": "inf"}}]});
    let (found, alone) = (assigned(&request).allocation, solve(&alone));
    assert_eq!((found.rate(), found.power_dbm()), (alone.rate(), alone.power_dbm()));
}

#[test]
fn long_work_tells_its_progress_and_can_be_cancelled() {
    let request = builder(&crowd(&mut mixers(1).next().unwrap(), 500, false));
    let relays = [-100.0, 100.0].map(|y| {
        let mut relay = Relay::default();
        relay.fields = builder(&json!({"x": 450, "y": y, "z": 6}));
        relay
    });
    let (mut solver, cancel) = (Solver::new(), Arc::new(AtomicBool::new(false)));
    solver.set_cancel_flag(Some(cancel.clone()));
    let halfway = |done: usize, steps: usize| cancel.store(2 * done >= steps, Ordering::Relaxed);
    assert_eq!(assign(&mut solver, &request, &relays, halfway).unwrap_err(), Error::Cancelled);
}
