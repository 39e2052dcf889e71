//! Power limits and floors that lie just above or below the budget, a decode cap or the direct rate.

use std::time::Duration;

use relay_power::{Error, Scheme, Solver, Status};
use serde_json::{Value, json};

use crate::by_name::{builder, solve, try_solve, with};
use crate::mixes::{Mixer, mixers};
use crate::reference::{Cell, assert_close};

const OFFSETS: [f64; 9] = [1e-10, 5e-10, 9e-10, 1e-9, 1.1e-9, 2e-9, 1e-8, 1e-6, 1e-5];

/// One user that the relay can help, at any SNR, behind any radio.
fn lone_user(mixer: &mut Mixer) -> Value {
    let (direct, margin) = (mixer.between(-190.0, 60.0), mixer.between(3.0, 100.0));
    let margin = margin.min(99.0 - direct);
    let mut request = json!({"pr": 1, "snr_sd_db": direct, "snr_sr_db": direct + margin,
        "snr_rd_db": direct + mixer.between(-5.0, margin - 5.0), "rician_k": mixer.pick(&[0, 0, 8]), "users": [{}]});
    match mixer.pick(&[0, 0, 1, 2]) {
        1 => request["duplex"] = json!("half"),
        2 => request["self_interference_db"] = json!(mixer.between(-30.0, -5.0)),
        _ => {}
    }
    request
}

/// The request with another budget, and the same link from the relay.
fn with_budget(request: &Value, pr: f64) -> Value {
    with(
        request,
        json!({"pr": pr, "snr_rd_db": request["snr_rd_db"].as_f64().unwrap() + 10.0 * pr.log10()}),
    )
}

#[test]
fn a_limit_counts_only_from_the_budget_down() {
    for mut mixer in mixers(500) {
        let (request, offset) = (lone_user(&mut mixer), mixer.pick(&OFFSETS));
        let free = solve(&request);
        assert_eq!((free.power(), free.status()), (&[1.0][..], &[Status::Relayed][..]));
        let above = solve(&with(&request, json!({"max_power": 1.0 + offset})));
        assert_eq!(
            (above.power(), above.status(), above.power_price()),
            (free.power(), free.status(), free.power_price())
        );
        for limit in [1.0, 1.0 - offset] {
            let held = solve(&with(&request, json!({"max_power": limit})));
            assert_eq!(
                (held.power(), held.status(), held.power_price()),
                (&[limit][..], &[Status::AtMaxPower][..], Some(0.0))
            );
        }
    }
}

#[test]
fn a_cap_counts_only_from_the_budget_down() {
    for mut mixer in mixers(500) {
        let (mut request, offset) = (lone_user(&mut mixer), mixer.pick(&OFFSETS));
        let mut status = Status::AtDecodeCap;
        if mixer.pick(&[true, false]) {
            (request["max_rate"], status) =
                (json!(Cell::from_request(&request).rate(0, 1.0)), Status::AtMaxRate);
        }
        let cap = solve(&with_budget(
            &request,
            1e12_f64.min(10f64.powf(19.0 - request["snr_rd_db"].as_f64().unwrap() / 10.0)),
        ))
        .power()[0];
        let [short, ample] =
            [1.0 - offset, 1.0 + offset].map(|factor| solve(&with_budget(&request, cap * factor)));
        assert!(
            short.status() == [Status::Relayed] && short.power_price() > Some(0.0),
            "{offset:e}: {request}"
        );
        assert!(
            ample.status() == [status] && ample.power_price() == Some(0.0),
            "{offset:e}: {request}"
        );
    }
}

#[test]
fn a_floor_names_the_status_only_where_it_sets_the_power() {
    for mut mixer in mixers(500) {
        let (request, offset) = (lone_user(&mut mixer), mixer.pick(&OFFSETS));
        let (cell, free) = (Cell::from_request(&request), solve(&request));
        let floored = |rate: f64, weight| {
            try_solve(&with(&request, json!({"min_rate": rate, "weight": weight})))
        };
        for floor in [
            cell.rate(0, 0.0) * (1.0 - offset),
            cell.rate(0, 0.0) * (1.0 + offset),
            free.rate()[0] * (1.0 - offset),
        ] {
            let answer = floored(floor, 1).unwrap();
            assert_eq!(
                (answer.power(), answer.status()),
                (free.power(), free.status()),
                "{request}"
            );
            assert_close(answer.power_price().unwrap(), free.power_price().unwrap(), 1e-9);
            let needs_power = floor > cell.rate(0, 0.0);
            assert_eq!(
                floored(floor, 0).unwrap().status(),
                [if needs_power { Status::AtMinRate } else { Status::Idle }]
            );
        }
        assert!(
            matches!(
                floored(free.rate()[0] * (1.0 + offset), 1),
                Err(Error::BudgetTooSmall { .. })
            ),
            "{request}"
        );
    }
}

#[test]
fn bounds_near_the_optimum_of_any_cell_keep_its_proof() {
    for mut mixer in mixers(1500) {
        let mut request = with(&mixer.radio(), json!({"fairness": 0}));
        let free = solve(&request);
        for (user, (power, rate)) in free.power().iter().zip(free.rate()).enumerate() {
            let factor = 1.0 + mixer.pick(&OFFSETS) * mixer.pick(&[-1.0, 0.0, 1.0]);
            let (name, value) =
                mixer.pick(&[("max_power", power), ("min_rate", rate), ("max_rate", rate)]);
            request["users"][user][name] = json!(value * factor);
        }
        match try_solve(&request) {
            Ok(answer) => Cell::from_request(&request).assert_feasible(&answer),
            Err(Error::BudgetTooSmall { .. } | Error::RateOutOfReach { .. }) => {}
            Err(error) => panic!("{error}: {request}"),
        }
        assert!(
            solve(&with(&request, json!({"if_infeasible": "scale"}))).optimality_gap()
                <= Some(1e-9)
        );
    }
}

#[test]
fn a_work_limit_stops_a_solve_and_leaves_the_solver_usable() {
    for mut mixer in mixers(200) {
        let request = with(&mixer.demanding(), json!({"if_infeasible": "scale"}));
        let (problem, want, mut solver) =
            (builder(&request).build().unwrap(), solve(&request), Solver::new());
        let mut limits = (0..).map(|doublings| Duration::from_nanos(50 << doublings));
        let stopped = limits.by_ref().take_while(|&limit| {
            solver.set_work_limit(Some(limit));
            solver.solve(&problem, Scheme::Pas0).is_err_and(|error| error == Error::Cancelled)
        });
        assert!(stopped.count() > 0);
        assert_eq!(solver.allocation().power(), want.power());
    }
}
