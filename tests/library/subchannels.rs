//! Sharing out the subchannels, against the reference cases and against trying every choice.

use std::time::Duration;

use rand::RngExt;
use relay_power::{Error, Scheme, Solver, User, simulate};
use serde_json::{Value, json};

use crate::blocks::{
    Grant, Sender, add_user, assert_wastes_nothing, senders, senders_on, unbeaten,
};
use crate::by_name::{as_json, builder, solve, try_solve, with};
use crate::mixes::{Mixer, mixers};
use crate::reference::{assert_close, numbers, rows};

/// What a slot may lose, and what slots may lose on average.
const MOST_LOSS: f64 = 0.02;
const MEAN_LOSS: f64 = 0.003;

fn on(request: &Value, row: &Value, subchannels: usize) -> Sender {
    Sender::new(request, with(row, json!({"subchannels": subchannels})))
}

fn most_grants(request: &Value) -> usize {
    request["max_grants"].as_u64().map_or(usize::MAX, |count| count as usize)
}

/// Holds an answer to both budgets, and to wasting nothing of either. Returns its weighted sum rate.
fn assert_shares_well(request: &Value, answer: &Value) -> f64 {
    let [sizes, power, rate] = ["subchannels", "power", "rate"].map(|name| numbers(&answer[name]));
    assert!(sizes.iter().sum::<f64>() <= request["total_subchannels"].as_f64().unwrap());
    assert!(sizes.iter().filter(|&&size| size > 0.0).count() <= most_grants(request));
    for (user, (row, sender)) in rows(request).iter().zip(senders(request)).enumerate() {
        let (size, given) =
            (sizes[user], |name: &str| row[name].as_f64().or(request[name].as_f64()));
        assert_eq!(size == 0.0, rate[user] == 0.0, "user {user}: {answer}");
        if size == 0.0 {
            continue;
        }
        let only_for_floor = request["objective"] == "least_power" || sender.source().weight == 0.0;
        assert!(
            !only_for_floor || sender.source().min_rate > 0.0 && sender.meets_floor(rate[user])
        );
        if let Some(fixed) = given("subchannels") {
            assert_eq!(size, fixed);
            continue;
        }
        assert!(size <= given("max_subchannels").unwrap_or(size));
        let least = given("min_subchannels").unwrap_or(1.0);
        assert!(size >= least);
        if size == least {
            continue;
        }
        let with_fewer = on(request, row, size as usize - 1).best_rate_at(power[user]);
        assert!(
            with_fewer < rate[user] && !(only_for_floor && sender.meets_floor(with_fewer)),
            "user {user}: {answer}"
        );
    }
    assert_wastes_nothing(&senders_on(request, answer), answer)
}

#[test]
fn every_case_is_within_its_gap_on_every_path() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../cases/subchannels.json")).unwrap();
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

/// A slot with a small band, whose users may spread their power, be limited, or ask for a fixed share.
fn small_band(mixer: &mut Mixer) -> Value {
    let mut request = mixer.slot();
    request["total_subchannels"] = json!(mixer.pick(&[0, 1, 2, 3, 5, 6, 9, 11]));
    if !request["mcs_table"].is_null() {
        request =
            with(&request, json!({"mcs_table": null, "mcs_bits": [0.15, 0.4, 0.9, 1.5, 2.4, 3.9]}));
    }
    if mixer.0.random_bool(0.3) {
        request["max_grants"] = json!(mixer.0.random_range(0..4));
    }
    let stretch = mixer.pick(&[1.0, 3.0]);
    for user in request["users"].as_array_mut().unwrap() {
        if mixer.0.random_bool(0.8) {
            user["subchannels"] = Value::Null;
        }
        if mixer.0.random_bool(0.2) {
            user["max_subchannels"] = json!(mixer.0.random_range(0..5));
        }
        if mixer.0.random_bool(0.2) {
            user["min_subchannels"] = json!(mixer.0.random_range(0..5));
        }
        for link in ["sr", "sd"].into_iter().filter(|_| mixer.0.random_bool(0.5)) {
            if let Some(snr) = user[format!("snr_{link}_db")].as_f64() {
                (user[format!("snr_{link}_db")], user[format!("loss_{link}_db")]) =
                    (Value::Null, json!(-snr));
            }
        }
        user["min_rate"] = json!(user["min_rate"].as_f64().map(|rate| rate * stretch));
    }
    with(&request, json!({"ps": 1}))
}

/// A user's grants for each number of subchannels, from 0 to the total.
fn grants_by_size(request: &Value, row: &Value) -> Vec<Vec<Grant>> {
    let [total, fixed, least, most] = [
        &request["total_subchannels"],
        &row["subchannels"],
        &row["min_subchannels"],
        &row["max_subchannels"],
    ]
    .map(|count| count.as_u64());
    let is_within = |size| (least.unwrap_or(0)..=most.unwrap_or(size)).contains(&size);
    let may_have = |size: u64| size == 0 || fixed.map_or(is_within(size), |fixed| size == fixed);
    let grants =
        |size| if may_have(size) { on(request, row, size as usize).grants() } else { Vec::new() };
    (0..=total.unwrap()).map(grants).collect()
}

/// The unbeaten sums of one grant from each user, within the request's subchannels and grants.
fn sums(
    users: impl Iterator<Item = (Vec<Vec<Grant>>, f64)>,
    request: &Value,
    budget: f64,
) -> Vec<Grant> {
    let total = request["total_subchannels"].as_u64().unwrap() as usize;
    let most_grants = request["max_grants"].as_u64().map(|count| count as usize);
    let start =
        vec![vec![vec![Grant { power: 0.0, rate: 0.0 }]; total + 1]; most_grants.unwrap_or(0) + 1];
    let by_grants_and_room = users.fold(start, |sums, (own, weight)| {
        let within = |grants: usize, room: usize| {
            let with = |size: usize| {
                let others = grants.checked_sub(usize::from(size > 0 && most_grants.is_some()))?;
                Some(add_user(&sums[others][room - size], &own[size], weight, budget))
            };
            unbeaten((0..=room).filter_map(with).flatten().collect())
        };
        (0..sums.len())
            .map(|grants| (0..=total).map(|room| within(grants, room)).collect())
            .collect()
    });
    by_grants_and_room[most_grants.unwrap_or(0)][total].clone()
}

/// A band of the size that an error asked for is the narrowest that holds the floors.
fn assert_is_the_least_band(request: &Value, required: usize) {
    let fits = |total: usize| {
        let outcome = try_solve(&with(request, json!({"total_subchannels": total})));
        matches!(outcome, Ok(_) | Err(Error::BudgetTooSmall { .. }))
    };
    assert!(fits(required) && !fits(required - 1), "{required}");
}

#[test]
fn random_bands_match_trying_every_choice() {
    let (mut losses, mut refusals) = (Vec::new(), [0; 5]);
    for mut mixer in mixers(900) {
        let request = small_band(&mut mixer);
        println!("{request}");
        let (senders, total) =
            (senders(&request), request["total_subchannels"].as_u64().unwrap() as usize);
        let grants: Vec<_> =
            rows(&request).iter().map(|row| grants_by_size(&request, row)).collect();
        let above_floor = |user: usize| {
            let mut own = grants[user].clone();
            own.iter_mut()
                .for_each(|own| own.retain(|grant| senders[user].meets_floor(grant.rate)));
            own
        };
        let (users, budget) = (0..senders.len(), senders[0].budget());
        let least_power = |kept: &dyn Fn(usize) -> bool| {
            let floors =
                users.clone().filter(|&user| kept(user)).map(|user| (above_floor(user), 0.0));
            sums(floors, &request, f64::MAX).first().map(|sum| sum.power)
        };
        let least_sizes: Vec<Option<usize>> = users
            .clone()
            .map(|user| above_floor(user).iter().position(|own| !own.is_empty()))
            .collect();
        let floors = senders.iter().filter(|sender| sender.source().min_rate > 0.0).count();
        let answer = match try_solve(&request) {
            Ok(allocation) => as_json(&allocation),
            Err(Error::TooFewGrants { grants_required, .. }) => {
                assert!(grants_required == floors && floors > most_grants(&request));
                refusals[3] += 1;
                continue;
            }
            Err(_) if floors > most_grants(&request) => panic!("the grants are looked at first"),
            Err(Error::RateOutOfReach { shortfalls, subchannels_required, .. }) => {
                match subchannels_required {
                    Some(required) => assert_is_the_least_band(&request, required),
                    None => assert!(
                        try_solve(&with(&request, json!({"total_subchannels": 4096}))).is_err()
                    ),
                }
                refusals[4] += usize::from(subchannels_required.is_some());
                assert!(
                    shortfalls
                        .iter()
                        .map(|own| own.user)
                        .eq(users.filter(|&user| least_sizes[user].is_none()))
                );
                for own in shortfalls {
                    let best = grants[own.user]
                        .iter()
                        .flatten()
                        .map(|grant| grant.rate)
                        .fold(0.0, f64::max);
                    assert_close(own.max_rate, best, 1e-11);
                }
                refusals[0] += 1;
                continue;
            }
            Err(Error::TooFewSubchannels { subchannels_required, .. }) => {
                assert!(
                    subchannels_required > total
                        && least_sizes.into_iter().sum::<Option<usize>>()
                            == Some(subchannels_required)
                );
                refusals[1] += 1;
                continue;
            }
            Err(Error::BudgetTooSmall { power_required, .. }) => {
                assert!(power_required > budget);
                assert_close(power_required, least_power(&|_| true).unwrap(), 1e-6);
                assert_is_accepted_back(&request, power_required);
                refusals[2] += 1;
                continue;
            }
            Err(error) => panic!("{error}"),
        };
        let value = assert_shares_well(&request, &answer);
        let rate = numbers(&answer["rate"]);
        let kept = |user: usize| senders[user].meets_floor(rate[user]);
        let unmet: Vec<usize> = users.clone().filter(|&user| !kept(user)).collect();
        assert_eq!(answer.get("unmet").unwrap_or(&json!([])), &json!(unmet));
        let counted = users.clone().map(|user| {
            let count = |grant: &Grant| Grant {
                rate: senders[user].meets_floor(grant.rate).into(),
                ..*grant
            };
            (grants[user].iter().map(|own| own.iter().map(count).collect()).collect(), 1.0)
        });
        assert_eq!(
            sums(counted, &request, budget).last().unwrap().rate as usize,
            senders.len() - unmet.len()
        );

        let Some(gap) = answer["optimality_gap"].as_f64() else {
            assert_close(numbers(&answer["power"]).iter().sum(), least_power(&kept).unwrap(), 1e-6);
            let subsets = (0..1u32 << senders.len())
                .filter(|set| set.count_ones() as usize == senders.len() - unmet.len());
            let least = subsets
                .filter_map(|set| least_power(&|user| set >> user & 1 == 1))
                .fold(f64::MAX, f64::min);
            assert_close(numbers(&answer["power"]).iter().sum(), least, 1e-6);
            continue;
        };
        let weighed = users.map(|user| {
            (
                if kept(user) { above_floor(user) } else { grants[user].clone() },
                senders[user].source().weight,
            )
        });
        let best = sums(weighed, &request, budget).last().unwrap().rate;
        assert!(
            value <= best * (1.0 + 1e-9) && value >= best * (1.0 - gap.min(MOST_LOSS) - 1e-12),
            "{best}: {answer}"
        );
        losses.extend((best > 0.0).then(|| 1.0 - value / best));
    }
    assert!(losses.iter().sum::<f64>() <= MEAN_LOSS * losses.len() as f64);
    assert!(losses.len() > 300 && refusals.iter().all(|&count| count > 0), "{refusals:?}");
}

/// The relay's links are SNRs at the whole budget, so they rise with it.
fn assert_is_accepted_back(request: &Value, budget: f64) {
    let mut raised = with(request, json!({"pr": budget}));
    for user in raised["users"].as_array_mut().unwrap() {
        if let Some(snr) = user["snr_rd_db"].as_f64() {
            user["snr_rd_db"] = json!(snr + 10.0 * budget.log10());
        }
    }
    let outcome = try_solve(&raised);
    assert!(
        outcome.as_ref().err().is_none_or(|error| error.to_string().contains("200 dB")),
        "{outcome:?}"
    );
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
