//! The latency of 16-user requests on one connection, as a scheduler would see it.

use std::thread;
use std::time::{Duration, Instant};

use crate::report::quantile;
use crate::server::Server;
use crate::server::mebibytes;
use crate::{both_servers, requests};

/// Sends `count` requests, one each `period`, and returns their milliseconds: from when each was
/// due, so that a stall counts against every request that it delays, and from when it was sent.
fn paced(server: &Server, count: u32, period: Duration, wait: fn(Duration)) -> Vec<[f64; 2]> {
    let (requests, mut client) = (requests(16, 1000), server.connect());
    client.send(&requests[0]).reply().json();
    let start = Instant::now();
    let send = |(slot, request): (u32, &Vec<u8>)| {
        let due = start + period * slot;
        while let Some(left) = due.checked_duration_since(Instant::now()) {
            wait(left);
        }
        let sent = Instant::now();
        assert_eq!(client.send(request).reply().status, 200);
        [due, sent].map(|from| 1e3 * from.elapsed().as_secs_f64())
    };
    (0..count).zip(requests.iter().cycle()).map(send).collect()
}

fn percentiles(times: &[[f64; 2]]) -> String {
    let [due, sent] = [0, 1].map(|from| {
        let times: Vec<f64> = times.iter().map(|time| time[from]).collect();
        [0.5, 0.99, 0.999].map(|share| quantile(&times, share))
    });
    format!("p50, p99, p99.9 of {} in ms: {due:.3?} from due, {sent:.3?} from sent", times.len())
}

pub fn steady() {
    let (servers, mut times) = (both_servers(), [Vec::new(), Vec::new()]);
    for side in (0..20).map(|round| round % 2) {
        // A sleep can overshoot by a good part of a slot, and a bare spin would hold up a server's
        // thread that shares its core for a whole time slice.
        let wait = |_| thread::yield_now();
        times[side].extend(paced(&servers[side], 4000, Duration::from_micros(500), wait));
    }
    println!("2,000 a second: {}", percentiles(&times[0]));
    println!("   solver-less: {}", percentiles(&times[1]));
}

pub fn under_overload() {
    let (server, large) = (Server::start(&[]), requests(100_000, 1));
    let (count, period) = (10_000, Duration::from_millis(2));
    let start = Instant::now();
    let flood = || {
        let (mut client, mut statuses) = (server.connect(), Vec::new());
        while start.elapsed() < period * count {
            let reply = client.send(&large[0]).reply();
            if reply.status != 200 {
                reply.problem(503, "overloaded");
                client = server.connect();
            }
            statuses.push(reply.status);
        }
        statuses
    };
    thread::scope(|scope| {
        let floods = [0; 8].map(|_| scope.spawn(flood));
        let times = paced(&server, count, period, thread::sleep);
        let statuses = floods.map(|flood| flood.join().unwrap()).concat();
        let answered = statuses.iter().filter(|&&status| status == 200).count();
        println!("16 users, none failed: {}", percentiles(&times));
        println!("100,000 users from 8 clients: {answered} answered of {}", statuses.len());
        println!("peak memory {:.0} MiB", mebibytes(&server.process, "VmHWM"));
    });
}
