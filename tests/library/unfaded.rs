//! Links that do not fade. The other files' random requests include them too.

use relay_power::{Scheme, Solver, simulate};
use serde_json::{Value, json};

use crate::by_name::{builder, solve, with};
use crate::reference::assert_close;

fn cell(rician_k: Value) -> Value {
    json!({"pr": 3, "snr_rd_db": 14, "rician_k": rician_k, "users": {"snr_sr_db": [30, 9, 25], "snr_sd_db": [3, -4, "blocked"]}})
}

#[test]
fn the_sum_rates_optimum_is_water_filling_with_caps() {
    let linear = |decibels: f64| 10f64.powf(decibels / 10.0);
    // The second user stops where the relay does, and the others share one level of `1 + s + r`.
    let capped = linear(9.0) - linear(-4.0);
    let level = (linear(14.0) - capped + 2.0 + linear(3.0)) / 2.0;
    for (got, want) in
        solve(&cell(json!("inf"))).rate().iter().zip([level, 1.0 + linear(9.0), level])
    {
        assert_close(*got, want.log2(), 1e-14);
    }
}

#[test]
fn the_rates_are_the_limit_of_a_growing_k() {
    for links in [&["sr"][..], &["sd"], &["rd"], &["sd", "rd"], &["sr", "sd", "rd"]] {
        let sum_rate = |k: Value| {
            let request = cell(links.iter().map(|&link| (link, k.clone())).collect());
            solve(&with(&request, json!({"snr_rd_db": 17}))).sum_rate()
        };
        let [limit, near, nearer] = [json!("inf"), json!(500), json!(1000)].map(sum_rate);
        // The distance falls as 1/K.
        assert_close(limit - near, 2.0 * (limit - nearer), 0.01);
    }
}

#[test]
fn a_reliable_rate_is_missed_no_more_often_than_its_target_and_a_higher_one_is() {
    for (pattern, duplex) in (1..8).flat_map(|pattern| [(pattern, "full"), (pattern, "half")]) {
        let [sr, sd, rd] =
            [1, 2, 4].map(|bit| if pattern & bit > 0 { json!("inf") } else { json!(0) });
        let request = with(
            &cell(json!({"sr": sr, "sd": sd, "rd": rd})),
            json!({"duplex": duplex, "outage_target": 0.2}),
        );
        for (user, &reliable) in solve(&request).reliable_rate().unwrap().iter().enumerate() {
            let [below, above] = [1.0 - 1e-7, 1.0 + 1e-7].map(|factor| {
                let builder = builder(&with(
                    &request,
                    json!({"draws": 20_000, "outage_rate": reliable * factor}),
                ));
                simulate(
                    &mut Solver::new(),
                    &builder.build().unwrap(),
                    Scheme::Pas0,
                    builder.draws(),
                )
                .unwrap()
                .outage[user]
            });
            assert!(below < 0.213 && above > 0.187, "{request}, user {user}: {below}, {above}");
        }
    }
}

#[test]
fn a_user_that_is_exactly_at_its_rate_is_never_in_outage() {
    for (step, duplex) in (11..=40).flat_map(|step| [(step, "full"), (step, "half")]) {
        let rate = f64::from(step) / 10.0;
        for limit in [
            json!({"max_rate": rate}),
            json!({"min_rate": rate, "objective": "least_power"}),
            json!({"min_rate": rate, "objective": "least_power", "outage_target": 0.1}),
        ] {
            let request = json!({"pr": 1, "rician_k": "inf", "snr_rd_db": 40, "duplex": duplex, "draws": 2,
                "outage_rate": rate, "users": [{"snr_sr_db": 40, "snr_sd_db": 0}]});
            let builder = builder(&with(&request, limit.clone()));
            let problem = builder.build().unwrap();
            let drawn = simulate(&mut Solver::new(), &problem, Scheme::Pas0, builder.draws());
            assert_eq!(drawn.unwrap().outage, [0.0], "{duplex}, {limit}");
        }
    }
}
