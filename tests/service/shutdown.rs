//! SIGTERM and Ctrl-C.

use crate::http;
use crate::samples::{ALLOCATE, ANY_DRAWS, endless, three_users};
use crate::server::{Server, binary, wait_until};

#[test]
fn a_request_in_flight_finishes_and_the_exit_code_is_0() {
    for signal in ["TERM", "INT"] {
        let mut server = Server::start(&["--body-timeout=1h", "--shutdown-timeout=1h"]);
        let request = http::post(ALLOCATE, &[], three_users().to_string());
        let (mut idle, mut busy) = (server.connect(), server.connect());
        let want = idle.send(&request).reply().json();
        let (most, last) = request.split_at(request.len() - 1);
        busy.send(most);
        server.wait_for_in_flight(1);

        server.signal(signal);
        assert_eq!(idle.until_closed(), 0);
        wait_until(|| server.get("/readyz").status == 503);
        server.get("/readyz").problem(503, "overloaded");
        assert_eq!(server.get("/healthz").status, 200);
        server.send(&request).problem(503, "overloaded");

        assert_eq!(busy.send(last).reply().json(), want);
        assert_eq!(server.exit_status().code(), Some(0));
    }
}

#[test]
fn work_that_outlasts_the_deadline_does_not_hold_the_exit() {
    let mut server =
        Server::start(&["--shutdown-timeout=200ms", "--compute-timeout=1h", ANY_DRAWS]);
    let mut client = server.connect();
    client.send(&endless());
    server.wait_for_in_flight(1);
    server.signal("TERM");
    assert_eq!(server.exit_status().code(), Some(0));
    assert!(server.into_log().contains("stopped with connections still open"));
}

#[test]
fn during_the_drain_delay_readiness_fails_and_requests_are_served() {
    let mut server = Server::start(&["--drain-delay=1h"]);
    let address = server.address.to_string();
    let healthy = || binary().args(["healthcheck", "--listen", &address]).output().unwrap().status;
    assert_eq!(healthy().code(), Some(0));
    server.signal("TERM");
    wait_until(|| server.get("/readyz").status == 503);
    assert_eq!(healthy().code(), Some(1));
    server.post(ALLOCATE, three_users()).json();

    // A second signal skips the wait.
    server.signal("TERM");
    assert_eq!(server.exit_status().code(), Some(0));
}
