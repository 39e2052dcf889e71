//! The command line.

use std::fs;

use serde_json::json;

use crate::csv::run;
use crate::reference::assert_close;
use crate::samples::{allocate_command, scratch, three_users};
use crate::server::{Server, binary};

#[test]
fn a_failure_is_one_clear_line_and_an_exit_code() {
    let server = Server::start(&[]);
    let (taken, folder) = (server.address.to_string(), scratch("failures"));
    fs::write(folder.join("empty"), "# no key yet\n").unwrap();
    for (arguments, code, words) in [
        (&["serve", "--listen", &taken][..], 1, format!("cannot listen on {taken}").as_str()),
        (&["--api-key-file", "missing"], 1, "cannot read the key file \"missing\""),
        (&["--api-key-file", "empty"], 1, "holds no key"),
        (&["--max-in-flight-bytes", "1MiB"], 1, "at least twice --max-body-bytes"),
        (&["allocate", "missing.json"], 1, "cannot read \"missing.json\""),
        (&["figures", "--out", "empty"], 1, "cannot make \"empty\""),
        (&["--lisen", "x"], 2, "'--listen'"),
        (&["--listen", "8080"], 2, "such as 127.0.0.1:8080"),
        (&["--max-users", "0"], 2, "--max-users"),
        (&["--idle-timeout", "soon"], 2, "such as 500ms"),
    ] {
        let output = binary().args(arguments).current_dir(&folder).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(code), "{message}");
        assert!(message.contains(words) && message.lines().count() == 1, "{message}");
    }
}

fn help(command: &[&str]) -> String {
    String::from_utf8(binary().args(command).arg("--help").output().unwrap().stdout).unwrap()
}

/// Those with no short form, and without their dashes.
fn listed_flags(help: &str) -> Vec<&str> {
    help.lines().filter_map(|line| line.trim().strip_prefix("--")?.split(' ').next()).collect()
}

#[test]
fn the_top_level_help_has_the_commands_and_none_of_their_flags() {
    let help = help(&[]);
    assert!(help.contains("Usage: relay-power <COMMAND>") && help.contains("\n  allocate "));
    assert_eq!(listed_flags(&help), [""; 0]);
}

#[test]
fn a_command_lists_only_the_limits_that_apply_to_it() {
    for (command, its_limits) in [
        ("allocate", &["max-user-points"][..]),
        ("compare", &["max-user-points"]),
        ("evaluate", &[]),
        ("simulate", &["max-user-draws", "max-user-points"]),
        ("place", &["max-user-points"]),
        ("assign", &[]),
        ("cover", &["max-user-points"]),
        ("serve", &["max-batch", "max-user-draws", "max-user-points"]),
    ] {
        let help = help(&[command]);
        let (_, from_limits) = help.split_once("Limits on a request:\n").unwrap();
        let limits = listed_flags(from_limits.split("Capacity:").next().unwrap());
        assert_eq!(limits, [&["max-body-bytes", "max-users"], its_limits].concat(), "{command}");
    }
}

#[test]
fn each_flag_of_serve_is_a_variable_too() {
    let help = help(&["serve"]);
    let flags = listed_flags(&help);
    assert!(flags.len() > 15);
    for flag in flags {
        let variable = format!("RELAY_POWER_{}", flag.replace('-', "_").to_uppercase());
        assert!(help.contains(&format!("{variable}=")), "{variable}");
        assert!(
            include_str!("../../docs/configuration.md").contains(&format!("`--{flag}`")),
            "{flag}"
        );
    }
    let settings = [("RELAY_POWER_LISTEN", "127.0.0.1:0"), ("RELAY_POWER_MAX_USERS", "7")];
    assert_eq!(
        Server::of(binary().envs(settings)).get("/v1/info").json()["limits"]["max_users"],
        7
    );
}

#[test]
fn the_table_shows_each_user_and_no_control_character() {
    let mut request = three_users();
    request["users"][0]["id"] = json!(format!("\u{1b}[2J\n{}", "x".repeat(200)));
    let output = allocate_command(&["--format=table"], request.to_string().as_bytes());
    let table = String::from_utf8(output.stdout).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split_whitespace().collect()).collect();
    assert_eq!(rows[2], ["1", "-", "5.2902", "3.6275", "relayed"]);
    assert!(table.contains("11.1118") && !table.contains('\u{1b}'));
    assert!(table.lines().all(|row| row.chars().count() < 120));
}

#[test]
fn the_table_counts_the_floor_of_a_user_with_no_subchannel_but_none_with_an_empty_buffer() {
    let request = json!({"pr_dbm": 24, "snr_rd_db": 32, "snr_sr_db": 28, "snr_sd_db": 2, "duplex": "half",
        "mcs_bits": [1, 2], "snr_gap_db": 2, "total_subchannels": 20, "min_rate": 1, "if_infeasible": "drop",
        "bandwidth_hz": 180e3, "slot_seconds": 1e-3,
        "users": {"max_subchannels": [8, 0, 8, 8], "buffer_bytes": [99, 99, 99, 0]}});
    let table = run(&["allocate", "-", "--format=table"], request.to_string().as_bytes()).1;
    assert!(table.contains("2 of 3 met"), "{table}");
}

#[test]
fn figures_are_written_and_repeat_by_their_seed() {
    let folders = ["figures-a", "figures-b"].map(scratch);
    for (folder, flags) in folders.iter().zip([&[][..], &["--out=elsewhere"]]) {
        let mut command = binary();
        command.args(["figures", "--placements=20"]).args(flags).current_dir(folder);
        assert!(command.output().unwrap().status.success());
    }
    let written = [folders[0].join("figures"), folders[1].join("elsewhere")];
    let read = |run: usize, name: &str| fs::read_to_string(written[run].join(name)).unwrap();
    for (figure, points) in (3..).zip([10, 10, 10, 22, 11, 8]) {
        let (svg, csv) = (read(0, &format!("figure{figure}.svg")), format!("figure{figure}.csv"));
        assert!(svg.contains("sum rate (Mbit/s)") && svg.trim_end().ends_with("</svg>"));
        assert!(svg.contains(&format!("Figure {figure} of the paper")));
        assert_eq!(read(0, &csv).lines().count(), 1 + 6 * points);
        // The last one holds times.
        assert!(figure == 8 || read(0, &csv) == read(1, &csv));
    }
    for row in read(0, "figure3.csv").lines().filter(|row| row.contains("pas0")) {
        let cell = |column: usize| row.split(',').nth(column).unwrap().parse::<f64>().unwrap();
        assert_close(cell(8), cell(5), 0.01);
        assert!(cell(9) < cell(5));
    }
}

#[test]
fn figures_replace_a_file_only_when_forced() {
    let folder = scratch("figures-kept");
    let mine = folder.join("figure8.csv");
    fs::write(&mine, "mine").unwrap();
    let figures = |flags: &[&str]| {
        binary().args(["figures", "--placements=1", "--out"]).arg(&folder).args(flags).output()
    };
    let refused = figures(&[]).unwrap();
    assert_eq!(refused.status.code(), Some(1));
    assert!(String::from_utf8(refused.stderr).unwrap().contains("--force"));
    assert_eq!(fs::read_to_string(&mine).unwrap(), "mine");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    assert!(figures(&["--force"]).unwrap().status.success());
    assert!(fs::read_to_string(&mine).unwrap().starts_with("users,"));
}

#[test]
fn each_commands_help_ends_with_an_example_and_those_that_solve_run() {
    let top = help(&[]);
    let listed = top
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|&name| !["", "help"].contains(&name))
        .collect();
    assert!(commands.len() >= 11);
    let map = scratch("examples").join("map.svg");
    for command in commands {
        let help = help(&[command]);
        let (_, example) = help.split_once("Example:\n").unwrap();
        let words: Vec<&str> = example
            .split_whitespace()
            .map(|word| if word == "map.svg" { map.to_str().unwrap() } else { word })
            .collect();
        assert_eq!(words[..2], ["relay-power", command]);
        if help.contains("--set") {
            let output = binary().args(&words[1..]).output().unwrap();
            assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
        }
    }
}

#[test]
fn a_csv_file_in_place_of_the_request_is_pointed_to_its_flag() {
    let folder = scratch("sites");
    fs::write(folder.join("sites.csv"), "Site,Latitude,Longitude\nmill,47.4,8.5\n").unwrap();
    let output = binary().args(["place", "sites.csv"]).current_dir(folder).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(message.contains("`--users sites.csv`"), "{message}");
}
