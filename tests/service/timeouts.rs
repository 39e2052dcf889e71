//! Each time-out fires by itself. A test makes one of them short, and the others too long to fire first.

use std::io::{self, Read, Write};

use serde_json::json;

use crate::http;
use crate::samples::{
    ALLOCATE, ANY_DRAWS, COMPARE, SIMULATE, endless, many_users, three_users, with,
};
use crate::server::{Server, wait_until};

fn with_short(timeout: &str) -> Server {
    let flags = ["header", "body", "idle", "compute"]
        .map(|name| format!("--{name}-timeout={}", if name == timeout { "1s" } else { "1h" }));
    let [header, body, idle, compute] = &flags;
    Server::start(&[header, body, idle, compute, ANY_DRAWS, "--workers=1", "--max-queue=0"])
}

const CLOSED_AS_SLOW: &str = r#"rejections_total{reason="connection-timeout"}"#;

#[test]
fn a_silent_connection_is_closed() {
    let server = with_short("header");
    assert_eq!(server.connect().until_closed(), 0);
    server.wait_for_metric(CLOSED_AS_SLOW, 1.0);
}

#[test]
fn headers_that_trickle_are_cut_off() {
    let server = with_short("header");
    let mut client = server.connect();
    client.send(&http::head("GET", "/healthz", &[], 0)).reply();
    client.send(b"GET /healthz HTTP/1.1\r\nX-Slow: ");
    wait_until(|| client.0.get_mut().write_all(b"x").is_err());
    server.wait_for_metric(CLOSED_AS_SLOW, 1.0);
}

#[test]
fn a_slow_body_gets_a_408() {
    let server = with_short("body");
    let mut client = server.connect();
    let reply = client.send(&http::head("POST", ALLOCATE, &[], 100)).send(b"{").reply();
    assert_eq!(reply.problem(408, "request-timeout")["flag"], "--body-timeout");
    assert_eq!(client.until_closed(), 0);
}

#[test]
fn a_client_that_does_not_read_its_answer_is_dropped() {
    let server = with_short("body");
    let mut client = server.connect();
    client.send(&http::post(COMPARE, &[], many_users(100_000).to_string()));
    server.wait_for_metric(CLOSED_AS_SLOW, 1.0);
}

#[cfg_attr(not(target_os = "linux"), ignore = "only Linux is told to buffer little")]
#[test]
fn a_client_that_reads_slowly_is_not() {
    let server = Server::start(&["--body-timeout=3s"]);
    let mut client = server.connect();
    client.send(&http::post(COMPARE, &["Connection: close"], many_users(40_000).to_string()));
    // Over a time-out this is far less than the kernel would buffer by default.
    for _ in 0..50 {
        client.0.read_exact(&mut [0; 24_000]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    let rest = io::read_to_string(client.0).unwrap();
    assert!(rest.ends_with(r#""skipped":[]}"#));
    assert_eq!(server.metric(CLOSED_AS_SLOW), Some(0.0));
}

#[test]
fn an_idle_connection_is_closed() {
    let server = with_short("idle");
    let mut client = server.connect();
    client.send(&http::post(ALLOCATE, &[], three_users().to_string())).reply().json();
    assert_eq!(client.until_closed(), 0);
    assert_eq!(server.metric(CLOSED_AS_SLOW), Some(0.0));
}

#[test]
fn work_stops_at_its_deadline() {
    let server = with_short("compute");
    let problem = server.send(&endless()).problem(503, "deadline-exceeded");
    assert_eq!(problem["flag"], "--compute-timeout");
    wait_until(|| server.post(SIMULATE, with(json!({"draws": 10_000}))).status == 200);
}

#[test]
fn work_stops_when_its_client_leaves() {
    let server = with_short("none");
    let mut client = server.connect();
    client.send(&endless());
    server.wait_for_in_flight(1);
    drop(client);
    server.wait_for_metric(r#"http_requests_total{route="/v1/simulate",status="499"}"#, 1.0);
    wait_until(|| server.post(SIMULATE, with(json!({"draws": 10_000}))).status == 200);
}
