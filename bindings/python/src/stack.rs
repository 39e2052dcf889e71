//! The answers of a batch's cells, with each part of them in one array.

use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyList;
use relay_power_solver::{Allocation, Output, Status};

use crate::answer::{Piece, class, name, record, single, status_name};

/// One part of a run of cells. A cell that lacks it, as one that failed does, has NaN, −1 or `None`.
#[derive(Default)]
pub enum Stack {
    #[default]
    Absent,
    /// What all cells have alike.
    Shared(Piece),
    Numbers(Rows<f64>),
    Integers(Rows<i64>),
    Statuses(Rows<Option<Status>>),
    Listed(Vec<Piece>),
    Record(Vec<(&'static str, Stack)>),
}

/// A row for each cell, as far as the last that has one.
pub struct Rows<T> {
    /// That of one row.
    shape: Vec<usize>,
    gap: T,
    values: Vec<T>,
}

impl<T: Copy> Rows<T> {
    fn new(shape: &[usize], gap: T, values: Vec<T>) -> Self {
        Self { shape: shape.to_vec(), gap, values }
    }

    fn width(&self) -> usize {
        self.shape.iter().product()
    }

    /// The values before `cell`, out of so many `cells`. Its own are to be added.
    fn before(&mut self, cell: usize, cells: usize) -> &mut Vec<T> {
        let width = self.width();
        self.values.reserve_exact(cells * width - self.values.len());
        self.values.resize(cell * width, self.gap);
        &mut self.values
    }
}

impl<T: Copy + Element> Rows<T> {
    fn into_array(mut self, py: Python<'_>, cells: usize) -> PyResult<Bound<'_, PyAny>> {
        self.before(cells, cells);
        let shape = [&[cells], &self.shape[..]].concat();
        Ok(PyArray1::from_vec(py, self.values).reshape(shape)?.into_any())
    }
}

impl From<Piece> for Stack {
    fn from(piece: Piece) -> Self {
        match piece {
            Piece::Absent => Self::Absent,
            Piece::Id(_) | Piece::Word(_) | Piece::Text(_) => Self::Shared(piece),
            Piece::Number(number) => Self::Numbers(Rows::new(&[], f64::NAN, vec![number])),
            Piece::Numbers(row) => Self::Numbers(Rows::new(&[row.len()], f64::NAN, row)),
            Piece::Square(rows) => {
                Self::Numbers(Rows::new(&[rows.len().isqrt(); 2], f64::NAN, rows))
            }
            Piece::Integers(row) => Self::Integers(Rows::new(&[row.len()], -1, row)),
            // An empty row could not tell a cell of no users from one that failed.
            Piece::Statuses(row) if !row.is_empty() => {
                Self::Statuses(Rows::new(&[row.len()], None, row.into_iter().map(Some).collect()))
            }
            Piece::Count(_) | Piece::Statuses(_) | Piece::Users(_) | Piece::Records(_) => {
                Self::Listed(vec![piece])
            }
            Piece::Record(parts) => {
                Self::Record(parts.into_iter().map(|(name, part)| (name, part.into())).collect())
            }
        }
    }
}

impl Stack {
    /// Adds `later`, whose first cell is `cell` of this stack's `cells`.
    pub fn append(&mut self, cell: usize, cells: usize, later: Self) {
        if matches!(self, Self::Absent) {
            *self = later.emptied();
        }
        match (self, later) {
            (Self::Numbers(rows), Self::Numbers(later)) => {
                rows.before(cell, cells).extend(later.values)
            }
            (Self::Integers(rows), Self::Integers(later)) => {
                rows.before(cell, cells).extend(later.values)
            }
            (Self::Statuses(rows), Self::Statuses(later)) => {
                rows.before(cell, cells).extend(later.values)
            }
            (Self::Listed(pieces), Self::Listed(later)) => {
                pieces.resize_with(cell, || Piece::Absent);
                pieces.extend(later);
            }
            (Self::Record(parts), Self::Record(later)) => {
                for ((_, part), (_, later)) in parts.iter_mut().zip(later) {
                    part.append(cell, cells, later);
                }
            }
            (stack, shared @ Self::Shared(_)) => *stack = shared,
            // A part has one kind in all cells, so `later` lacks it.
            _ => {}
        }
    }

    /// The same as appending the allocation's record, but its numbers go straight to their rows.
    pub fn push(&mut self, cell: usize, cells: usize, allocation: &Allocation) {
        let Self::Record(parts) = self else {
            return self.append(cell, cells, record(allocation, []).into());
        };
        for ((_, part), (_, output)) in parts.iter_mut().zip(allocation.outputs()) {
            match (part, output) {
                (_, None) | (Self::Shared(_), _) => {}
                (Self::Numbers(rows), Some(Output::Number(number))) => {
                    rows.before(cell, cells).push(number)
                }
                (Self::Numbers(rows), Some(Output::Numbers(row))) => {
                    rows.before(cell, cells).extend(row)
                }
                (Self::Statuses(rows), Some(Output::Statuses(row))) => {
                    rows.before(cell, cells).extend(row.iter().copied().map(Some));
                }
                (part, output) => part.append(cell, cells, Piece::from(output).into()),
            }
        }
    }

    /// A stack of the same kind and shape, with no cell.
    fn emptied(&self) -> Self {
        match self {
            Self::Absent | Self::Shared(_) => Self::Absent,
            Self::Numbers(rows) => Self::Numbers(Rows::new(&rows.shape, rows.gap, Vec::new())),
            Self::Integers(rows) => Self::Integers(Rows::new(&rows.shape, rows.gap, Vec::new())),
            Self::Statuses(rows) => Self::Statuses(Rows::new(&rows.shape, rows.gap, Vec::new())),
            Self::Listed(_) => Self::Listed(Vec::new()),
            Self::Record(parts) => {
                Self::Record(parts.iter().map(|&(name, _)| (name, Self::Absent)).collect())
            }
        }
    }

    /// With a leading axis of so many cells.
    pub fn into_python(self, py: Python<'_>, cells: usize) -> PyResult<Bound<'_, PyAny>> {
        match self {
            Self::Absent => single(py, &Piece::Absent),
            Self::Shared(piece) => single(py, &piece),
            Self::Numbers(rows) => rows.into_array(py, cells),
            Self::Integers(rows) => rows.into_array(py, cells),
            Self::Statuses(mut rows) => {
                rows.before(cells, cells);
                Ok(Bound::new(py, Unlisted(rows))?.into_any())
            }
            Self::Listed(mut pieces) => {
                pieces.resize_with(cells, || Piece::Absent);
                single(py, &Piece::Records(pieces))
            }
            Self::Record(parts) => {
                let answer = class(py)?.call0()?;
                for (part_name, part) in parts {
                    answer.setattr(name(py, part_name), part.into_python(py, cells)?)?;
                }
                Ok(answer)
            }
        }
    }
}

/// A batch's statuses, which a call turns into lists. Making, tracing and freeing those would take a
/// fifth of a batch's time, and few callers read them.
#[pyclass(frozen)]
struct Unlisted(Rows<Option<Status>>);

#[pymethods]
impl Unlisted {
    fn __call__<'py>(&self, py: Python<'py>) -> PyResult<Vec<Option<Bound<'py, PyList>>>> {
        let list = |row: &[Option<Status>]| {
            let names = row.iter().map(|status| status.map(|status| status_name(py, status)));
            row[0].map(|_| PyList::new(py, names)).transpose()
        };
        self.0.values.chunks(self.0.width()).map(list).collect()
    }
}
