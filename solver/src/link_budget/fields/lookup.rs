//! Finding a field by its name, and what a caller may know about it.

use super::hints;
use super::row::{Kind, Stands, Task};
use super::table::{self, Field};
use crate::problem::error::Error;

/// A [`Field`], or its name.
pub trait FieldName: sealed::Sealed {
    /// The field itself.
    ///
    /// # Errors
    /// [`Error::UnknownField`] if no field has the name.
    fn field(self) -> Result<Field, Error>;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Field {}
    impl Sealed for &str {}
}

impl FieldName for Field {
    #[inline]
    fn field(self) -> Result<Field, Error> {
        Ok(self)
    }
}

impl FieldName for &str {
    #[inline]
    fn field(self) -> Result<Field, Error> {
        Field::find(self).ok_or_else(|| unknown(self, hints::unknown_field(self, |_| true)))
    }
}

#[cold]
fn unknown(name: &str, detail: String) -> Error {
    Error::UnknownField { name: name.to_owned(), detail }
}

impl Field {
    /// Every field and every part of one, in no promised order.
    pub fn all() -> impl Iterator<Item = Field> {
        table::ALL.iter().copied()
    }

    /// The field of this name, in any letter case, that `task` takes.
    ///
    /// # Errors
    /// [`Error::UnknownField`], which says what may have been meant.
    pub fn named(name: &str, task: Task) -> Result<Field, Error> {
        match Self::find(name) {
            Some(field) if field.is_for(task) => Ok(field),
            Some(field) => {
                let homes: Vec<&str> = field.row().tasks.iter().map(|task| task.name()).collect();
                let (own, homes) = (field.name(), homes.join(" and "));
                Err(unknown(
                    name,
                    format!("`{own}` is not taken by {}; it belongs to {homes}", task.name()),
                ))
            }
            None => Err(unknown(name, hints::unknown_field(name, |field| field.is_for(task)))),
        }
    }

    /// Whether `task` takes it.
    #[inline]
    pub fn is_for(self, task: Task) -> bool {
        self.row().tasks.contains(&task)
    }

    /// Whether each user can have a value of its own.
    #[inline]
    pub fn is_per_user(self) -> bool {
        self.row().stands != Stands::Top
    }

    /// Whether its value is an array although it is not a user's field, as `power` and `mcs_bits` are.
    pub fn is_list(self) -> bool {
        matches!(self.row().kind, Kind::List(_))
    }

    /// Whether it is a list of any length, where the others are a pair.
    #[inline]
    #[doc(hidden)]
    pub fn is_long_list(self) -> bool {
        self.is_list() && !self.name().contains('/')
    }

    /// Clean names are matched as they stand; only a miss pays for folding the case.
    #[inline]
    #[doc(hidden)]
    pub fn find(name: &str) -> Option<Field> {
        table::exactly(name).or_else(|| Self::all().find(|f| f.name().eq_ignore_ascii_case(name)))
    }
}
