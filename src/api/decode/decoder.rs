//! What both readers fill in: the request, and the faults found on the way.

use relay_power_solver::link_budget::relay::most_relays;
use relay_power_solver::problem::error::MAX_FAULTS;
use relay_power_solver::request::census::Rules;
use relay_power_solver::request::written::{Layout, Request};
use relay_power_solver::text::shortened;
use serde::de::{Error as _, MapAccess};

use super::json::{self, Node, Seed};
use super::syntax;
use crate::Field;
use crate::api::context::Context;
use crate::api::key::{Key, Scope, Seen, misplaced};
use crate::api::operation::Operation;
use crate::api::refusal::{FieldError, Kind, Refusal};

/// For a name that is no field's, and for the search for what it may mean.
const UNKNOWN_NAME_WORK: u64 = 400;
const HINT_WORK: u64 = 10_000;

/// A fault of the text. Its pointer is made last, when the layout is known.
pub struct Misread {
    user: Option<usize>,
    /// The field that `key` gives, or gives a part of.
    field: Option<Field>,
    key: String,
    detail: String,
}

impl Misread {
    fn pointer(&self, request: &Request) -> String {
        request.pointer_to_key(self.user, self.field, &self.key)
    }
}

pub struct Decoder<'a> {
    pub operation: Operation,
    pub context: &'a Context<'a>,
    pub request: Request,
    /// Where the keys of a user stand: in the request, or in one of its relays.
    pub user_scope: Scope,
    /// The required keys that may be left out.
    pub supplied: &'a [Key],
    /// The entries so far of the list that is being read.
    pub list: Vec<f64>,
    pub faults: Vec<Misread>,
    /// Set when a limit ends the parse early.
    pub stopped: Option<Refusal>,
}

impl<'a> Decoder<'a> {
    pub fn new(operation: Operation, context: &'a Context<'a>, entry: Option<usize>) -> Self {
        let root = entry.map(|entry| format!("/requests/{entry}")).unwrap_or_default();
        let request = Request { root, ..Request::default() };
        Self {
            operation,
            context,
            request,
            user_scope: Scope::User,
            supplied: &[],
            list: Vec::new(),
            faults: Vec::new(),
            stopped: None,
        }
    }

    /// Runs `read` on the whole text, and turns whatever went wrong into a refusal.
    pub fn parse<'de>(
        &mut self,
        text: &'de str,
        read: impl FnOnce(&mut Self, &mut json::Parser<'de>) -> serde_json::Result<Node<'de>>,
    ) -> Result<(), Refusal> {
        let mut parser = serde_json::Deserializer::from_str(text);
        match read(self, &mut parser).and_then(|value| parser.end().map(|()| value)) {
            Ok(Node::Taken) => {}
            Ok(value) => self.fault(None, "", || value.in_place_of_an_object()),
            Err(error) => {
                return Err(self.stopped.take().unwrap_or_else(|| syntax::explain(text, &error)));
            }
        }
        if self.faults.is_empty() {
            return Ok(());
        }
        let errors = self.faults.drain(..).map(|fault| FieldError {
            pointer: fault.pointer(&self.request),
            detail: fault.detail,
        });
        Err(Refusal::of_fields(Kind::InvalidRequest, errors.collect()))
    }

    /// Notes a fault under a `key` of a user or of the top. `field` is the one whose name the key starts with.
    #[cold]
    pub fn fault_within(
        &mut self,
        user: Option<usize>,
        field: Option<Field>,
        key: &str,
        detail: impl FnOnce() -> String,
    ) {
        if self.faults.len() < MAX_FAULTS {
            self.faults.push(Misread { user, field, key: key.to_owned(), detail: detail() });
        }
    }

    /// Notes a fault under a key that is no field's. An empty one stands for the object itself.
    pub fn fault(&mut self, user: Option<usize>, key: &str, detail: impl FnOnce() -> String) {
        self.fault_within(user, None, key, detail);
    }

    pub fn fault_of(&mut self, user: Option<usize>, field: Field, detail: impl FnOnce() -> String) {
        self.fault_within(user, Some(field), field.name(), detail);
    }

    /// Takes over what the decoder of one relay has read.
    pub fn add_relay(&mut self, relay: Self) {
        let index = self.request.relays.len();
        // One relay too many is enough for them to be refused.
        if index > most_relays(self.operation.task()) {
            return;
        }
        for fault in relay.faults {
            let key = format!("{}/{index}{}", Key::Relays.name(), fault.pointer(&relay.request));
            self.fault(None, &key, || fault.detail);
        }
        self.request.relays.push(relay.request);
    }

    /// Checks what can be checked only once the whole request has been read. `seen` holds its keys.
    pub fn finish(&mut self, seen: &Seen) {
        for key in [Key::Users, Key::Relays, Key::Field(Field::POWER)] {
            if key.is_required_in(Scope::Top(self.operation))
                && !seen.has(key)
                && !self.supplied.contains(&key)
            {
                self.fault(None, key.name(), || "is required".to_owned());
            }
        }
        self.count_users();
    }

    pub fn count_users(&mut self) {
        for miscount in self.request.count_users(Rules::JSON) {
            self.fault(None, &format!("users/{}", miscount.column.name()), || miscount.to_string());
        }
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
            let Node::Text(name) = name else {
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
            let is_a_user = |(name, _): &(Node<'_>, Node<'_>)| matches!(name, Node::Text(name) if Key::named(name).is_some_and(|key| key.belongs_in(Scope::User)));
            match (known, value, &self.request.layout) {
                (Some(Key::Field(field)), ..) => {
                    self.fault_of(user, field, || "is given twice".to_owned())
                }
                (Some(key), ..) => self.fault(user, key.name(), || "is given twice".to_owned()),
                (None, Node::Object(members), Layout::Columns)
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
