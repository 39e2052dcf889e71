//! The reference values are for an ideal radio, unless their request says otherwise. This spells that out.

use serde_json::{Value, json};

pub fn spelled_out(request: &Value) -> Value {
    let has = |name: &str| !request[name].is_null();
    let has_fixed_relay = request["relay"].as_object().is_some_and(|relay| relay.len() > 1);
    let is_a_plan = has("path_loss") && !has_fixed_relay;
    let has_noise =
        ["noise_relay", "noise_relay_dbm", "noise_figure_relay_db"].into_iter().any(has);
    let leaks = has("self_interference_db");
    let mut spelled = request.clone();
    for (name, value, is_needed) in [
        ("duplex", json!("full"), (has("mcs_table") || has("mcs_bits") || is_a_plan) && !leaks),
        ("efficiency", json!(1), has("mcs_table") && has("bandwidth_hz") || is_a_plan),
        ("snr_gap_db", json!(0), is_a_plan && !has("mcs_table")),
        ("noise_relay", json!(1), leaks && !has_noise && !has("pr_dbm")),
    ] {
        if is_needed && !has(name) {
            spelled[name] = value;
        }
    }
    spelled
}
