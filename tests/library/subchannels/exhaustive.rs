//! A band shared out by trying every choice, and the checks that any answer must pass.

use serde_json::{Value, json};

use crate::blocks::{
    Grant, Sender, add_user, assert_wastes_nothing, senders, senders_on, unbeaten,
};
use crate::by_name::with;
use crate::reference::{numbers, rows};

fn on(request: &Value, row: &Value, subchannels: usize) -> Sender {
    Sender::new(request, with(row, json!({"subchannels": subchannels})))
}

pub fn most_grants(request: &Value) -> usize {
    request["max_grants"].as_u64().map_or(usize::MAX, |count| count as usize)
}

/// Holds an answer to both budgets, and to wasting nothing of either. Returns its weighted sum rate.
pub fn assert_shares_well(request: &Value, answer: &Value) -> f64 {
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

/// A user's grants for each number of subchannels, from 0 to the total.
pub fn grants_by_size(request: &Value, row: &Value) -> Vec<Vec<Grant>> {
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
pub fn sums(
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
