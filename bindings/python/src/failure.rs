//! A request's failure, as Python's exception.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use relay_power_solver::request::failure::{Failure, FailureKind};
use relay_power_solver::request::written::Request;
use relay_power_solver::{Error, Fault};

use crate::answer::{id_to_python, single};

/// Why a call's keywords could not be read.
pub enum ReadError {
    Invalid(Error, Within),
    Python(PyErr),
}

/// The object in which an error lies, where the error does not say so itself.
#[derive(Clone, Copy, Default)]
pub struct Within {
    relay: Option<usize>,
    row: Option<usize>,
}

impl From<Error> for ReadError {
    fn from(error: Error) -> Self {
        Self::Invalid(error, Within::default())
    }
}

impl From<Fault> for ReadError {
    fn from(fault: Fault) -> Self {
        Error::from(fault).into()
    }
}

impl From<PyErr> for ReadError {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl ReadError {
    pub fn in_relay(mut self, index: usize) -> Self {
        if let Self::Invalid(_, within) = &mut self {
            within.relay = Some(index);
        }
        self
    }

    /// A fault names its user, but an unknown field does not.
    pub fn in_row(mut self, user: usize) -> Self {
        if let Self::Invalid(Error::UnknownField { .. }, within) = &mut self {
            within.row = Some(user);
        }
        self
    }

    pub fn raise(self, py: Python<'_>) -> PyErr {
        let (error, within) = match self {
            Self::Invalid(error, within) => (error, within),
            Self::Python(error) => return error,
        };
        let mut root = String::new();
        let mut whose = String::new();
        for (noun, index) in [("relay", within.relay), ("user", within.row)] {
            if let Some(index) = index {
                root += &format!("/{noun}s/{index}");
                whose += &format!("{noun} {index}, ");
            }
        }
        let mut failure = Request { root, ..Request::default() }.explain(&error);
        failure.summary.insert_str(0, &whose);
        raise(py, failure, None)
    }
}

pub fn in_cell(cell: Option<usize>, message: impl std::fmt::Display) -> String {
    cell.map_or_else(|| message.to_string(), |cell| format!("cell {cell}: {message}"))
}

/// `cell` is the one that failed in a batch.
pub fn raise(py: Python<'_>, failure: Failure, cell: Option<usize>) -> PyErr {
    exception(py, failure, cell).unwrap_or_else(|error| error)
}

fn exception(py: Python<'_>, failure: Failure, cell: Option<usize>) -> PyResult<PyErr> {
    let message = in_cell(cell, &failure.summary);
    let class = match failure.kind {
        FailureKind::Invalid => "InvalidRequest",
        FailureKind::Infeasible => "Infeasible",
        FailureKind::Unproven | FailureKind::Cancelled => {
            return Ok(PyRuntimeError::new_err(message));
        }
    };
    let errors = PyList::empty(py);
    for located in failure.errors {
        let error = PyDict::new(py);
        error.set_item("pointer", located.pointer)?;
        error.set_item("detail", located.detail)?;
        errors.append(error)?;
    }
    let exception = py.import("relay_power._types")?.getattr(class)?.call1((&message,))?;
    exception.setattr("detail", message)?;
    exception.setattr("errors", errors)?;
    exception.setattr("cell", cell)?;
    if failure.kind == FailureKind::Infeasible {
        let users = PyList::empty(py);
        for short in failure.unreachable {
            let user = PyDict::new(py);
            user.set_item("index", short.user)?;
            user.set_item("id", id_to_python(py, short.id.as_ref())?)?;
            user.set_item("max_rate", short.max_rate)?;
            users.append(user)?;
        }
        exception.setattr("users", users)?;
        for (name, figure) in failure.required.outputs() {
            exception.setattr(name, single(py, &figure.into())?)?;
        }
    }
    Ok(PyErr::from_value(exception))
}
