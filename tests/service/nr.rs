//! An NR slot on every route, its split, and its faults.

use serde_json::{Value, json};

use crate::reference::numbers;
use crate::samples::ALLOCATE;
use crate::server::Server;

fn slot(fields: Value) -> Value {
    let mut request = json!({"scs_khz": 30, "mcs_table": "nr_64qam", "snr_gap_db": 2, "duplex": "half", "antennas": 2,
        "pr_dbm": 24, "snr_rd_db": 32, "users": {"snr_sr_db": [28, 19, 9], "snr_sd_db": [2, -6, 17], "subchannels": [24, 2, 10]}});
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

#[test]
fn every_route_gives_the_same_blocks() {
    let server = Server::start(&[]);
    let want = server.post(ALLOCATE, slot(json!({"max_mcs": 14}))).json();
    // py3gpp's sizes for MCS 14, on 24 and 2 PRBs of 72 elements and on 10 of 156.
    assert_eq!((&want["mcs"], &want["tbs_bytes"]), (&json!([14, 14, 14]), &json!([469, 38, 421])));
    assert_eq!((&want["listen_symbols"], &want["listen_share"]), (&json!(7), &json!(0.5)));
    assert!((numbers(&want["rate_bps"])[0] - 469.0 * 8.0 / 0.5e-3).abs() < 1e-3);
    for (route, more) in [
        ("evaluate", json!({"power": want["power"]})),
        ("simulate", json!({})),
        ("assign", json!({"relays": [{}]})),
    ] {
        let mut request = slot(more);
        request["max_mcs"] = json!(14);
        let answer = server.post(&format!("/v1/{route}"), request).json();
        assert_eq!(
            [&answer["tbs_bytes"], &answer["block_bytes"]],
            [&want["tbs_bytes"]; 2],
            "{route}"
        );
    }
}

#[test]
fn the_optimal_split_is_the_best_of_all() {
    let server = Server::start(&[]);
    let rate = |listen: Value| {
        let answer =
            server.post(ALLOCATE, slot(json!({"snr_rd_db": 22, "listen_symbols": listen}))).json();
        (answer["sum_rate"].as_f64().unwrap(), answer["listen_symbols"].as_u64().unwrap())
    };
    let best =
        (1..14).map(|listen| rate(json!(listen))).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    assert_eq!(rate(json!("optimal")), best);
    assert!(best.1 < 7);
}

#[test]
fn spare_power_narrows_a_small_packet_and_is_then_raised() {
    let users = json!({"snr_sr_db": [35], "snr_sd_db": [-20], "buffer_bytes": [100]});
    let request = slot(json!({"total_subchannels": 51, "snr_rd_db": 60, "users": users}));
    let answer = Server::start(&[]).post(ALLOCATE, request).json();
    // Two PRBs of 72 elements hold 101 bytes at MCS 28, but at a code rate above 0.95.
    assert_eq!(
        [&answer["subchannels"], &answer["block_bytes"], &answer["first_subchannel"]],
        [&json!([3]), &json!([100]), &json!([0])]
    );
    assert!(numbers(&answer["block_error_rate"])[0] < 0.02, "{answer}");
}

#[test]
fn a_user_that_nothing_reaches_is_told_from_one_with_nothing_to_send() {
    let users = json!({"snr_sr_db": [-30, -30, -30, 28, 28], "snr_sd_db": -30,
        "buffer_bytes": [9, 0, 9, 900, 9], "max_subchannels": [9, 9, 0, 9, 9]});
    let request = slot(json!({"total_subchannels": 9, "max_grants": 1, "users": users}));
    let answer = Server::start(&[]).post(ALLOCATE, request).json();
    assert_eq!((&answer["out_of_reach"], &answer["subchannels"][4]), (&json!([0]), &json!(0)));
}

#[test]
fn what_cannot_go_with_a_spacing_or_without_one_is_refused() {
    let server = Server::start(&[]);
    for (fields, pointer) in [
        (json!({"scs_khz": 45}), "/scs_khz"),
        (json!({"mcs_table": null, "mcs_bits": [1]}), "/scs_khz"),
        (json!({"bandwidth_hz": 360e3}), "/bandwidth_hz"),
        (json!({"slot_seconds": 5e-4}), "/slot_seconds"),
        (json!({"efficiency": 0.8}), "/efficiency"),
        (json!({"listen_share": 0.4}), "/listen_share"),
        (json!({"max_spectral_efficiency": 3}), "/max_spectral_efficiency"),
        (json!({"total_subchannels": 276}), "/total_subchannels"),
        (json!({"symbols": 7, "listen_symbols": 7}), "/listen_symbols"),
        (json!({"duplex": "full", "listen_symbols": 5}), "/listen_symbols"),
        (json!({"listen_symbols": "optimal"}), "/listen_symbols"),
        (json!({"scs_khz": null, "dmrs_elements": {"sd": 24}}), "/dmrs_elements/sd"),
        (json!({"scs_khz": null, "bandwidth_hz": 360e3, "slot_seconds": 5e-4}), "/slot_seconds"),
    ] {
        assert_eq!(
            server.post("/v1/simulate", slot(fields)).remarks().0,
            format!("refused {pointer}")
        );
    }
}
