//! Floors on mean and reliable rates, and what becomes of those that do not fit.

use relay_power::{Allocation, Error, Solver, evaluate};
use serde_json::{Value, json};

use crate::by_name::{builder, solve, try_solve, with};
use crate::mixes::mixers;
use crate::reference::{Cell, assert_close};

/// The rate that a user's floor is held against.
fn held(answer: &Allocation, user: usize) -> f64 {
    answer
        .reliable_rate()
        .map(|rates| rates[user])
        .filter(|rate| !rate.is_nan())
        .unwrap_or(answer.rate()[user])
}

#[test]
fn with_scale_or_drop_every_valid_request_has_a_sound_answer() {
    for mut mixer in mixers(700) {
        let changes = json!({"if_infeasible": mixer.pick(&["scale", "drop"]), "objective": mixer.pick(&["rate", "rate", "least_power"])});
        let request = with(&mixer.demanding(), changes);
        println!("{request}");
        let (mut cell, answer) = (Cell::from_request(&request), solve(&request));
        let below = |&user: &usize| held(&answer, user) < cell.users[user].min_rate * (1.0 - 1e-6);
        assert_eq!(
            answer.unmet().unwrap(),
            (0..cell.users.len()).filter(below).collect::<Vec<_>>()
        );
        assert!(answer.optimality_gap().is_none_or(|gap| gap <= 1e-9));
        if let Ok(strict) = try_solve(&with(&request, json!({"if_infeasible": "refuse"}))) {
            assert_eq!((strict.power(), answer.unmet()), (answer.power(), Some(&[][..])));
        }
        let own = evaluate(&mut Solver::new(), &builder(&request).build().unwrap(), answer.power())
            .unwrap();
        assert!(own.loss.is_none_or(|loss| loss == 0.0));

        // A floor of any kind keeps its user's power out of a shift.
        for (user, &rate) in cell.users.iter_mut().zip(answer.rate()) {
            user.min_rate = if user.min_rate > 0.0 { rate * (1.0 + 1e-11) } else { 0.0 };
        }
        cell.assert_feasible(&answer);
        if request["objective"] == "rate" && answer.reliable_rate().is_none() {
            cell.assert_no_shift_helps(&answer);
        }
    }
}

#[test]
fn the_least_power_is_just_enough() {
    for mut mixer in mixers(400) {
        let request =
            with(&mixer.demanding(), json!({"if_infeasible": "drop", "objective": "least_power"}));
        let (cell, answer) = (Cell::from_request(&request), solve(&request));
        let less: Vec<f64> = answer.power().iter().map(|power| 0.999 * power).collect();
        let mut solver = Solver::new();
        let with_less = solver.evaluate(&builder(&request).build().unwrap(), &less).unwrap();
        for (user, _) in less.iter().enumerate().filter(|(_, power)| **power > 0.0) {
            let floor = cell.users[user].min_rate;
            assert_close(held(&answer, user), floor, 1e-8);
            assert!(held(with_less, user) < floor, "user {user} has too much: {request}");
        }
    }
}

#[test]
fn drop_meets_as_many_floors_as_the_best_subset() {
    for mut mixer in mixers(120) {
        let request = with(&mixer.demanding(), json!({"objective": "least_power"}));
        let users = request["users"].as_array().unwrap().len();
        let fits = |subset: &u32| {
            let mut fewer = request.clone();
            (0..users)
                .filter(|user| subset >> user & 1 == 0)
                .for_each(|user| fewer["users"][user]["min_rate"] = json!(0));
            try_solve(&fewer).is_ok()
        };
        let mut subsets: Vec<u32> = (0..1 << users).collect();
        subsets.sort_by_key(|subset| subset.count_zeros());
        let most = subsets.into_iter().find(fits).unwrap().count_ones() as usize;
        let dropped = solve(&with(&request, json!({"if_infeasible": "drop"})));
        assert_eq!(users - dropped.unmet().unwrap().len(), most, "{request}");
    }
}

fn twins(floor: f64) -> Value {
    json!({"pr_dbm": 0, "snr_rd_db": 15, "snr_sr_db": 30, "snr_sd_db": 0, "min_rate": floor, "users": [{}, {}]})
}

#[test]
fn on_a_tie_the_later_floor_is_dropped() {
    assert_eq!(solve(&with(&twins(4.0), json!({"if_infeasible": "drop"}))).unmet(), Some(&[1][..]));
}

#[test]
fn scale_lowers_all_floors_by_one_factor() {
    let request =
        with(&twins(0.0), json!({"if_infeasible": "scale", "users": {"min_rate": [4.2, 3.5]}}));
    let answer = solve(&request);
    assert_close(answer.rate()[0] / 4.2, answer.rate()[1] / 3.5, 1e-8);
    assert_eq!((answer.power_unused(), answer.unmet()), (0.0, Some(&[0, 1][..])));
}

#[test]
fn the_advice_for_a_link_given_as_an_snr_makes_it_feasible() {
    let Err(Error::BudgetTooSmall {
        power_required_dbm: Some(dbm),
        snr_rd_increase_db: Some(increase),
        ..
    }) = try_solve(&twins(4.0))
    else {
        panic!("both floors were met");
    };
    let answer = solve(&with(&twins(4.0), json!({"pr_dbm": dbm, "snr_rd_db": 15.0 + increase})));
    assert_close(answer.rate()[1], 4.0, 1e-10);
}

#[test]
fn with_scale_or_drop_a_callers_own_powers_may_miss_any_floor() {
    let mut missed = 0;
    for mut mixer in mixers(200) {
        let request =
            with(&mixer.demanding(), json!({"if_infeasible": mixer.pick(&["scale", "drop"])}));
        let (cell, problem) = (Cell::from_request(&request), builder(&request).build().unwrap());
        let own =
            evaluate(&mut Solver::new(), &problem, &vec![0.0; problem.users()]).unwrap().allocation;
        let below = |&user: &usize| held(&own, user) < cell.users[user].min_rate * (1.0 - 1e-6);
        assert_eq!(own.unmet().unwrap(), (0..problem.users()).filter(below).collect::<Vec<_>>());
        missed += own.unmet().unwrap().len();
    }
    assert!(missed > 100);
}

#[test]
fn an_error_names_each_bound_as_the_caller_wrote_it() {
    let cell = json!({"pr_dbm": 20, "snr_rd_db": 20, "snr_sr_db": 20, "snr_sd_db": 0, "bandwidth_hz": 1e5, "users": [{}, {}]});
    for (fields, power, words) in [
        (json!({"min_rate_bps": 4e5}), 1.0, "`min_rate_bps` of 400000 bit/s"),
        (json!({"min_rate_bps": 100, "users": [{}, {"min_rate": 4}]}), 1.0, "`min_rate` of 4"),
        (json!({"max_power_dbm": 10}), 20.0, "`max_power_dbm` of 10 dBm"),
        (
            json!({"max_power_dbm": 20, "users": [{"max_power": 3}, {}]}),
            20.0,
            "`max_power` of 3 mW",
        ),
        (json!({}), 60.0, "`pr_dbm` of 20 dBm"),
    ] {
        let problem = builder(&with(&cell, fields)).build().unwrap();
        let message = evaluate(&mut Solver::new(), &problem, &[power; 2]).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let hopeless = with(&cell, json!({"min_rate_bps": 9e5, "users": [{}, {"min_rate": 9}]}));
    let error = try_solve(&hopeless).unwrap_err();
    assert!(error.to_string().starts_with("`min_rate_bps`: is out of reach"), "{error}");
    let Error::RateOutOfReach { shortfalls, .. } = error else { panic!("{error}") };
    let named: Vec<_> =
        shortfalls.iter().map(|own| (own.fault().user, own.fault().field)).collect();
    assert_eq!(named, [(None, "min_rate_bps"), (Some(1), "min_rate")]);
}
