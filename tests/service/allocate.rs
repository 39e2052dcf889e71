//! The answers of `/v1/allocate`.

use serde_json::{Value, json};

use crate::reference::{Cell, assert_close, assert_matches_case, cases, numbers};
use crate::samples::{ALLOCATE, assert_says, many_users, three_users, with};
use crate::server::Server;

#[test]
fn every_reference_case_matches() {
    let server = Server::start(&[]);
    for case in cases() {
        let answer = server.post(ALLOCATE, &case["request"]).json();
        assert_matches_case(&case, &answer);
        let proven = answer["scheme"] == "pas0" && case["request"]["objective"] != "least_power";
        let priced = proven
            && Cell::from_request(&case["request"]).fairness == 0.0
            && case["request"].get("objective").is_none();
        let most = if priced { 1e-9 } else { 1e-7 };
        assert_eq!(
            answer["optimality_gap"].as_f64().is_some_and(|gap| gap <= most),
            proven,
            "{answer}"
        );
        assert_eq!(answer.get("power_price").is_some(), priced);
    }
}

#[test]
fn the_answer_has_the_contracts_fields_and_the_same_bytes_each_time() {
    let server = Server::start(&[]);
    let reply = server.post(ALLOCATE, three_users());
    let answer = reply.json();
    assert_eq!(answer["scheme"], "pas0");
    assert_eq!(answer["status"], json!(["relayed", "relayed", "direct"]));
    for (name, want) in [
        ("sum_rate", 11.1118),
        ("direct_sum_rate", 8.0394),
        ("throughput_bps", 11_111_786.0),
        ("power_unused", 0.0),
        ("power_price", 0.1344),
    ] {
        assert_close(answer[name].as_f64().unwrap(), want, 4e-4);
    }
    assert_eq!(answer.as_object().unwrap().len(), 10);
    let timing = reply.header("server-timing").unwrap().strip_prefix("solve;dur=").unwrap();
    assert!(timing.parse::<f64>().unwrap() > 0.0);

    for other in [many_users(37), with(json!({"fairness": 2, "rician_k": 3}))] {
        server.post(ALLOCATE, other).json();
        assert_eq!(server.post(ALLOCATE, three_users()).body, reply.body);
    }
}

#[test]
fn columns_and_defaults_say_the_same_as_rows() {
    let server = Server::start(&[]);
    let rows = server.post(ALLOCATE, three_users()).body;
    let (d_sr, d_sd) = ([0.2, 0.4, 0.5], [1.3, 0.9, 0.45]);
    for fields in [
        json!({"users": {"d_sr": d_sr, "d_sd": d_sd}}),
        json!({"d_rd": 9, "ps": 1, "users": {"d_rd": 0.8, "d_sr": d_sr, "ps": [5], "d_sd": d_sd}}),
        json!({"users": {"d_sr": d_sr, "ps": [5, null, 5], "d_sd": d_sd, "weight": []}}),
        json!({"efficiency": "100%", "users": {"d_sr": d_sr, "d_sd": d_sd, "weight": [true, "TRUE", 1]}}),
        json!({"loss_sr_db": 99, "scheme": "optimal"}),
        json!({"weight": 1, "min_rate": 0, "subchannels": 1, "rician_k": {"sd": 0}, "fairness": 0}),
    ] {
        assert_eq!(server.post(ALLOCATE, with(fields.clone())).body, rows, "{fields}");
    }
    let one = json!({"d_sr": 0.2, "d_sd": 1.3, "id": "only", "rician_k": {"rd": 4}});
    let [object, array] = [one.clone(), json!([one])]
        .map(|users| server.post(ALLOCATE, with(json!({"users": users}))).json());
    assert_eq!(object, array);
    assert_eq!(object["power"], json!([12.0]));
}

#[test]
fn no_users_give_empty_vectors() {
    let server = Server::start(&[]);
    for users in [json!([]), json!({}), json!({"d_sr": [], "d_sd": []})] {
        let answer = server.post(ALLOCATE, json!({"pr": 3, "users": users})).json();
        assert_eq!([&answer["power"], &answer["rate"], &answer["status"]], [&json!([]); 3]);
        assert_eq!([&answer["sum_rate"], &answer["power_unused"]], [0.0, 3.0]);
    }
}

#[test]
fn ids_come_back_as_given() {
    let server = Server::start(&[]);
    let odd = "<b>\"é\"\n\u{1b}[31m\\";
    for ids in [json!([odd, null, -7]), json!([null, u64::MAX, null]), json!(["1", 1, ""])] {
        let users = json!({"id": ids, "d_sr": 0.2, "d_sd": 1.3});
        assert_eq!(server.post(ALLOCATE, with(json!({"users": users}))).json()["id"], ids);
    }
    let mut request = three_users();
    request["users"][1]["id"] = json!("b");
    assert_eq!(server.post(ALLOCATE, request).json()["id"], json!([null, "b", null]));
}

#[test]
fn a_budget_in_dbm_adds_powers_in_dbm() {
    let request = include_str!("../../examples/requests/street.json");
    let answer = Server::start(&[]).post(ALLOCATE, request).json();
    let power = numbers(&answer["power"]);
    assert!(power.contains(&0.0));
    for (mw, dbm) in power.into_iter().zip(answer["power_dbm"].as_array().unwrap()) {
        assert_eq!(dbm.is_null(), mw == 0.0);
        assert_close(dbm.as_f64().map_or(0.0, |dbm| 10f64.powf(dbm / 10.0)), mw, 1e-13);
    }
    let [throughput, sum] = ["throughput_bps", "sum_rate"].map(|n| answer[n].as_f64().unwrap());
    assert_close(throughput, sum * 10e6, 1e-15);
}

#[test]
fn a_scheme_honours_a_field_or_refuses_it() {
    let server = Server::start(&[]);
    let (approximations, baselines) = (["pas1", "pas2"], ["subop", "waterfill", "equal"]);
    for (field, value, by_approximations, by_baselines) in [
        ("weight", json!(2), false, false),
        ("min_rate", json!(0.1), false, false),
        ("fairness", json!("max_min"), false, false),
        ("subchannels", json!(2), false, true),
        ("max_power", json!(1), true, false),
        ("h2_sr", json!(0.02), true, true),
        ("self_interference_db", json!(3), true, true),
        ("rician_k", json!(5), false, true),
        ("snr_gap_db", json!(3), true, true),
        ("efficiency", json!(0.6), true, true),
        ("outage_target", json!(0.1), true, true),
        ("antenna_gain_db", json!(2), true, true),
        ("weight", json!(0), true, true),
        ("subchannels", json!(0), true, true),
        ("max_rate", json!(3), false, true),
        ("max_spectral_efficiency", json!(3), false, true),
        ("duplex", json!("half"), false, true),
        ("if_infeasible", json!("drop"), false, false),
        ("objective", json!("least_power"), false, false),
    ] {
        let schemes = (approximations.map(|scheme| (scheme, by_approximations)).into_iter())
            .chain(baselines.map(|scheme| (scheme, by_baselines)))
            .chain([("pas0", true)]);
        for (scheme, honoured) in schemes {
            let request = with(json!({"scheme": scheme, field: value}));
            let reply = server.post(ALLOCATE, &request);
            if honoured {
                assert_rates_follow_from_powers(&request, &reply.json());
            } else {
                let error = &reply.problem(422, "invalid-request")["errors"][0];
                assert_eq!(error["pointer"], format!("/{field}"));
                assert_says(&error["detail"], "`pas0`");
            }
        }
    }
}

#[test]
fn a_baseline_keeps_its_powers_whatever_counts_in_the_rates_only() {
    let server = Server::start(&[]);
    let users =
        json!({"d_sr": [0.2, 0.4, 0.3], "d_sd": [1.3, 0.9, null], "snr_sd_db": [null, null, 6]});
    for scheme in ["subop", "waterfill", "equal"] {
        let plain = with(json!({"scheme": scheme, "users": users}));
        let mut real = plain.clone();
        real["users"]["subchannels"] = json!([4, 1, 9]);
        (real["duplex"], real["max_rate"]) = (json!("half"), json!(5));
        let [plain, answer] = [&plain, &real].map(|request| server.post(ALLOCATE, request).json());
        for (got, want) in numbers(&answer["power"]).into_iter().zip(numbers(&plain["power"])) {
            assert_close(got, want, 1e-12);
        }
        assert_rates_follow_from_powers(&real, &answer);

        real["listen_share"] = json!("optimal");
        let refusal = server.post(ALLOCATE, &real).problem(422, "invalid-request");
        assert_eq!(refusal["errors"][0]["pointer"], "/listen_share");
    }
}

#[test]
fn the_largest_request_is_answered() {
    let request = many_users(100_000);
    let answer = Server::start(&[]).post(ALLOCATE, &request).json();
    assert_close(numbers(&answer["power"]).iter().sum(), 400_000.0, 1e-9);
    assert!(answer["optimality_gap"].as_f64().unwrap() <= 1e-9);
    assert_rates_follow_from_powers(&request, &answer);
}

/// Checks the last 50 users against the reference.
fn assert_rates_follow_from_powers(request: &Value, answer: &Value) {
    let (cell, rate) = (Cell::from_request(request), numbers(&answer["rate"]));
    for (user, &power) in numbers(&answer["power"]).iter().enumerate().rev().take(50) {
        assert!(power <= cell.users[user].max_power.unwrap_or(cell.pr));
        assert_close(rate[user], cell.rate(user, power), 1e-12);
    }
}

#[test]
fn an_infeasible_request_says_what_would_be_feasible() {
    let server = Server::start(&[]);
    let mut request = with(json!({"pr": 1000}));
    request["users"][2] = json!({"id": "far", "d_sr": 0.5, "d_sd": 0.45, "min_rate": 5});
    let problem = server.post(ALLOCATE, &request).problem(422, "infeasible");
    let user = &problem["users"][0];
    assert_eq!(problem["errors"][0]["pointer"], "/users/2/min_rate");
    assert_eq!([&user["index"], &user["id"]], [&json!(2), &json!("far")]);
    let direct_rate = Cell::from_request(&request).rate(2, 0.0);
    assert_close(user["max_rate"].as_f64().unwrap(), direct_rate, 1e-12);
    request["users"][2]["min_rate"] = user["max_rate"].clone();
    server.post(ALLOCATE, &request).json();

    let mut request = with(json!({"min_rate": 3.9}));
    let required =
        server.post(ALLOCATE, &request).problem(422, "infeasible")["power_required"].take();
    request["pr"] = json!(required.as_f64().unwrap() * 0.999_999);
    server.post(ALLOCATE, &request).problem(422, "infeasible");
    request["pr"] = required;
    let answer = server.post(ALLOCATE, &request).json();
    assert_eq!(answer["status"], json!(["at_min_rate", "at_min_rate", "direct"]));
    assert_rates_follow_from_powers(&request, &answer);
}
