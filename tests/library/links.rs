//! The four ways to give a link, blocked links and idle users.

use relay_power::{Scheme, Status};
use serde_json::{Value, json};

use crate::by_name::{solve, try_solve, with};
use crate::mixes::mixers;
use crate::reference::{Cell, assert_close};
use crate::scenario::assert_same_powers;

#[test]
fn distances_losses_snrs_and_positions_give_one_answer() {
    for mut mixer in mixers(300) {
        let (alpha, n) = (mixer.between(2.0, 4.0), mixer.pick(&[1.0, 3.0]));
        let [relay, destination, places @ ..] =
            [0; 7].map(|_| [0; 3].map(|_| mixer.between(0.0, 300.0)));
        let apart = |a: [f64; 3], b: [f64; 3]| (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2]);
        let lengths =
            places.map(|at| [apart(at, relay), apart(at, destination), apart(relay, destination)]);
        let loss = |d: f64| 30.0 + 10.0 * alpha * d.log10();
        let node = |[x, y, z]: [f64; 3]| json!({"x": x, "y": y, "z": z});
        let cell = json!({"ps_dbm": 10, "pr_dbm": 15, "noise_relay_dbm": -90, "noise_dest_dbm": -95, "alpha": alpha,
            "reference_loss_db": 30, "subchannels": n, "relay": node(relay), "destination": node(destination)});
        let spread = 10.0 * f64::log10(n);
        let ways: [Vec<Value>; 4] = [
            places.map(node).into(),
            lengths.map(|[sr, sd, rd]| json!({"d_sr": sr, "d_sd": sd, "d_rd": rd})).into(),
            lengths.map(|d| json!({"loss_sr_db": loss(d[0]), "loss_sd_db": loss(d[1]), "loss_rd_db": loss(d[2])})).into(),
            lengths.map(|d| json!({"snr_sr_db": 100.0 - spread - loss(d[0]), "snr_sd_db": 105.0 - spread - loss(d[1]), "snr_rd_db": 110.0 - loss(d[2])})).into(),
        ];
        let mixed = (0..places.len()).map(|user| mixer.pick(&ways)[user].clone()).collect();
        let want = solve(&with(&cell, json!({"users": ways[0]})));
        for users in ways.into_iter().chain([mixed]) {
            let got = solve(&with(&cell, json!({"users": users})));
            assert_same_powers(got.power(), want.power(), 1e-8);
            assert_close(got.sum_rate(), want.sum_rate(), 1e-12);
        }
    }
}

#[test]
fn every_model_matches_the_standards_table_on_both_sides_of_its_breakpoint() {
    let models = [
        "free_space",
        "uma_los",
        "uma_nlos",
        "umi_los",
        "umi_nlos",
        "rma_los",
        "rma_nlos",
        "inh_los",
        "inh_nlos",
    ];
    for mut mixer in mixers(400) {
        let mut far = || 10f64.powf(mixer.between(0.0, 4.2));
        let users = json!([{"x": far(), "y": 3, "z": 1.2}, {"x": -far(), "y": far(), "z": 20}, {"d_sr": far(), "d_sd": far()},
            {"d_sr": 50, "d_sd": 50, "d_rd": 50}]);
        let request = json!({"ps_dbm": 25, "pr_dbm": 20, "bandwidth_hz": 1e4, "noise_figure_relay_db": 3, "noise_figure_dest_db": 9,
            "path_loss": {"sr": mixer.pick(&models), "sd": mixer.pick(&models), "rd": mixer.pick(&models)},
            "frequency_hz": mixer.between(0.4e9, 9e9), "antenna_gain_db": {"sr": 4, "rd": 11}, "users": users, "scheme": "equal",
            "relay": {"x": 0, "y": 0, "z": mixer.between(1.1, 15.0)}, "destination": {"x": 9, "y": mixer.between(1.0, 6e3), "z": 30}});
        Cell::from_request(&request).assert_feasible(&solve(&request));
    }
}

#[test]
fn a_height_at_which_a_model_has_no_value_is_refused() {
    let cell = json!({"ps": 1, "pr": 1, "frequency_hz": 2e9, "relay": {"x": 0, "y": 0, "z": 5},
        "destination": {"x": 90, "y": 0, "z": 20}, "users": [{"x": 30, "y": 4}]});
    for (model, z, words) in [
        ("umi_los", json!(1), "above 1 m"),
        ("rma_nlos", json!(0), "above 0 m"),
        ("inh_los", json!(null), "is required"),
    ] {
        let message =
            try_solve(&with(&cell, json!({"path_loss": model, "z": z}))).unwrap_err().to_string();
        assert!(message.contains("`z`") && message.contains(words), "{message}");
    }
}

#[test]
fn every_scheme_is_finite_and_feasible_with_any_links_blocked() {
    for mut mixer in mixers(600) {
        let request = mixer.links();
        let (cell, best) = (Cell::from_request(&request), solve(&request));
        for scheme in Scheme::ALL {
            let answer =
                solve(&with(&request, json!({"scheme": scheme.name(), "outage_target": 0.01})));
            cell.assert_feasible(&answer);
            assert!(
                answer.reliable_rate().unwrap().iter().all(|rate| rate.is_finite()),
                "{request}"
            );
            assert!(
                answer.weighted_sum_rate() <= best.weighted_sum_rate() * (1.0 + 1e-12),
                "{scheme}"
            );
            let idle = cell.users.iter().map(|user| user.weight == 0.0 || user.subchannels == 0);
            assert!(
                idle.zip(answer.power()).all(|(idle, &power)| !idle || power == 0.0),
                "{scheme}"
            );
        }
    }
}

#[test]
fn a_link_at_minus_199_db_is_nearly_a_blocked_one() {
    for mut mixer in mixers(600) {
        let blocked = mixer.links();
        let faint: Value =
            serde_json::from_str(&blocked.to_string().replace("\"blocked\"", "-199")).unwrap();
        for scheme in ["pas0", "pas2", "equal"] {
            let [blocked, faint] =
                [&blocked, &faint].map(|of| solve(&with(of, json!({"scheme": scheme}))).sum_rate());
            assert!(
                (blocked - faint).abs() <= 1e-9 * blocked + 1e-18,
                "{scheme}: {blocked:e}, {faint:e}"
            );
        }
    }
}

#[test]
fn an_idle_or_unreachable_user_changes_nobodys_power() {
    let good = json!({"snr_sr_db": 30, "snr_sd_db": 0, "snr_rd_db": 30});
    let extras = [
        json!({"weight": 0}),
        json!({"subchannels": 0}),
        json!({"ps": 0}),
        json!({"snr_rd_db": "blocked"}),
        json!({"snr_sr_db": "blocked"}),
        json!({"snr_sd_db": "blocked", "snr_rd_db": "blocked"}),
    ];
    for mut mixer in mixers(600) {
        let mut request = mixer.radio();
        let before = solve(&request);
        request["users"].as_array_mut().unwrap().insert(0, with(&good, mixer.pick(&extras)));
        let after = solve(&request);
        assert_eq!(after.power()[0], 0.0);
        assert!(
            [Status::Idle, Status::Direct, Status::AtMaxRate].contains(&after.status()[0]),
            "{request}"
        );
        assert_same_powers(&after.power()[1..], before.power(), 1e-8);
    }
}
