//! The requests that take the most memory within the default limits.

use serde_json::{Value, json};

/// Each user has as many grants as there can be: two for each of 64 MCSs.
pub fn with_the_largest_table(mut request: Value) -> Value {
    let bits: Vec<f64> = (1..=64).map(|row| 0.12 * f64::from(row)).collect();
    let table = json!({"mcs_bits": bits, "snr_gap_db": 0, "duplex": "half", "listen_share": 0.47});
    request.as_object_mut().unwrap().extend(table.as_object().unwrap().clone());
    request
}

pub fn cell(users: u32) -> Value {
    let snrs: Vec<u32> = (0..users).map(|user| 50 + user % 20).collect();
    let cell =
        json!({"pr": 1000, "snr_rd_db": 75, "snr_sd_db": "blocked", "users": {"snr_sr_db": snrs}});
    with_the_largest_table(cell)
}

/// Every site reaches every user.
pub fn town(users: u32, sites: u32) -> Value {
    let along = |step: u32| (0..users).map(|user| 100 + user * step % 800).collect::<Vec<_>>();
    let site = |site| json!({"x": 100.5 + 800.0 * f64::from(site) / f64::from(sites), "y": 500.5});
    json!({"pr": 3e11, "ps": 1e9, "snr_sd_db": "blocked", "min_rate": 1,
        "destination": {"x": 0, "y": 0}, "users": {"x": along(7), "y": along(13)},
        "relays": (0..sites).map(site).collect::<Vec<_>>()})
}

/// So many of its sites have this as the column of their measured fades.
pub fn with_values_at_sites(mut town: Value, sites: usize, column: Value) -> Value {
    for site in &mut town["relays"].as_array_mut().unwrap()[..sites] {
        site["users"] = json!({"h2_sr": column});
    }
    town
}
