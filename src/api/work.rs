//! What each route does with a decoded request.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use super::answer::{Answer, Outcome};
use super::context::{Context, Event, Reply};
use super::json;
use super::refusal::{Kind, Refusal};
use super::request::Request;
use crate::{Error, Problem, Scheme, Solver, Task, Warning};

/// What building a problem and writing its answer cost: once, and for each user of each vector.
const REQUEST_WORK: u64 = 3000;
const NUMBER_WORK: u64 = 60;
/// For the words of one fault or warning.
const MESSAGE_WORK: u64 = 1500;

thread_local! {
    static BUFFERS: RefCell<(Problem, Solver)> = RefCell::default();
}

/// [`run`], with the answer as JSON.
pub fn to_json(task: Task, request: &mut Request, context: &Context<'_>) -> Result<Reply, Refusal> {
    let size = 320 + 20 * numbers_in_answer(task, request);
    run(task, request, context, |answer| json::to_bytes(&answer, size))
}

/// Solves, and hands the answer to `write`, since it borrows this thread's buffers.
pub fn run<T>(
    task: Task,
    request: &mut Request,
    context: &Context<'_>,
    write: impl Fn(Answer<'_>) -> Result<T, Refusal>,
) -> Result<Reply<T>, Refusal> {
    context.cpu.spend(1, REQUEST_WORK + request.id_bytes() as u64)?;
    context.cpu.spend(numbers_in_answer(task, request), NUMBER_WORK)?;
    request.spread_single_values();
    let (work, builder) = (Work { request, context, write }, &request.builder);
    match task {
        Task::Allocate => work.on_this_thread(|solver, problem| {
            let allocation = solver.solve(problem, builder.scheme())?;
            if let Some(unmet @ [_, ..]) = allocation.unmet() {
                (context.observe)(Event::Unmet(unmet.len()));
            }
            Ok(work.answer(Outcome::Allocation(allocation), problem.warnings()))
        }),
        Task::Compare => work.on_this_thread(|solver, problem| {
            let all = crate::compare(solver, problem)?;
            Ok(work.answer(Outcome::Comparison(&all), problem.warnings()))
        }),
        Task::Evaluate => work.on_this_thread(|solver, problem| {
            let own = crate::evaluate(solver, problem, builder.power())?;
            Ok(work.answer(Outcome::Evaluation(&own), problem.warnings()))
        }),
        Task::Simulate => work.on_this_thread(|solver, problem| {
            let drawn = crate::simulate(solver, problem, builder.scheme(), builder.draws())?;
            Ok(work.answer(Outcome::Simulation(&drawn), problem.warnings()))
        }),
        Task::Assign => work.on_the_pool(|solver, progress| {
            let found = crate::assign(solver, builder, &request.relays()?, progress)?;
            Ok(work.answer(Outcome::Assignment(&found), &found.warnings))
        }),
        Task::Place => work.on_the_pool(|solver, progress| {
            let found = crate::place(solver, builder, progress)?;
            Ok(work.answer(Outcome::Placement(&found), &found.warnings))
        }),
        _ => Err(Refusal::new(Kind::Internal, "no route runs this task")),
    }
}

fn numbers_in_answer(task: Task, request: &Request) -> usize {
    let vectors = match task {
        Task::Compare => 3 * Scheme::ALL.len(),
        Task::Simulate => 9,
        _ => 3,
    };
    let of_blocks = if request.builder.has_table() { 2 } else { 1 };
    of_blocks * vectors * request.builder.users()
}

/// The library's error, or else what became of writing its answer.
type Written<T> = Result<Result<T, Refusal>, Error>;

struct Work<'a, W> {
    request: &'a Request,
    context: &'a Context<'a>,
    write: W,
}

impl<T, W: Fn(Answer<'_>) -> Result<T, Refusal>> Work<'_, W> {
    /// Builds the problem in this thread's buffers, and reports each solve.
    fn on_this_thread(
        &self,
        solve: impl FnOnce(&mut Solver, &Problem) -> Written<T>,
    ) -> Result<Reply<T>, Refusal> {
        let context = self.context;
        BUFFERS.with_borrow_mut(|(problem, solver)| {
            solver.set_cancel_flag(context.cpu.cancel.clone());
            solver.cpu().allow(context.cpu.allowance());
            solver.log.get_or_insert_default().clear();
            let written = self.request.builder.build_into(problem).and_then(|()| {
                solver.cpu().spend(problem.warnings().len(), MESSAGE_WORK)?;
                solve(solver, problem)
            });
            context.cpu.allow(solver.cpu().allowance());
            let mut solve_time = Duration::ZERO;
            for &(scheme, time) in solver.log.iter().flatten() {
                let (has_grants, users) = (problem.cell.scheduling.is_on(), problem.users());
                (context.observe)(Event::Solved { scheme, has_grants, users, time });
                solve_time += time;
            }
            self.reply(written, solve_time)
        })
    }

    /// For a long search, which may use many threads. While it waits for them, this thread may run another
    /// request, so it leaves the thread's buffers alone.
    fn on_the_pool(
        &self,
        search: impl FnOnce(&mut Solver, &(dyn Fn(usize, usize) + Sync)) -> Written<T>,
    ) -> Result<Reply<T>, Refusal> {
        let context = self.context;
        context.require_no_allowance()?;
        let (mut solver, start) = (Solver::new(), Instant::now());
        solver.set_cancel_flag(context.cpu.cancel.clone());
        let written =
            search(&mut solver, &|done, steps| (context.observe)(Event::Progress { done, steps }));
        self.reply(written, start.elapsed())
    }

    fn answer(&self, outcome: Outcome<'_>, warnings: &[Warning]) -> Result<T, Refusal> {
        let warnings = &self.request.located_warnings(warnings);
        warnings.iter().for_each(|warning| (self.context.observe)(Event::Warned(warning.kind)));
        (self.write)(Answer { request: self.request, outcome, warnings })
    }

    fn reply(&self, written: Written<T>, solve_time: Duration) -> Result<Reply<T>, Refusal> {
        match written {
            Ok(body) => Ok(Reply { body: body?, solve_time }),
            Err(error) => {
                let refusal = self.request.refuse(error);
                self.context.cpu.spend(refusal.errors.len(), MESSAGE_WORK)?;
                Err(refusal)
            }
        }
    }
}
