//! Reads one object of fields, by the shape of each value.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyList, PyString, PyTuple};
use relay_power_solver::fields::row::{Entries, Kind};
use relay_power_solver::{Field, Task};

use crate::failure::Failure;
use crate::request::{Request, Varying};
use crate::slips;
use crate::values::{Given, read, scalar, type_name};

/// Where a value was given.
#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Keyword,
    /// In a table of `users`.
    Column,
    User(usize),
}

pub struct Reader<'py> {
    task: Task,
    request: Request,
    /// How many there are, and the field that said so.
    users: Option<(usize, &'static str)>,
    /// The fields for which users have values of their own, and whether a keyword gave those.
    own: Vec<(Field, bool)>,
    /// Single values among the columns, which wait until the users are counted.
    for_all: Vec<(Field, Bound<'py, PyAny>)>,
}

pub fn name_of<'a>(key: &'a Bound<'_, PyAny>) -> Result<&'a str, Failure> {
    let name = key.cast::<PyString>().ok().and_then(|name| name.to_str().ok());
    name.ok_or_else(|| {
        Failure::Unreadable(
            None,
            key.to_string(),
            format!("a field's name must be text, got {}", type_name(key)),
        )
    })
}

pub fn unreadable(level: Level, field: &str, cause: impl Into<String>) -> Failure {
    Failure::Unreadable(
        if let Level::User(user) = level { Some(user) } else { None },
        field.to_owned(),
        cause.into(),
    )
}

impl<'py> Reader<'py> {
    pub fn new(task: Task, users: Option<(usize, &'static str)>) -> Self {
        Self { task, request: Request::default(), users, own: Vec::new(), for_all: Vec::new() }
    }

    pub fn keyword(&mut self, name: &str, value: &Bound<'py, PyAny>) -> Result<(), Failure> {
        match name {
            "users" if value.is_none() => Ok(()),
            "users" => self.users(value),
            _ => self.field(Field::named(name, self.task)?, value, Level::Keyword),
        }
    }

    fn users(&mut self, users: &Bound<'py, PyAny>) -> Result<(), Failure> {
        let wrong = |got: &Bound<'_, PyAny>| {
            unreadable(
                Level::Keyword,
                "users",
                format!(
                    "must be a table, a dict of columns or a list of dicts, got {}",
                    type_name(got)
                ),
            )
        };
        if users.is_instance_of::<PyList>() || users.is_instance_of::<PyTuple>() {
            let rows = users.try_iter()?.collect::<PyResult<Vec<_>>>()?;
            for (user, row) in rows.iter().enumerate() {
                self.members(row, Level::User(user), || wrong(row))?;
            }
            return self.count(rows.len(), "users");
        }
        if let (true, Some(rows)) = (users.is_instance_of::<PyDict>(), users.getattr_opt("rows")?) {
            self.count(rows.extract()?, "users")?;
        } else if users.len().is_ok_and(|columns| columns == 0) {
            self.count(0, "users")?;
        }
        self.members(users, Level::Column, || wrong(users))
    }

    fn members(
        &mut self,
        object: &Bound<'py, PyAny>,
        level: Level,
        wrong: impl Fn() -> Failure,
    ) -> Result<(), Failure> {
        for item in object.call_method0("items").map_err(|_| wrong())?.try_iter()? {
            let (name, value): (Bound<'py, PyAny>, Bound<'py, PyAny>) =
                item?.extract().map_err(|_| wrong())?;
            let field = Field::named(name_of(&name)?, self.task)?;
            if !(field.is_per_user() || field == Field::POWER && level == Level::Column) {
                return Err(unreadable(
                    level,
                    field.name(),
                    "holds for the whole cell, so give it as a keyword",
                ));
            }
            self.field(field, &value, level)?;
        }
        Ok(())
    }

    pub fn field(
        &mut self,
        field: Field,
        object: &Bound<'py, PyAny>,
        level: Level,
    ) -> Result<(), Failure> {
        let refuse = |cause: String| unreadable(level, field.name(), cause);
        let given = read(object, field)?.map_err(refuse)?;
        if field == Field::SNR_RD_DB && !object.is_none() {
            self.request.has_relay_snr = true;
        }
        let is_own = match given {
            Given::Parts(_) => false,
            Given::Scalar(_) => level != Level::Keyword,
            _ => field.is_per_user(),
        };
        if is_own {
            let as_keyword = level == Level::Keyword;
            match self.own.iter().find(|(own, _)| *own == field) {
                Some(&(_, before)) if before != as_keyword => {
                    return Err(refuse("is given both as a keyword and in `users`".to_owned()));
                }
                Some(_) => {}
                None => self.own.push((field, as_keyword)),
            }
        }
        match (given, level) {
            (Given::Parts(parts), _) => {
                for (part, value) in parts
                    .items()
                    .iter()
                    .map(|item| item.extract::<(Bound<'py, PyAny>, Bound<'py, PyAny>)>())
                    .collect::<PyResult<Vec<_>>>()?
                {
                    self.field(
                        Field::named(&format!("{}/{part}", field.name()), self.task)?,
                        &value,
                        level,
                    )?;
                }
            }
            (Given::Scalar(value), Level::Keyword) => {
                _ = self.request.builder.set(field, scalar(&value, field).map_err(refuse)?)?
            }
            (Given::Scalar(value), Level::User(user)) => {
                _ = self.request.builder.set_for_user(
                    user,
                    field,
                    scalar(&value, field).map_err(refuse)?,
                )?
            }
            (Given::Scalar(value), Level::Column) => self.for_all.push((field, value)),
            (_, Level::User(_)) => {
                return Err(refuse("must be one value, got an array".to_owned()));
            }
            (Given::Items(mut items), _) if field.is_per_user() && items.len() == 1 => {
                self.for_all.push((field, items.remove(0)))
            }
            (Given::Items(items), _) if field.is_per_user() => {
                self.count(items.len(), field.name())?;
                self.each_user(field, items.iter())?;
            }
            (Given::Items(items), _) => {
                let number = |item: &Bound<'py, PyAny>| {
                    item.extract::<f64>().ok().filter(|_| !item.is_instance_of::<PyBool>())
                };
                let numbers = items.iter().map(number).collect::<Option<_>>();
                self.vector(
                    field,
                    numbers.ok_or_else(|| refuse("must hold only numbers".to_owned()))?,
                    object.py(),
                )?;
            }
            (Given::Vector(numbers), _) => self.vector(field, numbers, object.py())?,
            (Given::Matrix(numbers, shape), _)
                if matches!(field.row().kind, Kind::List(_, Entries::PerMcs)) =>
            {
                // MATLAB's vectors have two axes.
                if !shape.contains(&1) {
                    return Err(refuse(format!(
                        "has the shape {shape:?}, but one table serves all cells"
                    )));
                }
                self.vector(field, numbers, object.py())?
            }
            (Given::Matrix(numbers, [cells, width]), _)
                if field.is_per_user() || field.is_list() =>
            {
                if field.is_per_user() && width != 1 {
                    self.count(width, field.name())?;
                }
                self.vary(Varying { field, numbers, width }, cells)?;
            }
            // So `loadmat` gives a number.
            (Given::Matrix(numbers, [1, 1]), _) => {
                _ = self.request.builder.set(field, numbers[0])?
            }
            (Given::Matrix(_, shape), _) => {
                return Err(refuse(format!(
                    "has the shape {shape:?}; give one number, or one for each cell"
                )));
            }
        }
        Ok(())
    }

    fn each_user<'a>(
        &mut self,
        field: Field,
        items: impl Iterator<Item = &'a Bound<'py, PyAny>>,
    ) -> Result<(), Failure>
    where
        'py: 'a,
    {
        // The field has been noted already, wherever it was given.
        let own = std::mem::take(&mut self.own);
        items
            .enumerate()
            .try_for_each(|(user, item)| self.field(field, item, Level::User(user)))?;
        self.own = own;
        Ok(())
    }

    fn vector(&mut self, field: Field, numbers: Vec<f64>, py: Python<'py>) -> Result<(), Failure> {
        match numbers[..] {
            [number] if field.is_per_user() => {
                self.for_all.push((field, PyFloat::new(py, number).into_any()))
            }
            _ if field.is_per_user() || field.is_list() => {
                if field.is_per_user() {
                    self.count(numbers.len(), field.name())?;
                }
                self.request.builder.set_column(field, &numbers)?;
            }
            _ => {
                let cells = numbers.len();
                self.vary(Varying { field, numbers, width: 1 }, cells)?;
            }
        }
        Ok(())
    }

    fn count(&mut self, users: usize, field: &'static str) -> Result<(), Failure> {
        match *self.users.get_or_insert((users, field)) {
            (known, other) if known != users => {
                let cause = format!(
                    "has {users} users, but `{other}` has {known}; one value for each cell has the shape (cells, 1)"
                );
                Err(unreadable(Level::Keyword, field, cause))
            }
            _ => Ok(()),
        }
    }

    fn vary(&mut self, varying: Varying, cells: usize) -> Result<(), Failure> {
        let (field, known) = (varying.field.name(), self.request.cells.unwrap_or(1));
        if cells == 0 || (cells != 1 && known != 1 && cells != known) {
            let cause = if cells == 0 {
                "has no cells".to_owned()
            } else {
                format!("has {cells} cells, but another field has {known}")
            };
            return Err(unreadable(Level::Keyword, field, cause));
        }
        self.request.cells = Some(cells.max(known));
        self.request.varying.push(varying);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Request, Failure> {
        let users = self.users.map_or(1, |(users, _)| users);
        for (field, value) in std::mem::take(&mut self.for_all) {
            self.each_user(field, std::iter::repeat_n(&value, users))?;
        }
        let cells = self.request.cells.unwrap_or(1);
        // As in NumPy, an axis of one holds for all.
        for varying in
            self.request.varying.iter_mut().filter(|varying| varying.numbers.len() == varying.width)
        {
            varying.numbers = varying.numbers.repeat(cells);
        }
        let (varying, counted) =
            (&self.request.varying, self.users.map(|(users, field)| (users, field == "users")));
        self.request.slips.extend(slips::of_column_vectors(varying, cells, counted));
        self.request.builder.ensure_users(users);
        Ok(self.request)
    }
}
