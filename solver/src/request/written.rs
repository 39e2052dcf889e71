//! A request as its caller wrote it.

use crate::fields::Field;
use crate::fields::set::FieldSet;
use crate::fields::value::{Id, Value};
use crate::link_budget::builder::ProblemBuilder;
use crate::problem::error::{Error, Location};

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub builder: ProblemBuilder,
    /// In an assignment, each relay's own fields, which are read as a request is.
    pub relays: Vec<Request>,
    /// Whether `relays` was given, even if it is empty.
    pub lists_relays: bool,
    /// Where this is such a relay, its id.
    pub id: Option<Id>,
    /// What tells the number of users, in the order in which it was written.
    pub columns: Vec<Column>,
    pub layout: Layout,
    /// The pointer to the request itself, such as `/requests/3` in a batch.
    pub root: String,
    /// What a front end adds, in its own terms, to the fault that a field is missing.
    pub advice: Vec<(FieldSet, String)>,
    /// The fields that the caller sweeps, or sets over a file's.
    pub changed: FieldSet,
    /// Those of reading it, which come before the problem's own.
    pub warnings: Vec<LocatedWarning>,
}

/// An array along the users, or a single value in its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column {
    /// `None` for the rows of `users`.
    pub field: Option<Field>,
    /// `None` for a bare value.
    pub entries: Option<usize>,
}

/// How the users were written, which decides what a pointer to one of them looks like.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Layout {
    /// `/users/3/d_sr`.
    #[default]
    Rows,
    /// `/users/d_sr/3`.
    Columns,
    /// The rows of a CSV file, on these lines.
    Lines(Vec<u64>),
}

/// A warning, with a JSON pointer to what it is about.
#[derive(Clone, Debug)]
pub struct LocatedWarning {
    pub kind: &'static str,
    pub pointer: String,
    pub detail: String,
}

impl Request {
    /// Sets a field that no user gave. Only a relay can have an id there.
    #[inline]
    pub fn set_at_top(&mut self, field: Field, value: Value<'_>) -> Result<(), Error> {
        if field != Field::ID {
            return self.builder.set(field, value).map(drop);
        }
        self.id = value.id().map_err(|detail| Location::top(field).fault(detail))?;
        Ok(())
    }

    /// Has `words` follow a fault that `field` is missing, in any of its spellings.
    pub fn advise_if_missing(&mut self, field: Field, words: &str) {
        let index = self.advice.iter().position(|(_, known)| known == words);
        let (fields, _) = match index {
            Some(index) => &mut self.advice[index],
            None => self.advice.push_mut((FieldSet::EMPTY, words.to_owned())),
        };
        field.spellings().iter().for_each(|&spelling| fields.set(spelling, true));
    }

    /// Notes a column whose entries the builder has been given. A single value goes to the first user.
    pub fn add_column(&mut self, field: Field, entries: Option<usize>) {
        self.columns.push(Column { field: Some(field), entries });
    }

    /// Notes that there are so many rows of users.
    pub fn add_rows(&mut self, count: usize) {
        self.columns.push(Column { field: None, entries: Some(count) });
    }

    pub fn column_of(&self, field: Field) -> Option<Column> {
        self.columns.iter().copied().find(|column| column.field == Some(field))
    }
}

impl Column {
    /// Whether it is one value that holds for all users. One row is one user.
    pub fn is_single(self) -> bool {
        self.field.is_some() && matches!(self.entries, None | Some(1))
    }

    pub fn name(self) -> &'static str {
        self.field.map_or("users", Field::name)
    }
}
