//! Random mixes of a real radio's fields: the SNR gap, top rates, half duplex and the other objectives.

use relay_power::{Solver, Status, evaluate};
use serde_json::json;

use crate::by_name::{as_json, builder, solve, with};
use crate::mixes::mixers;
use crate::reference::{Cell, assert_close};

#[test]
fn any_mix_is_feasible_unimprovable_and_wastes_no_power() {
    for mut mixer in mixers(1200) {
        let request = mixer.radio();
        println!("{request}");
        let (cell, problem) = (Cell::from_request(&request), builder(&request).build().unwrap());
        for mut solver in [Solver::new(), Solver::portable()] {
            let answer = solver.solve(&problem, Default::default()).unwrap();
            cell.assert_feasible(answer);
            cell.assert_no_shift_helps(answer);
            assert!(answer.optimality_gap().unwrap() <= 1e-9 || cell.fairness != 0.0);
            for (user, &power) in
                answer.power().iter().enumerate().filter(|(_, power)| **power > 0.0)
            {
                let (rate, with_less) = (cell.rate(user, power), cell.rate(user, 0.999 * power));
                let visible = rate > cell.rate(user, 0.0) * (1.0 + 1e-9);
                assert!(with_less < rate || !visible, "user {user} wastes power");
                assert!(cell.users[user].weight > 0.0);
                let at_top = rate >= cell.users[user].top_rate * (1.0 - 1e-10);
                assert_eq!(answer.status()[user] == Status::AtMaxRate, at_top, "user {user}");
            }
        }
    }
}

#[test]
fn a_field_at_its_default_changes_nothing() {
    let defaults = json!({"snr_gap_db": 0, "efficiency": 1, "duplex": "full", "listen_share": 0.5, "if_infeasible": "refuse",
        "objective": "rate", "antenna_gain_db": 0, "max_rate": null, "outage_target": null, "z": 0});
    for mut mixer in mixers(200) {
        let plain =
            with(&mixer.links(), json!({"scheme": mixer.pick(&["pas0", "pas1", "pas2", "equal"])}));
        assert_eq!(as_json(&solve(&with(&plain, defaults.clone()))), as_json(&solve(&plain)));
    }
}

#[test]
fn no_listening_share_beats_the_optimal_one() {
    for mut mixer in mixers(300) {
        let changes = json!({"duplex": "half", "self_interference_db": null, "fairness": mixer.pick(&[0.0, 0.0, 0.5, 1.0, 3.0])});
        let request = with(&mixer.radio(), changes);
        let (cell, at) = (Cell::from_request(&request), |share| {
            solve(&with(&request, json!({"listen_share": share})))
        });
        let best = at(json!("optimal"));
        let (share, objective) = (best.listen_share().unwrap(), cell.objective(best.rate()));
        assert_eq!(best.power(), at(json!(share)).power());
        let near =
            [-0.03, -1e-3, -1e-5, 1e-5, 1e-3, 0.03].map(|step| (share + step).clamp(0.01, 0.99));
        for other in near.into_iter().chain([0.01, 0.2, 0.5, 0.8, 0.99]) {
            let excess = cell.objective(at(json!(other)).rate()) - objective;
            let scale = if cell.fairness == 1.0 { 1.0 } else { objective.abs() };
            assert!(excess <= 1e-6 * scale, "{other} beats {share} by {excess:e}: {request}");
        }
    }
}

#[test]
fn among_tied_shares_the_least_power_wins() {
    let request = json!({"pr": 1, "snr_rd_db": 40, "snr_sd_db": "blocked", "max_rate": 1, "duplex": "half",
        "listen_share": "optimal", "users": {"snr_sr_db": [30, 20]}});
    let (answer, cell) = (solve(&request), Cell::from_request(&request));
    assert_eq!((answer.rate(), answer.status()), (&[1.0; 2][..], &[Status::AtMaxRate; 2][..]));
    assert_close(answer.listen_share().unwrap(), 1.0 / cell.link_rates(1, 0.0)[1], 1e-9);

    let problem = builder(&request).build().unwrap();
    let own = evaluate(&mut Solver::new(), &problem, answer.power()).unwrap();
    assert!(own.loss.unwrap().abs() < 1e-6);
}

#[test]
fn no_change_of_a_power_raises_the_energy_efficiency() {
    for mut mixer in mixers(400) {
        let circuit = 10f64.powf(mixer.between(-4.0, 2.0));
        let request = with(
            &mixer.radio(),
            json!({"objective": "energy_efficiency", "circuit_power": circuit, "fairness": 0}),
        );
        let (cell, answer) = (Cell::from_request(&request), solve(&request));
        cell.assert_feasible(&answer);
        let sending = cell.radio.listen_share.map_or(1.0, |listening| 1.0 - listening);
        let ratio = |power: &[f64]| {
            let rates: Vec<f64> =
                (0..power.len()).map(|user| cell.rate(user, power[user])).collect();
            cell.objective(&rates) / (circuit + sending * power.iter().sum::<f64>())
        };
        let (best, spent) = (ratio(answer.power()), answer.power().iter().sum::<f64>());
        for (user, &own) in answer.power().iter().enumerate() {
            let most = cell.users[user].max_power.unwrap_or(1.0).min(own + answer.power_unused());
            for other in [0.0, 0.99 * own, 1.01 * own, own + 1e-3 * circuit, most] {
                let mut power = answer.power().to_vec();
                power[user] = other.min(most);
                assert!(ratio(&power) <= best * (1.0 + 1e-10), "user {user} at {other}: {request}");
            }
        }
        let joules = 1e-3 * (circuit + sending * spent);
        assert_close(
            as_json(&answer)["bits_per_joule"].as_f64().unwrap(),
            answer.throughput_bps() / joules,
            1e-12,
        );
        assert_eq!(answer.power_price(), None);
    }
}

#[test]
fn a_half_duplex_relay_draws_no_transmit_power_while_it_listens() {
    let answer = solve(&json!({"pr": 100, "snr_rd_db": 20, "duplex": "half", "circuit_power": 10,
        "objective": "energy_efficiency", "users": [{"snr_sr_db": 30, "snr_sd_db": "blocked"}]}));
    assert_close(answer.power()[0], 12.15, 5e-4);
}
