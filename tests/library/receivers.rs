//! Antennas, Nakagami fading and SNR offsets, in cases that the reference cases do not cover.

use std::time::Duration;

use relay_power::{Link, Power, Problem, Relay, Scheme, Solver, User, assign, simulate};
use serde_json::{Value, json};

use crate::by_name::{builder, solve, try_solve, with};
use crate::reference::{Cell, assert_close};

fn by_losses() -> Value {
    json!({"pr": 9, "ps": 1, "loss_rd_db": -3, "users": [{"loss_sr_db": -20, "loss_sd_db": 2}, {"loss_sr_db": -14, "loss_sd_db": 5}]})
}

#[test]
fn antennas_multiply_a_mean_snr_unless_that_was_measured() {
    let still = with(&by_losses(), json!({"rician_k": "inf", "antennas": 4}));
    let measured = json!({"pr": 9, "rician_k": "inf", "antennas": 4, "snr_rd_db": 3.0 + 10.0 * 36f64.log10(),
        "users": [{"snr_sr_db": 26.0206, "snr_sd_db": 4.0206}, {"snr_sr_db": 20.0206, "snr_sd_db": 1.0206}]});
    assert_close(solve(&still).sum_rate(), solve(&measured).sum_rate(), 1e-7);
}

#[test]
fn every_scheme_honours_an_offset_and_the_papers_refuse_an_order() {
    let moved = json!({"pr": 9, "ps": 1, "loss_rd_db": 1, "users": [{"loss_sr_db": -16, "loss_sd_db": 6}, {"loss_sr_db": -10, "loss_sd_db": 9}]});
    for &scheme in Scheme::ALL {
        let by_scheme = |request: &Value, fields| {
            try_solve(&with(&with(request, fields), json!({"scheme": scheme.name()})))
        };
        let offset = by_scheme(&by_losses(), json!({"snr_offset_db": -4, "antennas": 1})).unwrap();
        assert_close(offset.sum_rate(), by_scheme(&moved, json!({})).unwrap().sum_rate(), 1e-9);
        for fields in [json!({"antennas": {"sd": 2}}), json!({"nakagami_m": 1.5})] {
            let is_refused = by_scheme(&by_losses(), fields).is_err();
            assert_eq!(is_refused, matches!(scheme, Scheme::Pas1 | Scheme::Pas2));
        }
    }
}

#[test]
fn an_offset_counts_towards_the_highest_snr() {
    let request = json!({"pr": 1, "snr_rd_db": 20, "snr_sd_db": 0, "snr_offset_db": 30, "users": [{"snr_sr_db": 180}]});
    assert!(try_solve(&request).unwrap_err().to_string().contains("210.0 dB"));
}

#[test]
fn a_relays_bare_antennas_are_its_own() {
    let request = builder(&with(&by_losses(), json!({"antennas": {"rd": 2}})));
    let mut relay = Relay::new();
    relay.fields.set("antennas", 8).unwrap().set("nakagami_m", 2).unwrap();
    let found = assign(&mut Solver::new(), &request, &[relay], |_, _| {}).unwrap();
    let alone = json!({"antennas": {"sr": 8, "rd": 2}, "nakagami_m": {"sr": 2, "rd": 2}});
    assert_eq!(found.allocation.rate(), solve(&with(&by_losses(), alone)).rate());
}

#[test]
fn typed_antennas_and_offsets_are_the_fields() {
    let mut typed = builder(&by_losses());
    typed.user(User::new().antennas(Link::SourceRelay, 2).snr_offset_db(3.0));
    let mut named = builder(&by_losses());
    named.set_for_user(2, "antennas/sr", 2).unwrap().set_for_user(2, "snr_offset_db", 3).unwrap();
    let [typed, named] = [typed, named].map(|mut builder| {
        builder.set("loss_sr_db", -3).unwrap().set("loss_sd_db", 9).unwrap();
        builder.budget(Power::Mw(900.0)).build().unwrap().solve(Scheme::Pas0).unwrap()
    });
    assert_eq!(typed.rate(), named.rate());
}

#[test]
fn drawn_rates_have_the_laws_means() {
    for fields in [
        json!({"antennas": 4}),
        json!({"antennas": 3, "rician_k": 2}),
        json!({"nakagami_m": 1.2}),
        json!({"antennas": 2, "nakagami_m": 2.5, "rician_k": 1}),
    ] {
        let request = with(&with(&by_losses(), fields), json!({"draws": 50_000}));
        let builder = builder(&request);
        let problem = builder.build().unwrap();
        let drawn = simulate(&mut Solver::new(), &problem, Scheme::Equal, builder.draws()).unwrap();
        let [_, decode, combined] = Cell::from_request(&request).link_rates(0, 4.5);
        assert!((drawn.decode_rate[0] - decode).abs() < 4.0 * drawn.decode_rate_stderr[0]);
        assert!((drawn.combined_rate[0] - combined).abs() < 4.0 * drawn.combined_rate_stderr[0]);
    }
}

/// The least work limit under which a new solver answers.
fn work(problem: &Problem) -> u64 {
    let mut enough = 1 << 24;
    for step in (0..24).rev().map(|bit| 1 << bit) {
        let mut solver = Solver::new();
        solver.set_work_limit(Some(Duration::from_nanos(enough - step)));
        if solver.solve(problem, Scheme::Pas0).is_ok() {
            enough -= step;
        }
    }
    enough
}

#[test]
fn the_law_of_a_blocked_link_costs_no_work() {
    let cell = json!({"pr": 1, "snr_rd_db": 25, "snr_sd_db": "blocked", "users": {"snr_sr_db": [30, 25, 20, 28, 22]}});
    let grants = json!({"mcs_table": "nr_64qam", "snr_gap_db": 2});
    for task in [json!({}), json!({"outage_target": 0.1}), grants] {
        for rd in [json!(0), json!(4), json!("inf")] {
            let works = [json!(0), json!(7), json!("inf")].map(|sd| {
                let request =
                    with(&with(&cell, task.clone()), json!({"rician_k": {"sd": sd, "rd": rd}}));
                work(&builder(&request).build().unwrap())
            });
            assert_eq!(works, [works[0]; 3], "{task} with a K of {rd}");
        }
    }
}
