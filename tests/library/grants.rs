//! Grants, against the reference cases and against trying every choice.

use relay_power::{Error, Scheme, Solver, compare, simulate};
use serde_json::{Value, json};

use crate::blocks::{
    Grant, Sender, add_user, assert_is_consistent, assert_wastes_nothing, senders,
};
use crate::by_name::{as_json, builder, solve, try_solve, with};
use crate::mixes::mixers;
use crate::reference::{assert_close, numbers};

fn cases() -> Vec<Value> {
    let files = [include_str!("../cases/grants.json"), include_str!("../cases/fading_grants.json")];
    let cases: Vec<Value> =
        files.iter().flat_map(|text| serde_json::from_str::<Vec<Value>>(text).unwrap()).collect();
    assert_eq!(cases.len(), 44);
    cases
}

#[test]
fn every_case_is_within_its_gap_on_every_path() {
    for case in cases() {
        println!("{}", case["name"]);
        let (problem, senders) =
            (builder(&case["request"]).build().unwrap(), senders(&case["request"]));
        for mut solver in [Solver::new(), Solver::portable()] {
            let answer = as_json(solver.solve(&problem, Scheme::Pas0).unwrap());
            let value = assert_wastes_nothing(&senders, &answer);
            let unmet = case.get("unmet").cloned().unwrap_or(json!([]));
            assert_eq!(
                answer.get("unmet"),
                (case["request"]["if_infeasible"] == "drop").then_some(&unmet)
            );
            let Some(best) = case["best"].as_f64() else {
                assert_close(
                    numbers(&answer["power"]).iter().sum(),
                    case["least_power"].as_f64().unwrap(),
                    1e-6,
                );
                assert_eq!(answer.get("optimality_gap"), None);
                continue;
            };
            let gap = answer["optimality_gap"].as_f64().unwrap();
            assert!(
                gap <= 1e-3 && value <= best * (1.0 + 1e-9) && value >= best * (1.0 - gap - 1e-9)
            );
        }
    }
}

#[test]
fn a_cases_own_powers_give_its_blocks() {
    for case in cases() {
        println!("{}", case["name"]);
        let (problem, want) = (builder(&case["request"]).build().unwrap(), &case["one_optimum"]);
        let answer = as_json(Solver::new().evaluate(&problem, &numbers(&want["power"])).unwrap());
        assert_eq!((&answer["mcs"], &answer["relay_mcs"]), (&want["mcs"], &want["relay_mcs"]));
        for (name, user) in ["rate", "block_error_rate"]
            .into_iter()
            .flat_map(|name| (0..problem.users()).map(move |user| (name, user)))
        {
            let [got, want] = [&answer, want].map(|of| of[name][user].as_f64().unwrap_or(-1.0));
            assert!(
                (got - want).abs() <= 1e-6 * want.abs() + 1e-12,
                "{name} {user}: {got}, not {want}"
            );
        }
    }
}

/// Each user's grants that meet its floor, and the users whose floor `drop` gives up.
fn grants_above_floors(senders: &[Sender]) -> (Vec<Vec<Grant>>, Vec<f64>, Vec<usize>) {
    let mut grants: Vec<Vec<Grant>> = senders.iter().map(Sender::grants).collect();
    let least = |user: usize| grants[user].iter().find(|own| senders[user].meets_floor(own.rate));
    let needs: Vec<f64> =
        (0..senders.len()).map(|user| least(user).map_or(f64::INFINITY, |own| own.power)).collect();
    let mut order: Vec<usize> = (0..senders.len()).collect();
    order.sort_by(|&a, &b| needs[a].total_cmp(&needs[b]));
    let (mut spent, mut dropped) = (0.0, Vec::new());
    for user in order {
        spent += needs[user];
        if spent > senders[0].budget() {
            dropped.push(user);
        } else {
            grants[user].retain(|own| senders[user].meets_floor(own.rate));
        }
    }
    dropped.sort_unstable();
    (grants, needs, dropped)
}

#[test]
fn random_slots_match_trying_every_choice() {
    let (mut solved, mut wide_gaps, mut refused) = (0, 0, [0; 2]);
    for mut mixer in mixers(1500) {
        let request = mixer.slot();
        println!("{request}");
        let senders = senders(&request);
        let (grants, needs, dropped) = grants_above_floors(&senders);
        let answer = match try_solve(&request) {
            Ok(allocation) => as_json(&allocation),
            Err(error) => {
                assert_eq!(request["if_infeasible"], "refuse");
                refused[usize::from(needs.contains(&f64::INFINITY))] += 1;
                assert_says_what_would_do(&error, &needs, &grants);
                continue;
            }
        };
        let value = assert_wastes_nothing(&senders, &answer);
        assert_eq!(answer.get("unmet").unwrap_or(&json!([])), &json!(dropped));
        for (user, power) in numbers(&answer["power"]).into_iter().enumerate() {
            if request["objective"] == "least_power" || senders[user].source().weight == 0.0 {
                assert_close(power, grants[user][0].power, 1e-6);
            }
        }
        if let Some(gap) = answer["optimality_gap"].as_f64() {
            let sums = senders
                .iter()
                .zip(&grants)
                .fold(vec![Grant { power: 0.0, rate: 0.0 }], |sums, (sender, own)| {
                    add_user(&sums, own, sender.source().weight, sender.budget())
                });
            let best = sums.last().unwrap().rate;
            assert!(
                value <= best * (1.0 + 1e-9) && value >= best * (1.0 - gap - 1e-12),
                "{best}: {answer}"
            );
            (solved, wide_gaps) = (solved + 1, wide_gaps + usize::from(gap > 1e-3));
        }
    }
    assert!(
        solved > 500 && 100 * wide_gaps <= solved && refused.iter().all(|&count| count > 5),
        "{refused:?}"
    );
}

fn assert_says_what_would_do(error: &Error, needs: &[f64], grants: &[Vec<Grant>]) {
    match error {
        Error::BudgetTooSmall { power_required, .. } => {
            assert_close(*power_required, needs.iter().sum(), 1e-6);
            assert!(*power_required > 1.0);
        }
        Error::RateOutOfReach { shortfalls, .. } => {
            let hopeless = (0..needs.len()).filter(|&user| needs[user].is_infinite());
            assert!(shortfalls.iter().map(|own| own.user).eq(hopeless), "{error}");
            for own in shortfalls {
                assert_close(own.max_rate, grants[own.user].last().unwrap().rate, 1e-11);
            }
        }
        _ => panic!("{error}"),
    }
}

#[test]
fn no_baseline_is_better_by_more_than_the_gap() {
    for mut mixer in mixers(300) {
        let mut request = with(&mixer.slot(), json!({"if_infeasible": null, "objective": null}));
        for user in request["users"].as_array_mut().unwrap() {
            (user["min_rate"], user["max_power"]) = (Value::Null, Value::Null);
        }
        println!("{request}");
        let all = compare(&mut Solver::new(), &builder(&request).build().unwrap()).unwrap();
        assert!(all.skipped.iter().map(|(scheme, _)| scheme).eq(&[Scheme::Pas1, Scheme::Pas2]));
        let (senders, optimum) = (senders(&request), &all.results[0].allocation);
        let (best, gap) = (optimum.weighted_sum_rate(), optimum.optimality_gap().unwrap());
        for result in &all.results[1..] {
            let value = assert_is_consistent(&senders, &as_json(&result.allocation));
            assert!(value * (1.0 - gap) <= best * (1.0 + 1e-12));
            assert!((best * (1.0 - result.loss.unwrap()) - value).abs() <= 1e-12 * best);
        }
    }
}

#[test]
fn a_threshold_a_target_and_a_floor_are_met_within_their_tolerance() {
    let decibels = |ratio: f64| 10.0 * ratio.log10();
    let still = json!({"pr": 7, "mcs_bits": [1, 2], "snr_gap_db": 0, "rician_k": "inf", "if_infeasible": "drop",
        "snr_sr_db": 30, "snr_sd_db": "blocked", "snr_rd_db": 30, "users": [{}, {}, {}]});
    for (short, rate) in [(0.0, 2.0), (5e-10, 2.0), (2e-9, 1.0)] {
        let snr = 3.0 * (1.0 - short);
        for fields in [
            json!({"snr_sr_db": decibels(snr)}),
            json!({"snr_sd_db": decibels(snr), "snr_sr_db": "blocked"}),
            // Three twins share the budget.
            json!({"snr_rd_db": decibels(3.0 * snr)}),
            json!({"max_power": 7e-3 * snr}),
            json!({"rician_k": 0, "snr_sd_db": decibels(-snr / 0.9f64.ln()), "snr_sr_db": "blocked"}),
        ] {
            let answer = solve(&with(&still, fields.clone()));
            assert_eq!(
                answer.rate().iter().copied().fold(9.0, f64::min),
                rate,
                "{short}: {fields}"
            );
            assert!(answer.power().iter().sum::<f64>() <= 7.0 * (1.0 + 1e-15));
        }
        let floor = json!({"min_rate": 2.0 * (1.0 + short), "if_infeasible": "refuse"});
        assert_eq!(try_solve(&with(&still, floor)).is_ok(), rate == 2.0);
    }
}

#[test]
fn among_equal_grants_the_lowest_indices_win() {
    let request = json!({"pr": 1, "mcs_bits": [3, 2.5, 2, 2], "snr_gap_db": 0, "max_rate": 2, "snr_rd_db": 30,
        "users": [{"snr_sr_db": 30, "snr_sd_db": "blocked"}, {"snr_sr_db": 0, "snr_sd_db": 30}]});
    let fading = solve(&request);
    assert_eq!(
        (fading.mcs().unwrap(), fading.relay_mcs().unwrap()),
        (&[Some(2); 2][..], &[Some(2), None][..])
    );
    // Where nothing fades, no MCS within the SNR is lost more than another.
    let still = solve(&with(&request, json!({"rician_k": "inf"})));
    assert_eq!(
        (still.mcs().unwrap(), still.relay_mcs().unwrap()),
        (&[Some(0); 2][..], &[Some(2), None][..])
    );
}

fn crowd(users: usize, twins: bool) -> relay_power::Problem {
    let mut mixer = mixers(1).next().unwrap();
    let mut crowd = builder(&json!({"pr": 1, "snr_rd_db": 14.0 + 10.0 * (users as f64).log10(),
        "duplex": "half", "mcs_table": "nr_64qam", "snr_gap_db": 2}));
    for (name, low, high) in
        [("snr_sr_db", 10.0, 35.0), ("snr_sd_db", -10.0, 8.0), ("weight", 0.5, 2.0)]
    {
        let value = |_| if twins { high } else { mixer.between(low, high) };
        crowd.set_column(name, &(0..users).map(value).collect::<Vec<_>>()).unwrap();
    }
    crowd.build().unwrap()
}

#[test]
fn a_crowd_is_solved_alike_each_time_and_pays_for_its_work() {
    let mut solver = Solver::new();
    for (users, twins) in [(12, false), (100, true), (100_000, false), (100_000, true)] {
        let problem = crowd(users, twins);
        let fresh = problem.solve(Scheme::Pas0).unwrap();
        assert!(fresh.optimality_gap().unwrap() <= 1e-3 && fresh.power_unused() < 0.1);
        assert!(fresh.power().iter().sum::<f64>() <= 1.0 + 1e-11);
        assert!(
            fresh
                .block_error_rate()
                .unwrap()
                .iter()
                .all(|rate| rate.is_nan() || *rate <= 0.1 + 1e-10)
        );
        solver.set_work_limit(Some(std::time::Duration::from_nanos(300 * users as u64)));
        assert_eq!(solver.solve(&problem, Scheme::Pas0).unwrap_err(), Error::Cancelled);
        solver.set_work_limit(None);
        assert_eq!(as_json(solver.solve(&problem, Scheme::Pas0).unwrap()), as_json(&fresh));
    }
}

#[test]
fn drawn_blocks_are_lost_as_often_as_predicted() {
    const DRAWS: f64 = 20_000.0;
    for case in cases().iter().filter(|case| case["name"] != "100 users") {
        let builder = builder(&with(&case["request"], json!({"draws": DRAWS})));
        let drawn =
            simulate(&mut Solver::new(), &builder.build().unwrap(), Scheme::Pas0, builder.draws())
                .unwrap();
        for (user, &predicted) in drawn.allocation.block_error_rate().unwrap().iter().enumerate() {
            let (outage, rate) = (drawn.outage[user], drawn.allocation.rate()[user]);
            if predicted.is_nan() {
                assert!(outage.is_nan() && drawn.instantaneous_rate[user] == 0.0);
            } else {
                assert!(
                    (outage - predicted).abs() <= 5.0 * (predicted / DRAWS).sqrt(),
                    "{}",
                    case["name"]
                );
                assert_close(drawn.instantaneous_rate[user], rate * (1.0 - outage), 1e-9);
            }
        }
    }
}
