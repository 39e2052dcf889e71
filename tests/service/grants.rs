//! An MCS table on every route.

use serde_json::{Value, json};

use crate::blocks::{assert_is_consistent, assert_wastes_nothing, senders};
use crate::reference::{assert_close, numbers};
use crate::samples::{ALLOCATE, BATCH, COMPARE, EVALUATE, SIMULATE, allocate_command, assert_says};
use crate::server::Server;

fn slot(fields: Value) -> Value {
    let mut request: Value =
        serde_json::from_str(include_str!("../../examples/requests/grants.json")).unwrap();
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

#[test]
fn every_route_gives_blocks() {
    let (server, request) = (Server::start(&[]), slot(json!({})));
    let (reply, users) = (server.post(ALLOCATE, &request), senders(&request));
    let answer = reply.json();
    let best = assert_wastes_nothing(&users, &answer);
    assert_eq!(server.post(ALLOCATE, &request).body, reply.body);
    assert_eq!(server.post(BATCH, json!({"requests": [request]})).json()["results"][0], answer);

    let equal = &server.post(COMPARE, &request).json()["results"][3];
    assert_close(
        equal["loss"].as_f64().unwrap(),
        1.0 - assert_is_consistent(&users, equal) / best,
        1e-12,
    );
    let own = server.post(EVALUATE, slot(json!({"power": equal["power"]}))).json();
    for name in ["rate", "mcs", "relay_mcs", "block_error_rate", "status", "loss"] {
        assert_eq!(own[name], equal[name]);
    }
    let drawn = server.post(SIMULATE, slot(json!({"subchannels": 0}))).json();
    assert_eq!((&drawn["outage"][0], &drawn["instantaneous_rate"][0]), (&Value::Null, &json!(0.0)));
}

#[test]
fn a_placement_ranks_by_the_granted_rate() {
    let server = Server::start(&[]);
    let mut site: Value =
        serde_json::from_str(include_str!("../../examples/requests/place.json")).unwrap();
    (site["mcs_table"], site["snr_gap_db"], site["outage_target"]) =
        (json!("nr_low_se"), json!(2), json!(0.3));
    (site["duplex"], site["efficiency"]) = (json!("full"), json!(1));
    let found = server.post("/v1/place", &site).json();
    let mut rate_at = |relay: Value| {
        (site["relay"], site["area"], site["grid"]) = (relay, Value::Null, Value::Null);
        site.as_object_mut().unwrap().retain(|_, value| !value.is_null());
        assert_wastes_nothing(&senders(&site), &server.post(ALLOCATE, &site).json())
    };
    let (best, on_map) =
        (rate_at(found["relay"].clone()), rate_at(json!({"x": -100, "y": 0, "z": 6})));
    assert_close(found["sum_rate"].as_f64().unwrap(), best, 1e-12);
    assert_close(numbers(&found["map"]["sum_rate"][1])[0], on_map, 1e-12);
    assert!(best > on_map && on_map > 0.0);
}

#[test]
fn a_table_of_ones_own_is_read_however_it_is_written() {
    let server = Server::start(&["--max-users=4"]);
    let own = |bits: Value| slot(json!({"mcs_table": null, "mcs_bits": bits, "mcs_snr_db": null}));
    let want = server.post(ALLOCATE, own(json!([2, 0.5, 1, 4, 3]))).json();
    assert_eq!(server.post(ALLOCATE, own(json!(["2", 0.5, [1], 4, 3]))).json(), want);
    assert_eq!(
        server.post(ALLOCATE, own(json!(1))).json(),
        server.post(ALLOCATE, own(json!([1]))).json()
    );
    let set = allocate_command(
        &["--set", "mcs_bits=2,0.5,1,4,3"],
        slot(json!({})).to_string().as_bytes(),
    );
    assert_eq!(serde_json::from_slice::<Value>(&set.stdout).unwrap(), want);
}

#[test]
fn what_cannot_go_with_a_table_or_without_one_is_refused_with_its_cure() {
    let server = Server::start(&[]);
    for (fields, pointer, says) in [
        (json!({"mcs_bits": [1]}), "/mcs_bits", "not both"),
        (json!({"mcs_table": "lte"}), "/mcs_table", "nr_low_se"),
        (json!({"mcs_table": null, "mcs_bits": vec![1; 300]}), "/mcs_bits", "1 to 64"),
        (json!({"mcs_table": null, "mcs_bits": [1, -1]}), "/mcs_bits/1", "a reserved row is 0"),
        (json!({"mcs_table": null, "mcs_bits": [1, "QPSK"]}), "/mcs_bits/1", "a number"),
        (json!({"mcs_table": null, "mcs_bits": [0, null]}), "/mcs_bits", "only reserved rows"),
        (json!({"mcs_snr_db": [1, 2]}), "/mcs_snr_db", "table's 29"),
        (json!({"snr_gap_db": null}), "/snr_gap_db", "`mcs_snr_db`"),
        (json!({"mcs_table": null, "mcs_snr_db": [1]}), "/mcs_snr_db", "`mcs_table`"),
        (json!({"mcs_table": null, "max_mcs": 9}), "/max_mcs", "`mcs_table`"),
        (json!({"max_mcs": 1.5}), "/max_mcs", "whole"),
        (json!({"mcs_table": null, "total_subchannels": 9}), "/total_subchannels", "`mcs_table`"),
        (json!({"total_subchannels": 4097}), "/total_subchannels", "4096"),
        (json!({"total_subchannels": 9, "scheme": "equal"}), "/total_subchannels", "`pas0`"),
        (json!({"max_subchannels": 9}), "/max_subchannels", "`total_subchannels`"),
        (json!({"fairness": 1}), "/fairness", "`weight`"),
        (json!({"if_infeasible": "scale"}), "/if_infeasible", "`drop`"),
        (
            json!({"objective": "energy_efficiency", "circuit_power": 1}),
            "/objective",
            "`least_power`",
        ),
        (json!({"listen_share": "optimal"}), "/listen_share", "such as 0.5"),
        (json!({"scheme": "pas2", "duplex": "full"}), "/mcs_table", "`pas0`"),
        (json!({"outage_rate": 1}), "/outage_rate", "leave it out"),
    ] {
        let refusal = server.post(SIMULATE, slot(fields)).problem(422, "invalid-request");
        assert_eq!(refusal["errors"][0]["pointer"], pointer);
        assert_says(&refusal["errors"][0]["detail"], says);
    }
}

#[test]
fn the_figures_of_an_infeasible_slot_are_accepted_back() {
    let server = Server::start(&[]);
    let mut request = json!({"pr": 1, "ps": 50, "d_rd": 0.8, "mcs_table": "nr_256qam", "snr_gap_db": 1,
        "self_interference_db": -25, "users": {"d_sr": [0.2, 0.4], "d_sd": 3, "min_rate": [3, 7]}});
    let hopeless = &server.post(ALLOCATE, &request).problem(422, "infeasible")["users"][0];
    assert_eq!(hopeless["index"], 1);
    request["users"]["min_rate"][1] = hopeless["max_rate"].clone();
    request["pr"] =
        server.post(ALLOCATE, &request).problem(422, "infeasible")["power_required"].clone();
    let answer = server.post(ALLOCATE, &request).json();
    assert_eq!((&answer["rate"][1], &answer["power_unused"]), (&hopeless["max_rate"], &json!(0.0)));
}

#[test]
fn a_solve_with_a_table_is_timed_apart() {
    let server = Server::start(&[]);
    let count = |name: &str| server.metric(&format!(r#"{name}_count{{scheme="pas0"}}"#));
    assert_eq!(count("grant_solve_duration_seconds"), Some(0.0));
    server.post(ALLOCATE, slot(json!({})));
    let counts = ["grant_solve_duration_seconds", "solve_duration_seconds", "users"].map(count);
    assert_eq!(counts, [1.0, 0.0, 1.0].map(Some));
}

#[test]
fn too_small_a_band_says_what_would_do() {
    let server = Server::start(&[]);
    let band =
        |total: &Value| slot(json!({"total_subchannels": total, "min_rate": 0.5, "max_mcs": 3}));
    let refusal = server.post(ALLOCATE, band(&json!(5))).problem(422, "infeasible");
    // MCS 3 carries 0.21 through the relay, and twice that directly.
    assert_eq!(
        (&refusal["subchannels_required"], refusal.get("power_required")),
        (&json!(11), None)
    );
    assert_eq!(refusal["errors"][0]["pointer"], "/total_subchannels");
    let answer = server.post(ALLOCATE, band(&refusal["subchannels_required"])).json();
    assert_eq!(answer["subchannels"], json!([3, 3, 3, 2]));
}

#[test]
fn users_times_subchannels_are_limited_on_every_route() {
    let server = Server::start(&["--max-user-points=100"]);
    let band = |total: u32| slot(json!({"total_subchannels": total}));
    server.post(ALLOCATE, band(25)).json();
    let mut site = band(7);
    (site["grid"], site["destination"]) = (json!(2), json!({"x": 1, "y": 0}));
    for (path, body) in [
        (ALLOCATE, band(26)),
        (COMPARE, band(26)),
        (BATCH, json!({"requests": [band(13), band(13)]})),
        ("/v1/place", site),
    ] {
        assert_eq!(server.post(path, body).problem(413, "too-large")["flag"], "--max-user-points");
    }
}

#[test]
fn a_refusal_says_how_many_grants_or_subchannels_would_do() {
    let server = Server::start(&[]);
    let slot = |max_grants: u32, total: u32| {
        let request = json!({"pr": 1, "snr_rd_db": 40, "snr_sr_db": 30, "snr_sd_db": 20, "mcs_bits": [1], "snr_gap_db": 0, "duplex": "full",
            "max_grants": max_grants, "total_subchannels": total, "users": {"min_rate": [7, 0, 2]}});
        server.post(ALLOCATE, request)
    };
    let few = slot(1, 6).problem(422, "infeasible");
    assert_eq!(few["grants_required"], 2);
    assert_eq!(few["errors"][0]["pointer"], "/max_grants");
    let narrow = slot(2, 6).problem(422, "infeasible");
    assert_eq!(narrow["users"][0]["index"], 0);
    assert_eq!(narrow["subchannels_required"], 9);
    assert_eq!(slot(2, 9).json()["subchannels"], json!([7, 0, 2]));
}
