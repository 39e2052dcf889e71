//! `/v1/assign`: its answer, and where its errors and warnings point.

use serde_json::{Value, json};

use crate::csv::run;
use crate::reference::{assert_close, numbers};
use crate::samples::{ALLOCATE, assert_says, scratch};
use crate::server::Server;

const ASSIGN: &str = "/v1/assign";

/// The example, with these values set at these pointers.
fn district(changes: &[(&str, Value)]) -> Value {
    let mut request: Value =
        serde_json::from_str(include_str!("../../examples/requests/assign.json")).unwrap();
    for (pointer, value) in changes {
        let (parent, name) = pointer.rsplit_once('/').unwrap();
        request.pointer_mut(parent).unwrap()[name] = value.clone();
    }
    request
}

#[test]
fn what_differs_by_relay_leaves_the_top() {
    let server = Server::start(&[]);
    let answer = server.post(ASSIGN, district(&[("/relays/1/duplex", json!("half"))])).json();
    let roof = json!({"pr_dbm": 24, "snr_rd_db": 22, "users": {"snr_sr_db": [25, 18], "snr_sd_db": [-5, 0]}});
    let roof = server.post(ALLOCATE, roof).json();
    assert_eq!(answer["relay_index"], json!([0, 0, 1]));
    assert_eq!(numbers(&answer["power_dbm"])[..2], numbers(&roof["power_dbm"]));
    assert_eq!(
        answer["relays"][0],
        json!({"id": "roof", "users": 2, "power_unused": 0.0, "power_price": roof["power_price"]})
    );
    assert_eq!(answer["relays"][1]["listen_share"], 0.5);
    assert_close(
        answer["sum_rate"].as_f64().unwrap(),
        numbers(&answer["rate"]).iter().sum(),
        1e-15,
    );
    assert!(
        ["power_unused", "power_price", "listen_share", "warnings"]
            .iter()
            .all(|name| answer.get(name).is_none())
    );
    server.wait_for_metric(r#"http_requests_total{route="/v1/assign",status="200"}"#, 1.0);

    let in_mw = district(&[
        ("/relays/0/pr", json!(9)),
        ("/relays/0/users", json!({"snr_sr_db": [20, 20, 20]})),
    ]);
    let answer = server.post(ASSIGN, in_mw).json();
    assert!(answer.get("power_dbm").is_none() && answer["relay_index"][2] == 0, "{answer}");
    assert_eq!(
        server.post(ASSIGN, json!({"pr": 1, "users": [], "relays": [{}, {}]})).json()["power"],
        json!([])
    );
}

#[test]
fn a_fault_points_to_where_it_can_be_mended() {
    let server = Server::start(&[]);
    for (at, value, pointer, says) in [
        ("/relays", json!([]), "/relays", "1 to 64"),
        ("/relays", json!(vec![json!({}); 70]), "/relays", "1 to 64"),
        ("/relays", json!([3]), "/relays/0", "object"),
        ("/relay", json!({"x": 1}), "/relay/x", "only a `z`"),
        ("/pr_dbm", json!(null), "/relays/0/pr", "required"),
        (
            "/efficiency",
            json!(2),
            "/efficiency",
            "at most 1, got 2; give a share, not a percentage",
        ),
        ("/fairness", json!("max_min"), "/fairness", "number"),
        ("/scheme", json!("equal"), "/scheme", "`pas0`"),
        ("/relays/1/pr", json!(3), "/relays/1/pr_dbm", "not both"),
        ("/relays/1/x", json!(1e200), "/relays/1/x", "at most"),
        ("/relays/1/rician_k", json!(-1), "/relays/1/rician_k", "linear"),
        ("/relays/1/rician_k", json!({"sd": 1}), "/relays/1/rician_k/sd", "every relay"),
        ("/relays/1/noise_dest", json!(1), "/relays/1/noise_dest", "every relay"),
        ("/relays/1/listen_share", json!(0.3), "/relays/1/listen_share", "`duplex`"),
        ("/relays/1/snr_rd", json!(1), "/relays/1/snr_rd", "`snr_rd_db`"),
        ("/relays/1/users/weight", json!(2), "/relays/1/users/weight", "every relay"),
        ("/relays/1/users/snr_sr_db", json!([1, 2]), "/relays/1/users", "has 2 users"),
        ("/relays/1/users/snr_sr_db", json!([1, 300, 2]), "/relays/1/users/snr_sr_db/1", "200 dB"),
        (
            "/relays/1/users/snr_sr_db",
            json!([1, "x", 2]),
            "/relays/1/users/snr_sr_db/1",
            "a number",
        ),
        (
            "/relays/1/users/snr_sr_db",
            json!([1, null, 2]),
            "/relays/1/users/snr_sr_db/1",
            "required",
        ),
    ] {
        let errors = &server.post(ASSIGN, district(&[(at, value)])).problem(422, "invalid-request")
            ["errors"];
        assert_eq!((errors[0]["pointer"].as_str(), errors.get(1)), (Some(pointer), None), "{at}");
        assert_says(&errors[0]["detail"], says);
    }
    assert_says(
        &server.post(ALLOCATE, district(&[])).problem(422, "invalid-request")["detail"],
        ASSIGN,
    );
}

#[test]
fn a_warning_is_given_once_and_where_its_cause_is() {
    let server = Server::start(&[]);
    let inherits = [("/snr_rd_db", json!(15)), ("/relays/1/snr_rd_db", Value::Null)];
    for (changes, kind, pointer) in [
        (&[("/frequency_hz", json!(3e9))][..], "unused", "/frequency_hz"),
        (
            &[("/relays/1/users/snr_sr_db", json!([1, 150, 2]))],
            "refused",
            "/relays/1/users/snr_sr_db/1",
        ),
        (
            &[("/snr_sr_db", json!(9)), ("/relays/1/users/snr_sr_db", json!([1, null, 2]))],
            "empty-link",
            "/relays/1/users/snr_sr_db/1",
        ),
        (&inherits, "refused", "/relays/1/pr_dbm"),
    ] {
        assert_eq!(server.post(ASSIGN, district(changes)).remarks().0, format!("{kind} {pointer}"));
    }
}

#[test]
fn a_budget_that_is_set_beside_the_relays_own_snrs_is_refused() {
    let (code, _, warning) =
        run(&["assign", "examples/requests/assign.json", "--set=pr_dbm=30"], b"");
    assert!(code == 1 && warning.contains("/pr_dbm: differs"), "{warning}");
}

#[test]
fn a_relays_antenna_gain_is_unused_only_if_neither_of_its_links_uses_it() {
    let server = Server::start(&[]);
    for (link, is_unused) in [("loss_sr_db", false), ("snr_sr_db", true)] {
        let request = json!({"pr": 10, "ps": 10, link: 3, "snr_rd_db": 30, "users": [{"snr_sd_db": -5}], "relays": [{"antenna_gain_db": 4}]});
        let answer = server.post(ASSIGN, request).json();
        assert_eq!(answer["warnings"][0]["kind"] == "unused", is_unused, "{answer}");
    }
}

#[test]
fn a_csv_answer_names_each_users_relay() {
    let [json, csv] = ["json", "csv"]
        .map(|format| run(&["assign", "examples/requests/assign.json", "--format", format], b"").1);
    let answer: Value = serde_json::from_str(&json).unwrap();
    let indices = answer["relay_index"].as_array().unwrap().iter();
    let ids = indices.map(|index| index.as_u64().map_or("", |at| ["roof", "pole"][at as usize]));
    let last: Vec<_> = csv.lines().filter_map(|line| line.rsplit(',').next()).collect();
    assert_eq!(last, Vec::from_iter(["relay_id"].into_iter().chain(ids)));
}

#[test]
fn users_times_relays_are_limited() {
    for (limit, status) in [("--max-users=6", 200), ("--max-users=5", 413)] {
        let server = Server::start(&[limit]);
        assert_eq!(server.post(ASSIGN, district(&[])).status, status);
        assert_eq!(
            server
                .post(
                    ASSIGN,
                    district(&[
                        ("/snr_sr_db", json!(9)),
                        ("/snr_rd_db", json!(9)),
                        ("/relays", json!([{}, {}]))
                    ])
                )
                .status,
            status
        );
    }
}

#[test]
fn the_command_reads_relays_from_a_file_and_draws_who_uses_which() {
    let map = scratch("relays").join("map.svg");
    let command = [
        "assign",
        "examples/district.json",
        "--users=examples/users.csv",
        "--relays=-",
        "--map",
        map.to_str().unwrap(),
    ];
    let (code, answer, _) = run(
        &command,
        b"ID;Latitude;LNG;Z;rician_k/rd\n<yard>;46,9503;7,2997;6;\n7;46,9492;7,3003;6;10\n",
    );
    let mut request: Value =
        serde_json::from_str(include_str!("../../examples/district.json")).unwrap();
    request["users"] = json!({"id": ["gate", "pump", "barn", "silo"], "lat": [46.95009, 46.94892, 46.95099, 46.95063],
        "lon": [7.29921, 7.30013, 7.30059, 7.29974], "z": 1.5});
    request["relays"] = json!([{"id": "<yard>", "lat": 46.9503, "lon": 7.2997, "z": 6}, {"id": 7, "lat": 46.9492, "lon": 7.3003, "z": 6, "rician_k": {"rd": 10}}]);
    assert_eq!((code, answer.trim_end()), (0, &*Server::start(&[]).post(ASSIGN, request).body));
    let svg = std::fs::read_to_string(&map).unwrap();
    assert!(
        ["relay &lt;yard&gt; (3)", "relay 7 (1)", "pump"].iter().all(|words| svg.contains(words)),
        "{svg}"
    );

    for (file, says) in [
        ("lon,lat,z\n7.3,47,6\n\n7.3,far,6\n", ["/relays/1/lat: must be a number", "(line 4)"]),
        ("lon,lat,z\n7.3,47,6\n7.3,47,\n", ["/relays/1/z: is required", "(line 3)"]),
        ("lon,lat,z\n7.3,47,6\n7.3,47,0.5\n", ["/relays/1/z: must be above 1 m", "(line 3)"]),
        ("lon,lat,z,owner\n7.3,,6,2\n", ["left out: `owner`", "/relays/0/lat: is required"]),
    ] {
        let (code, _, message) = run(&command, file.as_bytes());
        assert!(code == 1 && says.iter().all(|words| message.contains(words)), "{message}");
    }
}

#[test]
fn floors_that_no_relay_can_meet_are_named_by_id_and_counted() {
    let server = Server::start(&[]);
    let ids: Vec<String> = (0..25).map(|user| format!("meter {user}")).collect();
    let request = json!({"pr": 1, "snr_rd_db": 10, "snr_sr_db": 30, "snr_sd_db": "blocked", "bandwidth_hz": 1e4,
        "min_rate_bps": 1e5, "users": {"id": ids}, "relays": [{}, {}]});
    let problem = server.post(ASSIGN, &request).problem(422, "infeasible");
    // A Rayleigh link at 10 dB carries e^0.1 · E1(0.1) / ln 2 = 2.90651 bit/s/Hz.
    assert_says(&problem["detail"], "user `meter 0` can get at most 29060 bit/s");
    assert_says(&problem["errors"][19]["detail"], "and 5 more");
    assert_eq!(problem["users"][24]["id"], "meter 24");

    let mut together = request;
    together["min_rate_bps"] = json!(2e4);
    let problem = server.post(ASSIGN, together).problem(422, "infeasible");
    assert_says(&problem["detail"], "no assignment was found");
    assert!(problem.get("users").is_none());
}
