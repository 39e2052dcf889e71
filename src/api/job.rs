//! One body's work, from its bytes to those of its answer.

use std::cell::RefCell;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use relay_power_solver::math::allowance::{Allowance, Stopped};
use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::request::run::{MESSAGE_WORK, Workspace};
use relay_power_solver::request::written::Request;
use serde_json::value::to_raw_value;

use super::answer::Answer;
use super::decode;
use super::id::id_bytes;
use super::json::{BatchFailure, BatchResults};
use super::key::Scope;
use super::limits::Limits;
use super::operation::Operation;
use super::refusal::{Refusal, Unanswered};
use crate::{Error, Scheme, Task, Warning};

/// What building a problem and writing its answer cost: once, and for each number of the answer.
const REQUEST_WORK: u64 = 3000;
const NUMBER_WORK: u64 = 60;

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

pub struct Job<'a> {
    pub limits: &'a Limits,
    pub allowance: Allowance,
    /// A search tells it the steps that are done, and all.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
    tally: Mutex<Tally>,
}

/// What a job has done, for the metrics and the log.
#[derive(Default)]
pub struct Tally {
    pub users: Option<usize>,
    /// Those within a search are left out.
    pub solves: Vec<Solve>,
    pub solve_time: Duration,
    pub warnings: Vec<&'static str>,
    pub unmet_floors: usize,
}

pub struct Solve {
    pub scheme: Scheme,
    pub has_grants: bool,
    pub users: usize,
    pub time: Duration,
}

impl<'a> Job<'a> {
    pub fn new(limits: &'a Limits, allowance: Allowance) -> Self {
        Self { limits, allowance, progress: &|_, _| {}, tally: Mutex::default() }
    }

    pub fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn answer(
        &self,
        operation: Operation,
        body: impl AsRef<[u8]>,
    ) -> Result<Vec<u8>, Unanswered> {
        if operation == Operation::Batch {
            return self.answer_batch(body.as_ref());
        }
        let mut request = decode::request(
            body.as_ref(),
            Scope::Top(operation),
            &[],
            self.limits,
            &self.allowance,
        )?;
        drop(body);
        self.limits.check(operation.task(), &[&request])?;
        self.tally().users = Some(request.builder.users());
        let mut json = Vec::with_capacity(320 + 20 * request.numbers_in_answer(operation.task()));
        self.solve(operation.task(), &mut request, |answer| {
            serde_json::to_writer(&mut json, &answer)
        })??;
        Ok(json)
    }

    fn answer_batch(&self, body: &[u8]) -> Result<Vec<u8>, Unanswered> {
        let entries = decode::batch(body, self.limits, &self.allowance)?;
        let requests: Vec<&Request> = entries.iter().flatten().collect();
        self.limits.check(Task::Allocate, &requests)?;
        self.tally().users = Some(requests.iter().map(|request| request.builder.users()).sum());
        let result = |entry: Result<Request, Refusal>| -> Result<_, Unanswered> {
            let solve =
                |mut request| self.solve(Task::Allocate, &mut request, |it| to_raw_value(&it));
            Ok(match entry.map_err(Unanswered::Refused).and_then(solve) {
                Err(Unanswered::Refused(error)) => to_raw_value(&BatchFailure { error: &error })?,
                answer => answer??,
            })
        };
        // A limited allowance is one thread's, so only the pool's jobs spread out.
        let results: Result<_, _> = match rayon::current_thread_index() {
            Some(_) => entries.into_par_iter().map(result).collect(),
            None => entries.into_iter().map(result).collect(),
        };
        Ok(serde_json::to_vec(&BatchResults { results: results? })?)
    }

    /// Solves a request that is within the limits. Its answer borrows this thread's buffers, so it is handed to `write`.
    pub fn solve<T>(
        &self,
        task: Task,
        request: &mut Request,
        write: impl FnOnce(Answer<'_>) -> T,
    ) -> Result<T, Unanswered> {
        self.allowance.spend(1, REQUEST_WORK + id_bytes(request) as u64)?;
        self.allowance.spend(request.numbers_in_answer(task), NUMBER_WORK)?;
        request.spread_single_values();
        let start = Instant::now();
        let answer = |outcome: Outcome<'_>, warnings: &[Warning]| {
            let mut tally = self.tally();
            let warnings = &request.all_warnings(warnings);
            tally.warnings.extend(warnings.iter().map(|warning| warning.kind));
            if let Outcome::Allocation(allocation) = outcome {
                tally.unmet_floors += allocation.unmet().map_or(0, <[usize]>::len);
            } else if task.is_a_search() {
                tally.solve_time = start.elapsed();
            }
            drop(tally);
            write(Answer { request, outcome, warnings })
        };
        match self
            .in_a_workspace(task, |workspace| request.run(task, workspace, self.progress, answer))
        {
            Ok(written) => Ok(written),
            Err(Error::Cancelled) => Err(Stopped.into()),
            Err(error) => {
                let failure = request.explain(&error);
                self.allowance.spend(failure.errors.len(), MESSAGE_WORK)?;
                Err(Refusal::from(failure).into())
            }
        }
    }

    fn in_a_workspace<T>(&self, task: Task, run: impl FnOnce(&mut Workspace) -> T) -> T {
        // A thread that waits within a search may take up another request, so a search has its own buffers.
        if task.is_a_search() {
            let mut workspace = Workspace::default();
            workspace.solver.set_cancel_flag(self.allowance.cancel.clone());
            return run(&mut workspace);
        }
        WORKSPACE.with_borrow_mut(|workspace| {
            workspace.solver.set_cancel_flag(self.allowance.cancel.clone());
            workspace.solver.cpu().allowance.set_left(self.allowance.left());
            workspace.solver.log.get_or_insert_default().clear();
            let outcome = run(workspace);
            self.allowance.set_left(workspace.solver.cpu().allowance.left());
            let has_grants = workspace.problem.cell.scheduling.is_on();
            let mut tally = self.tally();
            for &(scheme, time) in workspace.solver.log.iter().flatten() {
                tally.solves.push(Solve {
                    scheme,
                    has_grants,
                    users: workspace.problem.users(),
                    time,
                });
                tally.solve_time += time;
            }
            workspace.shrink();
            outcome
        })
    }
}
