//! What a file's column is read as.

use std::borrow::Cow;

use relay_power_solver::fields::angles::decimal_degrees;
use relay_power_solver::fields::unit::Unit;
use relay_power_solver::fields::written_unit::Scale;

use super::marks::Marks;
use crate::Field;

#[derive(Clone)]
pub struct Column {
    /// As it is shown, with any unit from the row below.
    pub heading: String,
    pub meaning: Meaning,
    /// Whether it has the field's own name, and not one of the trade's.
    pub has_own_name: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Field(Field, Scale),
    WrongUnit(Field),
    /// A rate or a power whose unit only the author knows.
    NoUnit(Field),
    /// The row numbers that a data frame or a spreadsheet adds.
    Index,
    /// The caller asked to leave it out.
    Ignored,
    /// Left out for this reason.
    Spare(&'static str),
    Unknown,
}

impl Column {
    /// The field that it is read into.
    pub fn field(&self) -> Option<Field> {
        if let Meaning::Field(field, _) = self.meaning { Some(field) } else { None }
    }

    /// The field that it names, whatever its unit.
    pub fn named(&self) -> Option<Field> {
        match self.meaning {
            Meaning::WrongUnit(field) | Meaning::NoUnit(field) => Some(field),
            _ => self.field(),
        }
    }

    /// A cell's number, with a decimal point, in its field's unit. Any other text is left as it is.
    pub fn number<'a>(&self, cell: &'a str, marks: &Marks) -> Cow<'a, str> {
        let Meaning::Field(field, scale) = self.meaning else { return cell.into() };
        let plain = marks.normalise(cell);
        if scale == Scale::Same && field.row().unit != Unit::Degrees {
            return plain;
        }
        let converted = match (plain.parse::<f64>(), scale) {
            (Ok(number), _) if !number.is_finite() => None,
            // An exponent moves the decimal point exactly, where a product would be rounded again.
            (Ok(number), Scale::PowerOfTen(exponent)) => Some(format!("{number}e{exponent}")),
            (Ok(number), Scale::Ratio(times, over)) => Some((number * times / over).to_string()),
            (Err(_), Scale::Same) => {
                decimal_degrees(&cell.replace(',', "."), field).map(|angle| angle.to_string())
            }
            _ => None,
        };
        converted.map_or(plain, Cow::Owned)
    }
}
