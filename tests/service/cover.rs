//! `/v1/cover` and its command: the answer, the faults, the warnings and the limits.

use serde_json::{Value, json};

use crate::csv::run;
use crate::samples::assert_says;
use crate::server::Server;

const COVER: &str = "/v1/cover";

/// The example, with these fields at its top.
fn town(fields: Value) -> Value {
    let mut request: Value =
        serde_json::from_str(include_str!("../../examples/requests/cover.json")).unwrap();
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

#[test]
fn the_answer_is_that_of_assign_on_the_chosen_sites() {
    let server = Server::start(&["--compute-timeout=5m"]);
    let mut answer = server.post(COVER, town(json!({}))).json();
    let sites = &town(json!({}))["relays"];
    let on_those = town(json!({"relays": [sites[0], sites[2]], "if_infeasible": "drop"}));
    assert_eq!(answer.as_object_mut().unwrap().remove("relays_at_least"), Some(json!(2)));
    for (relay, site) in answer["relays"].as_array_mut().unwrap().iter_mut().zip([0, 2]) {
        let relay = relay.as_object_mut().unwrap();
        let added = ["site", "x", "y", "z"].map(|name| relay.remove(name).unwrap().as_f64());
        assert_eq!(
            added,
            [Some(site as f64), sites[site]["x"].as_f64(), sites[site]["y"].as_f64(), Some(8.0)]
        );
    }
    assert_eq!(answer, server.post("/v1/assign", on_those).json());
    server.wait_for_metric(r#"http_requests_total{route="/v1/cover",status="200"}"#, 1.0);

    let on_grid = server.post(COVER, town(json!({"relays": null, "max_relays": 1}))).json();
    assert_eq!(on_grid["unmet"], json!([2]));
    assert!(on_grid["relays"][0]["x"].is_number() && on_grid["relays"][0].get("site").is_none());
}

#[test]
fn a_fault_points_to_where_it_can_be_mended() {
    let server = Server::start(&["--compute-timeout=5m"]);
    let sites = |count: u32| Vec::from_iter((1..=count).map(|x| json!({"x": x, "y": 2})));
    let mut one_too_low = sites(200);
    one_too_low[150]["z"] = json!(0.5);
    for (fields, pointer, says) in [
        (json!({"relays": []}), "/relays", "1 to 4096 relays, but has none"),
        (json!({"relays": sites(4100)}), "/relays", "1 to 4096 relays, but has more"),
        (json!({"relays": one_too_low}), "/relays/150/z", "above 1 m"),
        (json!({"relays": sites(4096), "efficiency": 2}), "/efficiency", "at most 1"),
        (json!({"grid": 8}), "/grid", "beside `relays`"),
        (json!({"area": {"x": [0, 1], "y": [0, 1]}}), "/area", "beside `relays`"),
        (json!({"relays": null, "grid": 65}), "/grid", "at most 64"),
        (json!({"relays": null, "relay": {"x": 1, "z": 8}}), "/relay/x", "what `cover` finds"),
        (json!({"relays": null, "fairness": "max_min"}), "/fairness", "give a number"),
        (json!({"min_rate_bps": null}), "/min_rate", "above 0 for some user"),
        (json!({"min_rate_bps": 0}), "/min_rate_bps", "above 0 for some user"),
        (json!({"users": []}), "/users", "is empty"),
        (json!({"if_infeasible": "drop"}), "/if_infeasible", "not taken by /v1/cover"),
        (json!({"max_relays": 1.5}), "/max_relays", "whole"),
    ] {
        let errors = &server.post(COVER, town(fields)).problem(422, "invalid-request")["errors"];
        assert_eq!((errors[0]["pointer"].as_str(), errors.get(1)), (Some(pointer), None));
        assert_says(&errors[0]["detail"], says);
    }
}

#[test]
fn a_site_that_is_not_chosen_gets_no_warning_but_may_be_refused() {
    let server = Server::start(&["--compute-timeout=5m"]);
    let with_site = |site: Value| {
        let mut request = town(json!({}));
        request["relays"][1] = site;
        server.post(COVER, request).remarks().0
    };
    assert_eq!(with_site(json!({"x": 402, "y": 0, "pr": 0})), "");
    assert_eq!(with_site(json!({"x": 0, "y": 2500, "z": 60})), "");
    assert_eq!(with_site(json!({"x": 0, "y": 2500, "z": 800})), "refused /relays/1/z");
}

#[test]
fn a_margin_with_the_wrong_sign_is_refused() {
    let server = Server::start(&["--compute-timeout=5m"]);
    let at = |offset: i32| server.post(COVER, town(json!({"snr_offset_db": offset}))).remarks().0;
    assert_eq!([6, 0, -6].map(at), ["refused /snr_offset_db", "", ""]);

    let mut of_one_user = town(json!({"snr_offset_db": -6}));
    of_one_user["users"]["snr_offset_db"] = json!([-6, 6, 0]);
    assert_eq!(server.post(COVER, of_one_user).remarks().0, "refused /users/snr_offset_db/1");
}

#[test]
fn users_times_sites_are_limited_as_points_are() {
    for (points, status) in [(9, 200), (8, 413)] {
        let server = Server::start(&["--max-users=3", &format!("--max-user-points={points}")]);
        let own_users = |y| json!({"x": 300, "y": y, "users": {"max_power": [90, 90, 90]}});
        for relays in [town(json!({}))["relays"].clone(), json!([40, 50, 60].map(own_users))] {
            assert_eq!(server.post(COVER, town(json!({"relays": relays}))).status, status);
        }
        assert_eq!(server.post(COVER, town(json!({"relays": null, "grid": 2}))).status, 413);
    }
}

#[test]
fn gaps_in_the_sites_own_users_count_against_the_body_limit() {
    let server = Server::start(&["--max-body-bytes=4000"]);
    let with_values_of_the_last = |last: Value| {
        let mut rows = vec![json!({}); 800];
        rows[799] = last;
        let request = json!({"pr": 1, "ps": 1, "d_sr": 0.1, "d_sd": 9, "d_rd": 1, "min_rate": 1,
            "users": {"weight": 1}, "relays": [{"users": rows}]});
        server.post(COVER, request)
    };
    // With fewer values it is read, and then refused for its count of users.
    with_values_of_the_last(json!({"h2_sr": 1, "max_power": 1})).problem(422, "invalid-request");
    let too_many = with_values_of_the_last(json!({"h2_sr": 1, "max_power": 1, "d_sr": 1}));
    assert_eq!(too_many.problem(413, "too-large")["flag"], "--max-body-bytes");
}

#[test]
fn the_command_reads_many_sites_and_names_each_users_in_csv() {
    let far = (0..100).map(|row| format!("far {row},{},3000\n", 10 * row));
    let sites: String = ["id,x,y\n".to_owned()]
        .into_iter()
        .chain(far)
        .chain(["mill,300,40\n".to_owned()])
        .collect();
    let command = ["cover", "examples/requests/cover.json", "--relays=-", "--format=csv"];
    let (code, csv, _) = run(&command, sites.as_bytes());
    let lines: Vec<&str> = csv.lines().collect();
    assert_eq!(code, 0);
    assert!(
        lines[0].ends_with(
            "unmet,out_of_reach,relay_id,relay_site,relay_x,relay_y,relay_z,x,y,min_rate_bps"
        ),
        "{csv}"
    );
    assert!(
        lines[1].ends_with("false,false,mill,100,300.0,40.0,8.0,540.0,0.0,200000.0")
            && lines[3].ends_with("true,true,,,,,,-600.0,90.0,200000.0"),
        "{csv}"
    );
    assert_eq!(run(&command, b"id,x,y\n").0, 1);
}

#[test]
fn a_plan_in_csv_shows_each_floor_in_the_unit_that_applies() {
    let command = ["cover", "examples/requests/cover.json", "--users=-", "--format=csv"];
    let (_, csv, _) = run(&command, b"x,y,min_rate\n540,0,\n580,60,0.5\n");
    let lines: Vec<&str> = csv.lines().collect();
    assert!(lines[0].ends_with(",x,y,min_rate,min_rate_bps"), "{csv}");
    assert!(lines[1].ends_with(",540.0,0.0,,200000.0"), "{csv}");
    assert!(lines[2].ends_with(",580.0,60.0,0.5,"), "{csv}");
}

#[test]
fn the_table_speaks_a_planners_units() {
    let command = ["cover", "examples/requests/cover.json", "--set=max_relays=1"];
    let answer: Value = serde_json::from_str(&run(&command, b"").1).unwrap();
    let table = run(&[&command[..], &["--format=table"]].concat(), b"").1;
    let first: Vec<&str> = table.lines().nth(1).unwrap().split_whitespace().collect();
    let kilobits = |user: usize| answer["rate_bps"][user].as_f64().unwrap() / 1e3;
    assert_eq!([first[1], first[4]], ["mill", &format!("{:.2}", kilobits(0))]);
    let lowest = format!("{:.1} kbit/s (user 2)", kilobits(2));
    for words in ["rate (kbit/s)", " Mbit/s\n", &lowest, "2 of 3 met", "1, the fewest possible"] {
        assert!(table.contains(words), "{words}: {table}");
    }
}

#[test]
fn the_table_says_why_a_floor_is_unmet_and_what_spectrum_the_plan_takes() {
    // No link carries the second user's floor. The third needs a relay of its own.
    let users = json!({"x": [540, 580, -600, 560], "y": [0, 60, 90, 30],
        "min_rate_bps": [2e5, 2e9, 2e5, 2e5], "subchannels": [1, 2, 1, 1]});
    let request = town(json!({"users": users, "max_relays": 1})).to_string();
    let table = run(&["cover", "-", "--format=table"], request.as_bytes()).1;
    let lines: Vec<Vec<&str>> = table.lines().map(|row| row.split_whitespace().collect()).collect();
    let last_two = |line: usize| lines[line][lines[line].len() - 2..].join(" ");
    let flags = [0, 1, 2, 3, 4].map(last_two);
    assert_eq!(flags, ["unmet out_of_reach", "- -", "yes yes", "yes -", "- -"], "{table}");
    assert_eq!([lines[7][0], lines[7][5], lines[7].last().unwrap()], ["mill", "3", "1"], "{table}");
    assert!(table.contains("5 subchannels, 0.9 MHz"), "{table}");
}
