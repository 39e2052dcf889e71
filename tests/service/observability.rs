//! Metrics, request ids and the log.

use serde_json::{Value, json};

use crate::http;
use crate::reference::assert_close;
use crate::samples::{ALLOCATE, BATCH, COMPARE, SIMULATE, many_users, three_users, with};
use crate::server::Server;

const DEBUG_LOG: [&str; 2] = ["--log-format=json", "--log-level=debug"];
/// The example of the W3C's Trace Context.
const TRACE_ID: &str = "4bf92f3577b34da6a3ce929d0e0e4736";
const SPAN_ID: &str = "00f067aa0ba902b7";

/// Ends a server that logs JSON. Its first line is its address.
fn lines_after_the_first(server: Server) -> Vec<Value> {
    server.into_log().lines().skip(1).map(|line| serde_json::from_str(line).unwrap()).collect()
}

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
fn an_idle_replica_has_fewer_than_1000_series() {
    let server = Server::start(&[]);
    for probe in ["/healthz", "/readyz", "/metrics"] {
        server.get(probe);
    }
    let series = server.get("/metrics").body.lines().filter(|line| !line.starts_with('#')).count();
    assert!(series < 1000, "{series}");
}

#[test]
fn below_a_millisecond_each_bound_of_a_time_is_within_a_fifth_of_the_last() {
    let metrics = Server::start(&[]).get("/metrics").body;
    for (histogram, lowest) in [
        (r#"solve_duration_seconds_bucket{scheme="pas0""#, 2e-7),
        (r#"grant_solve_duration_seconds_bucket{scheme="pas0""#, 1e-6),
        (r#"http_request_duration_seconds_bucket{route="/v1/allocate""#, 1e-5),
    ] {
        let prefix = format!("relay_power_{histogram},le=\"");
        let bound = |line: &str| line.strip_prefix(&prefix)?.split('"').next()?.parse().ok();
        let bounds: Vec<f64> = metrics.lines().filter_map(bound).filter(|&le| le <= 1e-3).collect();
        assert_eq!([bounds[0], bounds[bounds.len() - 1]], [lowest, 1e-3]);
        assert!(bounds.windows(2).all(|pair| pair[1] / pair[0] < 1.2 + 1e-12), "{bounds:?}");
    }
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
    let server = Server::start(&DEBUG_LOG);
    let id_for = |id: &str| {
        let reply = server.send(&http::post(ALLOCATE, &[&format!("X-Request-Id: {id}")], "{"));
        reply.header("x-request-id").unwrap().to_owned()
    };
    let ids = [r#"slot-7"}"#, "", "two words", &"x".repeat(129)].map(id_for);
    assert_eq!(ids[0], r#"slot-7"}"#);
    assert!(ids[1..].iter().all(|id| id.parse::<u64>().is_ok()) && ids[1] != ids[2]);

    let lines = lines_after_the_first(server);
    assert_eq!(lines.len(), 4);
    for (line, id) in lines.iter().zip(ids) {
        assert_eq!([&line["request_id"], &line["error"]], [&id, "malformed-json"]);
    }
}

#[test]
fn a_requests_span_has_its_route_id_status_users_and_solve_time() {
    let server = Server::start(&DEBUG_LOG);
    // The second is decoded on the pool, and the third starts again there.
    let requests = [
        (ALLOCATE, three_users(), 3),
        (ALLOCATE, many_users(30_000), 30_000),
        (SIMULATE, with(json!({"draws": 100_000})), 3),
        (BATCH, json!({"requests": [many_users(10), many_users(20)]}), 30),
    ];
    let replies = requests.each_ref().map(|(path, body, _)| server.post(path, body));
    let lines = lines_after_the_first(server);
    assert_eq!(lines.len(), requests.len());
    for ((line, reply), (path, _, users)) in lines.iter().zip(replies).zip(requests) {
        assert_eq!(line["route"], path);
        assert_eq!(line["request_id"], reply.header("x-request-id").unwrap());
        assert_eq!(line["status"], 200);
        assert_eq!(line["users"], users);
        let milliseconds = reply.header("server-timing").unwrap().strip_prefix("solve;dur=");
        let seconds = 1e-3 * milliseconds.unwrap().parse::<f64>().unwrap();
        assert_close(line["solve_seconds"].as_f64().unwrap(), seconds, 1e-9);
    }
}

#[test]
fn only_a_valid_traceparent_gives_the_span_its_trace() {
    let header = |value: String| format!("traceparent: {value}");
    let valid = [
        header(format!("00-{TRACE_ID}-{SPAN_ID}-01")),
        header(format!("00-{TRACE_ID}-{SPAN_ID}-00")),
        header(format!("cc-{TRACE_ID}-{SPAN_ID}-01-of-a-later-version")),
    ];
    let invalid = [
        header(format!("ff-{TRACE_ID}-{SPAN_ID}-01")),
        header(format!("00-{TRACE_ID}-{SPAN_ID}-01-more")),
        header(format!("00-{TRACE_ID}-{SPAN_ID}")),
        header(format!("00-{TRACE_ID}0-{SPAN_ID}-01")),
        header(format!("00-{}-{SPAN_ID}-01", TRACE_ID.to_uppercase())),
        header(format!("00-{:032}-{SPAN_ID}-01", 0)),
        header(format!("00-{TRACE_ID}-{:016}-01", 0)),
        header("é".to_owned()),
        format!("{}\r\n{}", valid[0], valid[1]),
    ];
    let server = Server::start(&DEBUG_LOG);
    for header in valid.iter().chain(&invalid) {
        server.send(&http::post(ALLOCATE, &[header], three_users().to_string())).json();
    }
    let lines = lines_after_the_first(server);
    assert_eq!(lines.len(), valid.len() + invalid.len());
    let (traced, untraced) = lines.split_at(valid.len());
    for line in traced {
        assert_eq!([&line["trace_id"], &line["parent_span_id"]], [TRACE_ID, SPAN_ID]);
    }
    for (line, header) in untraced.iter().zip(invalid) {
        assert_eq!(line.get("trace_id"), None, "{header}");
    }
}

#[test]
fn by_default_a_request_is_not_logged() {
    let server = Server::start(&["--log-format=json"]);
    let traced = format!("traceparent: 00-{TRACE_ID}-{SPAN_ID}-01");
    server.send(&http::post(ALLOCATE, &[&traced], three_users().to_string())).json();
    assert_eq!(lines_after_the_first(server), [] as [Value; 0]);
}
