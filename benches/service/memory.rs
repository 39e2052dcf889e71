//! The service's resident memory.

use std::time::Instant;

use crate::report::side_by_side;
use crate::requests;
use crate::server::Server;
use crate::throughput::{script, wrk};

/// `VmRSS` for now, or `VmHWM` for the peak.
pub fn mebibytes(server: &Server, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.process.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() / 1024.0
}

pub fn over_a_million_requests() {
    let (server, script, mut total) = (Server::start(&[]), script(16), 0.0);
    for _ in 0..40 {
        total += wrk(&server, &script, 3).0;
        println!("{:>6.1} MiB after {total} requests", mebibytes(&server, "VmRSS"));
        if total > 1.2e6 {
            break;
        }
    }
}

pub fn growth() {
    let sides = [100_000, 10_000].map(|users| (Server::start(&[]), requests(users, 1).remove(0)));
    let idle = sides.each_ref().map(|(server, _)| mebibytes(server, "VmRSS"));
    let [large, small, ratio] = side_by_side(21, |side| {
        let (start, (server, request)) = (Instant::now(), &sides[side]);
        assert_eq!(server.send(request).status, 200);
        1e3 * start.elapsed().as_secs_f64()
    });
    println!("time:   100,000 users {large:.1} ms, 10,000 users {small:.1} ms: {ratio:.1}×");
    let [large, small] = [0, 1].map(|side| mebibytes(&sides[side].0, "VmHWM") - idle[side]);
    println!("memory: {large:.0} MiB above idle, and {small:.0} MiB: {:.1}×", large / small);
}
