//! Splits a batch into the texts of its requests, so that each is decoded, and can fail, alone.

use serde::de::{MapAccess, SeqAccess};
use serde_json::value::RawValue;

use super::decoder::Decoder;
use super::json::{self, Container, Node, Seed};
use crate::api::context::Context;
use crate::api::key::{Key, Scope, Seen};
use crate::api::operation::Operation;
use crate::api::refusal::Refusal;

pub fn entries<'de>(text: &'de str, context: &Context<'_>) -> Result<Vec<&'de str>, Refusal> {
    let mut entries = Vec::new();
    Decoder::new(Operation::Batch, context, None)
        .parse(text, |decoder, parser| json::read(parser, Envelope(decoder, &mut entries)))?;
    Ok(entries)
}

struct Envelope<'d, 'a, 'de>(&'d mut Decoder<'a>, &'d mut Vec<&'de str>);

impl<'de> Container<'de> for Envelope<'_, '_, 'de> {
    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<Node<'de>, A::Error> {
        let decoder = self.0;
        let mut seen = Seen::default();
        let scope = Scope::Top(Operation::Batch);
        while let Some(key) = decoder.next_key(&mut map, scope, None, &mut seen)? {
            match map.next_value_seed(Seed(Requests(decoder, self.1)))? {
                Node::Taken | Node::Null => {}
                value => {
                    decoder.fault(None, key.name(), || format!("must be an array, got {value}"))
                }
            }
        }
        if !seen.has(Key::Requests) {
            decoder.fault(None, Key::Requests.name(), || "is required".to_owned());
        }
        Ok(Node::Taken)
    }
}

struct Requests<'d, 'a, 'de>(&'d mut Decoder<'a>, &'d mut Vec<&'de str>);

impl<'de> Container<'de> for Requests<'_, '_, 'de> {
    fn array<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Node<'de>, A::Error> {
        let Self(decoder, entries) = self;
        while let Some(entry) = seq.next_element::<&RawValue>()? {
            if entries.len() == decoder.context.limits.max_batch {
                return Err(decoder.stop(decoder.context.limits.batch_too_large()));
            }
            entries.push(entry.get());
        }
        Ok(Node::Taken)
    }
}
