//! Each user's relay, from the first guesses to the last search, with the bound that proves it.

use super::cells::{Cells, members};
use super::prices::{Market, TEMPERATURES};
use super::rounding::{STRENGTHS, share_out, strongest};
use super::search::{Scored, improve};
use crate::math::cpu::Cpu;
use crate::problem::cell::Cell;
use crate::problem::error::Error;
use crate::problem::score::{PowerMean, Utility};
use crate::problem::settings::Fairness;
use crate::scheme::demand::Demand;

/// No assignment that keeps the same floors has a higher score of the `counted` users.
pub struct Bound {
    score: f64,
    fairness: f64,
    counted: Vec<usize>,
}

impl Bound {
    pub fn gap(&self, cell: &Cell, rates: &[f64]) -> f64 {
        (1.0 - score(cell, self.fairness, &self.counted, rates) / self.score).max(0.0)
    }
}

pub fn choose(
    cpu: &Cpu,
    cells: &mut Cells<'_>,
    demands: &mut [Demand<'_>],
    progress: &dyn Fn(usize),
) -> Result<(Vec<usize>, Bound), Error> {
    let cell = demands[0].cell;
    let guarantees = cells.guarantees;
    let fairness = if let Fairness::Alpha(fairness) = cell.fairness { fairness } else { 0.0 };
    let [nearest, widest] = STRENGTHS.map(|strength| strongest(demands, strength));
    let first = match guarantees {
        Some(kept) => kept.towards(&kept.at_home(&nearest), nearest),
        None => nearest,
    };
    let rates = rates_of(cells, &first)?;
    let is_counted = |&user: &usize| {
        cell.is_active(user)
            && (rates[user] > 0.0 || demands.iter().any(|demand| demand.limit[user] > 0.0))
    };
    let counted: Vec<usize> = (0..cell.users).filter(is_counted).collect();
    if counted.is_empty() {
        return Ok((first, Bound { score: 0.0, fairness, counted }));
    }
    // A user with no weight still takes the power for its floor.
    let takes_part =
        |user: &usize| is_counted(user) || guarantees.is_some_and(|kept| kept.is_contested[*user]);
    let placed: Vec<usize> = (0..cell.users).filter(takes_part).collect();
    let unit =
        Some(score(cell, fairness, &counted, &rates)).filter(|&score| score > 0.0).unwrap_or(1.0);
    let utility = Utility {
        fairness,
        total_weight: counted.iter().map(|&user| cell.weight[user]).sum(),
        unit,
    };

    let mut flags = vec![0.0; cell.padded()];
    placed.iter().for_each(|&user| flags[user] = 1.0);
    let mut market = Market::new(cpu, demands, utility, &flags);
    let mut best = Scored::new(cells, utility, &placed, first)?;
    let mut consider = |cells: &mut Cells<'_>, mut choice: Vec<usize>| {
        if let Some(kept) = guarantees {
            choice = kept.towards(&best.choice, choice);
        }
        let scored = Scored::new(cells, utility, &placed, choice)?;
        if scored.value() > best.value() {
            best = scored;
        }
        Ok::<_, Error>(())
    };
    consider(cells, widest)?;
    for (stage, temperature) in TEMPERATURES.into_iter().enumerate() {
        market.settle(temperature)?;
        let mut choice = share_out(&market);
        if let Some(kept) = guarantees {
            kept.relieve(&mut choice, |user, relay| market.demands[relay].bids.surplus[user]);
        }
        consider(cells, choice)?;
        progress(stage);
    }
    let score = utility.score(improve(cells, &market, utility, &placed, &mut best)?);
    Ok((best.choice, Bound { score, fairness, counted }))
}

fn score(cell: &Cell, fairness: f64, counted: &[usize], rates: &[f64]) -> f64 {
    PowerMean::of(fairness, counted.iter().map(|&user| (cell.weight[user], rates[user]))).value
}

fn rates_of(cells: &mut Cells<'_>, choice: &[usize]) -> Result<Vec<f64>, Error> {
    let mut rates = vec![0.0; choice.len()];
    for (relay, users) in members(cells.whole.len(), choice, 0..choice.len()).iter().enumerate() {
        users
            .iter()
            .zip(cells.solve(relay, users, false)?.rate())
            .for_each(|(&user, &rate)| rates[user] = rate);
    }
    Ok(rates)
}
