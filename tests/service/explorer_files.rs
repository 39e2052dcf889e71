//! The routes by which the explorer opens and saves files.

use std::fs;

use serde_json::{Value, json};

use crate::http::{self, Reply};
use crate::server::{Server, binary};

fn open(server: &Server, what: &str, file: impl AsRef<[u8]>) -> Reply {
    server.send(&http::post(&format!("/explorer/files/open/{what}"), &[], file))
}

#[test]
fn a_csv_file_is_read_by_the_commands_rules() {
    let file = "Survey\nID;X (m);y;lat;lon;rician_k;rician_k/rd;loss_sd_db;colour\n\
                Tür;1,5;2;46,9;7,3;3;inf;blocked;red\n\
                8944500102198304826;-4;NA;47;7;;;120;blue\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{file}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let server = Server::start(&[]);
    let opened = open(&server, "users", &utf16).json();
    let rician_k = json!({"sr": 3.0, "sd": 3.0, "rd": "inf"});
    let users = json!([
        {"id": "Tür", "x": 1.5, "y": 2.0, "rician_k": rician_k, "loss_sd_db": "inf"},
        {"id": "8944500102198304826", "x": -4.0, "loss_sd_db": 120.0},
    ]);
    assert_eq!(opened["request"], json!({"users": users}));
    assert!(opened["warnings"].to_string().contains("`colour`"));

    let first = &open(&server, "users-in-degrees", file).json()["request"]["users"][0];
    assert_eq!((&first["lat"], &first["x"]), (&json!(46.9), &Value::Null));
    let relays = open(&server, "relays", fs::read("examples/relays.csv").unwrap()).json();
    let field = json!({"id": "field", "lat": 46.94919, "lon": 7.30026, "z": 6.0, "pr_dbm": 3.0});
    assert_eq!(relays["request"]["relays"][1], field);

    let refusal = open(&server, "users", "id,x\na,1\nTotal,1\n").problem(422, "invalid-request");
    assert!(refusal["detail"].as_str().unwrap().contains("line 3"));
}

#[test]
fn an_opened_request_has_the_answer_of_its_file() {
    let server = Server::start(&[]);
    let example = |name| fs::read_to_string(format!("examples/requests/{name}.json")).unwrap();
    let loose = r#"{"Ps": "5", "PR": [12], "scheme": "PAS-1", "d_rd": 0.8,
                    "users": {"id": ["a", 7], "d_sr": [0.2, 0.4], "d_sd": 1.3}}"#;
    let own_table = r#"{"pr": 1, "snr_rd_db": 20, "mcs_bits": [1, null, 2], "snr_gap_db": 2, "duplex": "half",
                        "users": [{"snr_sr_db": 20, "snr_sd_db": "blocked"}]}"#;
    for (route, file) in [
        ("allocate", loose.to_owned()),
        ("allocate", own_table.to_owned()),
        ("allocate", example("scheduler")),
        ("allocate", example("grants")),
        ("evaluate", example("evaluate")),
        ("simulate", example("simulate")),
        ("place", example("place")),
        ("assign", example("assign")),
        ("cover", example("cover")),
    ] {
        let path = format!("/v1/{route}");
        let plain = &open(&server, "request", &file).json()["request"];
        assert!(plain["users"].is_array());
        assert_eq!(server.post(&path, plain).json(), server.post(&path, &file).json(), "{file}");
    }
}

#[test]
fn a_site_needs_no_users_and_a_fault_is_that_of_the_nearest_route() {
    let server = Server::start(&[]);
    let site = open(&server, "request", fs::read("examples/site.json").unwrap()).json();
    assert_eq!(site["request"]["area"]["lon"], json!([7.2987, 7.3079]));
    let misspelt = open(&server, "request", r#"{"grid": 3, "pr_dmb": 1}"#);
    let errors = &misspelt.problem(422, "invalid-request")["errors"];
    assert_eq!((&errors[0]["pointer"], &errors[1]), (&json!("/pr_dmb"), &Value::Null));
}

#[test]
fn a_saved_answer_is_what_the_command_writes() {
    let server = Server::start(&[]);
    for (command, example) in [("allocate", "grants"), ("assign", "assign")] {
        let file = format!("examples/requests/{example}.json");
        let path = format!("/explorer/files/save/v1/{command}");
        let saved = server.post(&path, fs::read_to_string(&file).unwrap());
        let written = binary().args([command, &file, "--format=csv"]).output().unwrap();
        assert_eq!(saved.header("content-type"), Some("text/csv; charset=utf-8"));
        assert_eq!(saved.body.as_bytes(), written.stdout);
    }
}

#[test]
fn the_keys_and_limits_hold_and_the_spec_leaves_them_out() {
    let guarded = Server::of(binary().arg("--listen=127.0.0.1:0").env("RELAY_POWER_API_KEYS", "k"));
    open(&guarded, "users", "x\n1\n").problem(401, "unauthorized");
    guarded.post("/explorer/files/save/v1/allocate", "{}").problem(401, "unauthorized");
    guarded.wait_for_metric(r#"http_requests_total{route="/explorer/files",status="401"}"#, 2.0);
    assert!(!guarded.get("/openapi.json").body.contains("/explorer"));

    let small = Server::start(&["--max-users=30", "--max-body-bytes=200"]);
    let flag_for = |rows: usize| {
        let file = format!("weight\n{}", "1\n".repeat(rows));
        open(&small, "users", file).problem(413, "too-large")["flag"].clone()
    };
    assert_eq!(flag_for(31), "--max-users");
    assert_eq!(flag_for(100), "--max-body-bytes");
    // These rows are within both limits as CSV, but not as JSON.
    assert_eq!(flag_for(30), "--max-body-bytes");
}

#[test]
fn a_relays_id_cannot_be_multiplied_past_the_body_limit() {
    let server = Server::start(&["--max-body-bytes=10000"]);
    let save = |id: String| {
        let request = json!({"pr": 1, "ps": 1, "d_rd": 1, "d_sd": 9,
            "users": {"d_sr": vec![1; 100]}, "relays": [{"id": id}]});
        server.post("/explorer/files/save/v1/assign", request)
    };
    assert_eq!(save("x".repeat(90)).status, 200);
    assert_eq!(save("x".repeat(200)).problem(413, "too-large")["flag"], "--max-body-bytes");
}

#[test]
fn a_list_of_too_many_sites_is_refused_and_not_cut_short() {
    let server = Server::start(&[]);
    let sites = |count| (0..count).fold("x,y\n".to_owned(), |file, x| file + &format!("{x},0\n"));
    let opened = open(&server, "relays", sites(4096)).json();
    assert_eq!(opened["request"]["relays"].as_array().unwrap().len(), 4096);
    let refusal = open(&server, "relays", sites(5000)).problem(422, "invalid-request");
    assert!(refusal["detail"].as_str().unwrap().contains("4096"));
}
