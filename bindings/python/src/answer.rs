//! Answers as plain data, which any thread can make, and from there as Python objects.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::sync::{MutexExt, PyOnceLock};
use pyo3::types::{PyFloat, PyList, PyString};
use relay_power_solver::fields::value::IdRef;
use relay_power_solver::{Allocation, Id, Output, Status};

pub enum Piece {
    Absent,
    Number(f64),
    Count(usize),
    Id(Option<Id>),
    Word(&'static str),
    Text(String),
    Numbers(Vec<f64>),
    /// With −1 for none.
    Integers(Vec<i64>),
    /// A square matrix, row by row.
    Square(Vec<f64>),
    Statuses(Vec<Status>),
    Users(Vec<usize>),
    Record(Vec<(&'static str, Piece)>),
    Records(Vec<Piece>),
}

impl From<Option<Output<'_>>> for Piece {
    #[inline]
    fn from(output: Option<Output<'_>>) -> Self {
        match output {
            Some(Output::Number(number)) => Self::Number(number),
            Some(Output::Count(count)) => Self::Count(count),
            Some(Output::Word(word)) => Self::Word(word),
            Some(Output::Numbers(numbers)) => Self::Numbers(numbers.to_vec()),
            Some(Output::Statuses(statuses)) => Self::Statuses(statuses.to_vec()),
            Some(Output::Users(users)) => Self::Users(users.to_vec()),
            Some(Output::Indices(indices)) => Self::Integers(
                indices.iter().map(|index| index.map_or(-1, |at| at as i64)).collect(),
            ),
            Some(Output::Counts(counts)) => {
                Self::Integers(counts.iter().map(|&count| count as i64).collect())
            }
            _ => Self::Absent,
        }
    }
}

pub fn parts<'a>(
    outputs: impl Iterator<Item = (&'static str, Option<Output<'a>>)>,
) -> impl Iterator<Item = (&'static str, Piece)> {
    outputs.map(|(name, output)| (name, output.into()))
}

/// An allocation's parts, and then some more.
pub fn record(
    allocation: &Allocation,
    more: impl IntoIterator<Item = (&'static str, Piece)>,
) -> Piece {
    Piece::Record(parts(allocation.outputs()).chain(more).collect())
}

/// What a cell that failed has, which gives a batch its shapes even if all of them fail.
pub fn blank(users: usize) -> Piece {
    let blank = |part| match part {
        Piece::Number(_) => Piece::Number(f64::NAN),
        Piece::Numbers(_) => Piece::Numbers(vec![f64::NAN; users]),
        _ => Piece::Absent,
    };
    Piece::Record(
        parts(Allocation::default().outputs()).map(|(name, part)| (name, blank(part))).collect(),
    )
}

/// One part of a call's only cell.
pub fn single<'py>(py: Python<'py>, part: &Piece) -> PyResult<Bound<'py, PyAny>> {
    Ok(match part {
        Piece::Absent => py.None().into_bound(py),
        Piece::Number(number) => PyFloat::new(py, *number).into_any(),
        Piece::Count(count) => count.into_pyobject(py)?.into_any(),
        Piece::Id(id) => id_to_python(py, id.as_ref())?,
        Piece::Word(word) => name(py, word).into_any(),
        Piece::Text(text) => PyString::new(py, text).into_any(),
        Piece::Numbers(numbers) => PyArray1::from_slice(py, numbers).into_any(),
        Piece::Integers(integers) => PyArray1::from_slice(py, integers).into_any(),
        Piece::Square(numbers) => {
            PyArray1::from_slice(py, numbers).reshape([numbers.len().isqrt(); 2])?.into_any()
        }
        Piece::Statuses(statuses) => {
            PyList::new(py, statuses.iter().map(|&status| status_name(py, status)))?.into_any()
        }
        Piece::Users(users) => PyList::new(py, users)?.into_any(),
        Piece::Record(record) => {
            let answer = class(py)?.call0()?;
            for (part_name, part) in record {
                answer.setattr(name(py, part_name), single(py, part)?)?;
            }
            answer
        }
        Piece::Records(records) => {
            let items = records.iter().map(|part| single(py, part));
            PyList::new(py, items.collect::<PyResult<Vec<_>>>()?)?.into_any()
        }
    })
}

pub fn id_to_python<'py>(py: Python<'py>, id: Option<&Id>) -> PyResult<Bound<'py, PyAny>> {
    Ok(match id.map(IdRef::from) {
        Some(IdRef::Integer(number)) => number.into_pyobject(py)?.into_any(),
        Some(IdRef::Text(text)) => text.into_pyobject(py)?.into_any(),
        None => py.None().into_bound(py),
    })
}

pub fn class(py: Python<'_>) -> PyResult<&Bound<'_, PyAny>> {
    static CLASS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    CLASS.import(py, "relay_power._answer", "Answer")
}

/// Python's string for a name, made once. Making it anew would add 11% to a call for 100 users.
pub fn name<'py>(py: Python<'py>, text: &'static str) -> Bound<'py, PyString> {
    static NAMES: Mutex<BTreeMap<&str, Py<PyString>>> = Mutex::new(BTreeMap::new());
    let mut names = NAMES.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner);
    names.entry(text).or_insert_with(|| PyString::intern(py, text).unbind()).bind(py).clone()
}

/// There is one for each user, so these are found by index and with no lock.
pub fn status_name(py: Python<'_>, status: Status) -> &Bound<'_, PyString> {
    static NAMES: [PyOnceLock<Py<PyString>>; 256] = [const { PyOnceLock::new() }; _];
    NAMES[usize::from(status as u8)]
        .get_or_init(py, || PyString::intern(py, status.name()).unbind())
        .bind(py)
}
