//! The names that a request may use, and where each may stand.

use relay_power_solver::fields::hints;
use relay_power_solver::fields::row::Stands;
use relay_power_solver::fields::set::FieldSet;
use relay_power_solver::fields::table;
use relay_power_solver::link_budget::relay;
use relay_power_solver::text::with_and;

use super::operation::Operation;
use crate::Field;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    Field(Field),
    Users,
    Requests,
    Relays,
}

/// An object that holds keys.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scope {
    Top(Operation),
    /// The top of a request for any route, of which nothing is required.
    AnyTop,
    User,
    /// One of an assignment's `relays`, and one of its `users`.
    Relay,
    RelaysUser,
}

impl Scope {
    pub fn most_relays(self) -> usize {
        match self {
            Self::Top(operation) => relay::most_relays(operation.task()),
            Self::AnyTop => relay::MOST_SITES,
            Self::User | Self::Relay | Self::RelaysUser => 0,
        }
    }
}

impl Key {
    pub const LISTS: [Key; 3] = [Key::Users, Key::Requests, Key::Relays];

    /// A part of a field stands inside it, and so is no key.
    pub fn all() -> impl Iterator<Item = Key> {
        let fields = Field::all().filter(|field| !field.is_part());
        Key::LISTS.into_iter().chain(fields.map(Key::Field))
    }

    #[inline]
    pub fn named(name: &str) -> Option<Key> {
        let list = || Key::LISTS.into_iter().find(|key| key.name().eq_ignore_ascii_case(name));
        let key = table::exactly(name).map(Key::Field).or_else(list);
        let key = key.or_else(|| Field::find(name).map(Key::Field));
        key.filter(|key| !matches!(key, Key::Field(field) if field.is_part()))
    }

    pub fn name(self) -> &'static str {
        match self {
            Key::Field(field) => field.name(),
            Key::Users => "users",
            Key::Requests => "requests",
            Key::Relays => "relays",
        }
    }

    /// Whether an object in `scope` must have it.
    pub fn is_required_in(self, scope: Scope) -> bool {
        let is_needed = match self {
            Key::Field(field) => field == Field::POWER,
            Key::Users | Key::Requests => scope != Scope::Relay,
            Key::Relays => scope != Scope::Top(Operation::Cover),
        };
        is_needed && self.belongs_in(scope)
    }

    #[inline]
    pub fn belongs_in(self, scope: Scope) -> bool {
        match (scope, self) {
            (Scope::User, Key::Field(field)) => field.is_per_user(),
            (Scope::RelaysUser, Key::Field(field)) => relay::takes(field, true),
            (Scope::User | Scope::RelaysUser, _) => false,
            (Scope::Relay, Key::Field(field)) => field == Field::ID || relay::takes(field, false),
            (_, Key::Relays) => scope.most_relays() > 0,
            (Scope::AnyTop, Key::Field(field)) => field.row().stands != Stands::User,
            (Scope::Top(Operation::Batch), _) => self == Key::Requests,
            (Scope::Top(operation), Key::Field(field)) => {
                field.row().stands != Stands::User && field.is_for(operation.task())
            }
            (Scope::Top(_) | Scope::AnyTop | Scope::Relay, _) => self == Key::Users,
        }
    }
}

/// The keys that one object has had.
#[derive(Default)]
pub struct Seen {
    fields: FieldSet,
    /// `users`, or in a batch `requests`.
    list: bool,
    relays: bool,
}

impl Seen {
    #[inline]
    pub fn has(&self, key: Key) -> bool {
        match key {
            Key::Field(field) => self.fields.has(field),
            Key::Users | Key::Requests => self.list,
            Key::Relays => self.relays,
        }
    }

    /// Returns whether the key is new.
    #[inline]
    pub fn insert(&mut self, key: Key) -> bool {
        let new = !self.has(key);
        match key {
            Key::Field(field) => self.fields.set(field, true),
            Key::Users | Key::Requests => self.list = true,
            Key::Relays => self.relays = true,
        }
        new
    }
}

/// Why `name` cannot stand in `scope`, and its cure if one is known.
pub fn misplaced(name: &str, scope: Scope) -> String {
    match (Key::named(name), scope) {
        (Some(Key::Field(field)), Scope::Relay | Scope::RelaysUser) => relay::not_taken(field).to_owned(),
        (Some(_), Scope::Relay | Scope::RelaysUser) => "belongs at the top of the request".to_owned(),
        (Some(Key::Field(Field::ID)), _) => "belongs to a user, not at the top of the request".to_owned(),
        (Some(Key::Field(Field::POWER)), Scope::User) => {
            "is not a user's field; a source's power is `ps`, and a limit on the relay's is `max_power`".to_owned()
        }
        (Some(_), Scope::User) => "belongs at the top of the request, not to a user".to_owned(),
        (Some(_), Scope::Top(Operation::Batch)) => "belongs inside each of `requests`".to_owned(),
        (Some(key), _) => {
            let homes = Operation::ALL.into_iter().filter(|&home| key.belongs_in(Scope::Top(home)));
            let homes: Vec<&str> = homes.map(Operation::path).collect();
            let here = if let Scope::Top(operation) = scope { operation.path() } else { "a single request" };
            format!("is not taken by {here}; it belongs to {}", with_and(&homes))
        }
        (None, _) => {
            let unknown = hints::unknown_field(name, |field| Key::Field(field).belongs_in(scope));
            let is_singular = |key: &Key| key.belongs_in(scope) && key.name()[..key.name().len() - 1].eq_ignore_ascii_case(name);
            match Key::LISTS.into_iter().find(is_singular) {
                Some(key) => format!("{unknown}; did you mean `{}`?", key.name()),
                None => unknown,
            }
        }
    }
}
