//! The two methods check each other, and the certificate is shown answers that are wrong.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::model::field::LINKS;
use crate::{Fairness, Power, Scheme, User};

fn random_problem(rng: &mut Xoshiro256PlusPlus, fairness: Fairness) -> Problem {
    let spread = [3.0, 30.0, 200.0][rng.random_range(0..3)];
    let centre = rng.random_range(-1.0..1.0) * (200.0 - spread);
    let mut builder = Problem::builder(Power::Mw(1.0));
    builder.fairness(fairness).defaults(User::new().source_power(Power::Mw(1.0)));
    if rng.random_bool(0.2) {
        builder.self_interference_db(rng.random_range(-60.0..60.0));
    }
    for _ in 0..rng.random_range(1..12) {
        let user = User::new().weight(rng.random_range(0.1..10.0));
        let loss =
            |user: User, link| user.loss_db(link, centre + rng.random_range(-spread..spread));
        builder.user(LINKS.into_iter().fold(user, loss));
    }
    builder.build().unwrap()
}

#[test]
fn the_safeguard_agrees_with_newtons_method() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut solver = Solver::new();
    let objectives = [0.0, 0.4, 1.0, 20.0].map(Fairness::Alpha);
    for fairness in objectives.into_iter().chain([Fairness::MaxMin]).cycle().take(3000) {
        let problem = random_problem(&mut rng, fairness);
        let first = solver.solve(&problem, Scheme::Pas0).unwrap().clone();
        bisection::solve(&mut solver, &problem).unwrap();
        assert!(prove(&mut solver, &problem).unwrap(), "{problem:?}");
        let second = &solver.allocation;
        for user in 0..problem.users {
            let rate_ratio = first.rate()[user] / second.rate()[user];
            assert!((first.power()[user] - second.power()[user]).abs() < 1e-6, "{problem:?}");
            assert!((rate_ratio - 1.0).abs() < 1e-7, "{problem:?}");
        }
    }
}

#[test]
fn the_gap_is_never_below_the_true_loss() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut solver = Solver::new();
    let mut refused = 0;
    for _ in 0..3000 {
        let problem = random_problem(&mut rng, Fairness::default());
        let best = solver.solve(&problem, Scheme::Pas0).unwrap().weighted_sum_rate();
        let harm = 10f64.powf(rng.random_range(-5.0..0.0));
        let power = &mut solver.allocation.power[..problem.users];
        let (from, to) = (rng.random_range(0..power.len()), rng.random_range(0..power.len()));
        let moved = harm * power[from];
        power[from] -= moved;
        power[to] += moved * f64::from(rng.random_bool(0.8));

        let proven = prove(&mut solver, &problem).unwrap();
        let loss = best / solver.allocation.weighted_sum_rate() - 1.0;
        let gap = solver.allocation.optimality_gap.unwrap();
        assert!(gap >= loss * (1.0 - 1e-9) - 1e-13, "gap {gap:e}, loss {loss:e}: {problem:?}");
        refused += usize::from(!proven);
    }
    assert!(refused > 500, "only {refused} answers were bad enough to refuse");
}

#[test]
fn overspending_fails_the_proof() {
    let user = User::new().source_power(Power::Mw(1.0));
    let user =
        LINKS.into_iter().zip([0.01, 1.0, 1.0]).fold(user, |u, (link, d)| u.distance(link, d));
    let problem = Problem::builder(Power::Mw(1.0)).user(user.clone()).user(user).build().unwrap();
    let mut solver = Solver::new();
    solver.solve(&problem, Scheme::Pas0).unwrap();
    solver.allocation.power[..2].fill(0.5 + 1e-9);
    assert!(!prove(&mut solver, &problem).unwrap());
}
