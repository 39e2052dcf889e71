//! The real binary under load, on loopback. Needs Linux and wrk.

mod baseline;
#[path = "../../tests/support/costly.rs"]
mod costly;
mod csv;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/support/http.rs"]
mod http;
mod latency;
mod memory;
#[path = "../support/placement.rs"]
mod placement;
#[path = "../support/report.rs"]
mod report;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/support/server.rs"]
mod server;
mod solverless;
#[expect(dead_code, reason = "the solver's benchmark uses the rest")]
#[path = "../support/street.rs"]
mod street;
mod throughput;

use std::process::Command;

use self::placement::Placement;
use self::server::Server;

/// The service's own, so that the solver-less route is not behind for its allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const SOLVERLESS: &str = "--solverless";

fn main() {
    if std::env::args().any(|argument| argument == SOLVERLESS) {
        return solverless::serve();
    }
    report::run_parts(&[
        ("throughput", throughput::compare),
        ("against", baseline::compare),
        ("steady", latency::steady),
        ("overload", latency::under_overload),
        ("flat", memory::over_a_million_requests),
        ("growth", memory::growth),
        ("costliest", memory::of_the_costliest_requests),
        ("csv", csv::growth),
    ]);
}

/// The service, and the route that solves nothing.
fn both_servers() -> [Server; 2] {
    let this_program = std::env::current_exe().unwrap();
    [Server::start(&[]), Server::of(Command::new(this_program).arg(SOLVERLESS))]
}

/// Whole HTTP requests, each for another placement.
fn requests(users: usize, count: u64) -> Vec<Vec<u8>> {
    let body = |seed| Placement::new(users, seed).request().to_string();
    let json = ["Content-Type: application/json"];
    (0..count).map(|seed| http::post("/v1/allocate", &json, body(seed))).collect()
}
