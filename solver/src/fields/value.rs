//! A value as a caller gives it, and what each kind of field makes of it.

use std::fmt;
use std::sync::Arc;

use super::angles::decimal_degrees;
use super::field::Field;
use super::row::{FieldKind, Row};
use super::table::BLOCKED;
use super::unit::Unit;
use crate::text::echo;
use crate::text::short;

pub const MAX_ID_CHARS: usize = 256;
/// The end of a message about a negative value of a linear field.
pub const FROM_DECIBELS: &str = "; it is linear, so give 10^(dB/10)";
/// Whole floats above this may not be the integer that the caller meant.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;

/// A field's value. Numbers, text and `Option`s of them convert to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Not given, as JSON's `null` is.
    Unset,
    /// Infinity blocks a link given as a distance or a loss, and its negative one given as an SNR.
    Number(f64),
    /// For an id or a seed, which a float could round.
    Integer(i128),
    /// A word such as `half` or `blocked`, an id, or a number written out.
    Text(&'a str),
    /// Only a `weight` takes one, as 1 or 0.
    Flag(bool),
}

/// A caller's name for a user.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Id {
    /// Within 64 bits, signed or not.
    Integer(i128),
    /// At most 256 characters.
    Text(Arc<str>),
}

impl Id {
    /// How a message names a user or a relay: by its id, or with none by its index.
    pub(crate) fn or_index(id: Option<&Self>, index: usize) -> String {
        match id {
            Some(Self::Text(text)) => format!("`{}`", echo(text)),
            Some(Self::Integer(number)) => format!("`{number}`"),
            None => index.to_string(),
        }
    }
}

/// An [`Id`] as the front ends match on it, so that a new kind of id fails to compile there.
pub enum IdRef<'a> {
    Integer(i128),
    Text(&'a str),
}

impl<'a> From<&'a Id> for IdRef<'a> {
    fn from(id: &'a Id) -> Self {
        match id {
            Id::Integer(number) => Self::Integer(*number),
            Id::Text(text) => Self::Text(text),
        }
    }
}

impl<'a> From<&'a Id> for Value<'a> {
    fn from(id: &'a Id) -> Self {
        match id {
            Id::Integer(number) => Self::Integer(*number),
            Id::Text(text) => Self::Text(text),
        }
    }
}

/// A value that suits its field's kind. A number's range is checked when the problem is built.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Entry {
    #[default]
    Absent,
    Number(f64),
    Count(u64),
    /// The index of one of the row's words.
    Word(usize),
}

impl From<f64> for Value<'_> {
    #[inline]
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Value<'_> {
            fn from(number: $integer) -> Self {
                Self::Integer(number.into())
            }
        }
    )*};
}
from_integers!(i32, u32, i64, u64);

impl From<usize> for Value<'_> {
    fn from(number: usize) -> Self {
        Self::Integer(number as i128)
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Unset, Into::into)
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => f.write_str("nothing"),
            Self::Number(number) => f.write_str(&short(*number)),
            Self::Integer(number) => number.fmt(f),
            Self::Flag(flag) => flag.fmt(f),
            Self::Text(text) => write!(f, "the text \"{}\"", echo(text)),
        }
    }
}

impl Value<'_> {
    /// What `field` makes of it, or why it cannot take it.
    #[doc(hidden)]
    pub fn entry(self, field: Field) -> Result<Entry, String> {
        let row = field.row();
        let among = |words: &[&str], text| words.iter().position(|word| same_word(word, text));
        let word = |text| among(row.words, text).or_else(|| among(row.also_written, text));
        match (self, row.kind) {
            (Self::Unset, _) => Ok(Entry::Absent),
            (Self::Text(text), _) if let Some(index) = word(text) => {
                // Where a field takes an infinity, its word stands for that.
                let infinity = row.range().and_then(|range| range.infinity());
                Ok(infinity.map_or(Entry::Word(index), Entry::Number))
            }
            (_, FieldKind::Number(_) | FieldKind::List(..)) => {
                self.number(field).map(Entry::Number)
            }
            (_, FieldKind::Count(least)) => {
                let count = self.integer().and_then(|number| u64::try_from(number).ok());
                count
                    .filter(|&count| count >= least)
                    .map(Entry::Count)
                    .ok_or_else(|| mismatch(field, self))
            }
            _ => Err(mismatch(field, self)),
        }
    }

    /// What a list makes of it as one of its entries. An MCS table holds a reserved row's gap as NaN.
    #[doc(hidden)]
    pub fn in_list(self, field: Field) -> Result<f64, String> {
        match self {
            Self::Unset if field.is_per_mcs() => Ok(f64::NAN),
            Self::Text(text) if field.is_per_mcs() && same_word("reserved", text) => Ok(f64::NAN),
            Self::Text(text)
                if field.is_per_mcs()
                    && let Ok(number) = text.trim().parse() =>
            {
                Ok(number)
            }
            Self::Unset => Err(mismatch(field, "null")),
            _ => self.number(field),
        }
    }

    #[doc(hidden)]
    pub fn id(self) -> Result<Option<Id>, String> {
        match self {
            Self::Unset => Ok(None),
            Self::Text(text) if text.chars().nth(MAX_ID_CHARS).is_some() => {
                Err(format!("must be at most {MAX_ID_CHARS} characters long"))
            }
            Self::Text(text) => Ok(Some(Id::Text(text.into()))),
            _ => match self.integer() {
                Some(number) if (i64::MIN.into()..=u64::MAX.into()).contains(&number) => {
                    Ok(Some(Id::Integer(number)))
                }
                _ => Err(mismatch(Field::ID, self)),
            },
        }
    }

    fn integer(self) -> Option<i128> {
        let exact = |n: f64| (n.fract() == 0.0 && n.abs() <= LARGEST_EXACT).then_some(n as i128);
        match self {
            Self::Integer(number) => Some(number),
            Self::Number(number) => exact(number),
            Self::Text(text) => {
                text.trim().parse().ok().or_else(|| exact(text.trim().parse().ok()?))
            }
            Self::Unset | Self::Flag(_) => None,
        }
    }

    fn number(self, field: Field) -> Result<f64, String> {
        let text = match self {
            Self::Number(number) => return Ok(number),
            Self::Integer(number) => return Ok(number as f64),
            Self::Flag(flag) if field == Field::WEIGHT => return Ok(flag.into()),
            Self::Flag(_) => return Err(mismatch(field, self)),
            Self::Text(text) => text.trim(),
            Self::Unset => "",
        };
        let in_percent = text.strip_suffix('%').filter(|_| field.row().unit == Unit::Share);
        // As a decimal exponent it is rounded once, so that 7.3% is the same number as 0.073.
        if let Some(share) =
            in_percent.and_then(|number| format!("{}e-2", number.trim_end()).parse().ok())
        {
            return Ok(share);
        }
        let infinity = field.row().range().and_then(|range| range.infinity());
        match text.parse::<f64>() {
            Ok(number) if number.is_finite() || Some(number) == infinity => Ok(number),
            Ok(f64::NEG_INFINITY) if field.row().unit == Unit::Linear => {
                Err(format!("must be 0 or more, got {self}{FROM_DECIBELS}"))
            }
            Ok(_) => Err(format!("must be a finite number, got {self}{}", how_to_block(field))),
            Err(_) if let Ok(flag) = text.to_ascii_lowercase().parse() => {
                Self::Flag(flag).number(field)
            }
            Err(_) if text.contains(',') && text.replace(',', "").parse::<f64>().is_ok() => {
                Err(format!("{self} has a decimal comma or a separator; write numbers like 1234.5"))
            }
            Err(_) if field.row().unit == Unit::Degrees => Err(not_in_degrees(text, field)),
            Err(_) => Err(mismatch(field, self)),
        }
    }
}

#[cold]
fn not_in_degrees(text: &str, field: Field) -> String {
    // Seven decimals are a centimetre.
    let rounded = decimal_degrees(text, field).map(|degrees| (degrees * 1e7).round() / 1e7);
    let cure = rounded.map(|degrees| format!("; write {degrees}")).unwrap_or_default();
    let got = Value::Text(text);
    format!("must be a number of decimal degrees, with south and west negative, got {got}{cure}")
}

/// The end of a message about a field that can block its link.
pub fn how_to_block(field: Field) -> &'static str {
    if field.row().words.contains(&BLOCKED) {
        "; where there is no link, give \"blocked\""
    } else {
        ""
    }
}

/// Why `got` is not the kind of value that `field` takes.
#[cold]
pub fn mismatch(field: Field, got: impl fmt::Display) -> String {
    let Row { kind, words, .. } = field.row();
    let wanted = match (kind, words) {
        (FieldKind::Number(_), [] | [BLOCKED]) | (FieldKind::List(..), _) => "a number".to_owned(),
        (FieldKind::Number(range), _) => {
            let [low, high] = [range.low, range.high].map(f64::round);
            format!("a number from {low} to {high} or \"{}\"", words.join("\" or \""))
        }
        (FieldKind::Count(least), _) => format!("a whole number from {least} to 2^64 − 1"),
        (FieldKind::Word, _) => format!("one of {}", words.join(", ")),
        (FieldKind::Id, _) => "a string or an integer of at most 64 bits".to_owned(),
        (FieldKind::Group, _) => {
            let parts: Vec<&str> = field.parts().iter().map(|part| part.key()).collect();
            format!("an object of `{}`", parts.join("`, `"))
        }
    };
    format!("must be {wanted}, got {got}{}", how_to_block(field))
}

/// Letter case and separators aside, so that `PAS-1` and `pas_1` are `pas1`. A leading `-` is a sign.
fn same_word(word: &str, text: &str) -> bool {
    let letters =
        |text| str::bytes(text).filter(|c| !b"-_ ".contains(c)).map(|c| c.to_ascii_lowercase());
    word == text || !text.trim_start().starts_with('-') && letters(word).eq(letters(text))
}
