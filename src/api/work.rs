//! Runs a decoded request within its context: the allowance, the cancel flag and the observer.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use relay_power_solver::request::outcome::Outcome;
use relay_power_solver::request::run::{MESSAGE_WORK, Workspace};
use relay_power_solver::request::written::Request;

use super::answer::Answer;
use super::context::{Context, Event, Reply};
use super::id::id_bytes;
use super::json;
use super::refusal::Refusal;
use crate::{Task, Warning};

/// What building a problem and writing its answer cost: once, and for each user of each vector.
const REQUEST_WORK: u64 = 3000;
const NUMBER_WORK: u64 = 60;

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// [`run`], with the answer as JSON.
pub fn to_json(task: Task, request: &mut Request, context: &Context<'_>) -> Result<Reply, Refusal> {
    let size = 320 + 20 * request.numbers_in_answer(task);
    run(task, request, context, |answer| json::of_answer(answer, size))
}

/// Solves, and hands the answer to `write`, since it borrows this thread's buffers.
pub fn run<T>(
    task: Task,
    request: &mut Request,
    context: &Context<'_>,
    write: impl Fn(Answer<'_>) -> Result<T, Refusal>,
) -> Result<Reply<T>, Refusal> {
    context.cpu.spend(1, REQUEST_WORK + id_bytes(request) as u64)?;
    context.cpu.spend(request.numbers_in_answer(task), NUMBER_WORK)?;
    request.spread_single_values();
    let request = &*request;
    let progress = |done, steps| (context.observe)(Event::Progress { done, steps });
    let answer = |outcome: Outcome<'_>, warnings: &[Warning]| {
        let warnings = &request.all_warnings(warnings);
        let answer = Answer { request, outcome, warnings };
        observe_answer(answer, context);
        write(answer)
    };
    let solve = |workspace: &mut Workspace| {
        workspace.solver.set_cancel_flag(context.cpu.cancel.clone());
        request.run(task, workspace, &progress, answer)
    };
    let Reply { body, solve_time } = if task.is_a_search() {
        on_the_pool(context, solve)?
    } else {
        on_this_thread(context, solve)
    };
    match body {
        Ok(written) => Ok(Reply { body: written?, solve_time }),
        Err(error) => {
            let failure = request.explain(&error);
            context.cpu.spend(failure.errors.len(), MESSAGE_WORK)?;
            Err(failure.into())
        }
    }
}

fn observe_answer(answer: Answer<'_>, context: &Context<'_>) {
    if let Outcome::Allocation(allocation) = answer.outcome
        && let Some(unmet @ [_, ..]) = allocation.unmet()
    {
        (context.observe)(Event::Unmet(unmet.len()));
    }
    for warning in answer.warnings {
        (context.observe)(Event::Warned(warning.kind.name()));
    }
}

/// Works in this thread's buffers, within the context's allowance, and reports each solve.
fn on_this_thread<T>(context: &Context<'_>, solve: impl FnOnce(&mut Workspace) -> T) -> Reply<T> {
    WORKSPACE.with_borrow_mut(|workspace| {
        workspace.solver.cpu().allow(context.cpu.allowance());
        workspace.solver.log.get_or_insert_default().clear();
        let body = solve(workspace);
        context.cpu.allow(workspace.solver.cpu().allowance());
        let has_grants = workspace.problem.cell.scheduling.is_on();
        let users = workspace.problem.users();
        let mut solve_time = Duration::ZERO;
        for &(scheme, time) in workspace.solver.log.iter().flatten() {
            (context.observe)(Event::Solved { scheme, has_grants, users, time });
            solve_time += time;
        }
        workspace.shrink();
        Reply { body, solve_time }
    })
}

/// For a search, which may use many threads. While it waits for them, this thread may run another
/// request, so it leaves the thread's buffers alone.
fn on_the_pool<T>(
    context: &Context<'_>,
    search: impl FnOnce(&mut Workspace) -> T,
) -> Result<Reply<T>, Refusal> {
    context.require_no_allowance()?;
    let start = Instant::now();
    let body = search(&mut Workspace::default());
    Ok(Reply { body, solve_time: start.elapsed() })
}
