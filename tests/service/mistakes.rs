//! Warnings for likely mistakes, hints for unknown names, and the ways to write an infinite value.

use serde_json::{Value, json};

use crate::http;
use crate::reference::cases;
use crate::samples::{ALLOCATE, BATCH, COMPARE, SIMULATE, assert_says};
use crate::server::Server;

const REFUSED: &str = "";

fn cell(fields: Value) -> Value {
    let mut request = json!({"ps_dbm": 20, "pr_dbm": 20, "noise_relay_dbm": -100, "noise_dest_dbm": -100,
        "loss_rd_db": 105, "users": {"loss_sr_db": [90, 96], "loss_sd_db": [118, 125]}});
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

#[test]
fn each_known_mistake_gets_what_it_should() {
    let server = Server::start(&[]);
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases/mistakes.json")).unwrap();
    for case in cases {
        let route = format!("/v1/{}", case["route"].as_str().unwrap_or("allocate"));
        let reply = server.post(&route, &case["request"]);
        let name = &case["name"];
        if case["expect"] == "same" {
            let answers = [reply.json(), server.post(&route, &case["as"]).json()];
            for output in ["power", "rate", "mcs", "relay_mcs"] {
                assert_eq!(answers[0][output], answers[1][output], "{name}, {output}");
            }
        } else if case["expect"] == "refusal" {
            assert_eq!(reply.status, 422, "{name}");
            for (list, present) in [("says", true), ("never", false)] {
                for words in case[list].as_array().unwrap() {
                    assert_eq!(
                        reply.body.contains(words.as_str().unwrap()),
                        present,
                        "{name}, {words}: {}",
                        reply.body
                    );
                }
            }
        } else if case["expect"] == "mistake" {
            reply.problem(422, "invalid-request");
        } else {
            assert_eq!(
                reply.json().get("warnings").is_some(),
                case["expect"] == "warning",
                "{name}: {}",
                reply.body
            );
        }
    }
}

#[test]
fn each_kind_of_mistake_names_its_field_and_is_counted() {
    let server = Server::start(&[]);
    let by_lengths = |d: f64| json!({"d_sr": [50, 60], "d_sd": [d, d]});
    for (fields, kind, pointer) in [
        (json!({"users": [{"loss_sr_db": 90, "loss_sd_db": -18}]}), REFUSED, "/users/0/loss_sd_db"),
        (json!({"noise_dest_dbm": 94}), REFUSED, "/noise_dest_dbm"),
        (json!({"self_interference_db": 1e-11}), REFUSED, "/self_interference_db"),
        (json!({"noise_dest_dbm": null, "noise_dest": 1e-13}), "wrong-unit", "/noise_dest"),
        (json!({"noise_relay_dbm": -170}), REFUSED, "/noise_relay_dbm"),
        (json!({"noise_relay_dbm": -160}), "noise-below-thermal", "/noise_relay_dbm"),
        (json!({"bandwidth_hz": 20}), REFUSED, "/bandwidth_hz"),
        (json!({"loss_rd_db": null, "snr_rd_db": 105}), "wrong-unit", "/snr_rd_db"),
        (json!({"mcs_bits": [4, 16, 64], "snr_gap_db": 2}), REFUSED, "/mcs_bits"),
        (json!({"mcs_bits": [1, 2], "mcs_snr_db": [-82, -79]}), REFUSED, "/mcs_snr_db"),
        (json!({"mcs_bits": [1, 2, 4], "mcs_snr_db": [18, 12, 5]}), REFUSED, "/mcs_snr_db"),
        (json!({"max_rate": 2e6}), REFUSED, "/max_rate"),
        (json!({"bandwidth_hz": 1e6, "min_rate_bps": 1.5}), REFUSED, "/min_rate_bps"),
        (json!({"max_spectral_efficiency": 64}), REFUSED, "/max_spectral_efficiency"),
        (
            json!({"users": {"loss_sr_db": [30, 24], "loss_sd_db": [2, 5]}}),
            REFUSED,
            "/users/loss_sd_db/0",
        ),
        (
            json!({"users": {"loss_sr_db": [90, 96], "loss_sd_db": [12, 15]}, "ps_dbm": 30}),
            "snr-too-high",
            "/users/loss_sd_db/0",
        ),
        (
            json!({"users": {"loss_sr_db": [1e9, 3e9], "loss_sd_db": 1e12}}),
            "no-signal",
            "/users/loss_sr_db/0",
        ),
        (
            json!({"users": {"snr_sr_db": [-85, -92], "snr_sd_db": -110}}),
            "no-signal",
            "/users/snr_sr_db/0",
        ),
        (json!({"users": by_lengths(200.0)}), REFUSED, "/reference_loss_db"),
        (
            json!({"users": by_lengths(0.2), "path_loss": "uma_nlos", "frequency_hz": 2e9}),
            "wrong-unit",
            "/users/d_sd/0",
        ),
        (
            json!({"users": by_lengths(6e3), "path_loss": "uma_nlos", "frequency_hz": 2e9}),
            "outside-model",
            "/users/d_sd/0",
        ),
        (
            json!({"users": by_lengths(900.0), "path_loss": "rma_los", "frequency_hz": 4e10}),
            "outside-model",
            "/frequency_hz",
        ),
        (json!({"circuit_power": 5}), "unused", "/circuit_power"),
        (
            json!({"users": by_lengths(200.0), "path_loss": "uma_nlos", "frequency_hz": 2e9, "alpha": 3}),
            REFUSED,
            "/alpha",
        ),
        (
            json!({"loss_rd_db": null, "snr_rd_db": 20, "antenna_gain_db": {"rd": 9}}),
            "unused",
            "/antenna_gain_db/rd",
        ),
        (
            json!({"users": by_lengths(200.0), "path_loss": "uma_nlos", "frequency_hz": 2e9, "reference_loss_db": 40}),
            REFUSED,
            "/reference_loss_db",
        ),
        (
            json!({"users": {"id": ["b", "a", "c", "a"], "loss_sr_db": 90, "loss_sd_db": 118}}),
            REFUSED,
            "/users/id/3",
        ),
        (
            json!({"loss_sr_db": 90, "loss_sd_db": 118, "users": [{"loss_rd_db": 99}, {"loss_rd_db": null}]}),
            "empty-link",
            "/users/1/loss_rd_db",
        ),
        (
            json!({"loss_sr_db": 90, "loss_sd_db": 118, "users": {"d_rd": [null, null]}}),
            "empty-link",
            "/users/d_rd/0",
        ),
    ] {
        if kind == REFUSED {
            let problem = server.post(ALLOCATE, cell(fields)).problem(422, "invalid-request");
            assert_eq!(problem["errors"][0]["pointer"], pointer, "{problem}");
            continue;
        }
        let series = format!("warnings_total{{kind=\"{kind}\"}}");
        let before = server.metric(&series).unwrap();
        let answer = server.post(ALLOCATE, cell(fields.clone())).json();
        assert_eq!(
            [&answer["warnings"][0]["kind"], &answer["warnings"][0]["pointer"]],
            [kind, pointer],
            "{fields}"
        );
        assert!(server.metric(&series).unwrap() > before);
    }
}

#[test]
fn a_height_is_held_to_its_model_and_an_ordinary_mast_is_quiet() {
    let server = Server::start(&[]);
    for (model, [user, relay, destination], pointer) in [
        ("uma_nlos", [251.5, 260.0, 275.0], Some("/users/0/z")),
        ("umi_los", [1.5, 120.0, 10.0], Some("/relay/z")),
        ("umi_nlos", [1.2, 6.0, 10.0], Some("/users/0/z")),
        ("uma_los", [1.5, 10.0, 275.0], Some("/destination/z")),
        ("rma_los", [14.0, 20.0, 35.0], Some("/users/0/z")),
        ("rma_nlos", [1.5, 1.5, 35.0], Some("/relay/z")),
        ("inh_los", [251.0, 252.0, 253.0], Some("/users/0/z")),
        ("rma_nlos", [1.5, 30.0, 35.0], None),
        ("rma_nlos", [1.5, 4.0, 35.0], None),
        ("uma_nlos", [22.5, 30.0, 25.0], None),
        ("inh_nlos", [1.0, 2.0, 3.0], None),
    ] {
        let request = cell(
            json!({"loss_rd_db": null, "path_loss": model, "frequency_hz": 2e9, "users": [{"x": 0, "y": 0, "z": user}],
            "relay": {"x": 50, "y": 0, "z": relay}, "destination": {"x": 140, "y": 0, "z": destination}, "ps_dbm": 0}),
        );
        let answer: Value = serde_json::from_str(&server.post(ALLOCATE, request).body).unwrap();
        let is_far_off = [user, relay, destination].iter().any(|&height| height > 100.0);
        let found = &answer[if is_far_off { "errors" } else { "warnings" }];
        assert_eq!(found[0]["pointer"].as_str(), pointer, "{model}: {answer}");
    }
}

#[test]
fn a_null_that_unblocks_no_link_is_quiet() {
    let server = Server::start(&[]);
    let typed = json!({"loss_sr_db": 90, "loss_sd_db": 118, "d_rd": null, "loss_rd_db": null, "snr_rd_db": null});
    for fields in [
        json!({"users": [typed]}),
        json!({"loss_sd_db": "blocked", "users": {"loss_sr_db": 90, "loss_sd_db": [118, null]}}),
    ] {
        assert_eq!(server.post(ALLOCATE, cell(fields)).json().get("warnings"), None);
    }
}

#[test]
fn every_route_gives_warnings() {
    let (server, request) = (Server::start(&[]), cell(json!({"circuit_power": 5})));
    for path in [COMPARE, SIMULATE] {
        assert_eq!(server.post(path, &request).json()["warnings"][0]["pointer"], "/circuit_power");
    }
    let own =
        server.post("/v1/evaluate", cell(json!({"circuit_power": 5, "power": [1, 1]}))).json();
    assert_eq!(own["warnings"][0]["kind"], "unused");
    let batch = server.post(BATCH, json!({"requests": [cell(json!({})), request]})).json();
    assert_eq!(batch["results"][1]["warnings"][0]["pointer"], "/requests/1/circuit_power");
}

#[test]
fn no_example_and_no_reference_case_gets_a_warning() {
    let server = Server::start(&[]);
    for file in std::fs::read_dir("examples/requests").unwrap().map(|entry| entry.unwrap().path()) {
        let path = match file.file_stem().unwrap().to_str().unwrap() {
            _ if file.extension().is_some_and(|extension| extension != "json") => continue,
            "batch" => BATCH.to_owned(),
            route @ ("evaluate" | "simulate" | "place" | "assign" | "cover") => {
                format!("/v1/{route}")
            }
            _ => ALLOCATE.to_owned(),
        };
        let answer = server.post(&path, std::fs::read_to_string(&file).unwrap()).json().to_string();
        assert!(!answer.contains("warnings"), "{file:?}: {answer}");
    }
    // The other files hold extremes on purpose.
    for case in cases().iter().skip(109) {
        assert_eq!(
            server.post(ALLOCATE, &case["request"]).json().get("warnings"),
            None,
            "{}",
            case["name"]
        );
    }
}

#[test]
fn a_name_is_suggested_only_where_renaming_is_the_whole_cure() {
    let server = Server::start(&[]);
    let detail = |name: &str| {
        server.post(ALLOCATE, cell(json!({name: 1}))).problem(422, "invalid-request")["detail"]
            .take()
    };
    for (name, meant) in [
        ("wieght", "weight"),
        ("sr_loss_db", "loss_sr_db"),
        ("maxPowerDbm", "max_power_dbm"),
        ("pr_mw", "pr"),
        ("distance_rd", "d_rd"),
        ("sinr_rd_db", "snr_rd_db"),
        ("height", "z"),
        ("latitude", "lat"),
        ("user", "users"),
    ] {
        assert_says(&detail(name), &format!("did you mean `{meant}`?"));
    }
    for (name, how) in [
        ("snr_sr", "is in dB"),
        ("snr_sr_linear", "10·log10"),
        ("ps_dbw", "add 30"),
        ("max_power_db", "dBm"),
        ("frequency_ghz", "1e9"),
        ("min_rate_mbps", "1e6"),
        ("Required UL (Mbps)", "`min_rate_bps`"),
        ("d_sr_km", "metres"),
        ("rsrp_sd", "`loss_sd_db`"),
        ("ue_latitude", "`lat` and `lon`"),
        ("k_factor_db", "linear"),
        ("path_gain_rd_db", "negate"),
        ("isolation_db", "negate"),
        ("noise_figure_db", "`noise_figure_dest_db`"),
        ("min_power", ""),
        ("loss_ss_db", ""),
        ("d_rs", ""),
        ("subchannel", ""),
        ("h_sr", ""),
        ("max_rate_db", "bit/s"),
        ("ps_max", ""),
    ] {
        let detail = detail(name);
        assert!(
            !detail.to_string().contains("did you mean")
                && detail.to_string().contains(';') != how.is_empty(),
            "{detail}"
        );
        assert_says(&detail, how);
    }
}

#[test]
fn every_way_to_block_a_link_gives_one_answer() {
    let server = Server::start(&[]);
    let with = |name: &str, value: &str| {
        let request = cell(
            json!({"users": {"id": ["Infinity", "\"x\": Infinity"], "loss_sr_db": [90, 96], name: [1, "?"]}, "alpha": 2, "reference_loss_db": 118, "loss_sd_db": 118}),
        );
        let first = match name {
            "d_sd" => "1",
            "loss_sd_db" => "118",
            _ => "2",
        };
        server.post(
            ALLOCATE,
            request.to_string().replace("[1,\"?\"]", &format!("[{first}, {value}]")),
        )
    };
    let want = with("loss_sd_db", "\"blocked\"").json();
    assert_eq!(want["id"][1], "\"x\": Infinity");
    for value in ["\"Blocked\"", "\"inf\"", "\"INF\"", "Infinity", "1e19", "1.7976931348623157e308"]
    {
        assert_eq!(
            [with("loss_sd_db", value).json(), with("d_sd", value).json()],
            [want.clone(), want.clone()],
            "{value}"
        );
    }
    for value in ["\"blocked\"", "\"-Inf\"", "-Infinity", "-200.1", "-1.7976931348623157e308"] {
        assert_eq!(with("snr_sd_db", value).json(), want, "{value}");
    }
    for (name, value) in
        [("snr_sd_db", "Infinity"), ("loss_sd_db", "-Infinity"), ("d_sd", "\"nan\"")]
    {
        assert_says(&with(name, value).problem(422, "invalid-request")["detail"], "blocked");
    }
}

#[test]
fn csv_sent_as_json_is_told_so() {
    let (server, file) = (Server::start(&[]), "Site 4\nid;d_sr;d_sd\na;0,2;1,3\n");
    assert_says(&server.post(ALLOCATE, file).problem(400, "malformed-json")["detail"], "is CSV");
    let typed = server.send(&http::post(ALLOCATE, &["Content-Type: text/csv"], file));
    assert_says(&typed.problem(415, "unsupported-media-type")["detail"], "--users");
}

#[test]
fn infinity_is_no_limit_where_a_field_is_an_upper_limit() {
    let server = Server::start(&[]);
    let want = server.post(ALLOCATE, cell(json!({}))).json();
    for name in ["max_power", "max_rate", "max_spectral_efficiency"] {
        let body = cell(json!({name: "?"})).to_string().replace("\"?\"", "Infinity");
        assert_eq!(server.post(ALLOCATE, body).json()["power"], want["power"]);
    }
}
