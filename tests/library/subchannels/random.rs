//! Small random bands. Each answer and each refusal is checked against trying every choice.

use rand::RngExt;
use relay_power::Error;
use serde_json::{Value, json};

use super::exhaustive::{assert_shares_well, grants_by_size, most_grants, sums};
use super::{MEAN_LOSS, MOST_LOSS};
use crate::blocks::{Grant, senders};
use crate::by_name::{as_json, try_solve, with};
use crate::mixes::{Mixer, mixers};
use crate::reference::{assert_close, numbers, rows};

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
            let fixed = user["subchannels"].as_u64().unwrap_or(0);
            user["max_subchannels"] = json!(mixer.0.random_range(0..5).max(fixed));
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
    with(&request, json!({"ps": 1, "noise_relay": 1, "noise_dest": 1}))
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
