//! Requests a second under wrk, beside the solver-less route.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::report::side_by_side;
use crate::server::Server;
use crate::{both_servers, requests};

pub fn compare() {
    let servers = both_servers();
    for users in [16, 100, 1000] {
        let script = script(users);
        let [ours, theirs, ratio] = side_by_side(9, |side| wrk(&servers[side], &script, 2).1);
        println!("{users:>5} users: {ours:>7.0}/s, solver-less {theirs:>7.0}/s: {ratio:.2}×");
    }
}

/// A script for wrk that takes many placements in turn.
pub fn script(users: usize) -> PathBuf {
    let quoted = |request: &Vec<u8>| format!("{:?},\n", str::from_utf8(request).unwrap());
    let list: String = requests(users, 20_000 / users as u64).iter().map(quoted).collect();
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("wrk-{users}.lua"));
    let turn = "function request() at = at % #all + 1; return all[at] end";
    fs::write(&path, format!("local at, all = 0, {{\n{list}}}\n{turn}\n")).unwrap();
    path
}

/// The number of requests answered, and that a second. Any error fails the benchmark.
pub fn wrk(server: &Server, script: &Path, seconds: u32) -> (f64, f64) {
    let mut command = Command::new("wrk");
    command.args(["-t1", "-c32", &format!("-d{seconds}s"), "-s"]).arg(script);
    let output = command.arg(format!("http://{}", server.address)).output().expect("install wrk");
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(!report.contains("Non-2xx") && !report.contains("Socket errors"), "{report}");
    let number_on_line = |words: &str| {
        let line = report.lines().find(|line| line.contains(words)).expect(&report);
        line.split_whitespace().find_map(|word| word.parse().ok()).unwrap()
    };
    (number_on_line("requests in"), number_on_line("Requests/sec"))
}
