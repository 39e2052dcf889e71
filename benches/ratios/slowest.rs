//! Searches every self-interference, Rician K and SNR for the slowest cell of 100 users, and times it against a
//! street cell with the same fields. The search climbs on measured times, so each run may find other inputs.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use relay_power::{Problem, Solver};

use crate::report::side_by_side;
use crate::slots::quickest;
use crate::street::{Fields, USERS, cell, problems, time_solves};

/// Of each kind: random ones, and steps from the best so far.
const TRIES: usize = 400;

/// Each between 0 and 1: the three links' SNRs, their spread, the leak, and two Ks.
type Genes = [f64; 7];

fn describe([sr, sd, rd, spread, leak, k_sr, k_rd]: Genes) -> Genes {
    let k = |gene: f64| 10f64.powf(6.0 * gene - 3.0);
    [
        400.0 * sr - 200.0,
        400.0 * sd - 200.0,
        400.0 * rd - 200.0,
        200.0 * spread.powi(3),
        600.0 * leak - 300.0,
        k(k_sr),
        k(k_rd),
    ]
}

fn problem(fields: Fields, genes: Genes) -> Problem {
    let [sr, sd, rd, spread, leak, k_sr, k_rd] = describe(genes);
    let (mut builder, mut rng) = (cell(fields, 0), Xoshiro256PlusPlus::seed_from_u64(0));
    for (distance, snr, centre) in
        [("d_sr", "snr_sr_db", sr), ("d_sd", "snr_sd_db", sd), ("d_rd", "snr_rd_db", rd)]
    {
        let snrs = [0; USERS]
            .map(|_| (centre + spread * rng.random_range(-1.0..1.0)).clamp(-200.0, 200.0));
        builder.unset(distance).unwrap().set_column(snr, &snrs).unwrap();
    }
    if matches!(fields, Fields::Leak | Fields::All) {
        builder.set("self_interference_db", leak).unwrap();
    }
    if matches!(fields, Fields::Rician | Fields::All) {
        builder.set("rician_k/sr", k_sr).unwrap().set("rician_k/rd", k_rd).unwrap();
    }
    // So that a cell whose floors are out of reach is solved, and not refused early.
    builder.set("if_infeasible", "drop").unwrap().build().unwrap()
}

/// The genes, each between 0 and 1, of the slowest problem.
pub fn climb<const N: usize>(problem: impl Fn([f64; N]) -> Problem) -> [f64; N] {
    let mut solver = Solver::new();
    climb_by(TRIES, |genes| quickest(&mut solver, &problem(genes)))
}

/// The genes of the highest cost: by random tries, and then by as many steps from the highest so far.
pub fn climb_by<const N: usize>(tries: usize, mut cost: impl FnMut([f64; N]) -> f64) -> [f64; N] {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut costliest = [0.5; N];
    let mut highest = 0.0;
    for attempt in 0..2 * tries {
        let reach = (attempt >= tries).then(|| 0.3 * rng.random::<f64>().powi(2));
        let genes = costliest.map(|gene: f64| match reach {
            None => rng.random(),
            Some(reach) => (gene + reach * rng.random_range(-1.0..1.0)).clamp(0.0, 1.0),
        });
        let found = cost(genes);
        if found > highest {
            costliest = genes;
            highest = found;
        }
    }
    costliest
}

pub fn search() {
    let mut solver = Solver::new();
    for fields in Fields::EACH {
        let slowest = climb(|genes| problem(fields, genes));
        let sides = [vec![problem(fields, slowest)], problems(fields)];
        let [worst, usual, ratio] =
            side_by_side(9, |side| time_solves(&mut solver, &sides[side])[0]);
        let [sr, sd, rd, spread, leak, k_sr, k_rd] = describe(slowest);
        println!(
            "{:<8}{worst:>9.1} µs{usual:>8.1} µs{ratio:>7.2}×   SNRs {sr:.1}, {sd:.1}, {rd:.1} ± {spread:.1} dB; leak {leak:.1} dB; K {k_sr:.3}, {k_rd:.3}",
            format!("{fields:?}")
        );
    }
}
