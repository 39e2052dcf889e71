//! A user's id in JSON.

use relay_power_solver::fields::value::IdRef;
use relay_power_solver::request::written::{Column, Request};
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use crate::{Field, Id};

/// A caller's name for a user.
#[derive(Serialize, ToSchema)]
#[schema(as = Id)]
#[serde(untagged)]
pub enum JsonId<'a> {
    #[schema(value_type = i64)]
    Integer(i128),
    /// At most 256 characters.
    Text(&'a str),
}

impl<'a> From<&'a Id> for JsonId<'a> {
    fn from(id: &'a Id) -> Self {
        match id.into() {
            IdRef::Integer(number) => Self::Integer(number),
            IdRef::Text(text) => Self::Text(text),
        }
    }
}

/// Each user's id, or `null`.
#[derive(Clone, Copy)]
pub struct Ids<'a> {
    /// May end before the last user.
    pub given: &'a [Option<Id>],
    pub users: usize,
}

impl Ids<'_> {
    pub fn is_empty(&self) -> bool {
        self.given.is_empty() || self.users == 0
    }
}

impl Serialize for Ids<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let id = |user| self.given.get(user).and_then(Option::as_ref).map(JsonId::from);
        serializer.collect_seq((0..self.users).map(id))
    }
}

pub fn serialize_optional<S: Serializer>(
    id: &Option<Id>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    id.as_ref().map(JsonId::from).serialize(serializer)
}

/// The bytes that a request's ids will take in its answer, at most.
pub fn id_bytes(request: &Request) -> usize {
    let once = request.builder.ids().iter().flatten().map(json_len).sum::<usize>();
    let is_for_all = request.column_of(Field::ID).is_some_and(Column::is_single);
    if is_for_all { once * request.builder.users() } else { once }
}

/// The same for a table, in which each user's row has its relay's id too.
pub fn id_bytes_as_rows(request: &Request) -> usize {
    let of_relays = request.relays.iter().filter_map(|relay| relay.id.as_ref()).map(json_len);
    id_bytes(request) + request.builder.users() * of_relays.max().unwrap_or(0)
}

fn json_len(id: &Id) -> usize {
    let escaped = |byte: &u8| matches!(byte, 0..0x20 | b'"' | b'\\');
    match id.into() {
        IdRef::Integer(_) => 20,
        IdRef::Text(text) => 2 + text.len() + 5 * text.bytes().filter(escaped).count(),
    }
}
