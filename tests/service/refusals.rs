//! Input that cannot have been meant is refused, and the way to mean it is answered.

use serde_json::{Value, json};

use crate::csv::run;
use crate::samples::ALLOCATE;
use crate::server::Server;

#[test]
fn each_case_is_refused_or_answered_as_it_says() {
    let server = Server::start(&[]);
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases/defaults.json")).unwrap();
    let fails = |case: &&Value| {
        let route = format!("/v1/{}", case["route"].as_str().unwrap_or("allocate"));
        let reply = server.post(&route, &case["request"]);
        let answer: Value = serde_json::from_str(&reply.body).unwrap();
        let is_right = match case["expect"].as_str().unwrap() {
            "refusal" => {
                let mut names = case["names"].as_array().unwrap().iter();
                reply.status == 422 && names.any(|name| reply.body.contains(name.as_str().unwrap()))
            }
            "same" => answer["rate"] == server.post(&route, &case["as"]).json()["rate"],
            _ => {
                let mut parts = case["has"].as_object().into_iter().flatten();
                reply.status == 200 && parts.all(|(name, value)| answer[name] == *value)
            }
        };
        if !is_right {
            eprintln!("{}: {:.300}", case["name"], reply.body);
        }
        !is_right
    };
    assert_eq!(cases.iter().filter(fails).count(), 0);
}

fn merged(base: &Value, more: &Value) -> Value {
    let mut all = base.clone();
    all.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    all
}

/// The rules that the cases have no example of. Each has its mistake, the pointer, and the cure of its message.
#[test]
fn the_cure_that_a_message_gives_is_answered() {
    let server = Server::start(&[]);
    let street = json!({"ps_dbm": 10, "pr_dbm": 15, "frequency_hz": 3.5e9, "bandwidth_hz": 360e3,
        "noise_figure_relay_db": 7, "noise_figure_dest_db": 5, "path_loss": "umi_nlos", "z": 1.5,
        "destination": {"x": 0, "y": 0, "z": 12}, "relay": {"x": 200, "y": 0, "z": 6},
        "users": {"x": [260, 300], "y": [20, -30]}});
    let sites = |gain: Value| {
        json!({"relay": {"z": 6}, "antenna_gain_db": {"sr": 5, "rd": 20},
        "relays": [{"id": "a", "x": 200, "y": 0, "antenna_gain_db": gain}, {"id": "b", "x": 200, "y": 50, "antenna_gain_db": gain}]})
    };
    let with_ids = |second| json!({"relay": {"z": 6}, "relays": [{"id": 1, "x": 200, "y": 0}, {"id": second, "x": 9, "y": 50}]});
    let linear = json!({"ps_dbm": null, "pr_dbm": null, "ps": 10, "pr": 30, "noise_figure_relay_db": null, "noise_figure_dest_db": null});
    for (route, mistake, pointer, cure) in [
        (
            "allocate",
            json!({"frequency_hz": 2e8}),
            "/frequency_hz",
            json!({"path_loss": "free_space"}),
        ),
        ("allocate", json!({"antenna_gain_db": 130}), "/users/x/0", json!({"antenna_gain_db": 13})),
        (
            "allocate",
            json!({"relay": {"x": 200, "y": 0, "z": 81}}),
            "/relay/z",
            json!({"path_loss": "free_space"}),
        ),
        ("allocate", linear, "/noise_relay", json!({"noise_relay": 1, "noise_dest": 1})),
        (
            "allocate",
            json!({"noise_figure_dest_db": null, "noise_dest": 1e-15}),
            "/noise_dest",
            json!({"noise_dest": 1e-11}),
        ),
        (
            "allocate",
            json!({"max_rate": 5e5}),
            "/max_rate",
            json!({"max_rate": null, "max_rate_bps": 5e5}),
        ),
        (
            "place",
            json!({"relay": {"z": 6}, "grid": 3, "snr_offset_db": 3}),
            "/snr_offset_db",
            json!({"snr_offset_db": null, "antenna_gain_db": 3}),
        ),
        ("assign", with_ids(1), "/relays/1/id", with_ids(2)),
        ("assign", sites(json!(8)), "/relays/0/antenna_gain_db", sites(json!({"sr": 8, "rd": 23}))),
        (
            "assign",
            merged(&with_ids(2), &json!({"loss_rd_db": 95})),
            "/loss_rd_db",
            json!({"loss_rd_db": null, "snr_rd_db": 30}),
        ),
    ] {
        let (route, mistaken) = (format!("/v1/{route}"), merged(&street, &mistake));
        let problem = server.post(&route, &mistaken).problem(422, "invalid-request");
        assert_eq!(problem["errors"][0]["pointer"], pointer, "{problem}");
        let reply = server.post(&route, merged(&mistaken, &cure));
        assert_eq!(reply.status, 200, "{pointer}: {}", reply.body);
    }
}

#[test]
fn a_floor_with_no_subchannel_is_never_void() {
    let server = Server::start(&[]);
    let table = json!({"mcs_table": "nr_64qam", "snr_gap_db": 2, "duplex": "half"});
    let cell = json!({"pr_dbm": 24, "snr_rd_db": 26, "min_rate": 0.2,
        "users": {"snr_sr_db": [28, 19], "snr_sd_db": [2, 12], "subchannels": [1, 0]}});
    for radio in [
        json!({}),
        json!({"outage_target": 0.1}),
        json!({"rician_k": 3, "fairness": 1}),
        table.clone(),
        merged(&table, &json!({"total_subchannels": 9})),
    ] {
        let request = merged(&cell, &radio);
        let problem = server.post(ALLOCATE, &request).problem(422, "infeasible");
        assert_eq!(
            (&problem["users"][0]["index"], &problem["users"][0]["max_rate"]),
            (&json!(1), &json!(0.0)),
            "{radio}"
        );
        let dropping = merged(&request, &json!({"if_infeasible": "drop"}));
        let answer = server.post(ALLOCATE, &dropping).json();
        assert_eq!((&answer["unmet"], &answer["floors"]), (&json!([1]), &json!(2)), "{radio}");
        if radio.get("total_subchannels").is_none() {
            let relays = json!({"relays": [{}, {"snr_rd_db": 20}]});
            server.post("/v1/assign", merged(&request, &relays)).problem(422, "infeasible");
            for (route, request) in [("/v1/assign", &dropping), ("/v1/cover", &request)] {
                assert_eq!(
                    server.post(route, merged(request, &relays)).json()["unmet"],
                    json!([1]),
                    "{radio}"
                );
            }
        }
    }
}

#[test]
fn a_setting_with_no_effect_is_refused() {
    let allocate = |flag| run(&["allocate", "examples/requests/three-users.json", flag], b"");
    let (code, _, message) = allocate("--set=loss_sd_db=3");
    assert!(code == 1 && message.contains("every user has its own"), "{message}");
    assert_eq!(allocate("--set=weight=3").0, 0);
}

#[test]
fn warnings_of_one_kind_are_one() {
    let request = json!({"pr": 9, "snr_rd_db": 26, "frequency_hz": 1e9, "circuit_power": 5,
        "users": [{"snr_sr_db": 28, "snr_sd_db": 2}]});
    let warnings = Server::start(&[]).post(ALLOCATE, request).json()["warnings"].take();
    assert_eq!(
        (warnings.as_array().unwrap().len(), &warnings[0]["pointer"]),
        (1, &json!("/frequency_hz"))
    );
    assert!(warnings[0]["detail"].as_str().unwrap().contains("Also /circuit_power"));
}
