//! Refusals and warnings for lists of relays that are valid, but probably do not say what was meant.

use serde_json::{Value, json};

use crate::samples::assert_says;
use crate::server::Server;

fn warnings(server: &Server, request: &Value) -> String {
    server.post("/v1/assign", request).remarks().0
}

fn district(users: Value, relays: Value) -> Value {
    let mut request: Value =
        serde_json::from_str(include_str!("../../examples/district.json")).unwrap();
    request["z"] = json!(1.5);
    request["relay"] = json!({"z": 6});
    request["users"] = users;
    request["users"]["lat"] = json!([46.95009, 46.94892]);
    request["users"]["lon"] = json!([7.29921, 7.30013]);
    request["relays"] = relays;
    for relay in request["relays"].as_array_mut().unwrap() {
        relay["lon"] = json!(7.29974);
        relay.as_object_mut().unwrap().entry("lat").or_insert(json!(46.95027));
    }
    request
}

#[test]
fn a_relay_that_lists_one_user_of_several_is_found() {
    let server = Server::start(&[]);
    let full = json!({"users": {"snr_sr_db": [3, 20, 2]}});
    let plain = json!({"snr_sr_db": 9});
    for (first, second, want) in [
        (&full, json!({"users": {"snr_sr_db": [18]}}), "refused /relays/1/users/snr_sr_db/0"),
        (&plain, json!({"users": {"snr_sr_db": [18]}}), "refused /relays/1/users/snr_sr_db/0"),
        (&full, json!({"users": {"snr_sr_db": 18}}), "refused /relays/1/users/snr_sr_db"),
        (&plain, json!({"users": {"snr_sr_db": 18}}), ""),
        (&full, json!({"users": {"snr_sr_db": ["blocked"]}}), ""),
        (&full, json!({"snr_sr_db": 18, "users": {"snr_rd_db": [15]}}), ""),
    ] {
        let request = json!({"pr_dbm": 14, "snr_rd_db": 20, "users": {"snr_sd_db": [-10, -9, -8]}, "relays": [first, second]});
        assert_eq!(warnings(&server, &request), want, "{request}");
    }
}

#[test]
fn a_site_that_is_listed_twice_is_found() {
    let server = Server::start(&[]);
    for (relays, want) in [
        (json!([{"id": "a"}, {"lat": 46.9492}, {"id": "b", "z": 6}]), "refused /relays/2/lon"),
        (json!([{"id": "a"}, {"id": "a", "lat": 46.9492}]), "refused /relays/1/id"),
        (json!([{}, {"z": 9}]), ""),
    ] {
        assert_eq!(warnings(&server, &district(json!({}), relays.clone())), want, "{relays}");
    }
}

#[test]
fn a_relays_value_that_every_user_replaces_is_found() {
    let server = Server::start(&[]);
    let gains = json!({"antenna_gain_db": [2, 2]});
    for (users, relay, want) in [
        (&gains, json!({"antenna_gain_db": 8}), "unused /relays/0/antenna_gain_db"),
        (&gains, json!({"antenna_gain_db": {"rd": 8}}), ""),
        (
            &json!({"noise_relay_dbm": -110}),
            json!({"noise_figure_relay_db": 3}),
            "refused /relays/0/noise_figure_relay_db",
        ),
        (&json!({"antennas": [2, 2]}), json!({"antennas": 4}), "refused /relays/0/antennas"),
        (&json!({"antennas": {"sd": 8, "rd": 8}}), json!({"antennas": 4}), ""),
        (&gains, json!({"antenna_gain_db": 8, "users": {"antenna_gain_db": [10, 10]}}), ""),
        (&json!({"antenna_gain_db": [2, null]}), json!({"antenna_gain_db": 8}), ""),
        (&json!({"antenna_gain_db": {"sd": 2}}), json!({"antenna_gain_db": 8}), ""),
    ] {
        assert_eq!(
            warnings(&server, &district(users.clone(), json!([relay]))),
            want,
            "{users} {relay}"
        );
    }
}

#[test]
fn one_antenna_gain_that_replaces_a_gain_for_each_link_is_found() {
    let server = Server::start(&[]);
    let by_link = json!({"sr": 10, "sd": 15, "rd": 25});
    let one_gain = json!({"antenna_gain_db": 8});
    let second_user = json!({"antenna_gain_db": [null, 5]});
    let nothing = json!({});
    for (gains, users, relay, want) in [
        (&by_link, &second_user, &nothing, "unused /users/antenna_gain_db/1"),
        (&json!({"sd": 15}), &second_user, &nothing, "unused /users/antenna_gain_db/1"),
        (&by_link, &nothing, &one_gain, "refused /relays/0/antenna_gain_db"),
        (&json!({"rd": 25}), &nothing, &one_gain, "refused /relays/0/antenna_gain_db"),
        (&json!({"sd": 15}), &nothing, &one_gain, ""),
        (&json!(10), &second_user, &nothing, ""),
        (&json!({"sr": 10, "sd": 10, "rd": 10}), &second_user, &nothing, ""),
        (&by_link, &json!({"antenna_gain_db": {"sr": 15, "sd": 20}}), &nothing, ""),
        (&by_link, &nothing, &json!({"antenna_gain_db": {"sr": 8, "rd": 23}}), ""),
    ] {
        let mut request = district(users.clone(), json!([relay]));
        request["antenna_gain_db"] = gains.clone();
        assert_eq!(warnings(&server, &request), want, "{gains} {users} {relay}");
    }
}

#[test]
fn a_warning_that_one_relay_causes_names_it_by_its_id() {
    let server = Server::start(&[]);
    for (id, name) in [(json!("barn"), "(with relay `barn`)"), (Value::Null, "(with relay 1)")] {
        // The second relay stands nearer to the first user than the path-loss model allows.
        let mut request = district(json!({}), json!([{}, {"id": id, "lat": 46.95009}]));
        request["relays"][1]["lon"] = json!(7.29925);
        assert_says(&server.post("/v1/assign", request).json()["warnings"][0]["detail"], name);
    }
}
