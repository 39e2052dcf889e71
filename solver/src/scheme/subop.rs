//! `subop`: constant-power water-filling, after Yu and Cioffi. It ignores the decode caps.

use super::ranking::{Ranking, has_gain};
use crate::problem::cell::Cell;

pub fn allocate(cell: &Cell, ranking: &mut Ranking, power: &mut [f64]) {
    let mut served = ranking.of(cell, (0..cell.users).filter(|&u| has_gain(cell, u)));
    while let [(best, _), .., (worst, _)] = served
        && worst - best >= cell.budget / served.len() as f64
    {
        served = &served[..served.len() - 1];
    }
    power.fill(0.0);
    for &(_, user) in served {
        power[user] = cell.budget / served.len() as f64;
    }
}
