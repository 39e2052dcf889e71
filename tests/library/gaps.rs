//! The optimality gap of every objective, on random requests. A unit test checks that wrong powers get a gap.

use relay_power::{Solver, evaluate};
use serde_json::{Value, json};

use crate::by_name::{builder, solve, with};
use crate::mixes::mixers;
use crate::reference::{assert_close, rows};

/// Whether some user's relay link is so far below its direct one that the objective is flat.
fn is_flat(request: &Value) -> bool {
    let apart =
        |user: &Value| Some(user["snr_sd_db"].as_f64()?.max(0.0) - user["snr_rd_db"].as_f64()?);
    rows(request).iter().filter_map(apart).any(|decibels| decibels > 130.0)
}

#[test]
fn every_objective_is_proven() {
    for mut mixer in mixers(4000) {
        let mut request =
            with(&mixer.demanding(), json!({"if_infeasible": mixer.pick(&["drop", "scale"])}));
        if request["fairness"] == 0 {
            request = with(
                &request,
                json!({"objective": "energy_efficiency", "circuit_power": mixer.between(1e-3, 3.0)}),
            );
        }
        let gap = solve(&request).optimality_gap().unwrap();
        assert!(
            (0.0..=if is_flat(&request) { 1.0 } else { 1e-7 }).contains(&gap),
            "{gap:e}: {request}"
        );
    }
}

#[test]
fn a_loss_is_in_the_objectives_own_score() {
    let cell = json!({"pr": 2, "snr_rd_db": 15, "users": {"snr_sr_db": [30, 25], "snr_sd_db": [3, -4], "weight": [1, 3]}});
    type Score = fn(&[f64], &[f64]) -> f64;
    let scores: [(Value, Score); 3] = [
        (json!({"fairness": 3}), |rate, _| (rate[0].powi(-2) + 3.0 * rate[1].powi(-2)).powf(-0.5)),
        (json!({"fairness": "max_min"}), |rate, _| rate[0].min(rate[1] / 3.0)),
        (
            json!({"objective": "energy_efficiency", "circuit_power": 1, "duplex": "half"}),
            |rate, power| (rate[0] + 3.0 * rate[1]) / (1.0 + 0.5 * (power[0] + power[1])),
        ),
    ];
    for (fields, score) in scores {
        let request = with(&cell, fields);
        let (best, own) = (
            solve(&request),
            evaluate(&mut Solver::new(), &builder(&request).build().unwrap(), &[1.5, 0.5]).unwrap(),
        );
        let [own_score, best] = [&own.allocation, &best].map(|of| score(of.rate(), of.power()));
        assert_close(own.loss.unwrap(), 1.0 - own_score / best, 1e-9);
    }
}
