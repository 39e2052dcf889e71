//! What a file's column is read as.

use crate::Field;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CsvColumn {
    Field(Field),
    /// A share, in per cent.
    Percent(Field),
    WrongUnit(Field),
    /// The row numbers that a data frame or a spreadsheet adds.
    Index,
    Unknown,
    /// A field's name, but left out for this reason.
    Spare(&'static str),
}

impl CsvColumn {
    pub const COPY: Self = Self::Spare("another column gives the same under the field's own name");

    /// The field that it is read into.
    pub fn field(self) -> Option<Field> {
        if let Self::Field(field) | Self::Percent(field) = self { Some(field) } else { None }
    }

    /// The field that it names, whatever its unit.
    pub fn named(self) -> Option<Field> {
        if let Self::WrongUnit(field) = self { Some(field) } else { self.field() }
    }
}
