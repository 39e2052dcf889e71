//! The search for the best place.
//!
//! Every point of a grid is solved. The map can have several peaks, some narrower than a cell, and
//! those lie mostly at a user. So a simplex search climbs from the grid's best peaks, from the best
//! points of a finer grid around the first few, and from the best of the users' own places. The
//! winner is then refined.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::choices::Scheme;
use crate::problem::cell::MOST_WORKING_BYTES;
use crate::problem::error::Error;
use crate::scheme::solver::Solver;
use crate::study::movable::{Movable, fraction};
use crate::study::rank::Rank;
use crate::study::simplex::{Point, climb};

/// The climbs that start from peaks of the grid, and from the users' places.
const FROM_PEAKS: usize = 5;
const FROM_USERS: usize = 3;
/// So many peaks are first looked at on a grid that is so many times finer, one cell each way.
const ZOOMED_PEAKS: usize = 2;
const ZOOM: i32 = 4;
/// The first and the last step of a climb, and of the winner's, in cells.
const CLIMB: [f64; 2] = [0.25, 1e-2];
const REFINEMENT: [f64; 2] = [0.1, 1e-5];

/// The best point, and what was found at each point of the grid.
pub struct Searched {
    pub best: Point,
    pub ranks: Vec<Rank>,
    pub sum_rates: Vec<f64>,
}

/// A problem whose relay can be moved, and the scheme that solves it.
#[derive(Clone)]
pub struct Scout<'a> {
    pub movable: Movable<'a>,
    pub scheme: Scheme,
}

impl Scout<'_> {
    /// The rank and the sum rate at a point.
    fn visit(&mut self, solver: &mut Solver, point: Point) -> Result<(Rank, f64), Error> {
        self.movable.move_to(point);
        let problem = &self.movable.problem;
        match solver.solve_for_a_study(problem, self.scheme) {
            Ok(allocation) => Ok((Rank::of(&problem.cell, allocation), allocation.sum_rate)),
            Err(error) => Ok((Rank::of_refusal(&problem.cell, error)?, f64::NAN)),
        }
    }

    pub fn search(
        &self,
        solver: &Solver,
        grid: usize,
        landmarks: &[Point],
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<Searched, Error> {
        let mut scout = self.clone();
        // Reliable rates are costly, and rank nothing unless a floor is held against them.
        let cell = &mut scout.movable.problem.cell;
        cell.outage_target.switch(cell.outage_target.is_on() && cell.min_rate.is_on());
        let cell_bytes = cell.working_bytes();
        let worker = || (scout.clone(), solver.companion());
        let most_workers = (MOST_WORKING_BYTES / cell_bytes.max(1)).max(1);
        let share_of = |tasks: usize| tasks.div_ceil(most_workers);
        let done = AtomicUsize::new(0);
        let steps = grid + 1;
        let step = || progress(done.fetch_add(1, Ordering::Relaxed) + 1, steps);
        let point = |column: usize, row: usize| [column, row].map(|step| fraction(step, grid));

        let rows = (0..grid).into_par_iter().with_min_len(share_of(grid));
        let rows = rows.map_init(worker, |(scout, solver), row| {
            let mut ranks = Vec::with_capacity(grid);
            let mut sum_rates = Vec::with_capacity(grid);
            for column in 0..grid {
                let (rank, sum_rate) = scout.visit(solver, point(column, row))?;
                ranks.push(rank);
                sum_rates.push(sum_rate);
            }
            step();
            Ok((ranks, sum_rates))
        });
        let (ranks, sum_rates): (Vec<_>, Vec<_>) = rows.collect::<Result<_, Error>>()?;
        let ranks = ranks.concat();
        let sum_rates = sum_rates.concat();

        let spacing = fraction(1, grid);
        // The best few of some points.
        let best_of = |points: Vec<Point>, count: usize| -> Result<Vec<(Rank, Point)>, Error> {
            let share = share_of(points.len()).max(16);
            let ranked = points
                .into_par_iter()
                .with_min_len(share)
                .map_init(worker, |(scout, solver), point| {
                    Ok((scout.visit(solver, point)?.0, point))
                });
            let mut ranked = ranked.collect::<Result<Vec<_>, Error>>()?;
            ranked.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
            ranked.truncate(count);
            Ok(ranked)
        };
        let mut starts: Vec<_> = peaks(&ranks, grid)
            .into_iter()
            .map(|index| (ranks[index], point(index % grid, index / grid)))
            .collect();
        for (_, [x, y]) in starts.clone().into_iter().take(ZOOMED_PEAKS) {
            let near = |at: f64| {
                (-ZOOM..=ZOOM).map(move |step| {
                    (at + spacing * f64::from(step) / f64::from(ZOOM)).clamp(0.0, 1.0)
                })
            };
            starts
                .extend(best_of(near(x).flat_map(|x| near(y).map(move |y| [x, y])).collect(), 1)?);
        }
        // With many users none has a peak of its own, and a sample of them is enough.
        let sample = landmarks.iter().copied().step_by(landmarks.len() / (2 * grid) + 1);
        starts.extend(best_of(sample.collect(), FROM_USERS)?);

        let from = |(scout, solver): &mut (Scout<'_>, Solver), start, steps: [f64; 2]| {
            let rank = |point| scout.visit(solver, point).map(|(rank, _)| rank);
            climb(start, steps.map(|cells| cells * spacing), rank)
        };
        let share = share_of(starts.len());
        let summits = starts
            .into_par_iter()
            .with_min_len(share)
            .map_init(worker, |worker, start| from(worker, start, CLIMB));
        let summits = summits.collect::<Result<Vec<_>, Error>>()?.into_iter();
        let best = summits
            .fold((ranks[0], point(0, 0)), |best, next| if next.0 > best.0 { next } else { best });
        let (_, best) = from(&mut worker(), best, REFINEMENT)?;
        step();
        Ok(Searched { best, ranks, sum_rates })
    }
}

/// The indices of the grid's highest peaks, the highest first.
fn peaks(ranks: &[Rank], grid: usize) -> Vec<usize> {
    let mut peaks: Vec<usize> = Vec::new();
    let near = |at: usize| at.saturating_sub(1)..grid.min(at + 2);
    for (row, line) in ranks.chunks(grid).enumerate() {
        for (column, rank) in line.iter().enumerate() {
            let index = row * grid + column;
            // On a plateau only the first point counts.
            let tops = |other: usize| {
                if other < index { ranks[other] < *rank } else { ranks[other] <= *rank }
            };
            let tops_row = |row: usize| near(column).all(|column| tops(row * grid + column));
            // Most points fail within their own row.
            if tops_row(row) && near(row).all(tops_row) {
                peaks.insert(peaks.partition_point(|&higher| ranks[higher] >= *rank), index);
                peaks.truncate(FROM_PEAKS);
            }
        }
    }
    peaks
}
