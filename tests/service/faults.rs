//! The error for a wrong field points to it and gives the cause.

use serde_json::json;

use crate::http;
use crate::samples::{ALLOCATE, BATCH, COMPARE, SIMULATE, assert_says, many_users, with};
use crate::server::Server;

#[test]
fn each_fault_names_its_field_and_its_cause() {
    let server = Server::start(&[]);
    let row = |user| json!({"users": [{"d_sr": 0.2, "d_sd": 1}, user]});
    let columns = |users| json!({"users": users});
    for (fields, pointer, words) in [
        (json!({"pr": null}), "/pr", "is required"),
        (json!({"ps": null}), "/ps", "is required"),
        (json!({"users": 3}), "/users", "must be an array"),
        (json!({"pr": -1}), "/pr", "must be 0 or more, got -1"),
        (json!({"pr": true}), "/pr", "must be a number, got true"),
        (json!({"pr": [1, 2]}), "/pr", "an array of 2"),
        (json!({"pr_dbm": 10}), "/pr_dbm", "not both"),
        (json!({"pr": null, "pr_dbm": 10}), "/noise_relay", "once any power is in dBm"),
        (json!({"alpah": 3}), "/alpah", "did you mean `alpha`?"),
        (json!({"a/b~": 3}), "/a~1b~0", "unknown field"),
        (json!({"alpha": {"rs": 3}}), "/alpha/rs", "unknown link"),
        (json!({"alpha": {"sd": 0}}), "/alpha/sd", "must be above 0"),
        (json!({"scheme": "pas3"}), "/scheme", "pas0, pas1, pas2"),
        (json!({"fairness": 21}), "/fairness", "at most 20"),
        (json!({"fairness": "fair"}), "/fairness", "\"max_min\""),
        (json!({"rician_k": 1001}), "/rician_k", "at most 1000"),
        (json!({"subchannels": 1.5}), "/subchannels", "whole number"),
        (json!({"weight": -1}), "/weight", "0 or more"),
        (json!({"efficiency": 80}), "/efficiency", "not a percentage"),
        (json!({"outage_target": 0.99}), "/outage_target", "1 less a reliability"),
        (json!({"duplex": "both"}), "/duplex", "full, half"),
        (json!({"listen_share": 0.3}), "/listen_share", "`half`"),
        (json!({"duplex": "half", "listen_share": 1}), "/listen_share", "at most"),
        (json!({"duplex": "half", "self_interference_db": -9}), "/self_interference_db", "half"),
        (
            json!({"duplex": "half", "listen_share": "optimal", "min_rate": 1}),
            "/listen_share",
            "floors",
        ),
        (json!({"objective": "energy_efficiency"}), "/circuit_power", "is required"),
        (
            json!({"objective": "energy_efficiency", "circuit_power": 1, "fairness": 1}),
            "/fairness",
            "must be 0",
        ),
        (
            json!({"min_rate": 1, "outage_target": 0.1, "self_interference_db": -9}),
            "/min_rate",
            "`outage_target`",
        ),
        (json!({"min_rate_bps": 1e5}), "/bandwidth_hz", "is required by `min_rate_bps`"),
        (json!({"noise_figure_dest_db": 5}), "/bandwidth_hz", "is required"),
        (json!({"path_loss": {"sd": "uma_los"}}), "/frequency_hz", "is required by `path_loss`"),
        (json!({"pr": 0, "d_rd": null, "snr_rd_db": 9}), "/snr_rd_db", "above 0"),
        (json!({"snr_rd_db": 9}), "/snr_rd_db", "not both"),
        (json!({"d_rd": null, "snr_rd_db": "inf"}), "/snr_rd_db", "blocked"),
        (json!({"d_rd": null, "relay": {"x": 1, "y": 0}}), "/destination/x", "is required"),
        (json!({"relay": {"w": 1}}), "/relay/w", "unknown coordinate"),
        (json!({"relay": [1, 2]}), "/relay", "an object of `x`, `y`, `lat`, `lon`, `z`"),
        (json!({"grid": 8}), "/grid", "belongs to /v1/place"),
        (json!({"id": 1}), "/id", "belongs to a user"),
        (json!({"draws": 10}), "/draws", "belongs to /v1/simulate"),
        (json!({"d_rd": 1e-11}), "/d_rd", "outside ±200 dB"),
        (row(json!({"d_sr": -1, "d_sd": 1})), "/users/1/d_sr", "must be above 0, got -1"),
        (row(json!({"d_sr": 1})), "/users/1/d_sd", "is required"),
        (row(json!({"d_sr": 1, "d_sd": 1e-11})), "/users/1/d_sd", "outside ±200 dB"),
        (row(json!({"d_sr": 1, "loss_sr_db": 3})), "/users/1/loss_sr_db", "not both"),
        (row(json!({"d_sr": 1, "d_sd": 1, "pr": 1})), "/users/1/pr", "belongs at the top"),
        (row(json!({"dsr": 1})), "/users/1/dsr", "did you mean `d_sr`?"),
        (row(json!({"id": 1.5})), "/users/1/id", "a string or an integer"),
        (row(json!({"id": "x".repeat(257)})), "/users/1/id", "at most 256 characters"),
        (row(json!(4)), "/users/1", "must be an object"),
        (columns(json!({"d_sr": [1, 0], "d_sd": 1})), "/users/d_sr/1", "above 0"),
        (columns(json!({"d_sr": [1, 2], "d_sd": 0})), "/users/d_sd", "above 0"),
        (columns(json!({"d_sr": [1, 2]})), "/users/d_sd", "is required"),
        (columns(json!({"d_sd": [1, 2], "d_sr": [1, 2, 3]})), "/users/d_sr", "equal length"),
        (columns(json!({"d_sd": [1, 2], "d_sr": []})), "/users/d_sr", "equal length"),
    ] {
        let problem = server.post(ALLOCATE, with(fields)).problem(422, "invalid-request");
        assert_eq!(problem["errors"][0]["pointer"], pointer, "{problem}");
        assert_says(&problem["errors"][0]["detail"], words);
    }
}

#[test]
fn faults_of_the_whole_body_and_of_the_other_routes() {
    let server = Server::start(&[]);
    for (path, body, pointer, words) in [
        (ALLOCATE, "3", "", "must be an object"),
        (ALLOCATE, r#"{"pr": 1}"#, "/users", "is required"),
        (ALLOCATE, r#"{"pr": 1, "PR": 2, "users": []}"#, "/pr", "is given twice"),
        (ALLOCATE, r#"{"pr": 1, "users": [{"ps": 1, "ps": 1}]}"#, "/users/0/ps", "is given twice"),
        (
            COMPARE,
            r#"{"scheme": "pas0", "pr": 1, "users": []}"#,
            "/scheme",
            "/v1/allocate, /v1/simulate, /v1/place, /v1/assign and /v1/cover",
        ),
        (SIMULATE, r#"{"draws": 0, "pr": 1, "users": []}"#, "/draws", "whole number"),
        (SIMULATE, r#"{"seed": -1, "pr": 1, "users": []}"#, "/seed", "whole number"),
        (SIMULATE, r#"{"outage_rate": -1, "pr": 1, "users": []}"#, "/outage_rate", "0 or more"),
        (BATCH, r#"[{"pr": 1, "users": []}]"#, "", "must be an object, got an array"),
        (BATCH, "{}", "/requests", "is required"),
        (BATCH, r#"{"requests": [], "pr": 1}"#, "/pr", "inside each of `requests`"),
    ] {
        let problem = server.post(path, body).problem(422, "invalid-request");
        assert_eq!(problem["errors"][0]["pointer"], pointer, "{problem}");
        assert_says(&problem["detail"], words);
    }
}

#[test]
fn at_most_twenty_faults_are_listed() {
    let server = Server::start(&[]);
    for bad in [json!(-1), json!("far")] {
        let mut request = many_users(100);
        request["users"]["d_sd"] = json!(vec![bad; 100]);
        let problem = server.post(ALLOCATE, request).problem(422, "invalid-request");
        assert_eq!(problem["errors"].as_array().unwrap().len(), 20);
    }
}

#[test]
fn a_callers_text_is_cut_short_wherever_it_is_repeated() {
    let (server, long) = (Server::start(&[]), "\u{1b}[2J".repeat(5000));
    for fields in [json!({&long: 1}), json!({"scheme": long}), json!({"alpha": {&long: 1}})] {
        let reply = server.post(ALLOCATE, with(fields));
        assert!(!reply.problem(422, "invalid-request")["detail"].to_string().contains("u001b"));
        assert!(reply.body.len() < 1000);
    }
    assert!(server.get(&format!("/{}", "x".repeat(5000))).body.len() < 1000);
}

#[test]
fn deep_nesting_is_refused() {
    let server = Server::start(&[]);
    for path in [ALLOCATE, BATCH] {
        let body = format!(r#"{{"pr": {}"#, "[".repeat(1_000_000));
        server.post(path, body).problem(400, "malformed-json");
    }
}

#[test]
fn a_wrong_path_or_method_is_a_problem_too() {
    let server = Server::start(&[]);
    server.get("/v2/allocate").problem(404, "not-found");
    server.get("/docs/nothing.js").problem(404, "not-found");
    server.send(&http::post("/healthz", &[], "")).problem(405, "method-not-allowed");
    let reply = server.get(ALLOCATE);
    reply.problem(405, "method-not-allowed");
    assert_eq!(reply.header("allow"), Some("POST"));
}
