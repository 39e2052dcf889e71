//! What each route does with a decoded request.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::answer::{Answer, Comparison, Evaluation, Placement, Simulation};
use super::context::{Context, Event, Reply};
use super::refusal::{Kind, Refusal};
use super::request::{JsonWarning, Request};
use crate::{Allocation, Error, Problem, Scheme, Solver, Task};

/// What building a problem and writing its answer cost: once, and for each user of each vector.
const REQUEST_WORK: u64 = 3000;
const NUMBER_WORK: u64 = 60;
/// For the words of one fault or warning.
const MESSAGE_WORK: u64 = 1500;

thread_local! {
    static BUFFERS: RefCell<(Problem, Solver)> = RefCell::default();
}

pub fn run(task: Task, request: &mut Request, context: &Context<'_>) -> Result<Reply, Refusal> {
    let vectors = match task {
        Task::Compare => 3 * Scheme::ALL.len(),
        Task::Simulate => 9,
        Task::Allocate | Task::Evaluate | Task::Place => 3,
    };
    let numbers = vectors * request.builder.users();
    context.cpu.spend(1, REQUEST_WORK + request.id_bytes() as u64)?;
    context.cpu.spend(numbers, NUMBER_WORK)?;
    request.spread_single_values();
    let work = Work { request, context, size: 320 + 20 * numbers };
    if task == Task::Place {
        // While it waits for other threads, this one may run another request, which needs the buffers.
        return work.place();
    }
    BUFFERS.with_borrow_mut(|(problem, solver)| {
        solver.set_cancel_flag(context.cpu.cancel.clone());
        solver.cpu().allow(context.cpu.allowance());
        solver.log.get_or_insert_default().clear();
        let body = work.solve(task, problem, solver);
        context.cpu.allow(solver.cpu().allowance());
        let mut solve_time = Duration::ZERO;
        for &(scheme, time) in solver.log.iter().flatten() {
            (context.observe)(Event::Solved { scheme, users: problem.users(), time });
            solve_time += time;
        }
        Ok(Reply { body: work.finish(body)?, solve_time })
    })
}

pub fn unwritable(error: serde_json::Error) -> Refusal {
    Refusal::new(Kind::Internal, format!("the answer could not be written: {error}"))
}

type Body = serde_json::Result<Vec<u8>>;

struct Work<'a> {
    request: &'a Request,
    context: &'a Context<'a>,
    /// About how many bytes the answer will take.
    size: usize,
}

impl Work<'_> {
    fn solve(&self, task: Task, problem: &mut Problem, solver: &mut Solver) -> Result<Body, Error> {
        let (request, builder) = (self.request, &self.request.builder);
        builder.build_into(problem)?;
        solver.cpu().spend(problem.warnings().len(), MESSAGE_WORK)?;
        let warnings = &request.located_warnings(problem.warnings());
        Ok(match task {
            Task::Compare => {
                let all = crate::compare(solver, problem)?;
                self.write(&Comparison::new(request, &all, warnings), None, warnings)
            }
            Task::Evaluate => {
                let own = crate::evaluate(solver, problem, builder.power())?;
                self.write(&Evaluation::new(request, &own, warnings), None, warnings)
            }
            Task::Simulate => {
                let drawn = crate::simulate(solver, problem, builder.scheme(), builder.draws())?;
                self.write(&Simulation::new(request, &drawn, warnings), None, warnings)
            }
            Task::Allocate | Task::Place => {
                let allocation = solver.solve(problem, builder.scheme())?;
                self.write(&Answer::new(request, allocation, warnings), Some(allocation), warnings)
            }
        })
    }

    fn place(&self) -> Result<Reply, Refusal> {
        // The search uses many threads, which no allowance for one could bound.
        self.context.cpu.spend(1, u64::MAX / 2)?;
        let (request, mut solver, start) = (self.request, Solver::new(), Instant::now());
        solver.set_cancel_flag(self.context.cpu.cancel.clone());
        let progress = |done, steps| (self.context.observe)(Event::Progress { done, steps });
        let found = crate::place(&mut solver, &request.builder, progress);
        let solve_time = start.elapsed();
        let body = found.map(|found| {
            let warnings = &request.located_warnings(&found.warnings);
            self.write(&Placement::new(request, &found, warnings), None, warnings)
        });
        Ok(Reply { body: self.finish(body)?, solve_time })
    }

    /// `scheduled` is the allocation, where a scheduler will act on it.
    fn write(
        &self,
        answer: &impl Serialize,
        scheduled: Option<&Allocation>,
        warnings: &[JsonWarning],
    ) -> Body {
        warnings.iter().for_each(|warning| (self.context.observe)(Event::Warned(warning.kind)));
        if let Some(unmet @ [_, ..]) = scheduled.and_then(Allocation::unmet) {
            (self.context.observe)(Event::Unmet(unmet.len()));
        }
        let mut body = Vec::with_capacity(self.size);
        serde_json::to_writer(&mut body, answer).map(|()| body)
    }

    fn finish(&self, outcome: Result<Body, Error>) -> Result<Vec<u8>, Refusal> {
        match outcome {
            Ok(body) => body.map_err(unwritable),
            Err(error) => {
                let refusal = self.request.refuse(error);
                self.context.cpu.spend(refusal.errors.len(), MESSAGE_WORK)?;
                Err(refusal)
            }
        }
    }
}
