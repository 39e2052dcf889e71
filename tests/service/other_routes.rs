//! Batches, comparisons, evaluations and simulations.

use serde_json::{Value, json};

use crate::reference::{Cell, assert_close, cases, numbers};
use crate::samples::{
    ALLOCATE, BATCH, COMPARE, EVALUATE, SIMULATE, assert_says, three_users, with,
};
use crate::server::Server;

#[test]
fn a_batchs_entries_equal_the_single_answers() {
    let server = Server::start(&[]);
    let requests: Vec<Value> = cases().iter().map(|case| case["request"].clone()).collect();
    let singles: Vec<Value> = requests.iter().map(|r| server.post(ALLOCATE, r).json()).collect();
    // The short ones are solved inline, and the long one on the pool.
    for count in [0, 2, 1000] {
        let repeated =
            |items: &[Value]| items.iter().cycle().take(count).cloned().collect::<Value>();
        let answer = server.post(BATCH, json!({"requests": repeated(&requests)})).json();
        assert_eq!(answer, json!({"results": repeated(&singles)}));
    }
}

#[test]
fn one_bad_request_does_not_fail_its_batch() {
    let requests =
        json!([with(json!({"pr": -1})), 7, with(json!({"min_rate": 99})), three_users()]);
    let answer = Server::start(&[]).post(BATCH, json!({"requests": requests})).json();
    for (entry, kind, pointer) in [
        (0, "invalid-request", "/requests/0/pr"),
        (1, "invalid-request", "/requests/1"),
        (2, "infeasible", "/requests/2/min_rate"),
    ] {
        let error = &answer["results"][entry]["error"];
        assert_eq!(error["type"], format!("urn:relay-power:{kind}"));
        assert_eq!(error["errors"][0]["pointer"], pointer);
    }
    assert_close(answer["results"][3]["sum_rate"].as_f64().unwrap(), 11.111_785_957_27, 1e-9);
}

#[test]
fn a_comparison_has_each_schemes_own_answer_and_its_loss() {
    let server = Server::start(&[]);
    let mut comparison = server.post(COMPARE, three_users()).json();
    assert_eq!(comparison["skipped"], json!([]));
    let results = comparison["results"].as_array_mut().unwrap();
    let names: Vec<&Value> = results.iter().map(|result| &result["scheme"]).collect();
    assert_eq!(names, ["pas0", "pas1", "pas2", "subop", "waterfill", "equal"]);
    for result in results {
        let [loss, seconds] = ["loss", "solve_seconds"]
            .map(|name| result.as_object_mut().unwrap().remove(name).unwrap().as_f64().unwrap());
        assert!(seconds > 0.0);
        assert_close(1.0 - loss, result["sum_rate"].as_f64().unwrap() / 11.111_785_957_27, 1e-9);
        assert_eq!(
            *result,
            server.post(ALLOCATE, with(json!({"scheme": result["scheme"]}))).json()
        );
    }
}

#[test]
fn weights_and_fairness_count_only_in_a_baselines_loss() {
    let (server, weights) = (Server::start(&[]), [1.0, 3.0, 2.0]);
    let mut request = with(json!({"fairness": 1}));
    (0..3).for_each(|user| request["users"][user]["weight"] = json!(weights[user]));
    let results = &server.post(COMPARE, &request).json()["results"];
    let geometric_mean = |result: &Value| {
        let terms = numbers(&result["rate"]).into_iter().zip(weights);
        terms.map(|(rate, weight)| rate.powf(weight / 6.0)).product::<f64>()
    };
    assert_eq!(
        (&results[3]["scheme"], &results[3]["power"]),
        (&json!("equal"), &json!([4.0, 4.0, 4.0]))
    );
    let want = 1.0 - geometric_mean(&results[3]) / geometric_mean(&results[0]);
    assert_close(results[3]["loss"].as_f64().unwrap(), want, 1e-9);
}

#[test]
fn a_comparison_says_what_it_skips() {
    let server = Server::start(&[]);
    let floored = server.post(COMPARE, with(json!({"min_rate": 1, "fairness": 1}))).json();
    assert_eq!(floored["results"].as_array().unwrap().len(), 1);
    assert_eq!(floored["skipped"][4]["scheme"], "equal");
    assert_says(&floored["skipped"][4]["reason"], "`min_rate`");
    assert_says(&floored["skipped"][0]["reason"], "`fairness`");

    let empty = server.post(COMPARE, with(json!({"users": []}))).json();
    assert_eq!(empty["results"][5]["loss"], 0.0);
}

#[test]
fn an_evaluation_gives_the_rates_and_the_weighted_loss() {
    let server = Server::start(&[]);
    let (mut request, power, weights) = (three_users(), [2.0, 7.0, 3.0], [3.0, 1.0, 1.0]);
    request["users"][0]["weight"] = json!(3);
    let best = numbers(&server.post(ALLOCATE, &request).json()["rate"]);
    request["power"] = json!(power);
    let (answer, cell) = (server.post(EVALUATE, &request).json(), Cell::from_request(&request));
    let want = [0, 1, 2].map(|user| cell.rate(user, power[user]));
    for (got, want) in numbers(&answer["rate"]).into_iter().zip(want) {
        assert_close(got, want, 1e-12);
    }
    let weighted = |rates: &[f64]| rates.iter().zip(weights).map(|(r, w)| r * w).sum::<f64>();
    assert_close(answer["loss"].as_f64().unwrap(), 1.0 - weighted(&want) / weighted(&best), 1e-9);
    assert_close(answer["sum_rate"].as_f64().unwrap(), want.iter().sum(), 1e-12);
    assert_eq!(answer["status"], json!(["relayed", "relayed", "direct"]));
}

#[test]
fn an_evaluation_refuses_a_vector_that_breaks_a_bound() {
    let server = Server::start(&[]);
    for (fields, pointer, words) in [
        (json!({}), "/power", "is required"),
        (json!({"power": [6, 6]}), "/power", "one entry a user"),
        (json!({"power": [6, 6, 0.001]}), "/power", "above the budget"),
        (json!({"power": [6, -1, 0]}), "/power/1", "0 or more"),
        (json!({"power": [6, null, 0]}), "/power/1", "must be a number"),
        (json!({"power": [5, 6, 0], "max_power": 5.5}), "/power/1", "`max_power`"),
        (json!({"power": [0, 6, 0], "min_rate": 3}), "/power/0", "`min_rate`"),
        (json!({"power": [6, 6, 0], "scheme": "pas0"}), "/scheme", "is not taken by"),
    ] {
        let problem = server.post(EVALUATE, with(fields)).problem(422, "invalid-request");
        assert_eq!(problem["errors"][0]["pointer"], pointer);
        assert_says(&problem["detail"], words);
    }
    server.post(EVALUATE, with(json!({"power": [6.000_005, 6, 0], "max_power": 6}))).json();

    // No vector meets this floor, but the whole budget is within the slack of it.
    let mut request = with(json!({"pr": 1, "users": {"d_sr": 0.2, "d_sd": 1.3}, "power": [1]}));
    request["min_rate"] = json!(Cell::from_request(&request).rate(0, 1.0) * (1.0 + 1e-7));
    let loss = server.post(EVALUATE, request).json()["loss"].as_f64().unwrap();
    assert!((0.0..1e-6).contains(&loss));
}

#[test]
fn simulated_rates_meet_the_predicted_ones_within_their_standard_errors() {
    let server = Server::start(&[]);
    let mut scores = Vec::new();
    for (seed, case) in cases().iter().enumerate() {
        let mut request = case["request"].clone();
        request["seed"] = json!(seed);
        let (answer, cell) = (server.post(SIMULATE, &request).json(), Cell::from_request(&request));
        for (user, &power) in numbers(&answer["power"]).iter().enumerate() {
            let [direct, decode, combined] = cell.link_rates(user, power);
            let [a, b] = answer["listen_share"].as_f64().map_or([1.0; 2], |a| [a, 1.0 - a]);
            for (name, rate, share) in [("decode_rate", decode, a), ("combined_rate", combined, b)]
            {
                let want = share * rate + (1.0 - share) * direct;
                let got = answer[name][user].as_f64().unwrap();
                match answer[format!("{name}_stderr")][user].as_f64().unwrap() {
                    // A measured gain is not redrawn.
                    0.0 => assert_close(got, want, 1e-12),
                    error => {
                        let score = (got - want) / error;
                        assert!(
                            score.abs() < 5.0,
                            "{name} of {user}: {got} for {want} in {request}"
                        );
                        scores.push(score);
                    }
                }
            }
        }
    }
    // Standard normal scores: none is far out, and the stated errors are the true ones.
    let count = scores.len() as f64;
    assert!(count > 2000.0);
    assert!(scores.iter().sum::<f64>().abs() < 4.0 * count.sqrt());
    assert_close(scores.iter().map(|score| score * score).sum::<f64>() / count, 1.0, 0.1);
}

#[test]
fn outage_and_the_instantaneous_rate_follow_the_draws() {
    // With the relay silent the rate is the direct link's, whose outage has a closed form.
    let request = with(json!({"pr": 0, "draws": 200_000, "outage_rate": 2}));
    let server = Server::start(&[]);
    let (answer, cell) = (server.post(SIMULATE, &request).json(), Cell::from_request(&request));
    for (user, distance) in [1.3f64, 0.9, 0.45].into_iter().enumerate() {
        let outage = 1.0 - (-3.0 * distance.powi(2) / 5.0).exp();
        assert_close(answer["outage"][user].as_f64().unwrap(), outage, 0.03);
        assert_close(
            answer["instantaneous_rate"][user].as_f64().unwrap(),
            cell.rate(user, 0.0),
            0.01,
        );
    }
    let relayed = server.post(SIMULATE, with(json!({"draws": 200_000}))).json();
    assert!(relayed["instantaneous_rate"][1].as_f64() < relayed["rate"][1].as_f64());
}

#[test]
fn a_simulation_repeats_by_its_seed() {
    let server = Server::start(&[]);
    let [first, again, other] =
        [5, 5, 6].map(|seed| server.post(SIMULATE, with(json!({"seed": seed}))).json());
    assert_eq!(first, again);
    assert_ne!(first["decode_rate"], other["decode_rate"]);
    assert_eq!(first["power"], server.post(ALLOCATE, three_users()).json()["power"]);
}
