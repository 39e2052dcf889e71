//! The real binary, on a free port of the loopback interface.

use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::http::{self, Client, PATIENCE, Reply};

/// The binary, without any settings from the caller's environment.
pub fn binary() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_relay-power"));
    for (name, _) in std::env::vars_os() {
        if name.to_string_lossy().starts_with("RELAY_POWER_") {
            command.env_remove(name);
        }
    }
    command
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "it never happened");
        thread::sleep(Duration::from_millis(10));
    }
}

/// What Linux tells of a process's memory: `VmRSS` for now, or `VmHWM` for the peak.
#[cfg(target_os = "linux")]
pub fn mebibytes(process: &Child, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() / 1024.0
}

/// Killed when dropped.
pub struct Server {
    pub address: SocketAddr,
    pub process: Child,
    log: Option<JoinHandle<String>>,
}

impl Server {
    pub fn start(flags: &[&str]) -> Self {
        Self::of(binary().args(["serve", "--listen", "127.0.0.1:0"]).args(flags))
    }

    /// Runs a command whose first line on standard error gives its `http://` address.
    pub fn of(command: &mut Command) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(process.stderr.take().unwrap()).lines().map(Result::unwrap);
        let first = lines.next().unwrap_or_default();
        let (_, rest) = first.split_once("http://").expect(&first);
        let address = rest.split([' ', '"']).next().unwrap().parse().unwrap();
        let log = thread::spawn(move || lines.fold(first, |log, line| log + "\n" + &line));
        Self { address, process, log: Some(log) }
    }

    pub fn connect(&self) -> Client {
        Client::connect(self.address)
    }

    pub fn send(&self, bytes: &[u8]) -> Reply {
        self.connect().send(bytes).reply()
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send(&http::head("GET", path, &[], 0))
    }

    pub fn post(&self, path: &str, body: impl ToString) -> Reply {
        self.send(&http::post(path, &["Content-Type: application/json"], body.to_string()))
    }

    /// One series, named without `relay_power_`.
    pub fn metric(&self, series: &str) -> Option<f64> {
        let name = format!("relay_power_{series} ");
        self.get("/metrics").body.lines().find_map(|line| line.strip_prefix(&name)?.parse().ok())
    }

    /// Waits until a series has this value. The server counts some events, such as a client that
    /// leaves, only after the client has seen them.
    #[track_caller]
    pub fn wait_for_metric(&self, series: &str, value: f64) {
        println!("waiting for {series} to be {value}");
        wait_until(|| self.metric(series) == Some(value));
    }

    /// Waits until so many requests are being served.
    pub fn wait_for_in_flight(&self, requests: u32) {
        self.wait_for_metric("http_requests_in_flight", f64::from(requests));
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub fn exit_status(&mut self) -> ExitStatus {
        wait_until(|| self.process.try_wait().unwrap().is_some());
        self.process.wait().unwrap()
    }

    /// Ends the process, and returns all that it logged.
    pub fn into_log(mut self) -> String {
        let log = self.log.take().unwrap();
        drop(self);
        log.join().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
