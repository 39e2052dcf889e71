//! What a file's column is read as.

use std::borrow::Cow;

use crate::Field;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CsvColumn {
    Field(Field),
    /// A share, in per cent.
    Percent(Field),
    /// Its numbers are to be multiplied by a power of ten, as for a rate in Mbit/s.
    Scaled {
        field: Field,
        exponent: u8,
    },
    WrongUnit(Field),
    /// The row numbers that a data frame or a spreadsheet adds.
    Index,
    Unknown,
    /// A field's name, but left out for this reason.
    Spare(&'static str),
    /// Left out, since another column's name suits this field as well.
    Rival(Field),
}

impl CsvColumn {
    pub const COPY: Self = Self::Spare("another column gives the same under the field's own name");

    /// The field that it is read into.
    pub fn field(self) -> Option<Field> {
        match self {
            Self::Field(field) | Self::Percent(field) | Self::Scaled { field, .. } => Some(field),
            _ => None,
        }
    }

    /// A cell's number, with a decimal point, in its field's unit. Any other text is left as it is.
    pub fn in_fields_unit(self, cell: Cow<'_, str>) -> Cow<'_, str> {
        match self {
            Self::Percent(_) if cell.ends_with(|c: char| c.is_ascii_digit()) => cell + "%",
            // An exponent moves the decimal point exactly, where a product would be rounded again.
            Self::Scaled { exponent, .. } => match cell.parse::<f64>() {
                Ok(number) if number.is_finite() => format!("{number}e{exponent}").into(),
                _ => cell,
            },
            _ => cell,
        }
    }

    /// The field that it names, whatever its unit.
    pub fn named(self) -> Option<Field> {
        if let Self::WrongUnit(field) = self { Some(field) } else { self.field() }
    }
}
