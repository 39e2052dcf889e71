//! Solves the cells of a batch, in runs of neighbours that the threads share out.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::request::run::Workspace;
use relay_power_solver::request::written::Request;
use relay_power_solver::{Error, Task, Warning};

use crate::batch::Batch;
use crate::outcome::translate;
use crate::stack::Stack;

/// With so many runs for each thread, none waits long for the last one.
const RUNS_A_THREAD: usize = 16;

/// What a run of cells gave. The warnings and the errors are in the order of their cells.
#[derive(Default)]
pub struct Swept {
    pub answers: Stack,
    pub warnings: Vec<(usize, Warning)>,
    pub errors: Vec<(usize, Error)>,
}

/// What one thread keeps from cell to cell.
struct Worker {
    request: Request,
    workspace: Workspace,
}

pub fn sweep(task: Task, request: &Request, batch: &Batch, cancel: &Arc<AtomicBool>) -> Swept {
    let cells = batch.cells.unwrap_or(1);
    let length = cells.div_ceil(RUNS_A_THREAD * rayon::current_num_threads());
    let worker = || {
        let mut workspace = Workspace::for_a_batch();
        workspace.solver.set_cancel_flag(Some(cancel.clone()));
        Worker { request: request.clone(), workspace }
    };
    let starts = (0..cells).into_par_iter().step_by(length);
    let runs = starts.map_init(worker, |worker, start| {
        worker.solve(task, batch, start..cells.min(start + length), cancel)
    });
    let mut all = Swept::default();
    for (index, run) in runs.collect::<Vec<_>>().into_iter().enumerate() {
        all.answers.append(index * length, cells, run.answers);
        all.warnings.extend(run.warnings);
        all.errors.extend(run.errors);
    }
    all
}

impl Worker {
    fn solve(
        &mut self,
        task: Task,
        batch: &Batch,
        run: Range<usize>,
        cancel: &AtomicBool,
    ) -> Swept {
        let Self { request, workspace } = self;
        let mut swept = Swept::default();
        for (row, cell) in run.clone().enumerate().take_while(|_| !cancel.load(Ordering::Relaxed)) {
            let solved = batch.select(cell, request).and_then(|()| {
                request.run(task, workspace, &|_, _| {}, |outcome, warnings| {
                    match outcome {
                        Outcome::Allocation(allocation) => {
                            swept.answers.push(row, run.len(), allocation)
                        }
                        _ => swept.answers.append(
                            row,
                            run.len(),
                            translate(outcome, &request.builder).into(),
                        ),
                    }
                    swept.warnings.extend(warnings.iter().map(|warning| (cell, warning.clone())));
                })
            });
            swept.errors.extend(solved.err().map(|error| (cell, error)));
        }
        swept
    }
}
