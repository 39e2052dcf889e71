//! The service beside that of another commit, which is built with its own settings.
use std::process::Command;

use serde_json::{Value, json};

use crate::report::{quantile, side_by_side};
use crate::server::Server;
use crate::street::{USERS, distances};
use crate::throughput::{script, wrk};
use crate::{http, requests};

pub fn compare() {
    let Ok(tree) = std::env::var("BASELINE_TREE") else {
        return println!("skipped: benches/run sets up what this needs");
    };
    let mut old = Command::new(format!("{tree}/target/release/relay-power"));
    let servers = [Server::of(old.arg("--listen=127.0.0.1:0")), Server::start(&[])];
    throughput(&servers);
    reliable_rates(&servers);
}

/// The median microseconds of the solves, by `Server-Timing`, and the last answer.
fn solves(server: &Server, requests: &[Vec<u8>]) -> (f64, Value) {
    let mut client = server.connect();
    let replies: Vec<_> = requests.iter().map(|request| client.send(request).reply()).collect();
    let microseconds = |reply: &http::Reply| {
        let timing = reply.header("server-timing").expect(&reply.body);
        1e3 * timing.trim_start_matches("solve;dur=").parse::<f64>().unwrap()
    };
    (
        quantile(&Vec::from_iter(replies.iter().map(microseconds)), 0.5),
        replies[replies.len() - 1].json(),
    )
}

fn compare_solves(name: &str, servers: &[Server; 2], requests: &[Vec<u8>], output: &str) {
    let mut answers = [const { Value::Null }; 2];
    let [then, now, ratio] = side_by_side(25, |side| {
        let (time, answer) = solves(&servers[side], requests);
        answers[side] = answer;
        time
    });
    let [old, new] = answers
        .map(|mut answer| serde_json::from_value::<Vec<f64>>(answer[output].take()).unwrap());
    let apart = old.iter().zip(&new).map(|(old, new)| (old / new - 1.0).abs()).fold(0.0, f64::max);
    assert!(apart < 1e-8, "`{output}` differs by {apart:e}");
    println!("{name:<44}{then:>9.2} µs then{now:>9.2} µs now{ratio:>7.2}× faster");
}

fn throughput(servers: &[Server; 2]) {
    for users in [16, 100, 1000] {
        let script = script(users);
        let [now, then, ratio] = side_by_side(11, |side| wrk(&servers[1 - side], &script, 1).1);
        println!("{users:>5} users: {then:>7.0}/s then, {now:>7.0}/s now: {ratio:.2}×");
    }
    for users in [16, 100] {
        compare_solves(
            &format!("a solve of {users} users"),
            servers,
            &requests(users, 400),
            "rate",
        );
    }
}

fn reliable_rates(servers: &[Server; 2]) {
    let rician = json!({"sr": 3, "rd": 10});
    for (name, duplex, rician_k) in [
        ("half duplex", "half", &json!(0)),
        ("Rician links", "full", &rician),
        ("both", "half", &rician),
    ] {
        let request = |seed| {
            let users = distances(USERS, seed)
                .into_iter()
                .map(|[d_sr, d_sd]| json!({"d_sr": d_sr, "d_sd": d_sd}));
            let body = json!({"ps_dbm": 10, "pr_dbm": 23, "noise_relay_dbm": -94, "noise_dest_dbm": -94, "d_rd": 150,
                "alpha": {"sr": 2.2, "sd": 3.67, "rd": 2.2}, "reference_loss_db": {"sr": 37.5, "sd": 35.1, "rd": 37.5},
                "outage_target": 0.1, "duplex": duplex, "rician_k": rician_k, "users": users.collect::<Value>()});
            http::post("/v1/allocate", &[], body.to_string())
        };
        compare_solves(
            &format!("reliable rates, {name}"),
            servers,
            &Vec::from_iter((0..40).map(request)),
            "reliable_rate",
        );
    }
}
