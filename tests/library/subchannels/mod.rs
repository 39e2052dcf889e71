//! Sharing out the subchannels: the reference cases, crowds, and cases that can be worked by hand.

mod exhaustive;
mod random;

use std::time::Duration;

use relay_power::{Error, Scheme, Solver, User, simulate};
use serde_json::{Value, json};

use self::exhaustive::{assert_shares_well, grants_by_size, sums};
use crate::blocks::{Grant, senders};
use crate::by_name::{as_json, builder, solve, try_solve, with};
use crate::mixes::mixers;
use crate::reference::{assert_close, numbers, rows};

/// What a slot may lose, and what slots may lose on average.
const MOST_LOSS: f64 = 0.02;
const MEAN_LOSS: f64 = 0.003;

#[test]
fn every_case_is_within_its_gap_on_every_path() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../../cases/subchannels.json")).unwrap();
    let mut losses = Vec::new();
    for (case, mut solver) in
        cases.iter().flat_map(|case| [(case, Solver::new()), (case, Solver::portable())])
    {
        let answer = as_json(
            solver.solve(&builder(&case["request"]).build().unwrap(), Scheme::Pas0).unwrap(),
        );
        let value = assert_shares_well(&case["request"], &answer);
        if let Some(best) = case["best"].as_f64() {
            let loss = 1.0 - value / best;
            println!("{}: a loss of {loss:.1e}", case["name"]);
            assert!(
                (-1e-9..=MOST_LOSS).contains(&loss)
                    && loss <= answer["optimality_gap"].as_f64().unwrap() + 1e-9
            );
            losses.push(loss);
        } else if let Some(least) = case["least_power"].as_f64() {
            assert_close(numbers(&answer["power"]).iter().sum(), least, 1e-6);
        } else {
            assert_eq!(answer["unmet"].as_array().unwrap().len(), case["unmet_count"]);
        }
    }
    assert!(losses.len() == 56 && losses.iter().sum::<f64>() <= 56.0 * MEAN_LOSS);
}

fn crowd(users: usize, total: usize, seed: u64) -> Value {
    let mut mixer = mixers(seed + 1).last().unwrap();
    let mut drawn = |low, high| (0..users).map(|_| mixer.between(low, high)).collect::<Vec<_>>();
    json!({"pr": 1, "ps": 1, "snr_rd_db": 30, "duplex": "half", "mcs_bits": [0.2, 0.6, 1.2, 2.4, 3.3, 4.5], "snr_gap_db": 2,
        "total_subchannels": total, "if_infeasible": "drop", "users": {"loss_sr_db": drawn(-35.0, -15.0),
        "snr_sd_db": drawn(-10.0, 5.0), "min_rate": drawn(0.1, 3.0), "max_rate": drawn(3.0, 9.0)}})
}

#[test]
fn of_many_floors_nearly_as_many_are_met_as_can_be() {
    for (users, total, may_miss) in [(32, 40, 0), (32, 70, 0), (60, 40, 2), (60, 90, 2)] {
        let request = crowd(users, total, total as u64);
        let answer = as_json(&solve(&request));
        assert_shares_well(&request, &answer);
        let counted = rows(&request).into_iter().zip(senders(&request)).map(|(row, sender)| {
            let cheapest = |own: &Vec<Grant>| {
                own.iter()
                    .find(|grant| sender.meets_floor(grant.rate))
                    .map(|grant| Grant { rate: 1.0, ..*grant })
            };
            let mut own: Vec<Vec<Grant>> = grants_by_size(&request, &row)
                .iter()
                .map(|own| Vec::from_iter(cheapest(own)))
                .collect();
            own[0].push(Grant { power: 0.0, rate: 0.0 });
            (own, 1.0)
        });
        let (most, met) = (
            sums(counted, &request, 1.0).last().unwrap().rate as usize,
            users - answer["unmet"].as_array().unwrap().len(),
        );
        assert!(most < users && (most - may_miss..=most).contains(&met), "{met} of {most}");
    }
}

#[test]
fn fixed_grants_beyond_the_total_are_chosen_among() {
    let request = json!({"pr": 1, "snr_rd_db": 40, "snr_sr_db": 30, "snr_sd_db": 20, "mcs_bits": [1], "snr_gap_db": 0,
        "total_subchannels": 10, "users": {"subchannels": [6, 5, 5, 11]}});
    assert_eq!(solve(&request).subchannels().unwrap(), [0, 5, 5, 0]);
    let refusal =
        Solver::new().evaluate(&builder(&request).build().unwrap(), &[0.0; 4]).unwrap_err();
    assert!(refusal.to_string().contains("`total_subchannels`"));
}

#[test]
fn a_crowd_is_solved_like_its_best_users_alone_and_can_be_stopped() {
    let mut request = with(
        &crowd(3000, 250, 0),
        json!({"mcs_bits": null, "mcs_table": "nr_256qam", "snr_rd_db": 45}),
    );
    request["users"]["min_rate"] = Value::Null;
    let problem = builder(&request).build().unwrap();
    let mut solver = Solver::new();
    solver.set_work_limit(Some(Duration::from_millis(1)));
    assert_eq!(solver.solve(&problem, Scheme::Pas0).unwrap_err(), Error::Cancelled);
    let all = solve(&request);
    assert!(all.optimality_gap().unwrap() <= 0.01);
    // These are few enough to be listed at once, and no choice among them may beat the crowd's bound.
    let is_promising =
        |(row, size): &(Value, &usize)| **size > 0 || row["snr_sd_db"].as_f64() > Some(3.0);
    let promising = rows(&request).into_iter().zip(all.subchannels().unwrap()).filter(is_promising);
    let few =
        solve(&with(&request, json!({"users": promising.map(|(row, _)| row).collect::<Value>()})));
    assert!(few.rate().len() < 700);
    assert!(few.sum_rate() * (1.0 - all.optimality_gap().unwrap()) <= all.sum_rate());
}

#[test]
fn a_crowd_of_two_kinds_is_served_from_both() {
    // For 2 bit/s/Hz, one kind needs two subchannels and no power, and the other one subchannel and 1/40 of the budget.
    let kind = |first: Value, second: Value| [vec![first; 2000], vec![second; 2000]].concat();
    let request = json!({"pr": 1, "snr_rd_db": 10.0 * 120f64.log10(), "rician_k": "inf", "mcs_bits": [1, 2], "snr_gap_db": 0,
        "total_subchannels": 100, "max_rate": 2, "users": {"snr_sd_db": kind(json!(1), json!("blocked")), "snr_sr_db": kind(json!("blocked"), json!(9))}});
    assert!(solve(&request).sum_rate() >= 140.0 * (1.0 - MOST_LOSS));
    let floors = solve(&with(&request, json!({"min_rate": 2, "if_infeasible": "drop"})));
    assert!((68..=70).contains(&(4000 - floors.unmet().unwrap().len())));
}

#[test]
fn among_equally_many_floors_the_heaviest_are_kept() {
    let request = json!({"pr": 1, "snr_rd_db": 40, "snr_sr_db": 30, "snr_sd_db": -9, "mcs_bits": [1], "snr_gap_db": 0, "min_rate": 3,
        "if_infeasible": "drop", "total_subchannels": 30, "users": {"weight": [2, 9, 1, 0, 7, 3]}});
    for limit in
        [json!({"max_grants": 2}), json!({"total_subchannels": 8}), json!({"snr_rd_db": 18})]
    {
        assert_eq!(solve(&with(&request, limit)).unmet().unwrap(), [0, 2, 3, 5]);
    }
}

#[test]
fn the_limits_of_a_band_need_one() {
    let request = json!({"pr": 1, "snr_rd_db": 40, "snr_sr_db": 30, "snr_sd_db": 20, "mcs_bits": [1], "snr_gap_db": 0, "users": [{}, {}]});
    for name in ["max_grants", "min_subchannels"] {
        let error = try_solve(&with(&request, json!({name: 1}))).unwrap_err().to_string();
        assert!(error.contains(&format!("`{name}`: needs `total_subchannels`")), "{error}");
    }
    let mut typed = builder(&with(&request, json!({"users": []})));
    typed.total_subchannels(9).max_grants(1).user(User::new().max_subchannels(4));
    typed.user(User::new().min_subchannels(10)).user(User::new().max_subchannels(5));
    assert_eq!(
        typed.build().unwrap().solve(Scheme::Pas0).unwrap().subchannels().unwrap(),
        [0, 0, 5]
    );
}

#[test]
fn blocks_are_drawn_on_the_subchannels_that_were_chosen() {
    let builder = builder(&with(&crowd(6, 40, 1), json!({"draws": 40_000})));
    let drawn =
        simulate(&mut Solver::new(), &builder.build().unwrap(), Scheme::Pas0, builder.draws())
            .unwrap();
    assert!(drawn.allocation.subchannels().unwrap().iter().all(|&size| size > 1));
    for (outage, predicted) in drawn.outage.iter().zip(drawn.allocation.block_error_rate().unwrap())
    {
        assert!((outage - predicted).abs() < 0.0075, "{outage} is not {predicted}");
    }
}
