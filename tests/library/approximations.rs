//! How much `pas1` and `pas2` lose. Run with `--nocapture` to see the figures.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use relay_power::Scheme;

use crate::reference::{Cell, cases, from_db};
use crate::scenario::assert_same_powers;

/// A point in a disc about the origin, as its distances to the two points on the axis.
fn distances(rng: &mut Rng, radius: f64, to: [f64; 2]) -> [f64; 2] {
    let (r, angle) = (radius * rng.random::<f64>().sqrt(), TAU * rng.random::<f64>());
    to.map(|x| (r * angle.cos() - x).hypot(r * angle.sin()))
}

fn paper_cell(rng: &mut Rng, users: usize, ps: f64, pr: f64, relay: f64) -> Cell {
    let losses = (0..users).map(|_| {
        let [sr, sd] = distances(rng, 0.5, [relay, 1.0]);
        [sr * sr / ps, sd * sd / ps, (1.0 - relay).powi(2)]
    });
    Cell::plain(pr, losses)
}

/// The mean and the worst, in percent.
fn losses<'a>(scheme: Scheme, cells: impl Iterator<Item = &'a Cell>) -> [f64; 2] {
    let loss =
        |cell: &Cell| 1.0 - cell.solve(scheme).sum_rate() / cell.solve(Scheme::Pas0).sum_rate();
    let losses: Vec<f64> = cells.map(|cell| 100.0 * loss(cell)).collect();
    [losses.iter().sum::<f64>() / losses.len() as f64, losses.into_iter().fold(0.0, f64::max)]
}

fn assert_losses(name: &str, cells: impl Iterator<Item = Cell>) {
    let cells: Vec<Cell> = cells.collect();
    let [pas1, pas2] = [Scheme::Pas1, Scheme::Pas2].map(|scheme| losses(scheme, cells.iter()));
    println!("{name}: mean and worst loss in %, pas1 {pas1:.3?}, pas2 {pas2:.3?}");
    assert!(pas1[0] <= 0.2 && pas1[1] <= 1.0 && pas2[0] <= 1.0, "{name}");
}

#[test]
fn on_the_papers_scenarios() {
    let mut rng = Rng::seed_from_u64(1);
    for (users, ps, pr) in
        [(5, 5.0, 20.0), (25, 3.0, 75.0), (50, 5.0, 200.0), (50, 1.0, 200.0), (50, 5.0, 20.0)]
    {
        for relay in [0.0, 0.25, 0.5, 0.8] {
            let cells = (0..300).map(|_| paper_cell(&mut rng, users, ps, pr, relay));
            assert_losses(&format!("M {users}, Ps {ps}, Pr {pr}, relay at {relay}"), cells);
        }
    }
}

#[test]
fn on_street_link_budgets() {
    let is_street =
        |case: &serde_json::Value| case["name"].as_str().unwrap().starts_with("street,");
    let given = cases().into_iter().filter(is_street);
    assert_losses("street cases", given.map(|case| Cell::from_request(&case["request"])));
    let mut rng = Rng::seed_from_u64(2);
    // The cases' three budgets and their geometry: sources within 150 m of the relay.
    let cells = [0.0, 15.0, 30.0].into_iter().cycle().take(3000).map(|pr_dbm| {
        let losses = (0..16).map(|_| {
            let [sr, sd] = distances(&mut rng, 150.0, [0.0, 150.0]);
            let line_of_sight = |d: f64| from_db(37.5 - 94.0) * d.powf(2.2);
            [
                line_of_sight(sr) / 10.0,
                from_db(35.1 - 94.0) * sd.powf(3.67) / 10.0,
                line_of_sight(150.0),
            ]
        });
        Cell::plain(from_db(pr_dbm), losses)
    });
    let cells: Vec<Cell> = cells.collect();
    println!("street at 0 dBm alone: pas2 {:.3?}", losses(Scheme::Pas2, cells.iter().step_by(3)));
    assert_losses("street placements", cells.into_iter());
}

#[test]
fn on_losses_spread_over_30_db() {
    let mut rng = Rng::seed_from_u64(3);
    for users in [4, 12, 50] {
        let cells = (0..3000).map(|_| {
            let pr = from_db(rng.random_range(0.0..20.0));
            Cell::plain(
                pr,
                (0..users).map(|_| [0; 3].map(|_| from_db(rng.random_range(-30.0..30.0)))),
            )
        });
        assert_losses(&format!("±30 dB, M {users}"), cells);
    }
}

/// The paper's rounds, written out in O(M²). Returns the powers, and the number of rounds.
fn papers_rounds(cell: &Cell, caps: &[f64]) -> (Vec<f64>, usize) {
    let inverse_gain =
        |user: usize| cell.users[user].loss[2] * (1.0 + 1.0 / cell.users[user].loss[1]);
    let mut open: Vec<usize> = (0..caps.len()).filter(|&user| caps[user] > 0.0).collect();
    let (mut power, mut rounds) = (vec![0.0; caps.len()], 0);
    while !open.is_empty() {
        rounds += 1;
        let best = open.iter().map(|&user| inverse_gain(user)).fold(f64::MAX, f64::min);
        let sharing: Vec<usize> =
            open.iter().copied().filter(|&u| inverse_gain(u) < cell.pr + best).collect();
        let share = (cell.pr - power.iter().sum::<f64>()) / sharing.len() as f64;
        let over: Vec<usize> = sharing.iter().copied().filter(|&user| caps[user] < share).collect();
        over.iter().for_each(|&user| power[user] = caps[user]);
        open.retain(|user| !over.contains(user));
        if over.is_empty() {
            sharing.iter().for_each(|&user| power[user] = share);
            break;
        }
    }
    (power, rounds)
}

/// With caps by bisection on the reference rates.
#[test]
fn pas2_is_the_papers_rounds() {
    let mut rng = Rng::seed_from_u64(4);
    for spread in [2.0, 8.0, 25.0].into_iter().cycle().take(150) {
        let mut loss = || from_db(rng.random_range(-spread..spread));
        let cell = Cell::plain(8.0, (0..10).map(|_| [loss() / 2.0, loss(), loss()]));
        let cap = |user| {
            let (mut low, mut high) = (0.0, 16.0);
            for _ in 0..45 {
                let middle = f64::midpoint(low, high);
                let [_, decode, combined] = cell.link_rates(user, middle);
                if combined < decode { low = middle } else { high = middle }
            }
            low
        };
        let caps: Vec<f64> = (0..10).map(cap).collect();
        assert_same_powers(cell.solve(Scheme::Pas2).power(), &papers_rounds(&cell, &caps).0, 1e-9);
    }
}

/// The paper's outer loop of PAS-1: solve with no caps, fix those who are over theirs, and repeat.
fn pas1_rounds(cell: &Cell, caps: &[f64]) -> usize {
    let mut open: Vec<usize> = (0..caps.len()).filter(|&user| caps[user] > 0.0).collect();
    let (mut remaining, mut rounds) = (cell.pr, 0);
    while !open.is_empty() {
        rounds += 1;
        let uncapped =
            open.iter().map(|&user| cell.users[user].loss).map(|[_, sd, rd]| [1e-15, sd, rd]);
        let answer = Cell::plain(remaining, uncapped).solve(Scheme::Pas1);
        let (over, within): (Vec<_>, _) =
            open.iter().zip(answer.power()).partition(|&(&user, &power)| power > caps[user]);
        if over.is_empty() {
            break;
        }
        remaining -= over.iter().map(|&(&user, _)| caps[user]).sum::<f64>();
        open = within.iter().map(|&(&user, _)| user).collect();
    }
    rounds
}

#[test]
fn a_hundred_users_take_at_most_twenty_rounds() {
    let mut rng = Rng::seed_from_u64(5);
    let mut most = [0; 2];
    for (ps, relay) in [1.0, 5.0].into_iter().flat_map(|ps| [0.0, 0.25, 0.5].map(|at| (ps, at))) {
        for _ in 0..500 {
            let cell = paper_cell(&mut rng, 100, ps, 400.0, relay);
            // With power to spare, the optimum gives each user its cap.
            let caps = Cell { pr: 1e15, ..cell.clone() }.solve(Scheme::Pas0);
            let (power, rounds) = papers_rounds(&cell, caps.power());
            assert_same_powers(cell.solve(Scheme::Pas2).power(), &power, 1e-9);
            most = [most[0].max(pas1_rounds(&cell, caps.power())), most[1].max(rounds)];
        }
    }
    println!("the most rounds of pas1 and of pas2: {most:?}");
    assert!(most.iter().all(|rounds| (2..=20).contains(rounds)));
}
