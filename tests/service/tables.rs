//! MCS tables copied as the standards print them, and lists that are mistaken for an MCS table.

use serde_json::{Value, json};

use crate::csv::run;
use crate::samples::{ALLOCATE, BATCH, EVALUATE, SIMULATE, assert_says};
use crate::server::Server;

fn slot(fields: &Value) -> Value {
    let mut request = json!({"pr_dbm": 24, "snr_rd_db": 26, "snr_gap_db": 2, "duplex": "full",
        "users": {"snr_sr_db": [28, 9, 14, -20], "snr_sd_db": [2, 17, -9, -20]}});
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

#[test]
fn a_reserved_row_keeps_its_index_and_is_never_chosen() {
    let server = Server::start(&[]);
    // Rows that no link can carry hold the same places.
    let unreachable =
        json!({"mcs_bits": [1, 0.5, 1, 1.5, 3, 1], "mcs_snr_db": [190, -2, 190, 4, 10, 190]});
    let settings = [
        (ALLOCATE, json!({})),
        (ALLOCATE, json!({"total_subchannels": 9, "duplex": "half"})),
        (ALLOCATE, json!({"scheme": "equal", "max_mcs": 2})),
        (ALLOCATE, json!({"max_mcs": 0})),
        (
            ALLOCATE,
            json!({"max_mcs": 0, "total_subchannels": 9, "min_rate": 1, "if_infeasible": "drop"}),
        ),
        (SIMULATE, json!({"draws": 50})),
        ("/v1/assign", json!({"relays": [{}, {"snr_rd_db": 20}], "max_mcs": 0})),
    ];
    for (route, settings) in settings {
        let answer = |table: &Value| {
            let mut request = slot(&settings);
            request.as_object_mut().unwrap().extend(table.as_object().unwrap().clone());
            let body = request.to_string().replace("\"bare\"", "NaN");
            let answer = server.post(route, body).json();
            assert_eq!(answer.get("warnings"), None, "{answer}");
            ["power", "rate", "mcs", "relay_mcs", "outage"].map(|name| answer[name].clone())
        };
        let want = answer(&unreachable);
        for (bits, thresholds) in [
            (json!([0, 0.5, 0, 1.5, 3, 0]), json!([-999, -2, 0, 4, 10, 0])),
            (json!([null, 0.5, null, 1.5, 3, null]), json!([null, -2, null, 4, 10, null])),
            (json!(["bare", 0.5, "NaN", 1.5, 3, "reserved"]), json!(["-inf", -2, "bare", 4, 10])),
            (json!([0, 0.5, 0, 1.5, 3, 0]), json!([-2, 4, 10])),
        ] {
            let table = json!({"mcs_bits": bits, "mcs_snr_db": thresholds});
            assert_eq!(answer(&table), want, "{table} with {settings}");
        }
    }
}

#[test]
fn a_flag_takes_reserved_rows_too() {
    let request = slot(&json!({})).to_string();
    let answer = |flag| run(&["allocate", "-", flag], request.as_bytes());
    let want = answer("--set=mcs_bits=0,0.5,0,1.5");
    assert!(want.1.contains("\"mcs\":[3,3,"), "{want:?}");
    assert_eq!(answer("--set=mcs_bits=null,0.5,NaN,1.5"), want);
}

#[test]
fn a_usable_row_needs_its_threshold() {
    let server = Server::start(&[]);
    for (thresholds, pointer, cause) in [
        (json!([1, null, 9, null]), "/mcs_snr_db/1", "finite"),
        (json!([1]), "/mcs_snr_db", "2 MCS, but has 1"),
        (json!([0, 1, 9, 0, 12]), "/mcs_snr_db", "2 MCS, but has 5"),
    ] {
        let request = slot(&json!({"mcs_bits": [0, 1, 2, 0], "mcs_snr_db": thresholds}));
        let refusal = server.post(ALLOCATE, request).problem(422, "invalid-request");
        assert_eq!(refusal["errors"][0]["pointer"], pointer);
        assert_says(&refusal["detail"], cause);
    }
}

#[test]
fn a_table_has_its_name_in_rrc_too() {
    let server = Server::start(&[]);
    let answer = |name| server.post(ALLOCATE, slot(&json!({"mcs_table": name}))).json();
    for (in_rrc, ours) in
        [("qam64", "nr_64qam"), ("qam256", "nr_256qam"), ("qam64LowSE", "nr_low_se")]
    {
        assert_eq!(answer(in_rrc), answer(ours));
    }
}

#[test]
fn a_nil_slice_is_an_empty_list() {
    let server = Server::start(&[]);
    let with = |list: Value| {
        let cell = json!({"pr": 1, "snr_sr_db": 9, "snr_sd_db": 0, "snr_rd_db": 9, "users": list, "power": list});
        [server.post(EVALUATE, cell).json(), server.post(BATCH, json!({"requests": list})).json()]
    };
    assert_eq!(with(json!(null)), with(json!([])));
    let refusal =
        server.post(EVALUATE, slot(&json!({"power": null}))).problem(422, "invalid-request");
    assert_says(&refusal["detail"], "one entry a user");
}

fn warnings(server: &Server, fields: &Value) -> (String, Value) {
    server.post(ALLOCATE, slot(fields)).remarks()
}

#[test]
fn another_column_of_a_table_is_blamed_and_not_its_thresholds() {
    let server = Server::start(&[]);
    for (bits, holds) in [
        (json!([6.5, 13, 26, 65]), "Mbit/s"),
        (json!([0.5, 0.75, 0.5, 0.75]), "code rates"),
        (json!([2, 2, 4, 6]), "modulation orders"),
        (json!([0, 4, 16, 64]), "constellation"),
    ] {
        for thresholds in [json!(null), json!([-4, 1, 6, 12])] {
            let (found, detail) =
                warnings(&server, &json!({"mcs_bits": bits, "mcs_snr_db": thresholds}));
            assert_eq!(found, "refused /mcs_bits", "{bits}");
            assert_says(&detail, holds);
        }
    }
    let coded = json!({"mcs_bits": [2, 4, 6], "mcs_snr_db": [-4, 5, 11]});
    assert_eq!(warnings(&server, &coded).0, "refused /mcs_bits");
    for sound in [
        json!({"mcs_bits": [2, 4, 6], "mcs_snr_db": [10, 17, 23]}),
        json!({"mcs_bits": [0.9, 0.6, 0.3]}),
        json!({"mcs_bits": [0.5, 1, 1.5, 2, 3, 4, 4.5, 5, 6, 6.67, 7.5, 8.33, 9, 10]}),
    ] {
        assert_eq!(warnings(&server, &sound).0, "", "{sound}");
    }
}

#[test]
fn a_carriers_width_is_told_from_a_subchannels() {
    let server = Server::start(&[]);
    let carriers =
        [(1.4e6, 6), (5e6, 25), (5e6, 11), (10e6, 24), (20e6, 40), (98.28e6, 273), (400e6, 264)];
    // PRBs, groups of them, sidelink's subchannels, and Wi-Fi's resource units and channels.
    let subchannels = [
        (180e3, 275),
        (11.52e6, 148),
        (5.76e6, 17),
        (1.8e6, 5),
        (3.6e6, 10),
        (2.03e6, 9),
        (20e6, 16),
    ];
    for (bands, want) in [(carriers, "wrong-unit /bandwidth_hz"), (subchannels, "")] {
        for (hz, count) in bands {
            for field in ["total_subchannels", "subchannels"] {
                let band = json!({"mcs_bits": [1, 2], "bandwidth_hz": hz, field: count});
                assert_eq!(warnings(&server, &band).0, want, "{band}");
            }
        }
    }
}

#[test]
fn an_nr_table_in_bits_a_second_is_asked_for_its_overheads() {
    let server = Server::start(&[]);
    for (fields, want) in [
        (json!({"mcs_table": "nr_256qam", "bandwidth_hz": 360e3}), "refused /efficiency"),
        (json!({"mcs_table": "nr_256qam", "bandwidth_hz": 360e3, "efficiency": 1}), ""),
        (json!({"mcs_table": "nr_256qam"}), ""),
        (json!({"mcs_bits": [1, 2], "bandwidth_hz": 360e3}), ""),
    ] {
        assert_eq!(warnings(&server, &fields).0, want, "{fields}");
    }
}
