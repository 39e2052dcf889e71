//! The flags of `serve`.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::BoolishValueParser;

use super::flag_values::{address, count, duration, size, timeout};

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Address {
    /// Address and port; port 0 picks a free one
    #[arg(long, env = "RELAY_POWER_LISTEN", value_name = "HOST:PORT")]
    #[arg(default_value = "127.0.0.1:8080", value_parser = address)]
    pub listen: SocketAddr,
}

#[derive(Clone, Debug, clap::Args)]
pub struct Config {
    #[command(flatten)]
    pub address: Address,

    /// File of bearer keys, one a line, that guard the POST routes. RELAY_POWER_API_KEYS can hold
    /// more, separated by commas
    #[arg(long, env = "RELAY_POWER_API_KEY_FILE", value_name = "FILE")]
    pub api_key_file: Option<PathBuf>,

    /// Listen beyond loopback even with no keys. Keys that are given are still required
    #[arg(long, env = "RELAY_POWER_NO_AUTH", value_parser = BoolishValueParser::new())]
    pub no_auth: bool,

    #[command(flatten)]
    pub capacity: Capacity,

    #[command(flatten)]
    pub timeouts: Timeouts,
}

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Capacity")]
pub struct Capacity {
    /// Most open connections
    #[arg(long, env = "RELAY_POWER_MAX_CONNECTIONS", value_name = "N")]
    #[arg(default_value_t = 1024, value_parser = count(1))]
    pub max_connections: usize,

    /// Most bytes that the bodies and answers in flight may hold
    #[arg(long, env = "RELAY_POWER_MAX_IN_FLIGHT_BYTES", value_name = "SIZE")]
    #[arg(default_value = "256MiB", value_parser = size)]
    pub max_in_flight_bytes: usize,

    /// Threads that serve connections, and solve small requests [default: one a core]
    #[arg(long, env = "RELAY_POWER_THREADS", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Threads for large or costly requests [default: one a core]
    #[arg(long, env = "RELAY_POWER_WORKERS", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    workers: Option<u16>,

    /// Most such requests that may wait for a thread
    #[arg(long, env = "RELAY_POWER_MAX_QUEUE", value_name = "N")]
    #[arg(default_value_t = 16, value_parser = count(0))]
    pub max_queue: usize,
}

impl Capacity {
    pub fn threads(&self) -> usize {
        self.threads.map_or_else(cores, usize::from)
    }

    pub fn workers(&self) -> usize {
        self.workers.map_or_else(cores, usize::from)
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Times, such as 500ms or 10s")]
pub struct Timeouts {
    /// For a request's work, its wait for a thread included
    #[arg(long, env = "RELAY_POWER_COMPUTE_TIMEOUT", value_name = "TIME")]
    #[arg(default_value = "10s", value_parser = timeout)]
    pub compute_timeout: Duration,

    /// For a request's headers, and for a new connection's first request
    #[arg(long, env = "RELAY_POWER_HEADER_TIMEOUT", value_name = "TIME")]
    #[arg(default_value = "5s", value_parser = timeout)]
    pub header_timeout: Duration,

    /// For a request's body, and for a client that stops reading its answer
    #[arg(long, env = "RELAY_POWER_BODY_TIMEOUT", value_name = "TIME")]
    #[arg(default_value = "10s", value_parser = timeout)]
    pub body_timeout: Duration,

    /// Between two requests on one connection
    #[arg(long, env = "RELAY_POWER_IDLE_TIMEOUT", value_name = "TIME")]
    #[arg(default_value = "75s", value_parser = timeout)]
    pub idle_timeout: Duration,

    /// How long to go on serving after SIGTERM, with readiness failing
    #[arg(long, env = "RELAY_POWER_DRAIN_DELAY", value_name = "TIME")]
    #[arg(default_value = "0s", value_parser = duration)]
    pub drain_delay: Duration,

    /// For the requests in flight to finish after that
    #[arg(long, env = "RELAY_POWER_SHUTDOWN_TIMEOUT", value_name = "TIME")]
    #[arg(default_value = "15s", value_parser = duration)]
    pub shutdown_timeout: Duration,
}
