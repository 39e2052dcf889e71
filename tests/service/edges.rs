//! The requests of `cases/faults.json`, which lie at the edges of the solver's range.

use serde_json::{Value, json};

use crate::reference::assert_close;
use crate::samples::{ALLOCATE, with};
use crate::server::Server;

fn request(name: &str) -> Value {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases/faults.json")).unwrap();
    cases.into_iter().find(|case| case["name"].as_str().unwrap().starts_with(name)).unwrap()["request"].take()
}

#[test]
fn a_limit_a_hair_above_the_budget_has_a_price() {
    let (server, mut request) = (Server::start(&[]), request("a limit a hair"));
    for limit in [1.000_000_001, 1.000_000_000_9] {
        request["users"][0]["max_power"] = json!(limit);
        let answer = server.post(ALLOCATE, &request).json();
        assert_eq!(answer["power"], json!([1.0]));
        for name in ["sum_rate", "power_price"] {
            assert_close(answer[name].as_f64().unwrap(), 1.4427e-9, 1e-4);
        }
    }
}

#[test]
fn a_floor_that_needs_no_power_sets_no_status() {
    let answer = Server::start(&[]).post(ALLOCATE, request("a floor that needs no power")).json();
    assert_eq!(answer["status"], json!(["relayed"]));
}

#[test]
fn a_floor_that_takes_the_whole_budget_is_met() {
    let answer = Server::start(&[]).post(ALLOCATE, request("a floor that takes the whole")).json();
    assert_close(answer["power"][0].as_f64().unwrap(), 99.999_999_81, 1e-8);
    assert_close(answer["rate"][0].as_f64().unwrap(), 15.777_066_692_549_04, 1e-14);
}

#[test]
fn a_required_power_past_the_range_is_true_and_the_manual_says_so() {
    let (server, mut request) = (Server::start(&[]), request("a required power"));
    request["pr"] =
        server.post(ALLOCATE, &request).problem(422, "infeasible")["power_required"].take();
    assert_eq!(
        server.post(ALLOCATE, &request).problem(422, "invalid-request")["errors"][0]["pointer"],
        "/users/1/loss_rd_db"
    );
    request["users"].as_array_mut().unwrap().pop();
    assert_close(server.post(ALLOCATE, &request).json()["rate"][0].as_f64().unwrap(), 8.0, 1e-10);
    assert!(include_str!("../../docs/api.md").contains("unless it puts an SNR above 200 dB"));
}

#[test]
fn a_strong_leak_at_the_highest_snrs_is_solved() {
    let server = Server::start(&[]);
    let answer = server.post(ALLOCATE, request("32 users")).json();
    assert!(answer["optimality_gap"].as_f64().is_some_and(|gap| gap <= 1e-9));
}

#[test]
fn every_solve_is_timed_and_counted_once() {
    let server = Server::start(&[]);
    let solves = || server.metric("solve_duration_seconds_count{scheme=\"pas0\"}").unwrap();
    let reply = server.post("/v1/evaluate", request("the same through evaluate"));
    let timing = reply.header("server-timing").unwrap().strip_prefix("solve;dur=").unwrap();
    // The exact floors are refused, and the loss is then against those that the slack allows.
    assert!(timing.parse::<f64>().unwrap() > 0.0 && solves() == 2.0);
    server.post("/v1/simulate", with(json!({"draws": 1e5}))).json();
    assert_eq!(solves(), 3.0);
}

#[test]
fn a_top_rate_whose_power_would_underflow_is_answered() {
    let server = Server::start(&[]);
    for field in ["max_rate", "max_spectral_efficiency"] {
        for top in [1e-80, 1e-200, 1e-300, 5e-324] {
            let request = json!({"pr": 1e-100, "snr_rd_db": -60,
                "users": [{"snr_sd_db": "blocked", "snr_sr_db": 16.9, field: top}]});
            let answer = server.post(ALLOCATE, request).json();
            let rate = answer["rate"][0].as_f64().unwrap();
            assert!((0.0..=top).contains(&rate) && top - rate < 1e-89, "{answer}");
            assert_eq!(answer["status"], json!(["at_max_rate"]));
        }
    }
}
