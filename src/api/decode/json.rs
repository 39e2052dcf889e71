//! A thin layer over serde that accepts any JSON value anywhere. A value of the wrong type is then
//! one more fault to list, and does not end the parse.

use std::borrow::Cow;
use std::fmt;

use relay_power_solver::fields::relations::MOST_PARTS;
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor,
};

use crate::Value;

pub type Parser<'de> = serde_json::Deserializer<serde_json::de::StrRead<'de>>;

/// A value of bounded size. An array of one element is that element.
#[derive(Debug)]
pub enum Node<'de> {
    Null,
    EmptyArray,
    Float(f64),
    Unsigned(u64),
    Negative(i64),
    Text(Cow<'de, str>),
    Bool(bool),
    /// An array of two numbers.
    Pair([f64; 2]),
    /// An array of this many elements, which were skipped.
    Array(usize),
    Object(Vec<(Node<'de>, Node<'de>)>),
    /// The container has dealt with it.
    Taken,
}

/// What to do with an array or an object. By default they become a [`Node`].
pub trait Container<'de>: Sized {
    fn array<A: SeqAccess<'de>>(self, seq: A) -> Result<Node<'de>, A::Error> {
        first_or_length(seq, Plain)
    }

    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<Node<'de>, A::Error> {
        let mut members = Vec::new();
        while let Some(member) = map.next_entry_seed(Seed(Member), Seed(Member))? {
            // No field has more parts, so one more member is enough to show a fault.
            if members.len() <= MOST_PARTS {
                members.push(member);
            }
        }
        Ok(Node::Object(members))
    }
}

pub struct Plain;

impl Container<'_> for Plain {}

/// Inside an object, where further objects are skipped so that memory stays bounded.
struct Member;

impl<'de> Container<'de> for Member {
    fn array<A: SeqAccess<'de>>(self, seq: A) -> Result<Node<'de>, A::Error> {
        first_or_length(seq, Member)
    }

    fn object<A: MapAccess<'de>>(self, map: A) -> Result<Node<'de>, A::Error> {
        IgnoredAny.visit_map(map).map(|_| Node::Object(Vec::new()))
    }
}

fn first_or_length<'de, A: SeqAccess<'de>>(
    mut seq: A,
    container: impl Container<'de>,
) -> Result<Node<'de>, A::Error> {
    let Some(first) = seq.next_element_seed(Seed(container))? else { return Ok(Node::EmptyArray) };
    let Some(second) = seq.next_element_seed(Seed(Member))? else { return Ok(first) };
    let mut length = 2;
    while seq.next_element::<IgnoredAny>()?.is_some() {
        length += 1;
    }
    Ok(match (first.number(), second.number()) {
        (Some(first), Some(second)) if length == 2 => Node::Pair([first, second]),
        _ => Node::Array(length),
    })
}

pub fn read<'de>(
    parser: &mut Parser<'de>,
    container: impl Container<'de>,
) -> serde_json::Result<Node<'de>> {
    Seed(container).deserialize(parser)
}

impl<'de> Deserialize<'de> for Node<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Seed(Plain).deserialize(deserializer)
    }
}

pub struct Seed<C>(pub C);

impl<'de, C: Container<'de>> DeserializeSeed<'de> for Seed<C> {
    type Value = Node<'de>;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node<'de>, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de, C: Container<'de>> Visitor<'de> for Seed<C> {
    type Value = Node<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any JSON value")
    }
    fn visit_unit<E: Error>(self) -> Result<Node<'de>, E> {
        Ok(Node::Null)
    }
    fn visit_bool<E: Error>(self, value: bool) -> Result<Node<'de>, E> {
        Ok(Node::Bool(value))
    }
    fn visit_f64<E: Error>(self, value: f64) -> Result<Node<'de>, E> {
        Ok(Node::Float(value))
    }
    fn visit_u64<E: Error>(self, value: u64) -> Result<Node<'de>, E> {
        Ok(Node::Unsigned(value))
    }
    fn visit_i64<E: Error>(self, value: i64) -> Result<Node<'de>, E> {
        Ok(Node::Negative(value))
    }
    fn visit_borrowed_str<E: Error>(self, value: &'de str) -> Result<Node<'de>, E> {
        Ok(Node::Text(value.into()))
    }
    fn visit_str<E: Error>(self, value: &str) -> Result<Node<'de>, E> {
        Ok(Node::Text(value.to_owned().into()))
    }
    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Node<'de>, A::Error> {
        self.0.array(seq)
    }
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Node<'de>, A::Error> {
        self.0.object(map)
    }
}

impl Node<'_> {
    /// Why this cannot stand where an object must. An object gets here only from inside an array.
    pub fn in_place_of_an_object(&self) -> String {
        let got = if matches!(self, Self::Object(_)) { &Self::Array(1) } else { self };
        format!("must be an object, got {got}")
    }

    /// The value as the builder takes it, unless it is of a type that no field takes.
    #[inline]
    pub fn scalar(&self) -> Option<Value<'_>> {
        match self {
            Self::Null | Self::EmptyArray => Some(Value::Unset),
            Self::Float(number) => Some(Value::Number(*number)),
            Self::Unsigned(number) => Some(Value::from(*number)),
            Self::Negative(number) => Some(Value::from(*number)),
            Self::Text(text) => Some(Value::Text(text)),
            _ => None,
        }
    }

    fn number(&self) -> Option<f64> {
        match self.scalar()? {
            Value::Number(number) => Some(number),
            Value::Integer(number) => Some(number as f64),
            Value::Text(text) => text.trim().parse().ok(),
            _ => None,
        }
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.scalar()) {
            (Self::Null, _) => f.write_str("null"),
            (Self::EmptyArray, _) => f.write_str("an empty array"),
            (_, Some(scalar)) => scalar.fmt(f),
            (Self::Bool(value), _) => value.fmt(f),
            (Self::Array(1), _) => f.write_str("an array"),
            (Self::Pair(_), _) => Self::Array(2).fmt(f),
            (Self::Array(length), _) => write!(f, "an array of {length} values"),
            _ => f.write_str("an object"),
        }
    }
}
