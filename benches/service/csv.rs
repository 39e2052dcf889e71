//! The command's time and memory for a CSV file, as the users grow tenfold. Needs GNU time.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::placement::Placement;
use crate::report::side_by_side;

/// The milliseconds and the peak MiB of one run.
fn run(file: &Path, flags: &[&str], succeeds: bool) -> [f64; 2] {
    let mut command = Command::new("/usr/bin/time");
    command.args(["--format=%M", env!("CARGO_BIN_EXE_relay-power"), "allocate", "--format=csv"]);
    command
        .args(["--set=ps=5", "--set=pr=4e4", "--set=d_rd=0.75", "--users"])
        .arg(file)
        .args(flags);
    let start = Instant::now();
    let output = command.stdout(Stdio::null()).output().unwrap();
    let milliseconds = 1e3 * start.elapsed().as_secs_f64();
    assert_eq!(output.status.success(), succeeds);
    let kibibytes: f64 =
        String::from_utf8(output.stderr).unwrap().lines().last().unwrap().parse().unwrap();
    [milliseconds, kibibytes / 1024.0]
}

pub fn growth() {
    let [large, small, one] = [100_000, 10_000, 1].map(|users| {
        let rows = Placement::new(users, 0)
            .0
            .into_iter()
            .enumerate()
            .map(|(id, [sr, sd])| format!("ue{id},{sr},{sd}\n"));
        let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("users-{users}.csv"));
        std::fs::write(&file, "id,d_sr,d_sd\n".to_owned() + &rows.collect::<String>()).unwrap();
        file
    });
    let idle = run(&one, &[], true);
    for (measure, unit) in ["ms", "MiB"].into_iter().enumerate() {
        let [most, least, ratio] =
            side_by_side(9, |side| run([&large, &small][side], &[], true)[measure] - idle[measure]);
        println!(
            "above one user: 100,000 users {most:.1} {unit}, 10,000 users {least:.1} {unit}: {ratio:.1}×"
        );
    }
    println!(
        "100,000 users past a limit of 1,000: refused in {:.1} ms",
        run(&large, &["--max-users=1000"], false)[0]
    );
}
