//! Under overload, a request with no room is refused at once, and the others are still served.

use serde_json::{Value, json};

use crate::http::{self, Reply};
use crate::samples::{
    ALLOCATE, ANY_DRAWS, BATCH, SIMULATE, endless, many_users, three_users, with,
};
use crate::server::{Server, wait_until};

#[track_caller]
fn assert_shed(reply: &Reply, flag: &str) {
    assert_eq!(reply.problem(503, "overloaded")["flag"], flag);
}

fn assert_probes_answer(server: &Server) {
    for path in ["/healthz", "/readyz", "/metrics"] {
        assert_eq!(server.get(path).status, 200);
    }
}

#[test]
fn a_full_pool_sheds_only_large_and_costly_requests() {
    let server =
        Server::start(&["--workers=1", "--max-queue=1", "--compute-timeout=1h", ANY_DRAWS]);
    let mut holders = [server.connect(), server.connect()];
    for holder in &mut holders {
        holder.send(&endless());
    }
    let costly = || server.post(SIMULATE, with(json!({"draws": 100_000})));
    server.wait_for_in_flight(2);
    let asking = http::head("POST", ALLOCATE, &["Expect: 100-continue"], 1_000_000);
    wait_until(|| server.send(&asking).status == 503);

    assert_shed(&costly(), "--max-queue");
    // A large body is refused before it is read.
    assert_shed(&server.send(&http::head("POST", ALLOCATE, &[], 1_000_000)), "--max-queue");
    server.post(ALLOCATE, many_users(16)).json();
    assert_probes_answer(&server);
    server.wait_for_metric(r#"rejections_total{reason="overloaded"}"#, 3.0);

    drop(holders);
    wait_until(|| costly().status == 200);
}

/// With the pool held, work that needs it is refused, and only work within the allowance is answered.
#[test]
fn costly_work_in_a_small_body_leaves_the_connections_thread() {
    let flags = ["--workers=1", "--max-queue=0", "--compute-timeout=1h", ANY_DRAWS];
    let (idle, held) = (Server::start(&[]), Server::start(&flags));
    let mut holder = held.connect();
    holder.send(&endless());
    // A request is in flight before it has its worker, so wait for the pool itself to refuse.
    let asking = http::head("POST", ALLOCATE, &["Expect: 100-continue"], 1_000_000);
    wait_until(|| held.send(&asking).status == 503);
    held.post(ALLOCATE, three_users()).json();

    let unknown: Value = (0..20).map(|name| (format!("name{name}"), 1)).collect();
    let many = json!({"d_sr": vec![0.2; 600], "d_sd": 1});
    let slow_outage =
        json!({"duplex": "half", "outage_target": 1e-6, "rician_k": 9, "users": many});
    for (path, body) in [
        (ALLOCATE, with(slow_outage)),
        (ALLOCATE, with(json!({"users": {"d_sr": vec![1; 20_000], "d_sd": 2}}))),
        (BATCH, json!({"requests": vec![unknown; 50]})),
    ] {
        assert_shed(&held.post(path, &body), "--max-queue");
        idle.post(path, &body).json();
    }
}

#[test]
fn bodies_in_flight_are_bounded_and_leave_room_for_small_ones() {
    let limits = ["--max-body-bytes=1000000", "--max-in-flight-bytes=2000000", "--body-timeout=1h"];
    let server = Server::start(&limits);
    let mut holder = server.connect();
    holder.send(&http::head("POST", ALLOCATE, &[], 1_000_000)).send(&[b' '; 999_999]);
    // One that could not fit is refused before it is sent.
    let asking = http::head("POST", ALLOCATE, &["Expect: 100-continue"], 1_000_000);
    wait_until(|| server.send(&asking).status == 503);

    let large = || server.post(ALLOCATE, three_users().to_string() + &" ".repeat(900_000));
    assert_shed(&large(), "--max-in-flight-bytes");
    server.post(ALLOCATE, three_users()).json();
    drop(holder);
    wait_until(|| large().status == 200);
}

#[test]
fn connections_past_the_cap_are_refused_but_probes_are_not() {
    let server = Server::start(&["--max-connections=2"]);
    let request = http::post(ALLOCATE, &[], three_users().to_string());
    let mut holders = [server.connect(), server.connect()];
    for holder in &mut holders {
        holder.send(&request).reply().json();
    }
    assert_shed(&server.send(&request), "--max-connections");
    assert_probes_answer(&server);
    holders[0].send(&request).reply().json();

    drop(holders);
    wait_until(|| server.send(&request).status == 200);
}

#[test]
fn bodies_that_never_come_or_never_end_do_not_keep_a_small_request_out() {
    let limits = ["--max-body-bytes=1000000", "--max-in-flight-bytes=2000000", "--body-timeout=1h"];
    let server = Server::start(&limits);
    let hold = |declared: usize, sent: usize| {
        let mut holder = server.connect();
        holder.send(&http::head("POST", ALLOCATE, &[], declared)).send(&vec![b' '; sent]);
        holder
    };
    let _only_headers =
        [90_000, 900_000].repeat(10).into_iter().map(|n| hold(n, 0)).collect::<Vec<_>>();
    server.wait_for_in_flight(20);
    server.post(ALLOCATE, three_users().to_string() + &" ".repeat(900_000)).json();

    // These take all of the small requests' share.
    let _all_but_a_byte = [(); 5].map(|()| hold(50_000, 49_999));
    server.wait_for_in_flight(25);
    server.post(ALLOCATE, three_users()).json();
}

#[test]
fn idle_sockets_past_the_cap_do_not_keep_a_probe_waiting() {
    let server = Server::start(&["--max-connections=1", "--header-timeout=1h"]);
    let _idle: Vec<_> = (0..1 + 64).map(|_| server.connect()).collect();
    // Each newcomer takes the place of the oldest, which is counted as it goes.
    wait_until(|| {
        let _more: Vec<_> = (0..64).map(|_| server.connect()).collect();
        server.metric(r#"rejections_total{reason="connection-evicted"}"#) > Some(0.0)
    });
    assert_probes_answer(&server);
}
