//! Runs a call: short work at once, and long work and batches on the pool.

use std::cell::RefCell;
use std::time::Duration;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use relay_power_fenv::with_default_arithmetic;
use relay_power_solver::request::run::Workspace;
use relay_power_solver::request::written::Request;
use relay_power_solver::{Error, Task, Warning};

use crate::answer::{Piece, blank, id_to_python, single};
use crate::call::Call;
use crate::failure::raise;
use crate::outcome::translate;
use crate::pool::until_a_signal;
use crate::sweep::sweep;
use crate::warnings::warn;

/// Up to this much work, and this many users, another thread would cost more than it frees.
const WORK_WITH_THE_GIL: Duration = Duration::from_millis(1);
const USERS_WITH_THE_GIL: usize = 5000;

/// The answer of a call that is no batch.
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
    with_default_arithmetic(|| {
        let call = Call::read(task, keywords).map_err(|error| error.raise(py))?;
        match call.batch.cells {
            Some(cells) => answer_batch(py, task, &call, cells),
            None => answer_one(py, task, &call),
        }
    })
}

fn answer_one<'py>(py: Python<'py>, task: Task, call: &Call) -> PyResult<Bound<'py, PyAny>> {
    let request = &*call.request;
    let solved =
        run(py, task, request)?.map_err(|error| raise(py, request.explain(&error), None))?;
    let warnings = solved.warnings.iter().map(|warning| (None, warning));
    complete(single(py, &solved.part)?, call, warnings, call.coerces.then(|| PyDict::new(py)))
}

fn answer_batch<'py>(
    py: Python<'py>,
    task: Task,
    call: &Call,
    cells: usize,
) -> PyResult<Bound<'py, PyAny>> {
    let Call { request, batch, coerces } = call;
    let mut swept = until_a_signal(py, |cancel| sweep(task, request, batch, cancel))?;
    let errors = PyDict::new(py);
    for (cell, error) in &swept.errors {
        let error = raise(py, request.explain(error), Some(*cell));
        if !coerces {
            return Err(error);
        }
        errors.set_item(cell, error)?;
    }
    if swept.errors.len() == cells {
        swept.answers = blank(request.builder.users()).into();
    }
    let warnings = swept.warnings.iter().map(|(cell, warning)| (Some(*cell), warning));
    complete(swept.answers.into_python(py, cells)?, call, warnings, coerces.then_some(errors))
}

/// Adds the parts that no task finds.
fn complete<'py, 'a>(
    answer: Bound<'py, PyAny>,
    call: &Call,
    warnings: impl Iterator<Item = (Option<usize>, &'a Warning)>,
    errors: Option<Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = answer.py();
    let request = &*call.request;
    let ids = request.builder.ids();
    let id = |user: usize| id_to_python(py, ids.get(user).and_then(Option::as_ref));
    let each_id = || (0..request.builder.users()).map(id).collect::<PyResult<Vec<_>>>();
    answer.setattr(intern!(py, "id"), (!ids.is_empty()).then(each_id).transpose()?)?;
    answer.setattr(intern!(py, "warnings"), warn(py, request, warnings)?)?;
    errors.map(|errors| answer.setattr("errors", errors)).transpose()?;
    Ok(answer)
}

fn run(py: Python<'_>, task: Task, request: &Request) -> PyResult<Result<Solved, Error>> {
    if !task.is_a_search() && request.builder.users() <= USERS_WITH_THE_GIL {
        let outcome = WORKSPACE.with_borrow_mut(|workspace| {
            workspace.solver.set_work_limit(Some(WORK_WITH_THE_GIL));
            solve(task, request, workspace)
        });
        if !matches!(outcome, Err(Error::Cancelled)) {
            return Ok(outcome);
        }
    }
    until_a_signal(py, |cancel| {
        let mut workspace = Workspace::default();
        workspace.solver.set_cancel_flag(Some(cancel.clone()));
        solve(task, request, &mut workspace)
    })
}

fn solve(task: Task, request: &Request, workspace: &mut Workspace) -> Result<Solved, Error> {
    request.run(task, workspace, &|_, _| {}, |outcome, warnings| Solved {
        part: translate(outcome, &request.builder),
        warnings: warnings.to_vec(),
    })
}
