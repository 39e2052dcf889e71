//! What both readers fill in: the request, and the faults found on the way.

use relay_power_solver::link_budget::relay::MOST_RELAYS;
use relay_power_solver::problem::error::MAX_FAULTS;
use relay_power_solver::text::shortened;
use serde::de::{Error as _, MapAccess};

use super::json::{self, Seed, Value};
use super::syntax;
use crate::api::context::Context;
use crate::api::key::{Key, Scope, Seen, misplaced};
use crate::api::operation::Operation;
use crate::api::refusal::{FieldError, Kind, Refusal};
use crate::api::request::{Layout, Request};

/// For a name that is no field's, and for the search for what it may mean.
const UNKNOWN_NAME_WORK: u64 = 400;
const HINT_WORK: u64 = 200_000;

pub struct Decoder<'a> {
    pub operation: Operation,
    pub context: &'a Context<'a>,
    pub request: Request,
    /// Where the keys of a user stand: in the request, or in one of its relays.
    pub user_scope: Scope,
    /// Whether `users`, `relays` and `power` may be left out.
    pub partial: bool,
    /// The entries so far of the list that is being read.
    pub list: Vec<f64>,
    /// The user, the path and the cause. Pointers are made last, when the layout is known.
    pub faults: Vec<(Option<usize>, String, String)>,
    /// Set when a limit ends the parse early.
    pub stopped: Option<Refusal>,
}

impl<'a> Decoder<'a> {
    pub fn new(operation: Operation, context: &'a Context<'a>, entry: Option<usize>) -> Self {
        let request = Request { entry, ..Request::default() };
        Self {
            operation,
            context,
            request,
            user_scope: Scope::User,
            partial: false,
            list: Vec::new(),
            faults: Vec::new(),
            stopped: None,
        }
    }

    /// Runs `read` on the whole text, and turns whatever went wrong into a refusal.
    pub fn parse<'de>(
        &mut self,
        text: &'de str,
        read: impl FnOnce(&mut Self, &mut json::Parser<'de>) -> serde_json::Result<Value<'de>>,
    ) -> Result<(), Refusal> {
        let mut parser = serde_json::Deserializer::from_str(text);
        match read(self, &mut parser).and_then(|value| parser.end().map(|()| value)) {
            Ok(Value::Taken) => {}
            Ok(value) => self.fault(None, "", || value.in_place_of_an_object()),
            Err(error) => {
                return Err(self.stopped.take().unwrap_or_else(|| syntax::explain(text, &error)));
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
    pub fn fault(&mut self, user: Option<usize>, path: &str, detail: impl FnOnce() -> String) {
        if self.faults.len() < MAX_FAULTS {
            self.faults.push((user, path.to_owned(), detail()));
        }
    }

    /// Takes over what the decoder of one relay has read.
    pub fn add_relay(&mut self, own: Self) {
        let (index, relays) = (self.request.relays.len(), Key::Relays.name());
        // One relay too many is enough for them to be refused.
        if index > MOST_RELAYS {
            return;
        }
        for (user, path, detail) in own.faults {
            self.fault(
                None,
                &format!("{relays}/{index}{}", own.request.pointer(user, &path)),
                || detail,
            );
        }
        self.request.relays.push(own.request);
    }

    /// The error that stops the parser at a limit.
    #[cold]
    pub fn stop<E: serde::de::Error>(&mut self, refusal: Refusal) -> E {
        self.stopped = Some(refusal);
        E::custom("past a limit")
    }

    /// The next key that may stand in `scope`, passing over and reporting any that may not.
    pub fn next_key<'de, A: MapAccess<'de>>(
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
            let known = Key::named(&name).filter(|key| key.belongs_in(scope));
            if let Some(key) = known.filter(|&key| seen.insert(key)) {
                return Ok(Some(key));
            }
            let value = map.next_value_seed(Seed(json::Plain))?;
            let hinted = known.is_none() && self.faults.len() < MAX_FAULTS;
            if let Err(stopped) =
                self.context.cpu.spend(1, if hinted { HINT_WORK } else { UNKNOWN_NAME_WORK })
            {
                return Err(self.stop(stopped.into()));
            }
            let is_a_user = |(name, _): &(Value<'_>, Value<'_>)| matches!(name, Value::Text(name) if Key::named(name).is_some_and(|key| key.belongs_in(Scope::User)));
            match (known, value, &self.request.layout) {
                (Some(key), ..) => self.fault(user, key.name(), || "is given twice".to_owned()),
                (None, Value::Object(members), Layout::Columns(_))
                    if scope.is_a_user() && members.iter().any(is_a_user) =>
                {
                    self.fault(user, &pointer_token(&name), || {
                        "looks like a user under its name; give `users` as an array, with each name as its user's `id`".to_owned()
                    });
                }
                _ => self.fault(user, &pointer_token(&name), || misplaced(&name, scope)),
            }
        }
        Ok(None)
    }
}

/// A caller's name as one step of a JSON pointer.
pub fn pointer_token(name: &str) -> String {
    shortened(name).replace('~', "~0").replace('/', "~1")
}
