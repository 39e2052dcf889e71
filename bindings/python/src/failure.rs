//! The library's errors, as Python's.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use relay_power_solver::{Error, Field, Id};

/// The most errors or warnings in one list, as in the service.
pub const MOST_LISTED: usize = 20;

pub enum Failure {
    /// The library's, and in a batch the cell.
    Library(Error, Option<usize>),
    /// A value that the library never saw: the user, the field and the cause.
    Unreadable(Option<usize>, String, String),
    /// One in the fields of the relay at this index.
    InRelay(usize, Box<Failure>),
    Python(PyErr),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error, None)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

/// The JSON pointer that the service would give, with the users as rows.
pub fn pointer(relay: Option<usize>, user: Option<usize>, field: &str) -> String {
    let root = relay.map(|relay| format!("/relays/{relay}")).unwrap_or_default();
    root + &match user {
        None if field.is_empty() => String::new(),
        None => format!("/{field}"),
        Some(user) if Field::all().any(|own| own.name() == field && own.is_list()) => {
            format!("/{field}/{user}")
        }
        Some(user) => format!("/users/{user}/{field}"),
    }
}

pub fn in_cell(cell: Option<usize>, message: impl std::fmt::Display) -> String {
    cell.map_or_else(|| message.to_string(), |cell| format!("cell {cell}: {message}"))
}

pub fn id_to_python<'py>(py: Python<'py>, id: Option<&Option<Id>>) -> PyResult<Bound<'py, PyAny>> {
    Ok(match id {
        Some(Some(Id::Integer(number))) => number.into_pyobject(py)?.into_any(),
        Some(Some(Id::Text(text))) => text.into_pyobject(py)?.into_any(),
        _ => py.None().into_bound(py),
    })
}

impl Failure {
    pub fn in_relay(self, index: usize) -> Self {
        Self::InRelay(index, Box::new(self))
    }

    /// For a relay's id, which is read as a user's is.
    pub fn of_no_user(self) -> Self {
        match self {
            Self::Unreadable(_, field, cause) => Self::Unreadable(None, field, cause),
            Self::Library(Error::Invalid { mut faults, .. }, _) => {
                Self::Unreadable(None, "id".to_owned(), faults.remove(0).detail)
            }
            other => other,
        }
    }

    pub fn raise(self, py: Python<'_>, ids: &[Option<Id>]) -> PyErr {
        self.exception(py, None, ids).unwrap_or_else(|error| error)
    }

    fn exception(
        self,
        py: Python<'_>,
        relay: Option<usize>,
        ids: &[Option<Id>],
    ) -> PyResult<PyErr> {
        if let Self::InRelay(index, failure) = self {
            return failure.exception(py, Some(index), ids);
        }
        let (errors, users) = (PyList::empty(py), PyList::empty(py));
        let add_in = |relay, user, field: &str, detail: &str| {
            let error = PyDict::new(py);
            error.set_item("pointer", pointer(relay, user, field))?;
            error.set_item("detail", detail)?;
            errors.append(error)
        };
        let add = |user, field: &str, detail: &str| add_in(relay, user, field, detail);
        // `Some` for floors that cannot be met, with the budget or the subchannels that would do.
        let mut required = None;
        let (mut message, cell) = match &self {
            Self::Library(error, cell) => (error.to_string(), *cell),
            Self::Unreadable(user, field, detail) => {
                add(*user, field, detail)?;
                (
                    format!(
                        "{}`{field}`: {detail}",
                        user.map(|user| format!("user {user}, ")).unwrap_or_default()
                    ),
                    None,
                )
            }
            Self::Python(error) => return Ok(error.clone_ref(py)),
            Self::InRelay(..) => Default::default(),
        };
        match self {
            Self::Library(Error::Invalid { faults, .. }, _) => {
                faults.iter().try_for_each(|fault| {
                    add_in(fault.relay.or(relay), fault.user, fault.field, &fault.detail)
                })?;
                message = faults.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ");
            }
            Self::Library(Error::UnknownField { name, detail, .. }, _) => {
                add(None, &name, &detail)?
            }
            Self::Library(Error::BudgetTooSmall { power_required, power_required_dbm, .. }, _) => {
                add(None, if power_required_dbm.is_some() { "pr_dbm" } else { "pr" }, &message)?;
                required = Some((Some(power_required), power_required_dbm, None));
            }
            Self::Library(Error::TooFewSubchannels { subchannels_required, .. }, _) => {
                add(None, "total_subchannels", &message)?;
                required = Some((None, None, Some(subchannels_required)));
            }
            Self::Library(Error::RateOutOfReach { shortfalls, .. }, _) => {
                for (index, shortfall) in shortfalls.iter().enumerate() {
                    if index < MOST_LISTED {
                        let fault = shortfall.fault();
                        add(fault.user, fault.field, &fault.detail)?;
                    }
                    let user = PyDict::new(py);
                    user.set_item("index", shortfall.user)?;
                    user.set_item("id", id_to_python(py, ids.get(shortfall.user))?)?;
                    user.set_item("max_rate", shortfall.max_rate)?;
                    users.append(user)?;
                }
                required = Some((None, None, None));
            }
            Self::Library(..) => return Ok(PyRuntimeError::new_err(in_cell(cell, message))),
            _ => {}
        }
        let (class, message) = (
            if required.is_some() { "Infeasible" } else { "InvalidRequest" },
            in_cell(
                cell,
                relay.map(|relay| format!("relay {relay}, ")).unwrap_or_default() + &message,
            ),
        );
        let exception = py.import("relay_power._types")?.getattr(class)?.call1((&message,))?;
        exception.setattr("detail", message)?;
        exception.setattr("errors", errors)?;
        exception.setattr("cell", cell)?;
        if let Some((milliwatts, dbm, subchannels)) = required {
            exception.setattr("users", users)?;
            exception.setattr("power_required", milliwatts)?;
            exception.setattr("power_required_dbm", dbm)?;
            exception.setattr("subchannels_required", subchannels)?;
        }
        Ok(PyErr::from_value(exception))
    }
}
