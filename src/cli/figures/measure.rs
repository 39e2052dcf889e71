//! Runs every scheme over many placements, on all cores.

use std::time::Instant;

use indicatif::ProgressBar;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use relay_power_solver::study::simulate::Generator;

use super::catalogue::Figure;
use super::scenario::Scenario;
use crate::{Draws, Error, Problem, Scheme, Solver, simulate};

pub struct Sample {
    pub x: f64,
    pub scenario: Scenario,
    /// In the order of [`Scheme::ALL`].
    pub schemes: Vec<Summary>,
    /// The sum rate of `pas0` over drawn fading: from the two links' means, and draw by draw.
    pub simulated: Option<[f64; 2]>,
}

pub struct Summary {
    /// In Mbit/s, at 1 MHz a subchannel.
    pub sum_rate: f64,
    /// In percent.
    pub mean_loss: f64,
    pub worst_loss: f64,
    pub microseconds: f64,
}

struct Siting {
    /// Each scheme's sum rate and time in seconds.
    schemes: Vec<(f64, f64)>,
    simulated: [f64; 2],
}

/// The points of each of the figure's sweeps.
pub fn measure(
    figure: &Figure,
    placements: usize,
    seed: u64,
    progress: &ProgressBar,
) -> Result<Vec<Vec<Sample>>, Error> {
    // Every point sees the same placements, which keeps the curves smooth.
    let mut rng = Generator::seed_from_u64(seed);
    let seeds: Vec<u64> = (0..placements).map(|_| rng.random()).collect();
    let point = |&(x, scenario): &(f64, Scenario)| {
        let runs = seeds.par_iter().map_init(Solver::new, |solver, &seed| {
            progress.inc(1);
            place(solver, scenario, seed, figure.simulated)
        });
        let runs: Vec<Siting> = runs.collect::<Result<_, Error>>()?;
        let schemes = (0..Scheme::ALL.len()).map(|scheme| summarise(&runs, scheme)).collect();
        let simulated = [0, 1].map(|kind| mean(runs.iter().map(|run| run.simulated[kind])));
        Ok(Sample { x, scenario, schemes, simulated: figure.simulated.then_some(simulated) })
    };
    figure.sweeps.iter().map(|sweep| sweep.points.iter().map(point).collect()).collect()
}

fn place(
    solver: &mut Solver,
    scenario: Scenario,
    seed: u64,
    simulated: bool,
) -> Result<Siting, Error> {
    let mut rng = Generator::seed_from_u64(seed);
    let problem = scenario.place(&mut rng)?;
    let timed = |&scheme: &Scheme| {
        let start = Instant::now();
        let sum_rate = solver.solve(&problem, scheme)?.sum_rate();
        Ok((sum_rate, start.elapsed().as_secs_f64()))
    };
    Ok(Siting {
        schemes: Scheme::ALL.iter().map(timed).collect::<Result<_, Error>>()?,
        simulated: if simulated {
            simulate_optimum(solver, &problem, rng.random())?
        } else {
            [0.0; 2]
        },
    })
}

fn simulate_optimum(solver: &mut Solver, problem: &Problem, seed: u64) -> Result<[f64; 2], Error> {
    let mut draws = Draws::default();
    draws.seed = seed;
    let drawn = simulate(solver, problem, Scheme::Pas0, draws)?;
    // With no power, the combined rate is the direct one, which does not pass through the relay.
    let long_run = drawn.allocation.power().iter().enumerate().map(|(user, &power)| match power {
        0.0 => drawn.combined_rate[user],
        _ => drawn.combined_rate[user].min(drawn.decode_rate[user]),
    });
    Ok([long_run.sum(), drawn.instantaneous_rate.iter().sum()])
}

fn summarise(runs: &[Siting], scheme: usize) -> Summary {
    let losses =
        || runs.iter().map(|run| 100.0 * (1.0 - run.schemes[scheme].0 / run.schemes[0].0).max(0.0));
    let mut times: Vec<f64> = runs.iter().map(|run| run.schemes[scheme].1).collect();
    times.sort_by(f64::total_cmp);
    Summary {
        sum_rate: mean(runs.iter().map(|run| run.schemes[scheme].0)),
        mean_loss: mean(losses()),
        worst_loss: losses().fold(0.0, f64::max),
        microseconds: 1e6 * times[times.len() / 2],
    }
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}
