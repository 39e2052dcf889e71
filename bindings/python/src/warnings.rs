//! A request's warnings, as Python's.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use relay_power_solver::Warning;
use relay_power_solver::request::written::{LocatedWarning, Request};

use crate::failure::in_cell;

/// Issues a warning of each kind, and returns them as dicts. In a batch, each is of the first cell that has its kind.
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
    let mut by_kind: Vec<(Option<usize>, Vec<Warning>)> = Vec::new();
    for (cell, warning) in of_cells {
        match by_kind.iter_mut().find(|(_, alike)| alike[0].kind == warning.kind) {
            Some((first_cell, alike)) if *first_cell == cell => alike.push(warning.clone()),
            Some(_) => {}
            None => by_kind.push((cell, vec![warning.clone()])),
        }
    }
    for (cell, alike) in by_kind {
        let texts: Vec<String> = alike.iter().map(Warning::to_string).collect();
        for warning in request.all_warnings(&alike) {
            issue(&warning, cell, in_cell(cell, texts.join(". Also ")))?;
        }
    }
    Ok(list)
}
