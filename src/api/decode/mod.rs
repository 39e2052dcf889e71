//! From bytes to a [`Request`], in one pass and with no tree in between.
//!
//! Each token is first read as the contract spells it. The tolerant readings (another letter case,
//! a number as text or in an array) run only for a token that fails, so clean bodies do not pay
//! for them.

mod batch;
mod fields;
mod json;
mod syntax;
mod text;
mod users;

use serde::de::{Error as _, IgnoredAny, MapAccess};

pub use self::batch::entries;
use self::json::{Container, Seed, Value};
pub use self::text::as_text;
use super::Operation;
use super::echo::shortened;
use super::key::{Key, Scope, misplaced};
use super::limits::Limits;
use super::refusal::{FieldError, Kind, Refusal};
use super::request::Request;
use crate::model::error::MAX_FAULTS;

/// Decodes one request. `entry` is its place in a batch.
pub fn request(
    text: &str,
    operation: Operation,
    limits: &Limits,
    entry: Option<usize>,
) -> Result<Request, Refusal> {
    let mut decoder = Decoder::new(operation, limits, entry);
    decoder.parse(text, |decoder, parser| json::read(parser, Top(decoder)))?;
    Ok(decoder.request)
}

struct Decoder<'a> {
    operation: Operation,
    limits: &'a Limits,
    request: Request,
    /// The user, the path and the cause. Pointers are made last, when the layout is known.
    faults: Vec<(Option<usize>, String, String)>,
    /// Set when a limit ends the parse early.
    too_large: Option<Refusal>,
}

/// The keys that one object has had, a bit each.
#[derive(Default)]
struct Seen(u64);

impl Seen {
    fn has(&self, key: Key) -> bool {
        const { assert!(Key::COUNT <= 64) };
        self.0 >> key.index() & 1 == 1
    }
}

impl<'a> Decoder<'a> {
    fn new(operation: Operation, limits: &'a Limits, entry: Option<usize>) -> Self {
        Self {
            operation,
            limits,
            request: Request::new(entry),
            faults: Vec::new(),
            too_large: None,
        }
    }

    /// Runs `read` on the whole text, and turns whatever went wrong into a refusal.
    fn parse<'de>(
        &mut self,
        text: &'de str,
        read: impl FnOnce(&mut Self, &mut json::Parser<'de>) -> serde_json::Result<Value<'de>>,
    ) -> Result<(), Refusal> {
        let mut parser = serde_json::Deserializer::from_str(text);
        match read(self, &mut parser).and_then(|value| parser.end().map(|()| value)) {
            Ok(Value::Taken) => {}
            Ok(value) => self.fault(None, "", || format!("must be an object, got {value}")),
            Err(error) => {
                return Err(self.too_large.take().unwrap_or_else(|| syntax::explain(text, &error)));
            }
        }
        if self.faults.is_empty() {
            return Ok(());
        }
        let errors = self.faults.drain(..).map(|(user, path, detail)| FieldError {
            pointer: self.request.pointer(user, &path),
            detail,
        });
        Err(Refusal::of_fields(Kind::InvalidRequest, errors.collect()))
    }

    #[cold]
    fn fault(&mut self, user: Option<usize>, path: &str, detail: impl FnOnce() -> String) {
        if self.faults.len() < MAX_FAULTS {
            self.faults.push((user, path.to_owned(), detail()));
        }
    }

    /// The error that stops the parser at a limit.
    #[cold]
    fn stop<E: serde::de::Error>(&mut self, refusal: Refusal) -> E {
        self.too_large = Some(refusal);
        E::custom("past a limit")
    }

    /// The next key that may stand in `scope`, passing over and reporting any that may not.
    #[inline(always)]
    fn next_key<'de, A: MapAccess<'de>>(
        &mut self,
        map: &mut A,
        scope: Scope,
        user: Option<usize>,
        seen: &mut Seen,
    ) -> Result<Option<Key>, A::Error> {
        while let Some(name) = map.next_key_seed(Seed(json::Plain))? {
            let Value::Text(name) = name else {
                return Err(A::Error::custom("a key must be text"));
            };
            match Key::named(&name).filter(|key| key.belongs_in(scope)) {
                Some(key) if !seen.has(key) => {
                    seen.0 |= 1 << key.index();
                    return Ok(Some(key));
                }
                Some(key) => self.fault(user, key.name(), || "is given twice".to_owned()),
                None => self.fault(user, &pointer_token(&name), || misplaced(&name, scope)),
            }
            map.next_value::<IgnoredAny>()?;
        }
        Ok(None)
    }
}

/// A caller's name as one step of a JSON pointer.
fn pointer_token(name: &str) -> String {
    shortened(name).replace('~', "~0").replace('/', "~1")
}

/// The request's own object.
struct Top<'d, 'a>(&'d mut Decoder<'a>);

impl<'de> Container<'de> for Top<'_, '_> {
    fn object<A: MapAccess<'de>>(self, mut map: A) -> Result<Value<'de>, A::Error> {
        let (decoder, mut seen) = (self.0, Seen::default());
        let scope = Scope::Top(decoder.operation);
        while let Some(key) = decoder.next_key(&mut map, scope, None, &mut seen)? {
            match key {
                Key::Users => users::read(decoder, &mut map)?,
                Key::Power => {
                    decoder.request.power = Some(Vec::new());
                    users::read_column(decoder, &mut map, key)?;
                }
                _ => decoder.assign(None, key, map.next_value_seed(Seed(json::Plain))?),
            }
        }
        for key in [Key::Users, Key::Power] {
            if key.belongs_in(scope) && !seen.has(key) {
                decoder.fault(None, key.name(), || "is required".to_owned());
            }
        }
        users::count_columns(decoder);
        Ok(Value::Taken)
    }
}
