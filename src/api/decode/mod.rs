//! From bytes to a [`Request`], with no tree in between.
//!
//! The strict reader in [`clean`] goes first. Only a body that it gives up on is read again, by the
//! tolerant reader here, which also finds and words every fault.

mod batch;
mod clean;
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
    match read_strictly(text, operation, limits, entry) {
        Some(request) => Ok(request),
        None => Decoder::new(operation, limits, entry).read_tolerantly(text),
    }
}

fn read_strictly(
    text: &str,
    operation: Operation,
    limits: &Limits,
    entry: Option<usize>,
) -> Option<Request> {
    let mut decoder = Decoder::new(operation, limits, entry);
    clean::read(&mut decoder, text).map(|()| decoder.request)
}

/// Whatever the strict reader takes, the tolerant one must read as the same request.
#[cfg(any(test, fuzzing))]
pub fn assert_readers_agree(text: &str, operation: Operation, limits: &Limits) {
    if let Some(strict) = read_strictly(text, operation, limits, None) {
        match Decoder::new(operation, limits, None).read_tolerantly(text) {
            Ok(tolerant) => assert_eq!(format!("{strict:?}"), format!("{tolerant:?}"), "{text}"),
            // The strict reader counts a value's nesting from the value, not from the body.
            Err(refusal) => assert!(refusal.detail.contains("recursion"), "{text}"),
        }
    }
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

    /// Returns whether the key is new.
    #[inline]
    fn insert(&mut self, key: Key) -> bool {
        let new = !self.has(key);
        self.0 |= 1 << key.index();
        new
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

    fn read_tolerantly(mut self, text: &str) -> Result<Request, Refusal> {
        self.parse(text, |decoder, parser| json::read(parser, Top(decoder)))?;
        Ok(self.request)
    }

    /// Checks what needs the whole request. `seen` holds its top-level keys.
    fn finish(&mut self, seen: &Seen) {
        for key in [Key::Users, Key::Power] {
            if key.belongs_in(Scope::Top(self.operation)) && !seen.has(key) {
                self.fault(None, key.name(), || "is required".to_owned());
            }
        }
        users::count_columns(self);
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
            Ok(value) => self.fault(None, "", || value.in_place_of_an_object()),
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
                Some(key) if seen.insert(key) => return Ok(Some(key)),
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
        decoder.finish(&seen);
        Ok(Value::Taken)
    }
}
