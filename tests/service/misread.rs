//! Input is either read in full and as it was meant, or refused.

use serde_json::{Value, json};

use crate::csv::run;
use crate::samples::{ALLOCATE, assert_says, with};
use crate::server::Server;

/// A request by positions, with this text as the object of one end.
fn with_position(end: &str, members: &[String]) -> String {
    let mut request = json!({"ps": 5, "pr": 12, "users": {"x": [0.1], "y": [0.2]},
        "relay": {"x": 0.5, "y": 0}, "destination": {"x": 1, "y": 0}});
    request[end] = json!("?");
    request.to_string().replace("\"?\"", &format!("{{{}}}", members.join(",")))
}

#[test]
fn a_position_keeps_every_key_in_any_order() {
    let server = Server::start(&[]);
    let member = |(key, value): (&str, &str)| format!("\"{key}\": {value}");
    let given = [("x", "0.7"), ("y", "0.1"), ("z", "0.3")].map(member);
    let unused = [("lat", "null"), ("lon", "null")].map(member);
    for end in ["relay", "destination"] {
        let want = server.post(ALLOCATE, with_position(end, &given)).json();
        let flat = server.post(ALLOCATE, with_position(end, &given[..2])).json();
        assert_ne!(want["sum_rate"], flat["sum_rate"]);
        let mut members = [&given[..], &unused[..]].concat();
        for _ in 0..members.len() {
            members.rotate_left(1);
            assert_eq!(
                server.post(ALLOCATE, with_position(end, &members)).json(),
                want,
                "{members:?}"
            );
        }
        for last in ["height", "z"] {
            let members = [&members[..], &[member((last, "2"))]].concat();
            let refusal =
                server.post(ALLOCATE, with_position(end, &members)).problem(422, "invalid-request");
            assert_eq!(refusal["errors"][0]["pointer"], format!("/{end}/{last}"));
        }
    }
}

#[test]
fn a_k_is_infinite_only_with_a_positive_sign_wherever_it_stands() {
    let server = Server::start(&[]);
    let two_users = |k| json!({"users": {"d_sr": [0.2, 0.4], "d_sd": 1.3, "rician_k": k}});
    for fields in [
        json!({"rician_k": "?"}),
        json!({"rician_k": {"rd": "?"}}),
        json!({"rician_k": {"sr": 2, "sd": null, "RD": "?"}}),
        json!({"users": [{"d_sr": 0.2, "d_sd": 1.3, "rician_k": {"sd": 1, "rd": "?"}}]}),
        two_users(json!([0, "?"])),
        two_users(json!([{"rd": "?"}, "?"])),
    ] {
        let with_k =
            |k: &str| server.post(ALLOCATE, with(fields.clone()).to_string().replace("\"?\"", k));
        let unfaded = with_k("\"inf\"");
        assert_eq!(unfaded.status, 200);
        assert_ne!(unfaded.body, with_k("0").body);
        assert_eq!(with_k("Infinity").body, unfaded.body, "{fields}");
        for k in ["\"-inf\"", "\" -Inf\"", "\"-Infinity\"", "-Infinity"] {
            let refusal = with_k(k).problem(422, "invalid-request");
            assert_says(&refusal["detail"], "it is linear");
        }
    }
    assert_eq!(server.post(ALLOCATE, with(json!({"d_rd": "-blocked"}))).status, 422);
}

#[test]
fn only_a_column_of_users_stands_for_the_users_that_a_file_lacks() {
    let site = json!({"ps": 5, "pr": 12, "d_rd": 0.8, "d_sr": 0.2, "d_sd": 1.3, "snr_gap_db": 2});
    let answer = |arguments: &[&str]| {
        let (code, output, _) = run(&[arguments, &["-"]].concat(), site.to_string().as_bytes());
        (code, serde_json::from_str::<Value>(&output).unwrap())
    };
    for arguments in [
        ["allocate", r#"--set=rician_k={"sr":1,"rd":2}"#],
        ["allocate", "--set=mcs_bits=1,2"],
        ["allocate", "--set=mcs_bits=[1,2]"],
        ["evaluate", "--set=power=1,2"],
        ["place", "--set=area/x=0,1"],
        ["assign", "--relays=examples/relays.csv"],
    ] {
        let (code, refusal) = answer(&arguments);
        assert_eq!(
            (code, &refusal["errors"][0]["pointer"]),
            (1, &json!("/users")),
            "{arguments:?}"
        );
    }
    for column in ["--set=weight=[1,2]", r#"--set=rician_k={"sr":[1,2]}"#] {
        let (_, answer) = answer(&["allocate", column]);
        assert_eq!(answer["power"].as_array().map(Vec::len), Some(2), "{column}");
    }
}

#[test]
fn a_budget_that_leaves_its_snr_behind_is_refused() {
    let cell =
        json!({"pr": 10, "snr_rd_db": 0, "users": {"snr_sr_db": [30], "snr_sd_db": "blocked"}});
    let code =
        |arguments: &[&str], request: &Value| run(arguments, request.to_string().as_bytes()).0;
    assert_eq!(code(&["allocate", "-", "--set=pr=40"], &cell), 1);
    assert_eq!(code(&["allocate", "-", "--set=pr_dbm=10"], &cell), 0);
    for (relay, want) in
        [(json!({"pr": 40}), 1), (json!({"pr_dbm": 10}), 0), (json!({"pr": 40, "snr_rd_db": 6}), 0)]
    {
        let mut district = cell.clone();
        district["relays"] = json!([relay]);
        assert_eq!(code(&["assign", "-"], &district), want, "{district}");
    }
}
