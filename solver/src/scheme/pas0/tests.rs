//! The two methods check each other, and the certificate is shown answers that are wrong.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::channel::rates::Rates;
use crate::channel::search::Search;
use crate::math::backend::Backend;
use crate::math::cpu::Cpu;
use crate::problem::score::score;
use crate::problem::settings::TimeShares;
use crate::{Fairness, Link, Power, Problem, Scheme, User};

const LINKS: [Link; 3] = Link::ALL;

/// The parts of a solver after Newton's method, for a test to go on from.
struct AfterNewton {
    pas0: Pas0,
    rates: Rates,
    search: Search,
    floors: Floors,
    description: Description,
    allocation: Allocation,
}

impl AfterNewton {
    fn new(problem: &Problem) -> Self {
        let (mut pas0, mut search, mut floors, mut description, mut allocation): (
            Pas0,
            Search,
            Floors,
            Description,
            Allocation,
        ) = Default::default();
        let mut rates = Rates::default();
        let cpu = &Cpu::new(Backend::detect());
        rates.prepare(cpu, &problem.cell).unwrap();
        rates.set_shares(cpu, &problem.cell, TimeShares::FULL_DUPLEX);
        floors.clear(&problem.cell);
        allocation.power.resize(problem.cell.padded(), 0.0);
        let solving =
            &mut Solving { cpu, cell: &problem.cell, rates: &mut rates, search: &mut search };
        pas0.allocate(solving, &floors, &mut description, &mut allocation).unwrap();
        Self { pas0, rates, search, floors, description, allocation }
    }

    /// Proves the powers as they are, or those of the safeguard.
    fn prove(&mut self, problem: &Problem, safeguard: bool) -> bool {
        let Self { pas0, rates, search, floors, description, allocation } = self;
        let cpu = &Cpu::new(Backend::detect());
        let bounds = Bounds::new(cpu, &problem.cell, rates, floors, &mut pas0.limit);
        let upper = &mut pas0.filling.upper;
        let solving = &mut Solving { cpu, cell: &problem.cell, rates, search };
        if safeguard {
            pas0.bisection.solve(solving, bounds, upper, &mut allocation.power).unwrap();
        }
        prove(solving, bounds, upper, description, &mut pas0.tangent, allocation).unwrap()
    }
}

fn random_problem(rng: &mut Xoshiro256PlusPlus, fairness: Fairness) -> Problem {
    let spread = [3.0, 30.0, 200.0][rng.random_range(0..3)];
    let centre = rng.random_range(-1.0..1.0) * (200.0 - spread);
    let mut builder = Problem::builder(Power::Mw(1.0));
    let one = Power::Mw(1.0);
    builder
        .fairness(fairness)
        .defaults(User::new().source_power(one).noise_at_relay(one).noise_at_destination(one));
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
    let objectives = [0.0, 0.4, 1.0, 20.0].map(Fairness::Alpha);
    for fairness in objectives.into_iter().chain([Fairness::MaxMin]).cycle().take(3000) {
        let problem = random_problem(&mut rng, fairness);
        let first = problem.solve(Scheme::Pas0).unwrap();
        let mut solver = AfterNewton::new(&problem);
        assert!(solver.prove(&problem, true), "{problem:?}");
        let second = &solver.allocation;
        for user in 0..problem.cell.users {
            let rate_ratio = first.rate()[user] / second.rate()[user];
            assert!((first.power()[user] - second.power()[user]).abs() < 1e-6, "{problem:?}");
            assert!((rate_ratio - 1.0).abs() < 1e-7, "{problem:?}");
        }
    }
}

#[test]
fn the_gap_is_never_below_the_true_loss() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut refused = 0;
    let objectives =
        [0.0, 0.0, 0.3, 1.0, 4.0, 20.0].map(Fairness::Alpha).into_iter().chain([Fairness::MaxMin]);
    for (round, fairness) in objectives.cycle().take(21_000).enumerate() {
        let mut problem = random_problem(&mut rng, fairness);
        if round % 7 == 1 {
            problem.cell.objective = Objective::EnergyEfficiency {
                circuit_power: 10f64.powf(rng.random_range(-3.0..1.0)),
            };
        }
        let mut solver = AfterNewton::new(&problem);
        let best = score(&problem.cell, &solver.allocation);
        let harm = 10f64.powf(rng.random_range(-5.0..0.0));
        let power = &mut solver.allocation.power[..problem.cell.users];
        let from = rng.random_range(0..power.len());
        let to = rng.random_range(0..power.len());
        let moved = harm * power[from];
        power[from] -= moved;
        power[to] += moved * f64::from(rng.random_bool(0.8));

        let proven = solver.prove(&problem, false);
        let loss = 1.0 - score(&problem.cell, &solver.allocation) / best;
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
    let mut solver = AfterNewton::new(&problem);
    solver.allocation.power[..2].fill(0.5 + 1e-9);
    assert!(!solver.prove(&problem, false));
}
