//! What places are ranked by, in a form that a map can show.

use crate::problem::cell::Cell;
use crate::problem::settings::{Fairness, Objective};
use crate::study::rank::Rank;

/// What a score stands for. Rates are in bit/s/Hz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Merit {
    SumRate,
    WeightedSumRate,
    /// The power mean of the rates, at this fairness.
    FairMean(f64),
    LowestRate,
    LowestRateForItsWeight,
    /// In mW. Here alone, lower is better.
    Power,
    BitsPerJoule,
}

/// The objective at each point of the grid.
#[derive(Clone, Debug)]
pub struct MeritMap {
    pub merit: Merit,
    /// It is NaN where the floors were refused.
    pub scores: Vec<f64>,
    /// How many floors are unmet there, where they were not refused.
    pub unmet: Vec<Option<u32>>,
}

impl MeritMap {
    pub(super) fn new(cell: &Cell, ranks: &[Rank]) -> Self {
        let is_weighted = cell.weight[..cell.users].iter().any(|&weight| weight != 1.0);
        let (merit, factor) = match (cell.objective, cell.fairness) {
            (Objective::LeastPower, _) => (Merit::Power, -1.0),
            (Objective::EnergyEfficiency { .. }, _) => {
                (Merit::BitsPerJoule, 1e3 * cell.bandwidth_hz)
            }
            (Objective::Rate, Fairness::Alpha(0.0)) if is_weighted => (Merit::WeightedSumRate, 1.0),
            (Objective::Rate, Fairness::Alpha(0.0)) => (Merit::SumRate, 1.0),
            (Objective::Rate, Fairness::Alpha(fairness)) => (Merit::FairMean(fairness), 1.0),
            (Objective::Rate, Fairness::MaxMin) if is_weighted => {
                (Merit::LowestRateForItsWeight, 1.0)
            }
            (Objective::Rate, Fairness::MaxMin) => (Merit::LowestRate, 1.0),
        };
        let standings = ranks.iter().map(|rank| rank.standing(cell));
        Self {
            merit,
            scores: standings
                .clone()
                .map(|at| at.map_or(f64::NAN, |(_, score)| factor * score))
                .collect(),
            unmet: standings.map(|at| at.map(|(unmet, _)| unmet as u32)).collect(),
        }
    }
}
