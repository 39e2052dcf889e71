//! Finding a field by the name that a caller gives.

use crate::fields::task::Task;
use crate::fields::{Field, hints};
use crate::problem::error::Error;
use crate::text::with_and;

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
        Field::find(self)
            .ok_or_else(|| Error::unknown_field(self, hints::unknown_field(self, |_| true)))
    }
}

impl Field {
    /// The field of this name, in any letter case, that `task` takes.
    ///
    /// # Errors
    /// [`Error::UnknownField`], which says what may have been meant.
    pub fn named(name: &str, task: Task) -> Result<Field, Error> {
        match Self::find(name) {
            Some(field) if field.is_for(task) => Ok(field),
            Some(field) => {
                let homes: Vec<&str> = field.row().tasks.iter().map(|task| task.name()).collect();
                let homes = with_and(&homes);
                let known = field.name();
                Err(Error::unknown_field(
                    name,
                    format!("`{known}` is not taken by {}; it belongs to {homes}", task.name()),
                ))
            }
            None => Err(Error::unknown_field(
                name,
                hints::unknown_field(name, |field| field.is_for(task)),
            )),
        }
    }
}
