//! Runs a call: short work at once, and long work on a pool, without the GIL and open to Ctrl-C.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;
use relay_power_fenv::with_default_arithmetic;
use relay_power_solver::{
    AssignedRelay, Error, Problem, ProblemBuilder, Relay, Solver, Task, Warning,
};

use crate::answer::{Part, blank, parts, record, single, stacked};
use crate::failure::{Failure, id_to_python};
use crate::request::Request;
use crate::slips::warn;

/// Up to this much work, and this many users, another thread would cost more than it frees.
const WORK_WITH_THE_GIL: Duration = Duration::from_millis(1);
const USERS_WITH_THE_GIL: usize = 5000;
const SIGNAL_PERIOD: Duration = Duration::from_millis(20);

type Buffers = (Problem, Solver);
type Outcome = (Part, Vec<Warning>);

thread_local! {
    static BUFFERS: RefCell<Buffers> = RefCell::default();
}

pub fn call<'py>(
    py: Python<'py>,
    task: Task,
    keywords: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    with_default_arithmetic(|| answer(py, task, keywords))
}

fn answer<'py>(
    py: Python<'py>,
    task: Task,
    keywords: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    let request = Request::read(task, keywords).map_err(|failure| failure.raise(py, &[]))?;
    let (ids, batch) = (request.builder.ids(), request.cells.is_some());
    let (errors, mut outcomes) = (request.coerces.then(|| PyDict::new(py)), Vec::new());
    for (cell, outcome) in run(py, task, &request)?.into_iter().enumerate() {
        outcomes.push(match outcome {
            Ok(outcome) => outcome,
            Err(error) => {
                let error = Failure::Library(error, batch.then_some(cell)).raise(py, ids);
                let Some(errors) = errors.as_ref().filter(|_| batch) else { return Err(error) };
                errors.set_item(cell, error)?;
                (Part::Absent, Vec::new())
            }
        });
    }
    if outcomes.iter().all(|(part, _)| matches!(part, Part::Absent)) {
        outcomes[0].0 = blank(request.builder.users());
    }
    let answer = match &outcomes[..] {
        [(part, _)] if !batch => single(py, part)?,
        all => stacked(py, &all.iter().map(|(part, _)| part).collect::<Vec<_>>())?,
    };

    let each_id = || {
        (0..request.builder.users())
            .map(|user| id_to_python(py, ids.get(user)))
            .collect::<PyResult<Vec<_>>>()
    };
    answer.setattr(intern!(py, "id"), (!ids.is_empty()).then(each_id).transpose()?)?;
    let warnings = outcomes.iter().enumerate().flat_map(|(cell, (_, warnings))| {
        warnings.iter().map(move |own| (batch.then_some(cell), own))
    });
    answer.setattr(intern!(py, "warnings"), warn(py, &request.slips, warnings)?)?;
    errors.map(|errors| answer.setattr("errors", errors)).transpose()?;
    Ok(answer)
}

/// Each cell's outcome.
fn run(py: Python<'_>, task: Task, request: &Request) -> PyResult<Vec<Result<Outcome, Error>>> {
    if request.cells.is_none()
        && !matches!(task, Task::Place | Task::Assign)
        && request.builder.users() <= USERS_WITH_THE_GIL
    {
        let outcome = BUFFERS.with_borrow_mut(|buffers| {
            buffers.1.set_work_limit(Some(WORK_WITH_THE_GIL));
            solve(task, &request.builder, buffers)
        });
        if !matches!(outcome, Err(Error::Cancelled)) {
            return Ok(vec![outcome]);
        }
    }
    until_a_signal(py, |cancel| {
        let worker = || {
            let mut buffers = Buffers::default();
            buffers.1.set_cancel_flag(Some(cancel.clone()));
            (request.builder.clone(), buffers)
        };
        let cells = (0..request.cells.unwrap_or(1)).into_par_iter().map_init(
            worker,
            |(builder, buffers), cell| {
                if cancel.load(Ordering::Relaxed) {
                    return Err(Error::Cancelled);
                }
                request.select(cell, builder)?;
                match task {
                    Task::Assign => assign(&mut buffers.1, builder, &request.relays(cell)?),
                    _ => solve(task, builder, buffers),
                }
            },
        );
        // Every cell is kept, so that the error is the first cell's whichever thread was faster.
        cells.collect()
    })
}

fn assign(
    solver: &mut Solver,
    builder: &ProblemBuilder,
    relays: &[Relay],
) -> Result<Outcome, Error> {
    let found = relay_power_solver::assign(solver, builder, relays, |_, _| {})?;
    let relay = |own: &AssignedRelay| {
        Part::Record(
            [("id", Part::Id(own.id.clone()))].into_iter().chain(parts(own.outputs())).collect(),
        )
    };
    let relays = ("relays", Part::Records(found.relays.iter().map(relay).collect()));
    Ok((Part::Record(parts(found.outputs()).chain([relays]).collect()), found.warnings))
}

fn solve(
    task: Task,
    builder: &ProblemBuilder,
    (problem, solver): &mut Buffers,
) -> Result<Outcome, Error> {
    if task == Task::Place {
        let found = relay_power_solver::place(solver, builder, |_, _| {})?;
        let [across, up] = found.axes();
        let relay = [across, up, "z"].into_iter().zip(found.relay.map(Part::Number)).collect();
        let map = vec![
            (across, Part::Numbers(found.x)),
            (up, Part::Numbers(found.y)),
            ("sum_rate", Part::Square(found.sum_rate)),
        ];
        let more = [("relay", Part::Record(relay)), ("map", Part::Record(map))];
        return Ok((record(&found.allocation, more), found.warnings));
    }
    builder.build_into(problem)?;
    let part = match task {
        Task::Compare => {
            let all = relay_power_solver::compare(solver, problem)?;
            let id = |user| Part::Id(builder.ids().get(user).cloned().flatten());
            let ids = || {
                if builder.ids().is_empty() {
                    Part::Absent
                } else {
                    Part::Records((0..builder.users()).map(id).collect())
                }
            };
            let results = all
                .results
                .iter()
                .map(|own| record(&own.allocation, parts(own.outputs()).chain([("id", ids())])));
            let skipped = all.skipped.iter().map(|(scheme, reason)| {
                Part::Record(vec![
                    ("scheme", Part::Word(scheme.name())),
                    ("reason", Part::Text(reason.clone())),
                ])
            });
            Part::Record(vec![
                ("results", Part::Records(results.collect())),
                ("skipped", Part::Records(skipped.collect())),
            ])
        }
        Task::Evaluate => {
            let own = relay_power_solver::evaluate(solver, problem, builder.power())?;
            record(&own.allocation, parts(own.outputs()))
        }
        Task::Simulate => {
            let drawn =
                relay_power_solver::simulate(solver, problem, builder.scheme(), builder.draws())?;
            record(
                &drawn.allocation,
                drawn.outputs().map(|(name, output)| (name, Some(output).into())),
            )
        }
        _ => record(solver.solve(problem, builder.scheme())?, []),
    };
    Ok((part, problem.warnings().to_vec()))
}

/// Runs `work` on the pool. A signal raises its flag, and its exception is returned.
fn until_a_signal<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Arc<AtomicBool>) -> T + Send,
) -> PyResult<T> {
    let (pool, cancel) = (pool()?, &Arc::new(AtomicBool::new(false)));
    py.detach(|| {
        let (sender, receiver) = channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| _ = sender.send(work(cancel)));
            loop {
                match receiver.recv_timeout(SIGNAL_PERIOD) {
                    Ok(result) => return Ok(result),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals())
                            .inspect_err(|_| cancel.store(true, Ordering::Relaxed))?;
                    }
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(PyRuntimeError::new_err("the solver failed; this is a bug"));
                    }
                }
            }
        })
    })
}

/// One pool for each process, since a child of `fork` has none of its parent's threads.
fn pool() -> PyResult<&'static rayon::ThreadPool> {
    static POOL: Mutex<Option<(u32, &rayon::ThreadPool)>> = Mutex::new(None);
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    match *slot {
        Some((owner, pool)) if owner == std::process::id() => Ok(pool),
        _ => {
            let pool = rayon::ThreadPoolBuilder::new().build();
            let pool = pool.map_err(|error| {
                PyRuntimeError::new_err(format!("cannot start threads: {error}"))
            })?;
            Ok(slot.insert((std::process::id(), Box::leak(Box::new(pool)))).1)
        }
    }
}
