//! Answers as plain data, which any thread can make, and from there as Python objects.

use std::sync::{Mutex, PoisonError};

use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::sync::{MutexExt, PyOnceLock};
use pyo3::types::{PyFloat, PyList, PyString};
use relay_power::{Allocation, Output, Status};

pub type Record = Vec<(&'static str, Part)>;

pub enum Part {
    Absent,
    Number(f64),
    Word(&'static str),
    Text(String),
    Numbers(Vec<f64>),
    /// A square matrix, row by row.
    Square(Vec<f64>),
    Statuses(Vec<Status>),
    Users(Vec<usize>),
    Record(Record),
    Records(Vec<Part>),
}

impl From<Option<Output<'_>>> for Part {
    fn from(output: Option<Output<'_>>) -> Self {
        match output {
            Some(Output::Number(number)) => Self::Number(number),
            Some(Output::Word(word)) => Self::Word(word),
            Some(Output::Numbers(numbers)) => Self::Numbers(numbers.to_vec()),
            Some(Output::Statuses(statuses)) => Self::Statuses(statuses.to_vec()),
            Some(Output::Users(users)) => Self::Users(users.to_vec()),
            _ => Self::Absent,
        }
    }
}

/// An allocation's parts, and then some more.
pub fn record(
    allocation: &Allocation,
    more: impl IntoIterator<Item = (&'static str, Part)>,
) -> Part {
    Part::Record(
        allocation.outputs().map(|(name, output)| (name, output.into())).chain(more).collect(),
    )
}

/// One part of each cell. With `batch` they gain a leading axis, and otherwise there is one.
pub fn convert<'py>(py: Python<'py>, cells: &[&Part], batch: bool) -> PyResult<Bound<'py, PyAny>> {
    let array = |inner: &[usize]| {
        let mut stacked = Vec::with_capacity(cells.len() * inner.iter().product::<usize>());
        for part in cells {
            match part {
                Part::Numbers(numbers) | Part::Square(numbers) => {
                    stacked.extend_from_slice(numbers)
                }
                Part::Number(number) => stacked.push(*number),
                _ => stacked.resize(stacked.len() + inner.iter().product::<usize>(), f64::NAN),
            }
        }
        let shape = [&[cells.len()][..usize::from(batch)], inner].concat();
        Ok(PyArray1::from_vec(py, stacked).reshape(shape)?.into_any())
    };
    // A part that some cells lack, such as the gap where the fairness is swept, is NaN there.
    match cells.iter().find(|part| !matches!(part, Part::Absent)).unwrap_or(&&Part::Absent) {
        Part::Absent => Ok(py.None().into_bound(py)),
        Part::Word(word) => Ok(name(py, word).into_any()),
        Part::Text(text) => Ok(PyString::new(py, text).into_any()),
        Part::Number(number) if !batch => Ok(PyFloat::new(py, *number).into_any()),
        Part::Number(_) => array(&[]),
        Part::Numbers(numbers) if !batch => Ok(PyArray1::from_slice(py, numbers).into_any()),
        Part::Numbers(numbers) => array(&[numbers.len()]),
        Part::Square(numbers) => array(&[numbers.len().isqrt(); 2]),
        Part::Record(record) => answer(py, record, cells, batch),
        _ if batch => {
            let lists = cells.iter().map(|cell| convert(py, &[cell], false));
            Ok(PyList::new(py, lists.collect::<PyResult<Vec<_>>>()?)?.into_any())
        }
        Part::Statuses(statuses) => {
            Ok(PyList::new(py, statuses.iter().map(|&status| status_name(py, status)))?.into_any())
        }
        Part::Users(users) => Ok(PyList::new(py, users)?.into_any()),
        Part::Records(records) => {
            let answers = records.iter().map(|record| convert(py, &[record], false));
            Ok(PyList::new(py, answers.collect::<PyResult<Vec<_>>>()?)?.into_any())
        }
    }
}

pub fn class(py: Python<'_>) -> PyResult<&Bound<'_, PyAny>> {
    static CLASS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    CLASS.import(py, "relay_power._types", "Answer")
}

/// Python's string for a name, made once.
fn name<'py>(py: Python<'py>, text: &'static str) -> Bound<'py, PyString> {
    static NAMES: Mutex<Vec<(&str, Py<PyString>)>> = Mutex::new(Vec::new());
    let mut names = NAMES.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner);
    let index = names.iter().position(|(own, _)| *own == text).unwrap_or_else(|| {
        names.push((text, PyString::intern(py, text).unbind()));
        names.len() - 1
    });
    names[index].1.bind(py).clone()
}

/// There is one for each user, so these are found by index and with no lock.
fn status_name(py: Python<'_>, status: Status) -> &Bound<'_, PyString> {
    static NAMES: [PyOnceLock<Py<PyString>>; 256] = [const { PyOnceLock::new() }; _];
    NAMES[usize::from(status as u8)].get_or_init(py, || name(py, status.name()).unbind()).bind(py)
}

fn answer<'py>(
    py: Python<'py>,
    first: &Record,
    cells: &[&Part],
    batch: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let answer = class(py)?.call0()?;
    let mut column = Vec::with_capacity(cells.len());
    for (index, (own_name, _)) in first.iter().enumerate() {
        column.clear();
        column.extend(cells.iter().filter_map(|cell| {
            if let Part::Record(own) = cell { Some(&own[index].1) } else { None }
        }));
        answer.setattr(name(py, own_name), convert(py, &column, batch)?)?;
    }
    Ok(answer)
}
