//! Buffers and blocks in bytes.

use relay_power::{Scheme, User};
use serde_json::{Value, json};

use crate::by_name::{builder, solve, try_solve, with};

/// One subchannel at 2 bits a symbol carries 45 bytes in this slot.
fn slot(users: Value) -> Value {
    json!({"pr": 1, "snr_rd_db": 50, "snr_sr_db": 40, "snr_sd_db": "blocked", "mcs_bits": [2], "snr_gap_db": 0,
        "bandwidth_hz": 360e3, "slot_seconds": 5e-4, "users": users})
}

#[test]
fn a_block_holds_a_whole_buffer_and_never_more() {
    let buffers = [0.0, 1.0, 7.0, 19.999_999_999_9, 29.0, 44.0, 45.0, 46.0, 1e18];
    let answer = solve(&slot(json!({"buffer_bytes": buffers})));
    assert_eq!(answer.block_bytes().unwrap(), [0, 1, 7, 19, 29, 44, 45, 45, 45]);
    assert_eq!(answer.rate_bps().unwrap()[8], 720e3);
    let cut = solve(&with(&slot(json!([{}])), json!({"efficiency": 0.9})));
    assert_eq!(cut.block_bytes().unwrap(), [40]);
    let means = solve(&with(&slot(json!([{}])), json!({"mcs_bits": null})));
    assert!(means.block_bytes().is_none() && means.rate_bps().is_some());
}

#[test]
fn a_guaranteed_user_with_little_to_send_is_served() {
    let users =
        json!({"buffer_bytes": [20, 0, 4000], "min_rate_bps": [5e6, 5e6, 0], "weight": [0, 0, 1]});
    for if_infeasible in ["refuse", "drop"] {
        let request = with(&slot(users.clone()), json!({"if_infeasible": if_infeasible}));
        for (fields, most) in [(json!({}), 45), (json!({"total_subchannels": 4}), 135)] {
            let answer = solve(&with(&request, fields));
            assert_eq!(answer.block_bytes().unwrap(), [20, 0, most]);
            assert!(answer.unmet().is_none_or(<[usize]>::is_empty));
        }
        for fields in [json!({}), json!({"outage_target": 0.1})] {
            let means = solve(&with(&with(&request, fields), json!({"mcs_bits": null})));
            assert!(means.unmet().is_none_or(<[usize]>::is_empty));
            assert!((means.rate_bps().unwrap()[0] / 320e3 - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn a_floor_above_a_max_rate_is_told_of_buffers() {
    let users = json!({"min_rate": [1, 99], "max_rate_bps": [1e5, 1e9]});
    for fields in [json!({}), json!({"total_subchannels": 4}), json!({"mcs_bits": null})] {
        let error = try_solve(&with(&slot(users.clone()), fields)).unwrap_err();
        let relay_power::Error::RateOutOfReach { shortfalls, .. } = error else {
            panic!("{error}")
        };
        let [capped, weak] = [0, 1].map(|user| shortfalls[user].fault().detail);
        assert!(capped.contains("`max_rate`") && capped.contains("`buffer_bytes`"), "{capped}");
        assert!(!weak.contains("`buffer_bytes`"), "{weak}");
    }
}

#[test]
fn bytes_need_a_slot_and_a_slot_needs_a_bandwidth() {
    for missing in ["slot_seconds", "bandwidth_hz"] {
        let request = with(&slot(json!([{"buffer_bytes": 9}])), json!({missing: null}));
        let error = builder(&request).build().unwrap_err().to_string();
        assert!(error.contains(&format!("`{missing}`: is required")), "{error}");
    }
}

#[test]
fn typed_buffers_and_slots_are_the_fields() {
    let mut typed = builder(&slot(json!([])));
    typed.slot_seconds(1e-3).user(User::new().buffer_bytes(70)).user(User::new());
    assert_eq!(
        typed.build().unwrap().solve(Scheme::Pas0).unwrap().block_bytes().unwrap(),
        [70, 90]
    );
}

#[test]
fn a_slot_in_milliseconds_is_warned_of() {
    for (seconds, warnings) in [(0.5, 1), (0.125, 1), (0.01, 0)] {
        let request = with(&slot(json!([{}])), json!({"slot_seconds": seconds}));
        assert_eq!(builder(&request).build().unwrap().warnings().len(), warnings);
    }
}
