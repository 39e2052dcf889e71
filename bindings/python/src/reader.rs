//! Reads one object of fields, by the shape of each value.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyString, PyTuple};
use relay_power_solver::fields::row::{Entries, FieldKind};
use relay_power_solver::fields::set::FieldSet;
use relay_power_solver::fields::value::mismatch;
use relay_power_solver::problem::error::Location;
use relay_power_solver::request::census::Rules;
use relay_power_solver::request::written::Request;
use relay_power_solver::{Error, Fault, Field, Link, Task, Value};

use crate::batch::{Batch, Varying};
use crate::failure::ReadError;
use crate::limits::{self, MOST_NUMBERS, MOST_USERS};
use crate::values::{Shaped, read, scalar, type_name};

const REPEATED: &str = "is given twice, in other letter cases; drop one";

/// Where a value was given.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Keyword,
    /// In a table of `users`.
    Column,
    /// As the only entry of an array, which holds for all users.
    ForAll,
    User(usize),
}

impl Origin {
    fn user(self) -> Option<usize> {
        match self {
            Self::Keyword | Self::Column => None,
            Self::ForAll => Some(0),
            Self::User(user) => Some(user),
        }
    }
}

pub struct KeywordReader {
    task: Task,
    is_of_a_relay: bool,
    pub request: Box<Request>,
    pub batch: Batch,
    /// The fields for which users have values of their own, from a keyword and from `users`.
    by_keyword: FieldSet,
    by_users: FieldSet,
    /// The keywords so far. Letter case lets a dict hold one twice.
    keywords: FieldSet,
}

pub fn name_of<'a>(key: &'a Bound<'_, PyAny>) -> Result<&'a str, Error> {
    let name = key.cast::<PyString>().ok().and_then(|name| name.to_str().ok());
    name.ok_or_else(|| {
        let detail = format!("`{key}`: a field's name must be text, got {}", type_name(key));
        Error::unknown_field(&key.to_string(), detail)
    })
}

pub fn unreadable(user: Option<usize>, field: Field, cause: impl Into<String>) -> ReadError {
    Location { user, field }.fault(cause).into()
}

impl KeywordReader {
    pub fn new(task: Task) -> Self {
        Self {
            task,
            is_of_a_relay: false,
            request: Box::default(),
            batch: Batch::default(),
            by_keyword: FieldSet::EMPTY,
            by_users: FieldSet::EMPTY,
            keywords: FieldSet::EMPTY,
        }
    }

    /// For one relay of a request that has so many users.
    pub fn of_a_relay(users: usize) -> Self {
        let mut reader = Self { is_of_a_relay: true, ..Self::new(Task::Assign) };
        reader.request.add_rows(users);
        reader
    }

    pub fn keyword(&mut self, name: &str, value: &Bound<'_, PyAny>) -> Result<(), ReadError> {
        match name {
            "users" if value.is_none() => Ok(()),
            "users" => self.users(value),
            _ => {
                let field = Field::named(name, self.task)?;
                if self.keywords.has(field) {
                    return Err(unreadable(None, field, REPEATED));
                }
                self.keywords.set(field, true);
                self.field(field, value, Origin::Keyword)
            }
        }
    }

    fn users(&mut self, users: &Bound<'_, PyAny>) -> Result<(), ReadError> {
        if users.is_instance_of::<PyList>() || users.is_instance_of::<PyTuple>() {
            if users.len()? > MOST_USERS {
                let cause = format!("may have {MOST_USERS} rows, and has {}", users.len()?);
                return Err(Fault::of_list("users", cause).into());
            }
            let rows = users.try_iter()?.collect::<PyResult<Vec<_>>>()?;
            for (user, row) in rows.iter().enumerate() {
                self.members(row, Origin::User(user)).map_err(|error| error.in_row(user))?;
            }
            self.request.add_rows(rows.len());
            return Ok(());
        }
        if let (true, Some(rows)) = (users.is_instance_of::<PyDict>(), users.getattr_opt("rows")?) {
            self.request.add_rows(rows.extract()?);
        } else if users.len().is_ok_and(|columns| columns == 0) {
            self.request.add_rows(0);
        }
        self.members(users, Origin::Column)
    }

    fn members(&mut self, object: &Bound<'_, PyAny>, origin: Origin) -> Result<(), ReadError> {
        let no_table = |_| {
            let cause = format!(
                "must be a table, a dict of columns or a list of dicts, got {}",
                type_name(object)
            );
            Fault::of_list("users", cause)
        };
        let mut seen = FieldSet::EMPTY;
        for item in object.call_method0("items").map_err(no_table)?.try_iter()? {
            let (name, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) =
                item?.extract().map_err(no_table)?;
            let field = Field::named(name_of(&name)?, self.task)?;
            if field == Field::POWER && origin != Origin::Column {
                let detail = "`power`: is not a user's field; give it as a keyword or a column, and a source's power as `ps`";
                return Err(Error::unknown_field(field.name(), detail.to_owned()).into());
            } else if !(field.is_per_user() || field == Field::POWER) {
                let cause = "holds for the whole cell, so give it as a keyword";
                return Err(unreadable(origin.user(), field, cause));
            } else if seen.has(field) {
                return Err(unreadable(origin.user(), field, REPEATED));
            }
            seen.set(field, true);
            self.field(field, &value, origin)?;
        }
        Ok(())
    }

    /// Reads a keyword, or a member of `users`.
    fn field(
        &mut self,
        field: Field,
        object: &Bound<'_, PyAny>,
        origin: Origin,
    ) -> Result<(), ReadError> {
        let given =
            read(object, field)?.map_err(|cause| unreadable(origin.user(), field, cause))?;
        let is_for_users = match given {
            Shaped::Parts(parts) => return self.parts(field, &parts, origin, Self::field),
            Shaped::Scalar(_) => origin != Origin::Keyword,
            _ => field.is_per_user(),
        };
        if is_for_users {
            let source =
                if origin == Origin::Keyword { &mut self.by_keyword } else { &mut self.by_users };
            source.set(field, true);
            if self.by_keyword.has(field) && self.by_users.has(field) {
                return Err(unreadable(
                    origin.user(),
                    field,
                    "is given both as a keyword and in `users`",
                ));
            }
        }
        self.store(field, given, origin)
    }

    /// Reads one entry of an array.
    fn entry(
        &mut self,
        field: Field,
        object: &Bound<'_, PyAny>,
        origin: Origin,
    ) -> Result<(), ReadError> {
        let given =
            read(object, field)?.map_err(|cause| unreadable(origin.user(), field, cause))?;
        self.store(field, given, origin)
    }

    fn parts(
        &mut self,
        field: Field,
        parts: &Bound<'_, PyDict>,
        origin: Origin,
        read_part: fn(&mut Self, Field, &Bound<'_, PyAny>, Origin) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        // A copy, since reading a value can run the caller's code, which could change the dict.
        for (key, value) in parts.copy()? {
            let part = Field::named(&format!("{}/{key}", field.name()), self.task)?;
            read_part(self, part, &value, origin)?;
        }
        Ok(())
    }

    fn store(&mut self, field: Field, given: Shaped<'_>, origin: Origin) -> Result<(), ReadError> {
        let refuse = |cause: String| unreadable(origin.user(), field, cause);
        match given {
            Shaped::Parts(parts) => self.parts(field, &parts, origin, Self::entry),
            Shaped::Scalar(value) => self.scalar(field, scalar(&value).map_err(refuse)?, origin),
            _ if origin.user().is_some() => {
                Err(refuse("must be one value, got an array".to_owned()))
            }
            Shaped::Items(items) => self.items(field, &items),
            Shaped::Vector(numbers) => self.vector(field, numbers),
            Shaped::Matrix(numbers, shape) => self.matrix(field, numbers, shape),
        }
    }

    fn scalar(&mut self, field: Field, value: Value<'_>, origin: Origin) -> Result<(), ReadError> {
        match origin {
            Origin::Keyword => self.request.builder.set(field, value)?,
            Origin::User(user) => self.request.builder.set_for_user(user, field, value)?,
            Origin::Column | Origin::ForAll => {
                self.request.add_column(field, (origin == Origin::ForAll).then_some(1));
                self.request.builder.set_for_user(0, field, value)?
            }
        };
        Ok(())
    }

    fn items(&mut self, field: Field, items: &[Bound<'_, PyAny>]) -> Result<(), ReadError> {
        if !field.is_per_user() {
            let number = |item: &Bound<'_, PyAny>| match scalar(item) {
                Ok(value) if field.is_per_mcs() => value.in_list(field).ok(),
                _ => item.extract::<f64>().ok().filter(|_| !item.is_instance_of::<PyBool>()),
            };
            let numbers: Option<_> = items.iter().map(number).collect();
            let numbers =
                numbers.ok_or_else(|| unreadable(None, field, "must hold only numbers"))?;
            return self.vector(field, numbers);
        }
        if let [only] = items {
            return self.entry(field, only, Origin::ForAll);
        }
        self.request.add_column(field, Some(items.len()));
        items
            .iter()
            .enumerate()
            .try_for_each(|(user, item)| self.entry(field, item, Origin::User(user)))
    }

    fn vector(&mut self, field: Field, numbers: Vec<f64>) -> Result<(), ReadError> {
        if numbers.len() > MOST_USERS && (field.is_per_user() || field.is_list()) {
            let cause = format!("has {} entries, and may have {MOST_USERS}", numbers.len());
            return Err(unreadable(None, field, cause));
        } else if field.is_per_user() {
            if let [only] = numbers[..] {
                return self.scalar(field, only.into(), Origin::ForAll);
            }
            self.request.add_column(field, Some(numbers.len()));
        } else if matches!(field.row().kind, FieldKind::Group) {
            return Err(unreadable(None, field, mismatch(field, "an array")));
        } else if !field.is_list() {
            let cells = numbers.len();
            return self.vary(Varying { field, numbers, width: 1 }, cells);
        }
        Ok(self.request.builder.set_column(field, &numbers).map(drop)?)
    }

    fn matrix(
        &mut self,
        field: Field,
        numbers: Vec<f64>,
        shape: [usize; 2],
    ) -> Result<(), ReadError> {
        let refuse = |rule| Err(unreadable(None, field, format!("has the shape {shape:?}{rule}")));
        let [cells, width] = shape;
        match field.row().kind {
            // MATLAB's vectors have two axes, and so do the numbers that `loadmat` gives.
            FieldKind::List(_, Entries::PerMcs) if shape.contains(&1) => {
                self.vector(field, numbers)
            }
            FieldKind::List(_, Entries::PerMcs) => refuse(", but one table serves all cells"),
            _ if field.is_per_user() || field.is_list() => {
                if field.is_per_user() && width != 1 {
                    self.request.add_column(field, Some(width));
                }
                self.vary(Varying { field, numbers, width }, cells)
            }
            _ if shape == [1, 1] => self.scalar(field, numbers[0].into(), Origin::Keyword),
            _ => refuse("; give one number, or one for each cell"),
        }
    }

    fn vary(&mut self, varying: Varying, cells: usize) -> Result<(), ReadError> {
        let known = self.batch.cells.unwrap_or(1);
        if cells == 0 {
            return Err(unreadable(None, varying.field, "has no cells"));
        } else if cells != 1 && known != 1 && cells != known {
            let cause = format!("has {cells} cells, but another field has {known}");
            return Err(unreadable(None, varying.field, cause));
        }
        self.request.changed.set(varying.field, varying.changes());
        self.batch.cells = Some(cells.max(known));
        let field = varying.field;
        self.batch.varying.push(varying);
        if self.batch.numbers() > MOST_NUMBERS {
            let cause =
                format!("brings the batch past the {MOST_NUMBERS} numbers that a call may have");
            return Err(unreadable(None, field, cause));
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<(), ReadError> {
        if let Some(miscount) = self.request.count_users(Rules::CALL).first() {
            let cause = format!("{miscount}, and one value for each cell has the shape (cells, 1)");
            return Err(Fault::of_list(miscount.column.name(), cause).into());
        }
        if !self.is_of_a_relay {
            limits::check(self.task, &self.request, 1)?;
            self.request.spread_single_values();
        }
        let cells = self.batch.cells.unwrap_or(1);
        if cells > 1 {
            self.refuse_column_vectors(cells)?;
            self.refuse_flat_backhaul(cells)?;
        }
        Ok(())
    }

    /// Arrays of the shape (n, 1) make n cells, where n users may have been meant.
    fn refuse_column_vectors(&self, cells: usize) -> Result<(), ReadError> {
        let varying = &self.batch.varying;
        let are_all_columns =
            varying.iter().all(|varying| varying.width == 1 && varying.field.is_per_user());
        let counted_by = self.request.columns.iter().find(|column| !column.is_single());
        // Rows of users show that the caller means cells. A relay's are only the request's count.
        let is_in_doubt = counted_by.is_none_or(|column| {
            column.entries == Some(cells) && (column.field.is_some() || self.is_of_a_relay)
        });
        // The relay's own link is often one value a cell.
        let mut fields = varying.iter().map(|varying| varying.field);
        let suspect = fields.find(|field| field.link() != Some(Link::RelayDestination));
        if let Some(field) = suspect.filter(|_| are_all_columns && is_in_doubt) {
            let detail = format!(
                "has the shape ({cells}, 1), so it makes {cells} cells, each with the whole budget; for {cells} users pass it flat, with `.ravel()`, and for cells give the users as rows, such as `users=[{{}}]`"
            );
            return Err(unreadable(None, field, detail));
        }
        Ok(())
    }

    /// A flat array has a value for each user, but the relay's own link is usually one for each cell.
    fn refuse_flat_backhaul(&self, cells: usize) -> Result<(), ReadError> {
        let is_flat = |field: &Field| {
            self.by_keyword.has(*field)
                && self
                    .request
                    .column_of(*field)
                    .is_some_and(|column| column.entries == Some(cells))
                && self.batch.varying.iter().all(|varying| varying.field != *field)
        };
        let Some(field) = Link::RelayDestination.fields().iter().copied().find(is_flat) else {
            return Ok(());
        };
        let detail = format!(
            "is flat, and there are {cells} cells and {cells} users; for a value a cell give the shape ({cells}, 1), and for a value a user (1, {cells})"
        );
        Err(unreadable(None, field, detail))
    }
}
