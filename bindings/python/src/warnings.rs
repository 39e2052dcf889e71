//! A request's warnings, as Python's.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use relay_power_solver::Warning;
use relay_power_solver::problem::error::MAX_FAULTS;
use relay_power_solver::request::written::{LocatedWarning, Request};

use crate::failure::in_cell;

/// Issues the first few warnings and returns them as dicts: those of reading the request, and then
/// those of its problems, each with its cell in a batch.
pub fn warn<'py, 'a>(
    py: Python<'py>,
    request: &Request,
    of_cells: impl Iterator<Item = (Option<usize>, &'a Warning)>,
) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    let issue = |warning: &LocatedWarning, cell: Option<usize>, text: String| {
        let entry = PyDict::new(py);
        entry.set_item("kind", warning.kind)?;
        entry.set_item("pointer", &warning.pointer)?;
        entry.set_item("detail", &warning.detail)?;
        cell.map(|cell| entry.set_item("cell", cell)).transpose()?;
        list.append(entry)?;
        let category = py.import("relay_power._types")?.getattr("InputWarning")?;
        // The caller's line is above the function that carries the signature.
        let stack_level = 2;
        py.import("warnings")?.call_method1("warn", (text, category, stack_level)).map(drop)
    };
    for warning in request.warnings.iter().take(MAX_FAULTS) {
        issue(warning, None, format!("`{}`: {}", &warning.pointer[1..], warning.detail))?;
    }
    let mut seen = Vec::new();
    for (cell, warning) in of_cells {
        // A batch mostly repeats one mistake in every cell.
        let mistake =
            (warning.kind, warning.relay, warning.field, warning.user.filter(|_| cell.is_none()));
        if !seen.contains(&mistake) && list.len() < MAX_FAULTS {
            seen.push(mistake);
            issue(&request.locate_warning(warning), cell, in_cell(cell, warning))?;
        }
    }
    Ok(list)
}
