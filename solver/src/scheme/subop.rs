//! `subop`: constant-power water-filling, after Yu and Cioffi. It ignores the decode caps.

use super::ranking::{Ranking, has_gain};
use crate::problem::Problem;

pub fn allocate(problem: &Problem, ranking: &mut Ranking, power: &mut [f64]) {
    let mut served = ranking.of(problem, (0..problem.users).filter(|&u| has_gain(problem, u)));
    while let [(best, _), .., (worst, _)] = served
        && worst - best >= problem.budget / served.len() as f64
    {
        served = &served[..served.len() - 1];
    }
    power.fill(0.0);
    for &(_, user) in served {
        power[user] = problem.budget / served.len() as f64;
    }
}
