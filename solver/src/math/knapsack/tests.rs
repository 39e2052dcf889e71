//! The knapsack against trying every choice.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::search::GAP;
use super::*;
use crate::math::backend::Backend;

fn best_value(classes: &[&[Item]], capacity: f64) -> f64 {
    let Some((items, rest)) = classes.split_first() else { return 0.0 };
    let fitting = items.iter().filter(|item| item.cost <= capacity);
    fitting.map(|it| it.value + best_value(rest, capacity - it.cost)).fold(f64::MIN, f64::max)
}

/// Each step's value is its cost, give or take `spread`. With no spread this is the hard case.
fn random_classes(rng: &mut Xoshiro256PlusPlus, count: usize, spread: f64) -> Classes {
    let mut classes = Classes::default();
    let twins = rng.random_bool(0.2);
    let seed = rng.random();
    for _ in 0..count {
        let mut class_rng =
            Xoshiro256PlusPlus::seed_from_u64(if twins { seed } else { rng.random() });
        let mut item = Item::default();
        let mut class = Vec::new();
        for _ in 0..class_rng.random_range(1..7) {
            class.push(item);
            let cost = class_rng.random_range(0.01..1.0);
            item.cost += cost;
            item.value += cost * f64::exp(spread * class_rng.random_range(-1.0..1.0));
        }
        classes.add(&class);
    }
    classes
}

#[test]
fn the_choice_is_within_the_gap_and_the_bound_is_true() {
    let mut knapsack = Knapsack::default();
    let cpu = Cpu::new(Backend::Scalar);
    for seed in 0..3000 {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let classes =
            random_classes(&mut rng, seed as usize % 8, [0.0, 0.1, 3.0][seed as usize % 3]);
        let capacity = rng.random_range(0.0..2.0) * classes.count() as f64;
        let bound = knapsack.solve(&cpu, &classes, capacity).unwrap();
        let totals = classes.totals(&knapsack.choice);
        let best = best_value(&classes.iter().collect::<Vec<_>>(), capacity);
        assert!(totals.cost <= capacity * (1.0 + 1e-14), "seed {seed}");
        assert!(bound >= best * (1.0 - 1e-14), "seed {seed}: {bound} is below {best}");
        assert!(totals.value >= bound * (1.0 - GAP), "seed {seed}");
    }
}

#[test]
fn a_search_that_is_cut_short_still_gives_a_true_bound() {
    // Each class is one item or nothing, worth its cost. Their sums leave a hole below the capacity
    // that no bound at a price can see.
    let mut classes = Classes::default();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut costs = [0; 40].map(|_| rng.random_range(1.0..1.01));
    for cost in costs {
        classes.add(&[Item::default(), Item { cost, value: cost }]);
    }
    costs.sort_by(f64::total_cmp);
    let best: f64 = costs[20..].iter().sum();
    let mut knapsack = Knapsack::default();
    let cpu = Cpu::new(Backend::Scalar);
    cpu.allowance.set_left(2_000_000);
    let bound = knapsack.solve(&cpu, &classes, 20.9).unwrap();
    let value = classes.totals(&knapsack.choice).value;
    assert!(bound >= best && value < bound * (1.0 - GAP) && value >= 20.0, "{value}, {bound}");
}
