//! Hands keywords with tables or labels to the package's Python, which turns them into arrays.

use numpy::PyUntypedArray;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};
use relay_power_solver::fields::row::{Entries, FieldKind};
use relay_power_solver::{Error, Field, Task};

use crate::failure::ReadError;

/// The same keywords with no table but a dict, and no labels. Most calls have them so already.
pub fn without_labels<'py>(
    keywords: &Bound<'py, PyDict>,
    task: Task,
) -> Result<Bound<'py, PyDict>, ReadError> {
    static PLAIN: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    static AXES: PyOnceLock<Py<PyDict>> = PyOnceLock::new();
    if are_plain(keywords, 0) {
        return Ok(keywords.clone());
    }
    let py = keywords.py();
    let each_axis = Field::all().map(|field| (field.whole().name(), axis(field)));
    let axes = AXES.get_or_try_init(py, || each_axis.into_py_dict(py).map(Bound::unbind))?;
    let has_a_value =
        |field: &Field| field.is_for(task) && !matches!(field.row().kind, FieldKind::Group);
    let of_the_task: Vec<&str> = Field::all().filter(has_a_value).map(Field::name).collect();
    let (keywords, faults): (_, Vec<(String, String)>) = PLAIN
        .import(py, "relay_power._keywords", "plain")?
        .call1((keywords, axes, of_the_task))?
        .extract()?;
    let Some((pointer, cause)) = faults.first() else { return Ok(keywords) };
    let name = pointer.trim_start_matches('/');
    Err(Error::unknown_field(name, format!("`{name}`: {cause}")).into())
}

/// What a flat array of this field runs along.
fn axis(field: Field) -> &'static str {
    match field.row().kind {
        FieldKind::List(_, Entries::PerUser) => "users",
        FieldKind::List(_, Entries::PerMcs) => "entries",
        FieldKind::List(_, Entries::Interval) => "ends",
        _ if field.is_per_user() => "users",
        _ => "cells",
    }
}

fn are_plain(fields: &Bound<'_, PyDict>, depth: usize) -> bool {
    // No field is this deep, so the reader refuses it. A dict that holds itself ends here too.
    depth > 3
        || fields.iter().all(|(name, value)| {
            let is = |key: &str| name.cast::<PyString>().is_ok_and(|name| name == key);
            if value.is_instance_of::<PyFloat>()
                || value.is_instance_of::<PyInt>()
                || value.is_instance_of::<PyString>()
                || value.is_none()
            {
                true
            } else if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
                !is("relays")
            } else if let Ok(parts) = value.cast::<PyDict>() {
                are_plain(parts, depth + 1)
            } else {
                value.is_exact_instance_of::<PyUntypedArray>() && !is("users") && !is("relays")
            }
        })
}
