//! The tolerant reader, on serde. It reads on past a fault, so that one answer can list many.

use relay_power_solver::request::written::{Layout, Request};
use serde::de::{MapAccess, SeqAccess};

use super::decoder::Decoder;
use super::json::{self, Container, Node, Plain, Seed};
use crate::Field;
use crate::api::key::{Key, Scope, Seen};
use crate::api::operation::Operation;
use crate::api::refusal::Refusal;

/// For one value, which may be a fault with a message of its own.
const VALUE_WORK: u64 = 100;

pub fn read(mut decoder: Decoder<'_>, text: &str) -> Result<Request, Refusal> {
    // Few values take fewer than four bytes.
    decoder.context.cpu.spend(text.len() / 4, VALUE_WORK)?;
    decoder.parse(text, |decoder, parser| json::read(parser, Top(decoder)))?;
    Ok(decoder.request)
}

/// The request's own object.
struct Top<'d, 'a>(&'d mut Decoder<'a>);

impl<'de> Container<'de> for Top<'_, '_> {
    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<Node<'de>, A::Error> {
        let decoder = self.0;
        let mut seen = Seen::default();
        let scope = Scope::Top(decoder.operation);
        while let Some(key) = decoder.next_key(&mut map, scope, None, &mut seen)? {
            match key {
                Key::Field(field) if field.is_long_list() => {
                    read_column(decoder, &mut map, field)?;
                    decoder.end_list(field);
                }
                Key::Field(field) => decoder.assign(None, field, map.next_value_seed(Seed(Plain))?),
                Key::Relays => match map.next_value_seed(Seed(Relays(decoder)))? {
                    Node::Taken => decoder.request.lists_relays = true,
                    Node::Null if !key.is_required_in(scope) => {}
                    value => decoder.fault(None, key.name(), || {
                        format!("must be an array of relays, got {value}")
                    }),
                },
                Key::Users | Key::Requests => read_users(decoder, &mut map)?,
            }
        }
        decoder.finish(&seen);
        Ok(Node::Taken)
    }
}

fn read_users<'de, A: MapAccess<'de>>(
    decoder: &mut Decoder<'_>,
    map: &mut A,
) -> Result<(), A::Error> {
    match map.next_value_seed(Seed(UsersValue(decoder)))? {
        Node::Taken => {}
        Node::Null if decoder.user_scope == Scope::RelaysUser => {}
        // Go writes an empty slice so.
        Node::Null => decoder.request.add_rows(0),
        value => decoder.fault(None, Key::Users.name(), || {
            format!("must be an array of users or an object of columns, got {value}")
        }),
    }
    Ok(())
}

struct Relays<'d, 'a>(&'d mut Decoder<'a>);

impl<'de> Container<'de> for Relays<'_, '_> {
    fn array<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Node<'de>, A::Error> {
        let decoder = self.0;
        let limits = decoder.context.limits;
        let mut users = 0;
        let mut entries = 0;
        loop {
            let mut relay = Decoder {
                user_scope: Scope::RelaysUser,
                ..Decoder::new(decoder.operation, decoder.context, None)
            };
            let value = seq.next_element_seed(Seed(OneRelay(&mut relay)));
            decoder.stopped = relay.stopped.take();
            let Some(value) = value? else { return Ok(Node::Taken) };
            if !matches!(value, Node::Taken) {
                relay.fault(None, "", || value.in_place_of_an_object());
            }
            users += relay.request.builder.users();
            entries += relay.request.builder.entries();
            relay.request.builder.shrink_to_fit();
            match decoder.operation {
                Operation::Cover if entries > limits.max_site_values() => {
                    return Err(decoder.stop(limits.too_many_site_values()));
                }
                Operation::Assign if users > limits.max_users => {
                    return Err(decoder.stop(limits.too_many_pairs()));
                }
                _ => {}
            }
            decoder.add_relay(relay);
        }
    }
}

struct OneRelay<'d, 'a>(&'d mut Decoder<'a>);

impl<'de> Container<'de> for OneRelay<'_, '_> {
    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<Node<'de>, A::Error> {
        let decoder = self.0;
        let mut seen = Seen::default();
        while let Some(key) = decoder.next_key(&mut map, Scope::Relay, None, &mut seen)? {
            match key {
                Key::Field(field) => decoder.assign(None, field, map.next_value_seed(Seed(Plain))?),
                Key::Users | Key::Requests | Key::Relays => read_users(decoder, &mut map)?,
            }
        }
        decoder.count_users();
        Ok(Node::Taken)
    }
}

/// Reads a list or a user's column, or a single value in its place. Returns an array's length.
fn read_column<'de, A: MapAccess<'de>>(
    decoder: &mut Decoder<'_>,
    map: &mut A,
    field: Field,
) -> Result<Option<usize>, A::Error> {
    match map.next_value_seed(Seed(ColumnEntries(decoder, field)))? {
        Node::Array(length) => return Ok(Some(length)),
        Node::Null if field.is_list() => {}
        value => decoder.assign(Some(0), field, value),
    }
    Ok(None)
}

struct UsersValue<'d, 'a>(&'d mut Decoder<'a>);

impl<'de> Container<'de> for UsersValue<'_, '_> {
    fn array<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Node<'de>, A::Error> {
        let decoder = self.0;
        let mut user = 0;
        while let Some(value) = seq.next_element_seed(Seed(UserRow(decoder, user)))? {
            if !matches!(value, Node::Taken) {
                decoder.fault(Some(user), "", || value.in_place_of_an_object());
            }
            user += 1;
            if user > decoder.context.limits.max_users {
                return Err(decoder.stop(decoder.context.limits.too_many_users()));
            }
        }
        decoder.request.add_rows(user);
        Ok(Node::Taken)
    }

    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<Node<'de>, A::Error> {
        let decoder = self.0;
        let mut seen = Seen::default();
        decoder.request.layout = Layout::Columns;
        while let Some(Key::Field(field)) =
            decoder.next_key(&mut map, decoder.user_scope, Some(0), &mut seen)?
        {
            let entries = read_column(decoder, &mut map, field)?;
            decoder.request.add_column(field, entries);
        }
        Ok(Node::Taken)
    }
}

struct UserRow<'d, 'a>(&'d mut Decoder<'a>, usize);

impl<'de> Container<'de> for UserRow<'_, '_> {
    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<Node<'de>, A::Error> {
        let decoder = self.0;
        let user = Some(self.1);
        let mut seen = Seen::default();
        while let Some(Key::Field(field)) =
            decoder.next_key(&mut map, decoder.user_scope, user, &mut seen)?
        {
            decoder.assign(user, field, map.next_value_seed(Seed(Plain))?);
        }
        Ok(Node::Taken)
    }
}

struct ColumnEntries<'d, 'a>(&'d mut Decoder<'a>, Field);

impl<'de> Container<'de> for ColumnEntries<'_, '_> {
    fn array<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Node<'de>, A::Error> {
        let decoder = self.0;
        let field = self.1;
        let mut user = 0;
        while let Some(value) = seq.next_element_seed(Seed(Plain))? {
            if user == decoder.context.limits.max_users
                && (field.is_per_user() || field == Field::POWER)
            {
                return Err(decoder.stop(decoder.context.limits.too_many_users()));
            }
            decoder.assign(Some(user), field, value);
            user += 1;
        }
        Ok(Node::Array(user))
    }
}
