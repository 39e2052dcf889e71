//! What must hold on the paper's problem, at any SNR.

use proptest::prelude::*;
use relay_power::{Scheme, Solver};

use crate::reference::assert_close;
use crate::scenario::assert_same_powers;
use crate::strategies::{capped_cell, config, extended_cell, plain_cell};

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn the_optimum_is_feasible_proven_and_unimprovable(cell in plain_cell(200.0)) {
        for answer in cell.solve_on_each_path(Scheme::Pas0) {
            cell.assert_feasible(&answer);
            cell.assert_within_caps(&answer);
            cell.assert_no_shift_helps(&answer);
            assert!((0.0..=1e-9).contains(&answer.optimality_gap().unwrap()));
        }
    }

    #[test]
    fn the_order_of_users_changes_nothing(mut cell in plain_cell(200.0), turn in 0..9usize) {
        let mut want = cell.solve(Scheme::Pas0).power().to_vec();
        let turn = turn % want.len();
        want.rotate_left(turn);
        want.reverse();
        cell.users.rotate_left(turn);
        cell.users.reverse();
        assert_same_powers(cell.solve(Scheme::Pas0).power(), &want, 1e-9);
    }

    #[test]
    fn a_common_scale_changes_nothing(mut cell in plain_cell(139.0), exponent in -90.0..90.0) {
        let scale = 10f64.powf(exponent);
        let plain = cell.solve(Scheme::Pas0);
        cell.pr = scale;
        for user in &mut cell.users {
            (user.ps, user.noise) = (scale, [scale; 2]);
        }
        let scaled = cell.solve(Scheme::Pas0);
        let power: Vec<f64> = scaled.power().iter().map(|power| power / scale).collect();
        assert_same_powers(&power, plain.power(), 1e-9);
        assert_close(scaled.sum_rate(), plain.sum_rate(), 1e-12);
    }

    #[test]
    fn more_budget_never_lowers_the_sum_rate(mut cell in plain_cell(190.0), rise in -12.0..0.9) {
        let before = cell.solve(Scheme::Pas0).sum_rate();
        cell.pr *= 1.0 + 10f64.powf(rise);
        assert!(cell.solve(Scheme::Pas0).sum_rate() >= before * (1.0 - 1e-13));
    }

    /// The optimum is concave in the budget, so a chord's slope lies between its ends' prices.
    #[test]
    fn the_price_is_the_derivative_in_the_budget(mut cell in extended_cell()) {
        cell.fairness = 0.0;
        let before = cell.solve(Scheme::Pas0);
        cell.pr += 1e-3;
        let after = cell.solve(Scheme::Pas0);
        let chord = (after.weighted_sum_rate() - before.weighted_sum_rate()) / 1e-3;
        let rounding = 1e-10 * before.weighted_sum_rate();
        assert!(chord <= before.power_price().unwrap() * (1.0 + 1e-8) + rounding);
        assert!(chord >= after.power_price().unwrap() * (1.0 - 1e-8) - rounding);
    }

    #[test]
    fn every_scheme_is_feasible_and_none_beats_the_optimum(cell in plain_cell(200.0)) {
        let best = cell.solve(Scheme::Pas0).sum_rate();
        for &scheme in Scheme::ALL {
            for answer in cell.solve_on_each_path(scheme) {
                cell.assert_feasible(&answer);
                assert!(answer.sum_rate() <= best * (1.0 + 1e-12), "{scheme}");
            }
        }
    }

    #[test]
    fn the_approximations_respect_caps(cell in prop_oneof![plain_cell(200.0), capped_cell()]) {
        let best = cell.solve(Scheme::Pas0).sum_rate();
        for scheme in [Scheme::Pas1, Scheme::Pas2] {
            let answer = cell.solve(scheme);
            cell.assert_feasible(&answer);
            cell.assert_within_caps(&answer);
            assert!(answer.sum_rate() <= best * (1.0 + 1e-12), "{scheme}");
        }
    }

    #[test]
    fn equal_users_get_equal_power(mut cell in plain_cell(200.0)) {
        let count = cell.users.len();
        cell.users.extend_from_within(..);
        for scheme in [Scheme::Pas0, Scheme::Pas1, Scheme::Pas2, Scheme::Waterfill] {
            let answer = cell.solve(scheme);
            assert_eq!(answer.power()[..count], answer.power()[count..], "{scheme}");
        }
    }

    #[test]
    fn a_used_solver_answers_like_a_new_one(first in extended_cell(), second in plain_cell(200.0)) {
        let mut solver = Solver::new();
        for &scheme in Scheme::ALL {
            for (cell, scheme) in [(&first, Scheme::Pas0), (&second, scheme)] {
                let (got, want) = (solver.solve(&cell.problem(), scheme).unwrap(), cell.solve(scheme));
                assert_eq!((got.power(), got.rate()), (want.power(), want.rate()));
                assert_eq!((got.status(), got.power_price()), (want.status(), want.power_price()));
            }
        }
    }
}
