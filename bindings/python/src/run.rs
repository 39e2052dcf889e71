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
use relay_power_solver::request::run::Workspace;
use relay_power_solver::request::written::Request;
use relay_power_solver::{Error, Task, Warning};

use crate::answer::{Piece, blank, id_to_python, single, stacked};
use crate::call::Call;
use crate::failure::raise;
use crate::outcome::translate;
use crate::warnings::warn;

/// Up to this much work, and this many users, another thread would cost more than it frees.
const WORK_WITH_THE_GIL: Duration = Duration::from_millis(1);
const USERS_WITH_THE_GIL: usize = 5000;
const SIGNAL_PERIOD: Duration = Duration::from_millis(20);

/// One cell's answer.
struct Solved {
    part: Piece,
    warnings: Vec<Warning>,
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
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
    let call = Call::read(task, keywords).map_err(|error| error.raise(py))?;
    let request = &*call.request;
    let is_batch = call.batch.cells.is_some();
    let errors = call.coerces.then(|| PyDict::new(py));
    let mut cells = Vec::new();
    for (cell, outcome) in run(py, task, &call)?.into_iter().enumerate() {
        cells.push(match outcome {
            Ok(solved) => solved,
            Err(error) => {
                let error = raise(py, request.explain(&error), is_batch.then_some(cell));
                let Some(errors) = errors.as_ref().filter(|_| is_batch) else { return Err(error) };
                errors.set_item(cell, error)?;
                Solved { part: Piece::Absent, warnings: Vec::new() }
            }
        });
    }
    if cells.iter().all(|cell| matches!(cell.part, Piece::Absent)) {
        cells[0].part = blank(request.builder.users());
    }
    let answer = match &cells[..] {
        [only] if !is_batch => single(py, &only.part)?,
        all => stacked(py, &all.iter().map(|cell| &cell.part).collect::<Vec<_>>())?,
    };

    let ids = request.builder.ids();
    let id = |user: usize| id_to_python(py, ids.get(user).and_then(Option::as_ref));
    let each_id = || (0..request.builder.users()).map(id).collect::<PyResult<Vec<_>>>();
    answer.setattr(intern!(py, "id"), (!ids.is_empty()).then(each_id).transpose()?)?;
    let warnings = cells.iter().enumerate().flat_map(|(cell, solved)| {
        solved.warnings.iter().map(move |warning| (is_batch.then_some(cell), warning))
    });
    answer.setattr(intern!(py, "warnings"), warn(py, request, warnings)?)?;
    errors.map(|errors| answer.setattr("errors", errors)).transpose()?;
    Ok(answer)
}

/// Each cell's outcome.
fn run(py: Python<'_>, task: Task, call: &Call) -> PyResult<Vec<Result<Solved, Error>>> {
    let Call { request, batch, .. } = call;
    if batch.cells.is_none() && !task.is_a_search() && request.builder.users() <= USERS_WITH_THE_GIL
    {
        let outcome = WORKSPACE.with_borrow_mut(|workspace| {
            workspace.solver.set_work_limit(Some(WORK_WITH_THE_GIL));
            solve(task, request, workspace)
        });
        if !matches!(outcome, Err(Error::Cancelled)) {
            return Ok(vec![outcome]);
        }
    }
    until_a_signal(py, |cancel| {
        let worker = || {
            let mut workspace = Workspace::default();
            workspace.solver.set_cancel_flag(Some(cancel.clone()));
            (request.clone(), workspace)
        };
        let cells = (0..batch.cells.unwrap_or(1)).into_par_iter().map_init(
            worker,
            |(request, workspace), cell| {
                if cancel.load(Ordering::Relaxed) {
                    return Err(Error::Cancelled);
                }
                batch.select(cell, request)?;
                solve(task, request, workspace)
            },
        );
        // Every cell is kept, so that the error is the first cell's whichever thread was faster.
        cells.collect()
    })
}

fn solve(task: Task, request: &Request, workspace: &mut Workspace) -> Result<Solved, Error> {
    request.run(task, workspace, &|_, _| {}, |outcome, warnings| Solved {
        part: translate(outcome, &request.builder),
        warnings: warnings.to_vec(),
    })
}

/// Runs `work` on the pool. A signal raises its flag, and its exception is returned.
fn until_a_signal<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Arc<AtomicBool>) -> T + Send,
) -> PyResult<T> {
    let pool = pool()?;
    let cancel = &Arc::new(AtomicBool::new(false));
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
