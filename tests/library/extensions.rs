//! Weights, fairness, floors, limits and real channels, in any mix.

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use relay_power::{Error, Scheme, Status};

use crate::reference::{Cell, Source, assert_close, from_db};
use crate::scenario::assert_same_powers;
use crate::strategies::{config, extended_cell, plain_cell};

proptest! {
    #![proptest_config(config(800))]

    #[test]
    fn any_mix_is_feasible_and_unimprovable(cell in extended_cell()) {
        for answer in cell.solve_on_each_path(Scheme::Pas0) {
            cell.assert_feasible(&answer);
            cell.assert_within_caps(&answer);
            cell.assert_no_shift_helps(&answer);
            assert_eq!(answer.power_price().is_some(), cell.fairness == 0.0);
        }
    }

    #[test]
    fn rician_meets_rayleigh_near_k_of_zero(mut cell in plain_cell(100.0)) {
        let rayleigh = cell.solve(Scheme::Pas0);
        cell.users.iter_mut().for_each(|user| user.rician_k = [1e-8; 3]);
        let rician = cell.solve(Scheme::Pas0);
        assert_same_powers(rician.power(), rayleigh.power(), 1e-7);
        assert_close(rician.sum_rate(), rayleigh.sum_rate(), 1e-12);
    }

    #[test]
    fn subchannels_equal_as_many_users(mut cell in plain_cell(180.0), n in 2..9u32) {
        let mut split = cell.clone();
        let first = split.users.remove(0);
        split.users.extend((0..n).map(|_| Source { ps: first.ps / f64::from(n), ..first }));
        cell.users[0].subchannels = n;
        let (whole, parts) = (cell.solve(Scheme::Pas0), split.solve(Scheme::Pas0));
        let (others, own) = parts.power().split_at(cell.users.len() - 1);
        // Where the rate is linear in the power, the last digit of `k` decides who gets it.
        if cell.users[0].loss[2] < 1e6 {
            assert_same_powers(whole.power(), &[&[own.iter().sum()], others].concat(), 1e-7);
        }
        assert_close(whole.sum_rate(), parts.sum_rate(), 1e-12);
    }

    #[test]
    fn the_figures_in_an_error_make_it_feasible(mut cell in extended_cell()) {
        cell.users.iter_mut().for_each(|user| user.min_rate = 1e12);
        let Err(Error::RateOutOfReach { shortfalls, .. }) = cell.problem().solve(Scheme::Pas0) else {
            panic!("a million bit/s/Hz was granted");
        };
        assert_eq!(shortfalls.len(), cell.users.len());
        for shortfall in shortfalls {
            cell.users[shortfall.user].min_rate = shortfall.max_rate;
        }
        if let Err(Error::BudgetTooSmall { power_required, .. }) = cell.problem().solve(Scheme::Pas0) {
            let strongest = cell.users.iter().map(|user| user.loss[2]).fold(f64::MAX, f64::min);
            if power_required / strongest > 1e19 {
                return Ok(());
            }
            cell.pr = power_required;
        }
        cell.assert_feasible(&cell.solve(Scheme::Pas0));
    }
}

fn two_users() -> Cell {
    Cell::plain(4.0, [[0.01, 1.0, 1.0], [0.02, 0.1, 1.0]])
}

#[test]
fn a_floor_above_the_cap_names_the_user_and_its_best_rate() {
    let mut cell = two_users();
    cell.users[1].min_rate = 9.0;
    let Err(Error::RateOutOfReach { shortfalls, .. }) = cell.problem().solve(Scheme::Pas0) else {
        panic!("9 bit/s/Hz was granted");
    };
    assert_eq!((shortfalls.len(), shortfalls[0].user), (1, 1));
    assert_close(shortfalls[0].max_rate, cell.link_rates(1, 0.0)[1], 1e-12);

    cell.users[1].max_power = Some(30.0);
    let Err(Error::RateOutOfReach { shortfalls, .. }) = cell.problem().solve(Scheme::Pas0) else {
        panic!("9 bit/s/Hz was granted");
    };
    assert_close(shortfalls[0].max_rate, cell.rate(1, 30.0), 1e-12);
}

#[test]
fn floors_above_the_budget_give_the_power_required() {
    let mut cell = two_users();
    (cell.users[0].min_rate, cell.users[1].min_rate) = (cell.rate(0, 3.0), cell.rate(1, 2.5));
    let Err(Error::BudgetTooSmall { power_required, .. }) = cell.problem().solve(Scheme::Pas0)
    else {
        panic!("5.5 mW came out of 4");
    };
    assert_close(power_required, 5.5, 1e-12);
}

#[test]
fn statuses_name_the_bound() {
    let mut cell = two_users();
    cell.users[1].min_rate = cell.rate(1, 2.0);
    assert_eq!(cell.solve(Scheme::Pas0).status(), [Status::Relayed, Status::AtMinRate]);
    cell.users[0].max_power = Some(0.5);
    let answer = cell.solve(Scheme::Pas0);
    assert_eq!(answer.status(), [Status::AtMaxPower, Status::Relayed]);
    assert_same_powers(answer.power(), &[0.5, 3.5], 1e-14);
    cell.users[1].min_rate = 0.0;
    cell.self_interference_db = Some(20.0);
    assert_eq!(cell.solve(Scheme::Pas0).status()[1], Status::AtDecodeCap);
}

/// The weak user needs less than the last digit of the budget, and must still get it.
#[test]
fn max_min_levels_users_whose_needs_are_far_apart() {
    let mut cell = Cell::plain(1.0, [[1e-9, 1e12, 1e-7], [1e-9, 1e12, 1e11]]);
    cell.fairness = f64::INFINITY;
    let answer = cell.solve(Scheme::Pas0);
    assert_close(answer.rate()[0], cell.rate(1, 1.0), 1e-9);
    assert_close(answer.rate()[1], cell.rate(1, 1.0), 1e-9);
}

/// The rates of an allocation that spends the budget are floors that leave only rounding to spare.
#[test]
fn rates_that_the_budget_just_meets_are_feasible_as_floors() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for users in [1, 1, 2, 3].into_iter().cycle().take(2000) {
        let mut loss = || from_db(rng.random_range(-80.0..80.0));
        let mut cell = Cell::plain(10.0, (0..users).map(|_| [1e-12, loss(), loss()]));
        let first = cell.solve(Scheme::Pas0);
        for user in 0..users {
            cell.users[user].min_rate = cell.rate(user, first.power()[user]);
        }
        // This one would pay a million times more for what is left.
        cell.users.push(Source { weight: 1000.0, ..Source::with_losses([1.0, 100.0, 1e-8]) });
        for answer in cell.solve_on_each_path(Scheme::Pas0) {
            cell.assert_feasible(&answer);
        }
    }
}
