//! The threads that serve connections, as Linux shows them.

use std::fs;
use std::process::Command;

use crate::http;
use crate::samples::{ALLOCATE, many_users, three_users};
use crate::server::{Server, wait_until};

/// The processor time of each thread that serves connections, in the kernel's ticks.
fn ticks_by_thread(server: &Server) -> Vec<u64> {
    let tasks = fs::read_dir(format!("/proc/{}/task", server.process.id())).unwrap();
    let stats = tasks.map(|task| fs::read_to_string(task.unwrap().path().join("stat")).unwrap());
    let ticks = |stat: String| {
        let (_, after_name) = stat.split_once("(http) ")?;
        let user_and_system = after_name.split(' ').skip(11).take(2);
        Some(user_and_system.map(|ticks| ticks.parse::<u64>().unwrap()).sum())
    };
    stats.filter_map(ticks).collect()
}

#[test]
fn the_flag_sets_their_number() {
    let server = Server::start(&["--threads=5"]);
    assert_eq!(server.get("/v1/info").json()["limits"]["threads"], 5);
    wait_until(|| ticks_by_thread(&server).len() == 5);
}

#[test]
fn a_low_soft_limit_on_open_files_does_not_stop_the_start() {
    let script = r#"ulimit -Sn 12 && exec "$0" --listen=127.0.0.1:0 --threads=16"#;
    let server =
        Server::of(Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_relay-power")]));
    server.post(ALLOCATE, three_users()).json();
}

#[test]
fn two_busy_connections_come_to_use_two_threads_whatever_is_idle() {
    let server = Server::start(&["--threads=2", "--header-timeout=1h"]);
    let request = http::post(ALLOCATE, &[], many_users(200).to_string());
    let [first, _idle, second, _also_idle] = [(); 4].map(|()| server.connect());
    let mut busy = [first, second];
    let expected = busy[0].send(&request).reply().json();
    wait_until(|| {
        for _ in 0..50 {
            for client in &mut busy {
                client.send(&request);
            }
            for client in &mut busy {
                assert_eq!(client.reply().json(), expected);
            }
        }
        ticks_by_thread(&server).into_iter().filter(|&ticks| ticks >= 20).count() == 2
    });
}
