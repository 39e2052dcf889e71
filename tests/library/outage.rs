//! Checks the reliable rates against the simulation, with which they share no formula.

use std::time::Duration;

use relay_power::{Scheme, Solver, simulate};
use serde_json::json;

use crate::by_name::{builder, solve, with};
use crate::reference::{Cell, assert_close};

const DRAWS: f64 = 200_000.0;

#[test]
fn the_simulated_outage_at_the_reliable_rate_is_the_target() {
    let cell = json!({"pr": 1, "snr_sr_db": 22, "snr_sd_db": 3, "snr_rd_db": 14, "snr_gap_db": 2, "efficiency": 0.7,
        "subchannels": 3, "draws": DRAWS, "users": [{}]});
    // Each kind of link, and whether its outage is continuous in the rate.
    let kinds = [
        (json!({}), true),
        (json!({"snr_rd_db": 3.0 + 10.0 * 3f64.log10()}), true),
        (json!({"snr_sd_db": "blocked"}), true),
        (json!({"rician_k": {"sr": 3, "rd": 10}}), true),
        (json!({"rician_k": 1000}), true),
        (json!({"rician_k": {"sd": 6}, "h2_sr": 0.7}), false),
        (json!({"h2_sr": 0.02}), false),
        (json!({"max_spectral_efficiency": 0.9, "min_rate": 0.05}), false),
    ];
    let modes = [
        json!({}),
        json!({"self_interference_db": 12, "min_rate": 0}),
        json!({"duplex": "half"}),
        json!({"duplex": "half", "listen_share": 0.2}),
    ];
    for (seed, ((kind, continuous), mode)) in
        kinds.iter().flat_map(|kind| modes.iter().map(move |mode| (kind, mode))).enumerate()
    {
        let target = [0.003, 0.1, 0.4][seed % 3];
        let request = with(
            &with(&with(&cell, kind.clone()), mode.clone()),
            json!({"outage_target": target, "seed": seed}),
        );
        let reliable = solve(&request).reliable_rate().unwrap()[0];
        let outage_at = |rate: f64| {
            let builder = builder(&with(&request, json!({"outage_rate": rate})));
            simulate(&mut Solver::new(), &builder.build().unwrap(), Scheme::Pas0, builder.draws())
                .unwrap()
                .outage[0]
        };
        let margin = 4.0 * (target * (1.0 - target) / DRAWS).sqrt();
        let [below, above] = [1.0 - 1e-7, 1.0 + 1e-7].map(|factor| outage_at(reliable * factor));
        assert!(
            below <= target + margin && above >= target - margin,
            "{below}, {above}: {request}"
        );
        assert!(!continuous || above - below < 1e-4, "{below}, {above}: {request}");
    }
}

#[test]
fn a_half_duplex_simulation_has_the_means_of_the_model() {
    let request = json!({"pr": 1, "snr_sr_db": 22, "snr_sd_db": 3, "snr_rd_db": 14, "efficiency": 0.7, "rician_k": {"rd": 5},
        "duplex": "half", "listen_share": 0.3, "draws": DRAWS, "users": [{}]});
    let builder = builder(&request);
    let drawn =
        simulate(&mut Solver::new(), &builder.build().unwrap(), Scheme::Pas0, builder.draws())
            .unwrap();
    let [direct, decode, combined] =
        Cell::from_request(&request).link_rates(0, drawn.allocation.power()[0]);
    assert!(
        (drawn.decode_rate[0] - (0.3 * decode + 0.7 * direct)).abs()
            < 4.0 * drawn.decode_rate_stderr[0]
    );
    assert!(
        (drawn.combined_rate[0] - (0.7 * combined + 0.3 * direct)).abs()
            < 4.0 * drawn.combined_rate_stderr[0]
    );
}

/// The first hop is so far above the second, which does not fade, that the second's capacity is reliable.
#[test]
fn a_step_in_the_outage_does_not_make_the_work_unbounded() {
    let request = json!({"pr": 1, "ps": 1, "antennas": 3, "rician_k": {"sd": 0.5, "rd": "inf"},
        "self_interference_db": -25, "outage_target": 0.1,
        "users": [{"loss_sr_db": -139.2, "loss_sd_db": 30.3, "loss_rd_db": -127.3}]});
    let mut solver = Solver::new();
    solver.set_work_limit(Some(Duration::from_millis(2)));
    let answer = solver.solve(&builder(&request).build().unwrap(), Scheme::Pas0).unwrap();
    let capacity = (3.0 * answer.power()[0] * 10f64.powf(12.73)).log2();
    assert_close(answer.reliable_rate().unwrap()[0], capacity, 1e-9);
}
