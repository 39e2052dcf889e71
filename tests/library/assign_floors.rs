//! Floors across several relays, against trying every assignment.

use rand::RngExt;
use relay_power::{Allocation, Assignment, Error};
use serde_json::{Value, json};

use crate::assign::{
    assert_each_relay_is_as_if_alone, assigned, cell, crowd, district, relays, score,
    score_of_terms, term, weights,
};
use crate::by_name::{solve, try_assign, try_solve, with};
use crate::mixes::{Mixer, mixers};
use crate::reference::{assert_close, rows};

/// The rate that a user's floor is held against.
fn guaranteed(allocation: &Allocation, user: usize) -> f64 {
    let reliable = allocation.reliable_rate().map(|rates| rates[user]);
    reliable.filter(|rate| !rate.is_nan()).unwrap_or(allocation.rate()[user])
}

pub fn floor_of(request: &Value, user: usize) -> f64 {
    let row = &rows(request)[user];
    let given = |name: &str| row[name].as_f64().or(request[name].as_f64());
    let in_bps = given("min_rate_bps").map(|bps| bps / request["bandwidth_hz"].as_f64().unwrap());
    let waiting = given("buffer_bytes").map_or(f64::INFINITY, |bytes| {
        8.0 * bytes / given("slot_seconds").unwrap() / given("bandwidth_hz").unwrap()
    });
    given("min_rate").or(in_bps).unwrap_or(0.0).min(waiting)
}

/// The users that `unmet` lists are just those below their floors.
pub fn assert_unmet_is_true(request: &Value, found: &Assignment) {
    let is_short = |&user: &usize| {
        guaranteed(&found.allocation, user) < floor_of(request, user) * (1.0 - 1e-9)
    };
    let short: Vec<usize> = (0..found.relay_index.len()).filter(is_short).collect();
    assert_eq!(found.allocation.unmet().unwrap_or_default(), short);
}

/// Any radio on two or three relays, with floors around what a relay gives each user among the others.
pub fn floored_district(mixer: &mut Mixer) -> Value {
    let mut request = district(mixer);
    request.as_object_mut().unwrap().remove("if_infeasible");
    // Each set of users is solved at each relay.
    let users = rows(&request).len().min(6);
    request["users"].as_array_mut().unwrap().truncate(users);
    for relay in request["relays"].as_array_mut().unwrap() {
        relay["users"].as_array_mut().unwrap().truncate(users);
    }
    if request["self_interference_db"].is_null() && mixer.0.random_bool(0.3) {
        request["outage_target"] = json!(mixer.pick(&[0.01, 0.1]));
    }
    let first = solve(&with(&cell(&request, 0, 0..users), json!({"fairness": null})));
    for user in 0..users {
        if user == 0 || mixer.0.random_bool(0.8) {
            let floor = guaranteed(&first, user).max(0.1) * mixer.between(0.5, 1.5);
            request["users"][user]["min_rate"] = json!(floor);
        }
    }
    request
}

fn users_in(set: usize) -> impl Iterator<Item = usize> + Clone {
    (0..usize::BITS as usize).filter(move |user| set >> user & 1 == 1)
}

/// For each set of users, the highest sum of `value` over the ways to share it among the relays.
pub fn best_over_relays(request: &Value, value: impl Fn(usize, &[usize]) -> f64) -> Vec<f64> {
    let mut best = vec![f64::NEG_INFINITY; 1 << rows(request).len()];
    best[0] = 0.0;
    for relay in 0..relays(request) {
        let own: Vec<f64> =
            (0..best.len()).map(|set| value(relay, &Vec::from_iter(users_in(set)))).collect();
        let with_relay = |all: usize| {
            let parts = (0..=all).filter(|set| set & !all == 0);
            parts.map(|set| own[set] + best[all ^ set]).fold(f64::NEG_INFINITY, f64::max)
        };
        best = (0..best.len()).map(with_relay).collect();
    }
    best
}

pub fn unmet_alone(request: &Value, relay: usize, users: &[usize]) -> usize {
    let alone =
        with(&cell(request, relay, users.iter().copied()), json!({"if_infeasible": "drop"}));
    solve(&alone).unmet().unwrap().len()
}

/// The best score of those that meet every floor but these.
fn best_score(request: &Value, counted: &[usize], dropped: &[usize]) -> f64 {
    let mut request = request.clone();
    dropped.iter().for_each(|&user| request["users"][user]["min_rate"] = Value::Null);
    let weights = weights(&request);
    let terms = |relay: usize, users: &[usize]| match try_solve(&cell(
        &request,
        relay,
        users.iter().copied(),
    )) {
        Ok(alone) => {
            let rates = users.iter().zip(alone.rate()).filter(|(user, _)| counted.contains(user));
            rates.map(|(&user, &rate)| term(&request, weights[user], rate)).sum()
        }
        Err(_) => f64::NEG_INFINITY,
    };
    let sum = *best_over_relays(&request, terms).last().unwrap();
    score_of_terms(&request, sum, counted.iter().map(|&user| weights[user]).sum())
}

#[test]
fn random_districts_meet_the_most_floors_and_have_a_true_gap() {
    let mut losses = Vec::new();
    for mut mixer in mixers(100) {
        let request = floored_district(&mut mixer);
        println!("{request}");
        let lenient = with(&request, json!({"if_infeasible": "drop"}));
        let found = assigned(&lenient);
        let unmet = found.allocation.unmet().unwrap();
        assert_unmet_is_true(&request, &found);
        assert_each_relay_is_as_if_alone(&lenient, &found);
        let fewest = best_over_relays(&request, |relay, users| {
            -(unmet_alone(&request, relay, users) as f64)
        });
        assert_eq!(unmet.len() as f64, -fewest.last().unwrap());
        match try_assign(&request) {
            Ok(strict) => {
                assert!(unmet.is_empty() && strict.allocation.rate() == found.allocation.rate())
            }
            Err(Error::RateOutOfReach { .. } | Error::NoAssignment { .. }) => {
                assert!(!unmet.is_empty())
            }
            Err(other) => panic!("{other}"),
        }

        let weights = weights(&request);
        let has_a_rate = |user: usize| {
            (0..relays(&request))
                .any(|relay| solve(&cell(&lenient, relay, [user].into_iter())).sum_rate() > 0.0)
        };
        let counted: Vec<usize> =
            (0..weights.len()).filter(|&user| weights[user] > 0.0 && has_a_rate(user)).collect();
        if !counted.is_empty() {
            let loss = 1.0
                - score(&request, &counted, found.allocation.rate())
                    / best_score(&request, &counted, unmet);
            let gap = found.allocation.optimality_gap().unwrap();
            assert!(
                (-1e-3..=gap + 1e-8).contains(&loss),
                "a loss of {loss:e} and a gap of {gap:e}"
            );
            losses.push(loss);
        }
    }
    losses.sort_by(f64::total_cmp);
    assert!(losses[losses.len() * 95 / 100] < 2e-3, "{losses:?}");
}

#[test]
fn a_hundred_users_with_floors_have_a_close_proof() {
    let mut gaps = Vec::new();
    for (round, mut mixer) in mixers(40).enumerate() {
        let mut request =
            with(&crowd(&mut mixer, 100, round % 3 == 0), json!({"fairness": round % 2}));
        if round % 8 == 0 {
            request = with(&request, json!({"mcs_table": "nr_64qam", "snr_gap_db": 2}));
        }
        let plain = assigned(&request).allocation;
        let floor = plain.sum_rate() / 100.0 * mixer.between(0.3, 1.1);
        let request = with(&request, json!({"min_rate": floor, "if_infeasible": "drop"}));
        let found = assigned(&request);
        assert_unmet_is_true(&request, &found);
        assert_each_relay_is_as_if_alone(&request, &found);
        let short_without = plain.rate().iter().filter(|&&rate| rate < floor).count();
        assert!(found.allocation.unmet().unwrap().len() <= short_without, "round {round}");
        gaps.push(found.allocation.optimality_gap().unwrap());
    }
    gaps.sort_by(f64::total_cmp);
    println!("{gaps:?}");
    assert!(
        gaps[gaps.len() / 2] < 3e-3
            && gaps[gaps.len() * 9 / 10] < 0.015
            && gaps[gaps.len() - 1] < 0.1,
        "{gaps:?}"
    );
}

fn twins(users: Value) -> Value {
    json!({"pr": 1, "snr_rd_db": 10, "snr_sr_db": 30, "snr_sd_db": -10, "users": users, "relays": [{}, {}]})
}

#[test]
fn floors_that_fill_each_budget_exactly_are_met_and_one_more_is_refused() {
    let floor = solve(&cell(&twins(json!([{}, {}, {}])), 0, 0..3)).rate()[0];
    let request =
        |users: usize| with(&twins(json!(vec![json!({}); users])), json!({"min_rate": floor}));
    assert!(assigned(&request(6)).relays.iter().all(|relay| relay.users == 3));
    let error = try_assign(&request(7)).unwrap_err();
    assert!(matches!(error, Error::NoAssignment { floors: 7, floors_met: 6, .. }), "{error}");
    assert!(error.to_string().contains("`drop`"), "{error}");
}

#[test]
fn a_refusal_has_the_most_that_any_relay_gives_a_user_and_that_can_be_sent_back() {
    for target in [Value::Null, json!(0.1)] {
        let mut request =
            twins(json!([{"min_rate": 0.1}, {"min_rate": 9, "outage_target": target}]));
        request["relays"][1]["snr_rd_db"] = json!(14);
        let Err(Error::RateOutOfReach { shortfalls, .. }) = try_assign(&request) else { panic!() };
        assert_eq!(Vec::from_iter(shortfalls.iter().map(|short| short.user)), [1]);
        let alone = solve(&with(&cell(&request, 1, 1..2), json!({"if_infeasible": "drop"})));
        assert_close(shortfalls[0].max_rate, guaranteed(&alone, 0), 1e-9);
        request["users"][1]["min_rate"] = json!(shortfalls[0].max_rate);
        assert_eq!(assigned(&request).relay_index, [Some(0), Some(1)]);
    }
}

#[test]
fn scaling_is_refused_only_beside_a_floor() {
    let request = with(&twins(json!([{}])), json!({"if_infeasible": "scale"}));
    assert_eq!(assigned(&request).allocation.unmet(), Some(&[][..]));
    let error = try_assign(&with(&request, json!({"min_rate": 1}))).unwrap_err();
    assert!(error.to_string().contains("`if_infeasible`"), "{error}");
}
