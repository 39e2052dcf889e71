//! The best place for the relay.

use std::f64::consts::TAU;

use relay_power::{Error, Placement, Solver, place};
use serde_json::{Value, json};

use crate::by_name::{as_json, builder, solve, with};
use crate::mixes::{Mixer, mixers};
use crate::reference::Cell;

fn try_place(request: &Value) -> Result<Placement, Error> {
    place(&mut Solver::new(), &builder(request), |_, _| {})
}

fn at(request: &Value, x: f64, y: f64) -> Value {
    let mut request = request.clone();
    (request["relay"]["x"], request["relay"]["y"]) = (json!(x), json!(y));
    request
}

/// Users in a few clusters, which gives the map several peaks.
fn street(mixer: &mut Mixer) -> Value {
    let centres = [0; 3].map(|_| [mixer.between(-400.0, 400.0), mixer.between(-400.0, 400.0)]);
    let users: Vec<Value> = (0..mixer.pick(&[1, 3, 6]))
        .map(|_| mixer.pick(&centres).map(|centre| centre + mixer.between(-50.0, 50.0)))
        .map(|[x, y]| json!({"x": x, "y": y}))
        .collect();
    json!({"ps_dbm": mixer.between(-10.0, 15.0), "pr_dbm": mixer.between(-5.0, 25.0), "frequency_hz": 3.5e9, "bandwidth_hz": 360e3,
        "noise_figure_relay_db": 7, "noise_figure_dest_db": 5, "z": 1.5, "users": users, "relay": {"z": 6},
        "destination": {"x": 0, "y": 0, "z": 20}, "duplex": mixer.pick(&["full", "half"]), "fairness": mixer.pick(&[0, 0, 1]),
        "path_loss": {"sr": mixer.pick(&["umi_los", "umi_nlos"]), "sd": "uma_nlos", "rd": mixer.pick(&["umi_los", "umi_nlos"])}})
}

#[test]
fn no_point_of_a_four_times_finer_grid_is_better() {
    for mut mixer in mixers(60) {
        let (request, grid) = (street(&mut mixer), mixer.pick(&[12, 24]));
        let found = try_place(&with(&request, json!({"grid": grid}))).unwrap();
        let there = at(&request, found.relay[0], found.relay[1]);
        assert_eq!(as_json(&found.allocation), as_json(&solve(&there)));

        let (cell, mut fine, mut solver) =
            (Cell::from_request(&there), builder(&request), Solver::new());
        let best = cell.objective(found.allocation.rate());
        let step = |axis: &[f64], i: usize| axis[0] + (axis[1] - axis[0]) * i as f64 / 4.0;
        for (i, j) in (0..=4 * (grid - 1)).flat_map(|i| (0..=4 * (grid - 1)).map(move |j| (i, j))) {
            fine.set("relay/x", step(&found.x, i))
                .unwrap()
                .set("relay/y", step(&found.y, j))
                .unwrap();
            let answer = solver.solve(&fine.build().unwrap(), Default::default()).unwrap();
            let allowed = 1e-4 * if cell.fairness == 0.0 { best } else { 1.0 };
            assert!(
                cell.objective(answer.rate()) <= best + allowed,
                "({i}, {j}) of {grid}: {request}"
            );
            if i % 4 == 0 && j % 4 == 0 {
                assert!(
                    (found.sum_rate[j / 4 * grid + i / 4] / answer.sum_rate() - 1.0).abs() < 1e-9
                );
            }
        }
    }
}

#[test]
fn on_the_papers_line_the_best_place_is_near_the_peak_of_its_first_figure() {
    let rows =
        include_str!("../../docs/figures/figure3.csv").lines().filter(|row| row.contains("pas0"));
    let point = |row: &str| {
        [3, 5].map(|column| row.split(',').nth(column).unwrap().parse::<f64>().unwrap())
    };
    let [peak, _] = rows.map(point).max_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
    let (mut places, mut curve) = (Vec::new(), [0.0; 10]);
    for mut mixer in mixers(300) {
        let users = [0; 5].map(|_| {
            let (radius, (sin, cos)) =
                (0.5 * mixer.between(0.0, 1.0).sqrt(), mixer.between(0.0, TAU).sin_cos());
            json!({"x": radius * cos, "y": radius * sin})
        });
        let request = json!({"ps": 5, "pr": 20, "destination": {"x": 1, "y": 0}, "users": users, "area": {"x": [0, 0.9], "y": [0, 0]}, "grid": 10});
        let found = try_place(&request).unwrap();
        places.push(found.relay[0]);
        curve.iter_mut().zip(&found.sum_rate).for_each(|(sum, rate)| *sum += rate);
    }
    let mean = places.iter().sum::<f64>() / places.len() as f64;
    let top = (0..10).max_by(|&a, &b| curve[a].total_cmp(&curve[b])).unwrap();
    println!(
        "the figure peaks at {peak}, the mean map at 0.{top}, and the mean best place is {mean:.3}"
    );
    assert!((mean - peak).abs() < 0.1 && (top as f64 / 10.0 - peak).abs() < 0.11);
}

fn corners() -> Value {
    json!({"ps": 5, "pr": 20, "destination": {"x": 1, "y": 1}, "users": {"x": [0, 0.5], "y": [0, 0.5]},
        "area": {"x": [0, 1], "y": [0, 1]}, "grid": 5})
}

#[test]
fn a_point_on_top_of_a_user_or_the_destination_has_an_answer() {
    assert!(try_place(&corners()).unwrap().sum_rate.iter().all(|rate| rate.is_finite()));
}

#[test]
fn floors_leave_holes_in_the_map_or_come_before_the_objective() {
    let floored =
        with(&corners(), json!({"users": {"x": [0, 0.5], "y": [0, 0.5], "min_rate": [3.9, 0]}}));
    let found = try_place(&floored).unwrap();
    assert!(
        found.sum_rate.iter().any(|rate| rate.is_nan())
            && found.allocation.rate()[0] >= 3.9 * (1.0 - 1e-10)
    );
    let lenient = try_place(&with(&floored, json!({"if_infeasible": "drop"}))).unwrap();
    assert!(lenient.sum_rate.iter().any(|&rate| rate > lenient.allocation.sum_rate()));
    assert_eq!(lenient.allocation.unmet(), Some(&[][..]));
    assert!(matches!(
        try_place(&with(&corners(), json!({"min_rate": 90}))),
        Err(Error::RateOutOfReach { .. })
    ));
}

#[test]
fn what_cannot_be_placed_is_refused() {
    for (fields, words) in [
        (json!({"relay": {"x": 0.3}}), "`relay/x`"),
        (json!({"area": {"x": [1, 0]}}), "`area/x`"),
        (json!({"area": {"y": [1]}}), "`area/y`"),
        (json!({"grid": 1}), "`grid`"),
        (json!({"d_sr": 1}), "wherever the relay stands"),
        (json!({"d_sr": "blocked", "snr_rd_db": 9}), "give positions"),
        (json!({"destination": {"x": 0, "y": 0}}), "at one point"),
    ] {
        let message = try_place(&with(&corners(), fields)).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

/// Two hamlets, each of which a relay could serve, and which are too far apart for one.
fn hamlets() -> Value {
    let users: Value = (0..20).map(|user| json!({"id": format!("u{user}"), "x": if user < 12 { 40.0 } else { -40.0 }, "y": 0.1 * f64::from(user)})).collect();
    json!({"ps": 50, "pr": 1e6, "min_rate": 2, "destination": {"x": 0, "y": 0}, "users": users, "grid": 9})
}

#[test]
fn where_no_place_serves_all_the_error_says_how_many_the_best_serves() {
    let error = try_place(&hamlets()).unwrap_err();
    let says = [
        "no place meets",
        "12 of 20",
        "`u12`, `u13`, `u14`, `u15`, `u16` and 3 more",
        "`drop`",
        "`cover`",
    ];
    assert!(says.iter().all(|words| error.to_string().contains(words)), "{error}");
    assert!(!error.to_string().contains("at most"), "{error}");
    let Error::RateOutOfReach { shortfalls, .. } = error else { panic!("{error}") };
    assert!(shortfalls.iter().map(|short| short.user).eq(12..20));
}

#[test]
fn where_only_power_is_short_the_error_has_a_budget_that_is_enough() {
    let mut request = with(&hamlets(), json!({"pr": 2e4}));
    request["users"].as_array_mut().unwrap().truncate(12);
    let message = try_place(&request).unwrap_err().to_string();
    assert!(message.starts_with("no place meets") && message.contains(" of 12"), "{message}");
    let advice = message.strip_suffix(" mW").unwrap().rsplit(' ').next().unwrap();
    assert!(
        advice.len() <= 5 && try_place(&with(&request, json!({"pr": advice}))).is_ok(),
        "{message}"
    );
}

#[test]
fn users_with_no_gps_fix_leave_the_area_and_the_place_as_they_were() {
    let metres = (["y", "x"], [5_200_000.0, 370_000.0], 100.0);
    for (([up, across], [north, east], step), lost) in [(metres, 1), (metres, 5)] {
        let at =
            |steps: [f64; 2]| json!({up: north + step * steps[0], across: east + step * steps[1]});
        let mut request = json!({"ps_dbm": 0, "pr_dbm": 10, "noise_relay_dbm": -111, "noise_dest_dbm": -113, "alpha": 3.5,
            "reference_loss_db": 35, "z": 1.5, "relay": {"z": 6}, "grid": 16, "destination": at([0.0, 4.0]),
            "users": [at([0.0, 0.0]), at([1.0, 0.5]), at([-0.5, 1.0])]});
        let sound = try_place(&request).unwrap();
        request["users"].as_array_mut().unwrap().extend(vec![json!({up: 0, across: 0}); lost]);
        let found = try_place(&request).unwrap();
        assert_eq!((&found.x, &found.y), (&sound.x, &sound.y));
        assert!(found.allocation.sum_rate() >= sound.allocation.sum_rate() * (1.0 - 1e-6));
        let [warning] = &found.warnings[..] else { panic!("{:?}", found.warnings) };
        assert!(warning.user == Some(3) && warning.detail.contains("GPS fix"), "{warning}");
    }
}
