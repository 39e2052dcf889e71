//! `users`, as rows or as columns.

use serde::de::{MapAccess, SeqAccess};

use super::json::{Container, Plain, Seed, Value};
use super::{Decoder, Seen};
use crate::api::key::{Key, Scope};
use crate::api::request::Column;
use crate::model::field::{LOSSES, SOURCE_POWER};

/// Reads the value of `users`.
pub fn read<'de, A: MapAccess<'de>>(
    decoder: &mut Decoder<'_>,
    map: &mut A,
) -> Result<(), A::Error> {
    match map.next_value_seed(Seed(Users(decoder)))? {
        Value::Taken => {}
        value => decoder.fault(None, "users", || {
            format!("must be an array of users or an object of columns, got {value}")
        }),
    }
    Ok(())
}

/// Reads a value that holds one entry a user, or a single one.
pub fn read_column<'de, A: MapAccess<'de>>(
    decoder: &mut Decoder<'_>,
    map: &mut A,
    key: Key,
) -> Result<Column, A::Error> {
    Ok(match map.next_value_seed(Seed(Entries(decoder, key)))? {
        Value::Array(length) => Column::Array(length),
        Value::Null if key == Key::Power => {
            decoder.fault(None, key.name(), || "is required, and cannot be null".to_owned());
            Column::Bare
        }
        value => {
            decoder.assign(Some(0), key, value);
            Column::Bare
        }
    })
}

/// Adds a stand-in, so that pointers take the layout of columns even if none is read.
pub fn start_columns(decoder: &mut Decoder<'_>) {
    decoder.request.columns.push((Key::Users, Column::Array(0)));
}

/// Settles how many users the columns describe. That needs the whole request, since an empty
/// column means no users only if its field is required.
pub fn count_columns(decoder: &mut Decoder<'_>) {
    let columns = decoder.request.columns.clone();
    let table = &decoder.request.builder.table;
    let is_needed = |key: Key| {
        let mut required = LOSSES.iter().chain([&SOURCE_POWER]);
        let pair = required.find(|pair| pair.iter().any(|&field| key == Key::Number(field)));
        pair.is_some_and(|pair| !pair.iter().any(|&field| table.has(field)))
    };
    let all_empty = columns.iter().all(|&(_, column)| column == Column::Array(0));
    let length = |&(key, column): &(Key, Column)| match column {
        Column::Array(0) => (all_empty || is_needed(key)).then_some((key, 0)),
        Column::Bare | Column::Array(1) => None,
        Column::Array(length) => Some((key, length)),
    };
    let lengths: Vec<(Key, usize)> = columns.iter().filter_map(length).collect();
    if let Some(&(first, users)) = lengths.first() {
        decoder.request.builder.table.users = users;
        for &(key, length) in lengths.iter().filter(|&&(_, length)| length != users) {
            decoder.fault(None, &format!("users/{}", key.name()), || {
                let other = first.name();
                format!(
                    "has {length} entries, but `{other}` has {users}; columns need equal length"
                )
            });
        }
    } else if !columns.is_empty() {
        decoder.request.builder.table.users = 1;
    }
}

struct Users<'d, 'a>(&'d mut Decoder<'a>);

impl<'de> Container<'de> for Users<'_, '_> {
    fn array<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Value<'de>, A::Error> {
        let (decoder, mut user) = (self.0, 0);
        while let Some(value) = seq.next_element_seed(Seed(Row(decoder, user)))? {
            if !matches!(value, Value::Taken) {
                decoder.fault(Some(user), "", || value.in_place_of_an_object());
            }
            user += 1;
            if user > decoder.limits.max_users {
                return Err(decoder.stop(decoder.limits.too_many_users()));
            }
        }
        decoder.request.builder.table.users = user;
        Ok(Value::Taken)
    }

    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<Value<'de>, A::Error> {
        let (decoder, mut seen) = (self.0, Seen::default());
        start_columns(decoder);
        while let Some(key) = decoder.next_key(&mut map, Scope::User, Some(0), &mut seen)? {
            let column = read_column(decoder, &mut map, key)?;
            decoder.request.columns.push((key, column));
        }
        Ok(Value::Taken)
    }
}

struct Row<'d, 'a>(&'d mut Decoder<'a>, usize);

impl<'de> Container<'de> for Row<'_, '_> {
    #[inline]
    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<Value<'de>, A::Error> {
        let (decoder, user, mut seen) = (self.0, Some(self.1), Seen::default());
        while let Some(key) = decoder.next_key(&mut map, Scope::User, user, &mut seen)? {
            decoder.assign(user, key, map.next_value_seed(Seed(Plain))?);
        }
        Ok(Value::Taken)
    }
}

struct Entries<'d, 'a>(&'d mut Decoder<'a>, Key);

impl<'de> Container<'de> for Entries<'_, '_> {
    fn array<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Value<'de>, A::Error> {
        let (decoder, key, mut user) = (self.0, self.1, 0);
        while let Some(value) = seq.next_element_seed(Seed(Plain))? {
            if user == decoder.limits.max_users {
                return Err(decoder.stop(decoder.limits.too_many_users()));
            }
            decoder.assign(Some(user), key, value);
            user += 1;
        }
        Ok(Value::Array(user))
    }
}
