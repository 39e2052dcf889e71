//! Metrics, request ids and the log.

use serde_json::{Value, json};

use crate::http;
use crate::samples::{ALLOCATE, BATCH, COMPARE, many_users, three_users, with};
use crate::server::Server;

#[test]
fn each_schemes_series_exist_at_zero_from_the_start() {
    let server = Server::start(&[]);
    for scheme in ["pas0", "pas1", "pas2", "subop", "waterfill", "equal"] {
        for series in [
            format!(r#"solve_duration_seconds_bucket{{scheme="{scheme}",le="0.000001"}}"#),
            format!(r#"solve_duration_seconds_bucket{{scheme="{scheme}",le="10"}}"#),
            format!(r#"users_count{{scheme="{scheme}"}}"#),
        ] {
            assert_eq!(server.metric(&series), Some(0.0), "{series}");
        }
    }
    let (simd, version) = (relay_power::Solver::new().simd(), env!("CARGO_PKG_VERSION"));
    let build = format!(r#"build_info{{simd="{simd}",version="{version}"}}"#);
    assert_eq!(server.metric(&build), Some(1.0));
    let has_process_metrics =
        server.get("/metrics").body.contains("\nprocess_resident_memory_bytes ");
    assert_eq!(has_process_metrics, cfg!(target_os = "linux"));
}

#[test]
fn requests_and_solves_are_counted_under_bounded_labels() {
    let server = Server::start(&[]);
    server.post(ALLOCATE, with(json!({"scheme": "PAS-2"})));
    server.post(ALLOCATE, "{");
    server.post(BATCH, json!({"requests": [many_users(10), many_users(20)]}));
    server.post(COMPARE, three_users());
    server.get("/private-path?a");
    server.get("/private-path/b");
    for (series, count) in [
        (r#"solve_duration_seconds_count{scheme="pas0"}"#, 3.0),
        (r#"solve_duration_seconds_count{scheme="pas2"}"#, 2.0),
        (r#"solve_duration_seconds_count{scheme="equal"}"#, 1.0),
        (r#"users_sum{scheme="pas0"}"#, 33.0),
        (r#"http_request_duration_seconds_count{route="/v1/allocate"}"#, 2.0),
        (r#"http_requests_total{route="/v1/allocate",status="200"}"#, 1.0),
        (r#"http_requests_total{route="/v1/allocate",status="400"}"#, 1.0),
        (r#"http_requests_total{route="unmatched",status="404"}"#, 2.0),
        (r#"rejections_total{reason="malformed-json"}"#, 1.0),
        ("http_requests_in_flight", 0.0),
    ] {
        server.wait_for_metric(series, count);
    }
    assert!(!server.get("/metrics").body.contains("private"));
}

#[test]
fn a_request_id_is_accepted_or_made_and_is_in_the_log() {
    let server = Server::start(&["--log-format=json", "--log-level=debug"]);
    let id_for = |own: &str| {
        let reply = server.send(&http::post(ALLOCATE, &[&format!("X-Request-Id: {own}")], "{"));
        reply.header("x-request-id").unwrap().to_owned()
    };
    let ids = [r#"slot-7"}"#, "", "two words", &"x".repeat(129)].map(id_for);
    assert_eq!(ids[0], r#"slot-7"}"#);
    assert!(ids[1..].iter().all(|id| id.parse::<u64>().is_ok()) && ids[1] != ids[2]);

    let log = server.into_log();
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(lines.len(), 5);
    for (line, id) in lines[1..].iter().zip(ids) {
        assert_eq!([&line["request_id"], &line["error"]], [&id, "malformed-json"]);
    }
}
