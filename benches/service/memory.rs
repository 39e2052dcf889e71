//! The service's resident memory.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::costly::{cell, town, with_the_largest_table, with_values_at_sites};
use crate::report::side_by_side;
use crate::requests;
use crate::server::{Server, mebibytes};
use crate::throughput::{script, wrk};

pub fn over_a_million_requests() {
    let (server, script, mut total) = (Server::start(&[]), script(16), 0.0);
    for _ in 0..40 {
        total += wrk(&server, &script, 3).0;
        println!("{:>6.1} MiB after {total} requests", mebibytes(&server.process, "VmRSS"));
        if total > 1.2e6 {
            break;
        }
    }
}

pub fn growth() {
    let sides = [100_000, 10_000].map(|users| (Server::start(&[]), requests(users, 1).remove(0)));
    let idle = sides.each_ref().map(|(server, _)| mebibytes(&server.process, "VmRSS"));
    let [large, small, ratio] = side_by_side(21, |side| {
        let (start, (server, request)) = (Instant::now(), &sides[side]);
        assert_eq!(server.send(request).status, 200);
        1e3 * start.elapsed().as_secs_f64()
    });
    println!("time:   100,000 users {large:.1} ms, 10,000 users {small:.1} ms: {ratio:.1}×");
    let [large, small] = [0, 1].map(|side| mebibytes(&sides[side].0.process, "VmHWM") - idle[side]);
    println!("memory: {large:.0} MiB above idle, and {small:.0} MiB: {:.1}×", large / small);
}

pub fn of_the_costliest_requests() {
    let grants = with_the_largest_table;
    let batch = json!({"requests": vec![cell(10); 10_000]});
    let to_place = with(town(100_000, 0), json!({"grid": 2}), &["relays", "min_rate"]);
    let scarce = with(town(100_000, 200), json!({"pr": 3e8}), &[]);
    let full_column = json!(vec![1; 100_000]);
    for (route, case, request) in [
        ("allocate", "64 MCSs", with_every_column(cell(100_000))),
        ("allocate", "a band", with(cell(4882), json!({"total_subchannels": 4096}), &[])),
        ("allocate/batch", "64 MCSs", batch),
        ("compare", "64 MCSs", with_every_column(cell(100_000))),
        ("evaluate", "64 MCSs", with(cell(100_000), json!({"power": vec![0; 100_000]}), &[])),
        ("simulate", "64 MCSs", with_every_column(with(cell(100_000), json!({"draws": 2}), &[]))),
        ("place", "64 MCSs", with_every_column(grants(to_place))),
        (
            "assign",
            "64 MCSs",
            with_every_column(grants(with(town(50_000, 2), json!({}), &["min_rate"]))),
        ),
        ("cover", "64 MCSs", with_every_column(grants(town(100_000, 4)))),
        ("cover", "4,096 sites", with_values_at_sites(town(4882, 4096), 4096, json!(1))),
        (
            "cover",
            "sites' columns",
            with_every_column(with_values_at_sites(scarce, 70, full_column)),
        ),
    ] {
        let server = Server::start(&[]);
        let status = server.post(&format!("/v1/{route}"), request).status;
        std::thread::sleep(Duration::from_secs(2));
        let [peak, after] = ["VmHWM", "VmRSS"].map(|field| mebibytes(&server.process, field));
        println!("{route:<15}{case:<15}{status}: {peak:>4.0} MiB, and {after:.0} after 2 s");
    }
}

fn with(mut request: Value, added: Value, removed: &[&str]) -> Value {
    let fields = request.as_object_mut().unwrap();
    fields.extend(added.as_object().unwrap().clone());
    fields.retain(|name, _| !removed.contains(&name.as_str()));
    request
}

/// A single value among the columns is spread over all users.
fn with_every_column(mut request: Value) -> Value {
    let per_link = json!({"sr": 1, "sd": 1, "rd": 1});
    let columns = json!({"weight": 1, "subchannels": 1, "max_rate": 99, "max_spectral_efficiency": 99,
        "noise_relay": 1, "noise_dest": 1, "z": 0, "snr_offset_db": 0, "antennas": per_link,
        "nakagami_m": per_link, "rician_k": per_link, "antenna_gain_db": per_link});
    request["users"] = with(request["users"].take(), columns, &[]);
    request
}
