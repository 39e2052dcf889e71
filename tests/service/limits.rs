//! A request at a limit is accepted. One just past it is refused, with the name of the flag.

use serde_json::json;

use crate::http::{self, Reply};
use crate::samples::{
    ALLOCATE, BATCH, EVALUATE, SIMULATE, allocate_command, assert_says, many_users, three_users,
    with,
};
use crate::server::Server;

#[track_caller]
fn assert_past(reply: &Reply, flag: &str, limit: u64) {
    let problem = reply.problem(413, "too-large");
    assert_eq!([&problem["flag"], &problem["limit"]], [&json!(flag), &json!(limit)]);
    assert_says(&problem["detail"], flag);
}

#[test]
fn the_defaults_are_the_contracts() {
    let info = Server::start(&[]).get("/v1/info").json();
    assert_eq!(info["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(info["schemes"], json!(["pas0", "pas1", "pas2", "subop", "waterfill", "equal"]));
    assert_eq!(info["simd"], relay_power::Solver::new().simd());
    for (name, value) in [
        ("max_body_bytes", 16_777_216.0),
        ("max_users", 1e5),
        ("max_batch", 1e4),
        ("max_user_draws", 1e8),
        ("compute_timeout_seconds", 10.0),
    ] {
        assert_eq!(info["limits"][name], value);
    }
}

#[test]
fn body_bytes() {
    let server = Server::start(&["--max-body-bytes=1000"]);
    let padded = |length: usize| format!("{:length$}", three_users().to_string());
    server.post(ALLOCATE, padded(1000)).json();
    // From the declared length alone, before any of the body is sent.
    assert_past(&server.send(&http::head("POST", ALLOCATE, &[], 1001)), "--max-body-bytes", 1000);
    // A client that sends it all before it reads still gets the answer.
    assert_past(&server.post(ALLOCATE, " ".repeat(20_000_000)), "--max-body-bytes", 1000);

    let in_chunks = |length| {
        let chunks: String = padded(length).chars().map(|c| format!("1\r\n{c}\r\n")).collect();
        let head = "POST /v1/allocate HTTP/1.1\r\nHost: test\r\nTransfer-Encoding: chunked";
        server.send(format!("{head}\r\n\r\n{chunks}0\r\n\r\n").as_bytes())
    };
    in_chunks(1000).json();
    assert_past(&in_chunks(1001), "--max-body-bytes", 1000);
}

#[test]
fn one_id_cannot_be_multiplied_past_the_body_limit() {
    let mut request = many_users(50);
    request["users"]["id"] = json!("x".repeat(200));
    let server = Server::start(&["--max-body-bytes=1000"]);
    assert_past(&server.post(ALLOCATE, request), "--max-body-bytes", 1000);
}

#[test]
fn users_in_a_request_or_a_batch() {
    let server = Server::start(&["--max-users=3"]);
    server.post(ALLOCATE, three_users()).json();
    server.post(BATCH, json!({"requests": [many_users(1), many_users(2)]})).json();
    for (path, request) in [
        (ALLOCATE, many_users(4)),
        (ALLOCATE, with(json!({"users": [{}, {}, {}, {}]}))),
        (EVALUATE, with(json!({"power": [0, 0, 0, 0]}))),
        (BATCH, json!({"requests": [many_users(4)]})),
        (BATCH, json!({"requests": [many_users(2), many_users(2)]})),
    ] {
        assert_past(&server.post(path, request), "--max-users", 3);
    }
}

#[test]
fn requests_in_a_batch() {
    let server = Server::start(&["--max-batch=2"]);
    let batch = |count| server.post(BATCH, json!({"requests": vec![three_users(); count]}));
    batch(2).json();
    assert_past(&batch(3), "--max-batch", 2);
}

#[test]
fn users_times_draws() {
    let server = Server::start(&["--max-user-draws=300"]);
    let simulate = |draws: u64| server.post(SIMULATE, with(json!({"draws": draws})));
    simulate(100).json();
    assert_past(&simulate(101), "--max-user-draws", 300);
    assert_past(&simulate(u64::MAX), "--max-user-draws", 300);
    // Each antenna's draw counts, unless a Nakagami order makes them one.
    let columns = |draws: u64, nakagami_m: f64| {
        let users = json!({"d_sr": [0.2, 0.4, 0.5], "d_sd": [1.3], "antennas": [4], "nakagami_m": [nakagami_m]});
        server.post(SIMULATE, with(json!({"draws": draws, "users": users})))
    };
    columns(25, 1.0).json();
    assert_past(&columns(26, 1.0), "--max-user-draws", 300);
    columns(100, 1.5).json();
}

#[test]
fn the_command_has_the_same_limits() {
    for flag in ["--max-users", "--max-body-bytes"] {
        let output = allocate_command(&[flag, "2"], three_users().to_string().as_bytes());
        assert_eq!(output.status.code(), Some(1));
        assert_says(&String::from_utf8(output.stderr).unwrap().into(), flag);
    }
}
