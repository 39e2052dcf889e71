//! What a Python object is, as a field's value.

use numpy::{PyArrayDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyList, PySequence, PyString, PyTuple};
use relay_power_solver::fields::value::Entry;
use relay_power_solver::{Field, Value};

use crate::limits::MOST_NUMBERS;

const ONLY_NUMBERS: &str = "must hold only numbers in a batch; `inf` blocks a link";

pub enum Shaped<'py> {
    /// For [`scalar`].
    Scalar(Bound<'py, PyAny>),
    Parts(Bound<'py, PyDict>),
    /// A list that holds more than numbers.
    Items(Vec<Bound<'py, PyAny>>),
    Vector(Vec<f64>),
    /// Its numbers row by row, and its shape.
    Matrix(Vec<f64>, [usize; 2]),
}

/// `Err` has the cause, in words.
pub type Reading<T> = Result<T, String>;

pub fn type_name(object: &Bound<'_, PyAny>) -> String {
    object.get_type().name().map_or_else(|_| "an object".to_owned(), |name| format!("a `{name}`"))
}

/// pandas's empty cell.
fn is_na(object: &Bound<'_, PyAny>) -> bool {
    object.get_type().name().is_ok_and(|name| name == "NAType")
}

pub fn scalar<'a>(object: &'a Bound<'_, PyAny>) -> Reading<Value<'a>> {
    if let Ok(float) = object.cast::<PyFloat>() {
        Ok(Value::Number(float.value()))
    } else if object.is_none() {
        Ok(Value::Unset)
    } else if let Ok(text) = object.cast::<PyString>() {
        text.to_str().map(Value::Text).map_err(|_| "must be valid Unicode".to_owned())
    } else if let Ok(flag) = object.cast::<PyBool>() {
        Ok(Value::Flag(flag.is_true()))
    } else if object.is_instance_of::<PyInt>() {
        let as_float = || Value::Number(object.extract().unwrap_or(f64::NAN));
        Ok(object
            .extract::<i64>()
            .map(Value::from)
            .or_else(|_| object.extract::<u64>().map(Value::from))
            .unwrap_or_else(|_| as_float()))
    } else if object.get_type().name().is_ok_and(|name| name == "Decimal") {
        object.extract().map(Value::Number).map_err(|_| "must be a finite number".to_owned())
    } else if is_na(object) {
        Ok(Value::Unset)
    } else {
        Err(format!("must be a real number, got {}", type_name(object)))
    }
}

/// Integers in an array of ids stay integers.
fn is_exact(field: Field) -> bool {
    field == Field::ID
}

pub fn read<'py>(object: &Bound<'py, PyAny>, field: Field) -> PyResult<Reading<Shaped<'py>>> {
    let exact = is_exact(field);
    if object.is_instance_of::<PyFloat>()
        || object.is_instance_of::<PyInt>()
        || object.is_instance_of::<PyString>()
        || object.is_none()
    {
        return Ok(Ok(Shaped::Scalar(object.clone())));
    } else if let Ok(parts) = object.cast::<PyDict>() {
        return Ok(Ok(Shaped::Parts(parts.clone())));
    } else if let Some(size) = size_of(object).filter(|&size| size > MOST_NUMBERS) {
        return Ok(Err(format!("has {size} numbers, and a call may have {MOST_NUMBERS}")));
    } else if let (false, Some(given)) = (exact, contiguous_doubles(object)) {
        return Ok(given);
    } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        let items = object.try_iter()?.collect::<PyResult<Vec<_>>>()?;
        let number = |item| match scalar(item) {
            Ok(Value::Number(number)) => Some(number),
            Ok(Value::Integer(number)) => Some(number as f64),
            _ => None,
        };
        if let Some(numbers) = items.iter().map(number).collect::<Option<_>>().filter(|_| !exact) {
            return Ok(Ok(Shaped::Vector(numbers)));
        }
        let is_row = |item: &Bound<'_, PyAny>| {
            !item.is_instance_of::<PyString>()
                && !item.is_instance_of::<PyDict>()
                && item.len().is_ok()
        };
        if !items.first().is_some_and(is_row) {
            return Ok(Ok(Shaped::Items(items)));
        } else if let Some(row) = items.iter().position(|row| row.len().ok() != items[0].len().ok())
        {
            return Ok(Err(format!(
                "has another length in cell {row} than in cell 0; pad the smaller cells with users that have any valid links, no floor and `subchannels` of 0, or with `total_subchannels` a `max_subchannels` of 0"
            )));
        }
    } else if object.is_instance(crate::answer::class(object.py())?)? {
        // So that the `relay` which `place` finds can be given back.
        return read(&object.getattr("__dict__")?, field);
    } else if object.is_instance_of::<PyBytes>() {
        return Ok(Err("must be a real number, got bytes".to_owned()));
    }
    match through_numpy(object, field) {
        Err(error) if error.is_instance_of::<PyException>(object.py()) => {
            Ok(Err(format!("is not an array of numbers ({error})")))
        }
        outcome => outcome,
    }
}

/// A view, or a list that repeats one row, may be far larger than the memory that it takes.
fn size_of(object: &Bound<'_, PyAny>) -> Option<usize> {
    if let Ok(array) = object.cast::<PyUntypedArray>() {
        return Some(array.len());
    }
    let list = object.cast::<PySequence>().ok()?;
    let first = list.get_item(0).ok().filter(|first| !first.is_instance_of::<PyString>());
    Some(list.len().ok()?.saturating_mul(first.and_then(|row| row.len().ok()).unwrap_or(1)))
}

/// A subclass, such as a masked array, may mean more than its numbers, and so does not count.
fn contiguous_doubles<'py>(object: &Bound<'py, PyAny>) -> Option<Reading<Shaped<'py>>> {
    let array = object.cast::<PyArrayDyn<f64>>().ok()?;
    if !object.is_exact_instance_of::<PyUntypedArray>()
        || !array.is_c_contiguous()
        || !array.data().is_aligned()
    {
        return None;
    }
    Some(match *array.shape() {
        [] => return None,
        [_] => Ok(Shaped::Vector(array.to_vec().ok()?)),
        [rows, columns] => Ok(Shaped::Matrix(array.to_vec().ok()?, [rows, columns])),
        ref shape => Err(format!("has the shape {shape:?}; give at most (cells, users)")),
    })
}

fn through_numpy<'py>(object: &Bound<'py, PyAny>, field: Field) -> PyResult<Reading<Shaped<'py>>> {
    let exact = is_exact(field);
    let numpy = object.py().import("numpy")?;
    let array = numpy.call_method1("asanyarray", (object,))?;
    let kind: char = array.getattr("dtype")?.getattr("kind")?.extract()?;
    let kind = if kind == 'b' && Value::Flag(true).entry(field).is_ok() { 'u' } else { kind };
    let dimensions: usize = array.getattr("ndim")?.extract()?;
    let masked = numpy.getattr("ma")?.call_method1("is_masked", (&array,))?.is_truthy()?;
    if !"fiuOUT".contains(kind) {
        return Ok(Err(format!(
            "must hold real numbers, got the dtype {}",
            array.getattr("dtype")?
        )));
    } else if dimensions == 0 {
        let item = array.call_method0(if masked {
            "tolist"
        } else if kind == 'f' {
            "__float__"
        } else {
            "item"
        })?;
        return Ok(scalar(&item).map(drop).map(|()| Shaped::Scalar(item)));
    } else if dimensions == 1 && (exact || masked || !"fiu".contains(kind)) {
        return Ok(Ok(Shaped::Items(array.call_method0("tolist")?.extract()?)));
    } else if dimensions == 2 && "OU".contains(kind) && !masked && !exact {
        return matrix_of_objects(&array, field);
    } else if masked || !"fiu".contains(kind) {
        return Ok(Err(ONLY_NUMBERS.to_owned()));
    }
    let options = PyDict::new(object.py());
    options.set_item("order", "C")?;
    let doubles = numpy.call_method("array", (array, "float64"), Some(&options))?;
    Ok(contiguous_doubles(&doubles).unwrap_or_else(|| Err("is not an array of numbers".to_owned())))
}

/// NumPy makes objects of a nullable or Arrow-backed frame, and text of lists that hold `"blocked"`.
/// An empty cell becomes NaN, as in a frame of floats.
fn matrix_of_objects<'py>(
    array: &Bound<'py, PyAny>,
    field: Field,
) -> PyResult<Reading<Shaped<'py>>> {
    let number = |item: &Bound<'_, PyAny>| match scalar(item).ok()?.entry(field).ok()? {
        Entry::Number(number) => Some(number),
        Entry::Absent if is_na(item) || field.is_per_mcs() => Some(f64::NAN),
        _ => None,
    };
    let items: Vec<Bound<'_, PyAny>> =
        array.call_method0("ravel")?.call_method0("tolist")?.extract()?;
    let shape = array.getattr("shape")?.extract()?;
    let numbers: Option<Vec<f64>> = items.iter().map(number).collect();
    Ok(numbers.map(|numbers| Shaped::Matrix(numbers, shape)).ok_or_else(|| ONLY_NUMBERS.to_owned()))
}
