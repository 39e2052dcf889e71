//! From a call's keywords to a request, and to what differs between the cells of a batch.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use relay_power_solver::request::written::Request;
use relay_power_solver::{Error, Fault, Field, Task};

use crate::batch::{Batch, Varying};
use crate::failure::ReadError;
use crate::keywords::takes_relays;
use crate::labels;
use crate::limits::{self, MOST_NUMBERS};
use crate::reader::{KeywordReader, name_of, unreadable};
use crate::values::{Shaped, read, scalar, type_name};

pub struct Call {
    /// What all cells share. It is boxed, since it is large and a call is moved several times.
    pub request: Box<Request>,
    pub batch: Batch,
    /// Whether a batch goes on past a cell that fails.
    pub coerces: bool,
}

impl Call {
    pub fn read(task: Task, given: Option<&Bound<'_, PyDict>>) -> Result<Self, ReadError> {
        let keywords = given.map(|given| labels::without_labels(given, task)).transpose()?;
        let mut reader = KeywordReader::new(task);
        let mut relays = None;
        let mut coerces = false;
        for (name, value) in keywords.into_iter().flatten() {
            match name_of(&name)? {
                "relays" if takes_relays(task) => {
                    relays = Some(value).filter(|value| !value.is_none())
                }
                "errors" => coerces = asks_to_coerce(&value)?,
                name => reader.keyword(name, &value)?,
            }
        }
        reader.finish()?;
        let mut call = Self { request: reader.request, batch: reader.batch, coerces };
        if let Some(relays) = relays {
            call.add_relays(task, &relays)?;
        }
        limits::check(task, &call.request, call.batch.cells.unwrap_or(1))?;
        if call.batch.cells.is_some() {
            // The first cell shows which fields are given. A fault in it comes up again when it is run.
            _ = call.batch.select(0, &mut call.request);
            let cure = "sweep that too, with the shape (cells, 1), or give the link as a loss";
            call.refuse_relays_as_cells()?;
            call.request.check_changed_budget(cure)?;
        }
        Ok(call)
    }

    /// An array with an axis as long as `relays` makes a batch, where a value for each relay may have been meant.
    fn refuse_relays_as_cells(&self) -> Result<(), ReadError> {
        let relays = self.request.relays.len();
        let cells = self.batch.cells.unwrap_or(1);
        // A width is the number of users, which may just happen to be that of the relays.
        let is_transposed =
            |varying: &Varying| varying.width == relays && self.request.columns.len() == 1;
        let suspect = self.batch.varying.iter().find(|varying| {
            let is_a_relays = varying.field.row().of_a_relay || varying.field == Field::RELAY_Z;
            is_a_relays && varying.changes() && (cells == relays || is_transposed(varying))
        });
        if let Some(varying) = suspect.filter(|_| relays > 1) {
            let detail = format!(
                "has an axis as long as the {relays} relays, but makes a batch of {cells} cells, in each of which all relays have the same; give each relay its own in `relays`, as in `[{{\"{}\": row}} for row in array]`, and a batch's there too",
                if varying.field == Field::RELAY_Z {
                    Field::Z.name()
                } else {
                    varying.field.name()
                }
            );
            return Err(unreadable(None, varying.field, detail));
        }
        Ok(())
    }

    fn add_relays(&mut self, task: Task, relays: &Bound<'_, PyAny>) -> Result<(), ReadError> {
        if !(relays.is_instance_of::<PyList>() || relays.is_instance_of::<PyTuple>()) {
            let cause = format!("must be a list of dicts or a table, got {}", type_name(relays));
            return Err(Fault::of_list("relays", cause).into());
        }
        limits::check_relays(task, relays.len()?)?;
        self.request.lists_relays = true;
        let mut numbers = 0;
        for (index, relay) in relays.try_iter()?.enumerate() {
            numbers += self.add_relay(&relay?).map_err(|error| error.in_relay(index))?;
            // They may all name one large array, of which each gets a copy.
            if numbers > MOST_NUMBERS {
                let cause = format!("may hold {MOST_NUMBERS} numbers in all, and these have more");
                return Err(Fault::of_list("relays", cause).into());
            }
        }
        Ok(())
    }

    /// Returns how many numbers it holds.
    fn add_relay(&mut self, relay: &Bound<'_, PyAny>) -> Result<usize, ReadError> {
        let no_dict = |_| Fault::of_list("", format!("must be a dict, got {}", type_name(relay)));
        let mut reader = KeywordReader::of_a_relay(self.request.builder.users());
        for (name, value) in relay.cast::<PyDict>().map_err(no_dict)? {
            match name_of(&name)? {
                "id" => set_id(&mut reader.request, &value)?,
                name => reader.keyword(name, &value)?,
            }
        }
        reader.finish()?;
        let KeywordReader { request: relay, batch, .. } = reader;
        if let Some(cells) = batch.cells {
            let known = *self.batch.cells.get_or_insert(cells);
            if cells != known {
                let cause = format!("has {cells} cells, but another field has {known}");
                return Err(unreadable(None, batch.varying[0].field, cause));
            }
        }
        let numbers = relay.builder.entries() + batch.numbers();
        self.request.relays.push(*relay);
        self.batch.relays.push(batch);
        Ok(numbers)
    }
}

fn asks_to_coerce(errors: &Bound<'_, PyAny>) -> Result<bool, Error> {
    match errors.extract() {
        Ok(None | Some("raise")) => Ok(false),
        Ok(Some("coerce")) => Ok(true),
        _ => Err(Fault::of_list("errors", "must be \"raise\" or \"coerce\"").into()),
    }
}

fn set_id(relay: &mut Request, id: &Bound<'_, PyAny>) -> Result<(), ReadError> {
    let refuse = |cause| unreadable(None, Field::ID, cause);
    let Shaped::Scalar(id) = read(id, Field::ID)?.map_err(refuse)? else {
        return Err(refuse(format!("must be one value, got {}", type_name(id))));
    };
    Ok(relay.set_at_top(Field::ID, scalar(&id).map_err(refuse)?)?)
}
