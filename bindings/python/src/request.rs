//! From keywords to a builder, and to what differs between the cells of a batch.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use relay_power_solver::{Error, Field, Id, ProblemBuilder, Relay, Task};

use crate::failure::Failure;
use crate::keywords;
use crate::reader::{Level, Reader, name_of, unreadable};
use crate::slips::{Slip, of_a_flat_sweep};
use crate::values::type_name;

/// A field that has a row of `width` numbers for each cell. A row of one is the cell's own value.
pub struct Varying {
    pub field: Field,
    pub numbers: Vec<f64>,
    pub width: usize,
}

impl Varying {
    /// Whether any two cells differ.
    pub fn changes(&self) -> bool {
        self.numbers.iter().zip(&self.numbers[self.width..]).any(|(own, next)| own != next)
    }
}

#[derive(Default)]
pub struct Request {
    /// What all cells share. It is boxed, since it is large and a request is moved several times.
    pub builder: Box<ProblemBuilder>,
    /// `None` unless it is a batch.
    pub cells: Option<usize>,
    pub varying: Vec<Varying>,
    /// Whether a batch goes on past a cell that fails.
    pub coerces: bool,
    pub slips: Vec<Slip>,
    /// Whether it gives `snr_rd_db`.
    pub has_relay_snr: bool,
    /// In an assignment, each relay's id and its own fields.
    relays: Vec<(Option<Id>, Request)>,
}

impl Request {
    pub fn read(task: Task, given: Option<&Bound<'_, PyDict>>) -> Result<Self, Failure> {
        let (keywords, slips) = given.map(keywords::plain).transpose()?.unzip();
        let (mut reader, mut relays, mut coerces) = (Reader::new(task, None), None, false);
        for (name, value) in keywords.into_iter().flatten() {
            match name_of(&name)? {
                "relays" if task == Task::Assign => relays = Some(value),
                "errors" => {
                    coerces = match value.extract() {
                        Ok("raise") => false,
                        Ok("coerce") => true,
                        _ => {
                            return Err(unreadable(
                                Level::Keyword,
                                "errors",
                                "must be \"raise\" or \"coerce\"",
                            ));
                        }
                    }
                }
                name => reader.keyword(name, &value)?,
            }
        }
        let mut request = Self { coerces, ..reader.finish()? };
        request.slips.extend(slips.into_iter().flatten());
        relays.map(|relays| request.add_relays(&relays)).transpose()?;
        let relays = request.relays.iter().map(|(_, own)| own);
        let relays = relays.chain(request.relays.is_empty().then_some(&request));
        let flat = of_a_flat_sweep(&request, &request, relays);
        request.slips.extend(flat);
        Ok(request)
    }

    fn add_relays(&mut self, relays: &Bound<'_, PyAny>) -> Result<(), Failure> {
        if !(relays.is_instance_of::<PyList>() || relays.is_instance_of::<PyTuple>()) {
            return Err(unreadable(
                Level::Keyword,
                "relays",
                format!("must be a list of dicts or a table, got {}", type_name(relays)),
            ));
        }
        relays.try_iter()?.enumerate().try_for_each(|(index, relay)| {
            self.add_relay(&relay?).map_err(|failure| failure.in_relay(index))
        })
    }

    fn add_relay(&mut self, relay: &Bound<'_, PyAny>) -> Result<(), Failure> {
        let wrong =
            || unreadable(Level::Keyword, "", format!("must be a dict, got {}", type_name(relay)));
        let (mut reader, mut id) =
            (Reader::new(Task::Assign, Some((self.builder.users(), "the request"))), None);
        for (name, value) in relay.cast::<PyDict>().map_err(|_| wrong())? {
            match name_of(&name)? {
                "id" => {
                    let mut holder = Reader::new(Task::Assign, None);
                    holder.field(Field::ID, &value, Level::User(0)).map_err(Failure::of_no_user)?;
                    id = holder.finish()?.builder.ids().first().cloned().flatten();
                }
                name => reader.keyword(name, &value)?,
            }
        }
        let mut own = reader.finish()?;
        if let Some(cells) = own.cells.filter(|&cells| *self.cells.get_or_insert(cells) != cells) {
            let cause =
                format!("has {cells} cells, but another field has {}", self.cells.unwrap_or(1));
            return Err(unreadable(Level::Keyword, own.varying[0].field.name(), cause));
        }
        let (flat, index) = (of_a_flat_sweep(&own, self, [&own].into_iter()), self.relays.len());
        let within =
            |slip: Slip| Slip { pointer: format!("/relays/{index}{}", slip.pointer), ..slip };
        self.slips.extend(own.slips.drain(..).chain(flat).map(within));
        self.relays.push((id, own));
        Ok(())
    }

    /// The relays of one cell.
    pub fn relays(&self, cell: usize) -> Result<Vec<Relay>, Error> {
        let relay = |(id, own): &(Option<Id>, Request)| {
            let mut relay = Relay::default();
            (relay.id, relay.fields) = (id.clone(), *own.builder.clone());
            own.select(cell, &mut relay.fields).map(|()| relay)
        };
        self.relays.iter().map(relay).collect()
    }

    /// Makes a copy of the shared builder that of one cell.
    pub fn select(&self, cell: usize, builder: &mut ProblemBuilder) -> Result<(), Error> {
        for Varying { field, numbers, width } in &self.varying {
            match &numbers[cell * width..][..*width] {
                &[number] if !field.is_list() => builder.set(*field, number)?,
                row => builder.set_column(*field, row)?,
            };
        }
        Ok(())
    }
}
