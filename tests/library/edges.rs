//! Degenerate problems with answers that can be written down.

use std::f64::consts::LOG2_E;
use std::sync::Arc;

use relay_power::{Error, Link, Power, Problem, Scheme, Solver, Status, User};

use crate::reference::{Cell, assert_close};
use crate::scenario::assert_same_powers;

const HELPED: [f64; 3] = [0.001, 1.0, 0.5];

#[test]
fn no_users() {
    for &scheme in Scheme::ALL {
        let answer = Cell::plain(7.0, []).solve(scheme);
        assert!(
            answer.power().is_empty() && answer.rate().is_empty() && answer.status().is_empty()
        );
        assert_eq!((answer.sum_rate(), answer.power_unused()), (0.0, 7.0));
    }
    let answer = Cell::plain(7.0, []).solve(Scheme::Pas0);
    assert_eq!((answer.power_price(), answer.optimality_gap()), (Some(0.0), Some(0.0)));
}

#[test]
fn one_user_gets_the_whole_budget() {
    for pr in [0.1, 3.0, 12.0, 77.7] {
        let cell = Cell::plain(pr, [HELPED]);
        assert_eq!(cell.solve(Scheme::Pas0).power(), [pr]);
        for &scheme in Scheme::ALL {
            assert_close(cell.solve(scheme).power()[0], pr, 1e-14);
        }
    }
}

#[test]
fn no_budget_leaves_the_direct_rates_and_prices_the_first_milliwatt() {
    let cell = Cell::plain(0.0, [HELPED, [2.0, 1.0, 0.1]]);
    for &scheme in Scheme::ALL {
        let answer = cell.solve(scheme);
        assert_eq!(
            (answer.power(), answer.status()),
            (&[0.0; 2][..], &[Status::Idle, Status::Direct][..])
        );
        assert_eq!(answer.sum_rate(), answer.direct_sum_rate());
        assert_close(answer.sum_rate(), 2.0 * cell.rate(0, 0.0), 1e-13);
    }
    // R2'(0) = g(s)/s, and g(1) is the Gompertz constant.
    let price = cell.solve(Scheme::Pas0).power_price().unwrap();
    assert_close(price, 0.596_347_362_323_194 * LOG2_E / 0.5, 1e-13);
}

#[test]
fn identical_users_share_equally_at_any_snr_and_count() {
    for (count, loss) in [(3, 1e-15), (7, 1.0), (5, 1e19), (100_000, 1.0)] {
        let cell = Cell::plain(1.0, vec![HELPED.map(|link| link * loss); count]);
        for &scheme in Scheme::ALL {
            let share = 1.0 / count as f64;
            assert_same_powers(cell.solve(scheme).power(), &vec![share; count], 1e-12 * share);
        }
    }
}

#[test]
fn nobody_that_the_relay_can_help() {
    let cell = Cell::plain(5.0, [[2.0, 1.0, 1.0], [1.0, 1.0, 1.0]]);
    for scheme in [Scheme::Pas0, Scheme::Pas1, Scheme::Pas2] {
        let answer = cell.solve(scheme);
        assert_eq!((answer.power(), answer.power_unused()), (&[0.0; 2][..], 5.0));
        assert_eq!(answer.status(), [Status::Direct; 2]);
    }
    assert_eq!(cell.solve(Scheme::Pas0).power_price(), Some(0.0));
}

#[test]
fn everybody_capped() {
    let cell = Cell::plain(1e3, [[0.1, 1.0, 1.0], [0.3, 0.5, 2.0], [0.05, 9.0, 0.1]]);
    for scheme in [Scheme::Pas0, Scheme::Pas1, Scheme::Pas2] {
        let answer = cell.solve(scheme);
        assert_eq!(answer.status(), [Status::AtDecodeCap; 3]);
        assert!(answer.power_unused() > 900.0);
        for (user, &power) in answer.power().iter().enumerate() {
            let [_, decode, combined] = cell.link_rates(user, power);
            assert_close(combined, decode, 1e-13);
        }
    }
    assert_eq!(cell.solve(Scheme::Pas0).power_price(), Some(0.0));
}

/// At low SNR `R2' ≈ 1 − s − 2r`, so on one relay link the optimum equalises `s + 2r`.
#[test]
fn the_split_is_right_where_the_rates_are_linear_to_the_last_digit() {
    let cell = Cell::plain(1.0, [[1.0, 1e19, 1e19], [1.0, 5e18, 1e19]]);
    for answer in cell.solve_on_each_path(Scheme::Pas0) {
        assert_same_powers(answer.power(), &[0.75, 0.25], 1e-9);
    }
}

#[test]
fn a_raised_flag_cancels_and_leaves_the_solver_usable() {
    let problem = Cell::plain(1.0, [HELPED; 5]).problem();
    let mut solver = Solver::new();
    for &scheme in Scheme::ALL {
        solver.set_cancel_flag(Some(Arc::new(true.into())));
        assert_eq!(solver.solve(&problem, scheme).unwrap_err(), Error::Cancelled);
        solver.set_cancel_flag(None);
        assert_eq!(
            solver.solve(&Cell::plain(1.0, [HELPED]).problem(), scheme).unwrap().power(),
            [1.0]
        );
    }
}

#[test]
fn a_tie_between_the_two_links_is_direct_however_it_is_written() {
    for (decibels, budget) in (0..150).flat_map(|db| [(f64::from(db), 0.0), (f64::from(db), 1.0)]) {
        let user = User::new()
            .source_power(Power::Mw(1.0))
            .noise_at_relay(Power::Mw(10.0))
            .noise_at_destination(Power::Mw(1.0))
            .loss_db(Link::SourceRelay, decibels)
            .loss_db(Link::SourceDestination, decibels + 10.0)
            .loss_db(Link::RelayDestination, 0.0);
        let problem = Problem::builder(Power::Mw(budget)).user(user).build().unwrap();
        let answer = problem.solve(Scheme::Pas0).unwrap();
        assert_eq!((answer.status(), answer.power()), (&[Status::Direct][..], &[0.0][..]));
        assert_eq!(answer.power_price(), Some(0.0));
    }
}
