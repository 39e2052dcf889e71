//! A thin layer over serde that accepts any JSON value anywhere. A value of the wrong type is then
//! one more fault to list, and does not end the parse.

use std::borrow::Cow;
use std::fmt;

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor,
};

use crate::api::echo::echo;
use crate::model::field::short;

pub type Parser<'de> = serde_json::Deserializer<serde_json::de::StrRead<'de>>;

/// No object in a value's place has more valid members than this, so one more shows the fault.
const MAX_MEMBERS: usize = 3;

/// A value of bounded size. An array of one element is that element.
#[derive(Debug)]
pub enum Value<'de> {
    Null,
    EmptyArray,
    Float(f64),
    Unsigned(u64),
    Negative(i64),
    Text(Cow<'de, str>),
    Bool(bool),
    /// An array of this many elements, which were skipped.
    Array(usize),
    Object(Vec<(Value<'de>, Value<'de>)>),
    /// The container has dealt with it.
    Taken,
}

/// What to do with an array or an object. By default they become a [`Value`].
pub trait Container<'de>: Sized {
    fn array<A: SeqAccess<'de>>(self, seq: A) -> Result<Value<'de>, A::Error> {
        first_or_length(seq, Plain)
    }

    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<Value<'de>, A::Error> {
        let mut members = Vec::new();
        while let Some(member) = map.next_entry_seed(Seed(Member), Seed(Member))? {
            if members.len() <= MAX_MEMBERS {
                members.push(member);
            }
        }
        Ok(Value::Object(members))
    }
}

pub struct Plain;

impl Container<'_> for Plain {}

/// Inside an object, where further objects are skipped so that memory stays bounded.
struct Member;

impl<'de> Container<'de> for Member {
    fn array<A: SeqAccess<'de>>(self, seq: A) -> Result<Value<'de>, A::Error> {
        first_or_length(seq, Member)
    }

    fn object<A: MapAccess<'de>>(self, map: A) -> Result<Value<'de>, A::Error> {
        IgnoredAny.visit_map(map).map(|_| Value::Object(Vec::new()))
    }
}

fn first_or_length<'de, A: SeqAccess<'de>>(
    mut seq: A,
    container: impl Container<'de>,
) -> Result<Value<'de>, A::Error> {
    let Some(first) = seq.next_element_seed(Seed(container))? else { return Ok(Value::EmptyArray) };
    let mut length = 1;
    while seq.next_element::<IgnoredAny>()?.is_some() {
        length += 1;
    }
    Ok(if length == 1 { first } else { Value::Array(length) })
}

pub fn read<'de>(
    parser: &mut Parser<'de>,
    container: impl Container<'de>,
) -> serde_json::Result<Value<'de>> {
    Seed(container).deserialize(parser)
}

impl<'de> Deserialize<'de> for Value<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Seed(Plain).deserialize(deserializer)
    }
}

pub struct Seed<C>(pub C);

impl<'de, C: Container<'de>> DeserializeSeed<'de> for Seed<C> {
    type Value = Value<'de>;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value<'de>, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de, C: Container<'de>> Visitor<'de> for Seed<C> {
    type Value = Value<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any JSON value")
    }
    fn visit_unit<E: Error>(self) -> Result<Value<'de>, E> {
        Ok(Value::Null)
    }
    fn visit_bool<E: Error>(self, value: bool) -> Result<Value<'de>, E> {
        Ok(Value::Bool(value))
    }
    fn visit_f64<E: Error>(self, value: f64) -> Result<Value<'de>, E> {
        Ok(Value::Float(value))
    }
    fn visit_u64<E: Error>(self, value: u64) -> Result<Value<'de>, E> {
        Ok(Value::Unsigned(value))
    }
    fn visit_i64<E: Error>(self, value: i64) -> Result<Value<'de>, E> {
        Ok(Value::Negative(value))
    }
    fn visit_borrowed_str<E: Error>(self, value: &'de str) -> Result<Value<'de>, E> {
        Ok(Value::Text(value.into()))
    }
    fn visit_str<E: Error>(self, value: &str) -> Result<Value<'de>, E> {
        Ok(Value::Text(value.to_owned().into()))
    }
    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Value<'de>, A::Error> {
        self.0.array(seq)
    }
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Value<'de>, A::Error> {
        self.0.object(map)
    }
}

impl Value<'_> {
    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Null | Self::EmptyArray)
    }

    /// Why this cannot stand where an object must. An object gets here only from inside an array.
    pub fn in_place_of_an_object(&self) -> String {
        let got = if matches!(self, Self::Object(_)) { &Self::Array(1) } else { self };
        format!("must be an object, got {got}")
    }

    /// The value as a number, or why it is not one.
    #[inline]
    pub fn number(&self) -> Result<f64, String> {
        match *self {
            Self::Float(value) => Ok(value),
            Self::Unsigned(value) => Ok(value as f64),
            Self::Negative(value) => Ok(value as f64),
            _ => self.number_from_text(),
        }
    }

    #[cold]
    fn number_from_text(&self) -> Result<f64, String> {
        let text = if let Self::Text(text) = self { text.trim() } else { "" };
        match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(value),
            Ok(_) => Err(format!("must be a finite number, got {self}")),
            Err(_) if text.contains(',') && text.replace(',', "").parse::<f64>().is_ok() => {
                Err(format!("{self} has a decimal comma or a separator; write numbers like 1234.5"))
            }
            Err(_) => Err(format!("must be a number, got {self}")),
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::EmptyArray => f.write_str("an empty array"),
            Self::Float(value) => f.write_str(&short(*value)),
            Self::Unsigned(value) => value.fmt(f),
            Self::Negative(value) => value.fmt(f),
            Self::Text(text) => write!(f, "the text \"{}\"", echo(text)),
            Self::Bool(value) => value.fmt(f),
            Self::Array(1) => f.write_str("an array"),
            Self::Array(length) => write!(f, "an array of {length} values"),
            Self::Object(_) | Self::Taken => f.write_str("an object"),
        }
    }
}
