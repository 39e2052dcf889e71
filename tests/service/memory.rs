//! Requests within the default limits take bounded memory, and give it back.

use std::io::Read;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::costly::{cell, town, with_the_largest_table, with_values_at_sites};
use crate::samples::{ALLOCATE, COMPARE, scratch};
use crate::server::{Server, binary, mebibytes, wait_until};

const COVER: &str = "/v1/cover";
const MOST_MEBIBYTES: f64 = 400.0;

/// With two workers, under a cap of 4 GB on its address space.
fn capped_server() -> Server {
    let script = r#"ulimit -v 3906250 && exec "$0" --listen=127.0.0.1:0 "$@""#;
    let flags = ["--threads=2", "--workers=2", "--compute-timeout=1h"];
    Server::of(
        Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_relay-power")]).args(flags),
    )
}

#[test]
fn the_costliest_requests_stay_within_the_manuals_figure_and_give_it_back() {
    let server = capped_server();
    let idle = mebibytes(&server.process, "VmRSS");
    for (path, request) in [
        (ALLOCATE, cell(100_000)),
        (COMPARE, cell(100_000)),
        (COVER, with_the_largest_table(town(100_000, 4))),
        (COVER, with_values_at_sites(town(4882, 4096), 4096, json!(1))),
    ] {
        assert_eq!(server.post(path, request).status, 200);
        assert!(mebibytes(&server.process, "VmHWM") <= MOST_MEBIBYTES, "{path}");
        wait_until(|| mebibytes(&server.process, "VmRSS") < idle + 40.0);
    }
}

#[test]
fn four_at_once_take_no_more_than_the_workers_do() {
    let server = capped_server();
    let request = with_the_largest_table(town(100_000, 4));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(server.post(COVER, &request).status, 200));
        }
    });
    assert!(mebibytes(&server.process, "VmHWM") <= 2.0 * MOST_MEBIBYTES);
}

#[test]
fn geojson_is_not_held_in_memory() {
    let along = |step: u32| (0..100_000).map(move |user| f64::from(user * step % 800) * 1e-5);
    let request = json!({"pr": 1e9, "ps": 1e9, "destination": {"lat": -0.001, "lon": 0},
        "relays": [{"lat": 0.004005, "lon": 0.004}],
        "users": {"lat": along(7).collect::<Vec<_>>(), "lon": along(13).collect::<Vec<_>>()}});
    let file = scratch("geojson-memory").join("town.json");
    std::fs::write(&file, request.to_string()).unwrap();
    let mut command = binary();
    command.arg("assign").arg(file).arg("--format=geojson").stdout(Stdio::piped());
    let mut process = command.spawn().unwrap();
    // Whatever it builds before it writes, it has built by the first byte.
    process.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let peak = mebibytes(&process, "VmHWM");
    drop(process.stdout.take());
    assert!(process.wait().unwrap().success());
    assert!(peak < 150.0, "{peak} MiB");
}
