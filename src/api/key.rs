//! The names that a request may use, and where each may stand.

use super::Operation;
use super::echo::echo;
use crate::model::field::Field;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    Number(Field),
    Scheme,
    Users,
    Id,
    Power,
    Draws,
    Seed,
    OutageRate,
    Requests,
}

/// An object that holds keys.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scope {
    Top(Operation),
    User,
}

const OTHERS: [(Key, &str); 8] = [
    (Key::Scheme, "scheme"),
    (Key::Users, "users"),
    (Key::Id, "id"),
    (Key::Power, "power"),
    (Key::Draws, "draws"),
    (Key::Seed, "seed"),
    (Key::OutageRate, "outage_rate"),
    (Key::Requests, "requests"),
];

impl Key {
    pub const COUNT: usize = Field::COUNT + OTHERS.len();

    pub fn all() -> impl Iterator<Item = Key> {
        let numbers = Field::ALL.iter().filter(|field| !field.is_of_one_link());
        OTHERS.iter().map(|&(key, _)| key).chain(numbers.map(|&field| Key::Number(field)))
    }

    /// Clean names are matched as they stand; only a miss pays for folding the case.
    #[inline]
    pub fn named(name: &str) -> Option<Key> {
        match Field::named(name) {
            Some(field) => (!field.is_of_one_link()).then_some(Key::Number(field)),
            None => Self::all().find(|key| key.name().eq_ignore_ascii_case(name)),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Key::Number(field) => field.name(),
            _ => OTHERS[self.index() - Field::COUNT].1,
        }
    }

    /// A number below [`Key::COUNT`].
    #[inline]
    pub fn index(self) -> usize {
        match self {
            Key::Number(field) => field as usize,
            _ => Field::COUNT + OTHERS.iter().take_while(|(key, _)| *key != self).count(),
        }
    }

    #[inline]
    pub fn belongs_in(self, scope: Scope) -> bool {
        let operation = match (scope, self) {
            (Scope::User, Key::Number(field)) => return (field as usize) < Field::PER_USER,
            (Scope::User, _) => return self == Key::Id,
            (Scope::Top(Operation::Batch), _) => return self == Key::Requests,
            (Scope::Top(operation), _) => operation,
        };
        match self {
            Key::Number(_) | Key::Users => true,
            Key::Scheme => matches!(operation, Operation::Allocate | Operation::Simulate),
            Key::Power => operation == Operation::Evaluate,
            Key::Draws | Key::Seed | Key::OutageRate => operation == Operation::Simulate,
            Key::Id | Key::Requests => false,
        }
    }
}

/// Why `name` cannot stand in `scope`, and what may have been meant.
pub fn misplaced(name: &str, scope: Scope) -> String {
    match (Key::named(name), scope) {
        (Some(Key::Id), _) => "belongs to a user, not at the top of the request".to_owned(),
        (Some(Key::Power), Scope::User) => {
            "is not a user's field; did you mean `ps` or `max_power`?".to_owned()
        }
        (Some(_), Scope::User) => "belongs at the top of the request, not to a user".to_owned(),
        (Some(_), Scope::Top(Operation::Batch)) => "belongs inside each of `requests`".to_owned(),
        (Some(key), Scope::Top(operation)) => {
            let homes = Operation::ALL.into_iter().filter(|&home| key.belongs_in(Scope::Top(home)));
            let homes: Vec<&str> = homes.map(Operation::path).collect();
            format!("is not taken by {}; it belongs to {}", operation.path(), homes.join(" and "))
        }
        (None, _) => {
            let names = Key::all().filter(|key| key.belongs_in(scope)).map(Key::name);
            format!("unknown field `{}`; did you mean `{}`?", echo(name), nearest(name, names))
        }
    }
}

/// The candidate that is most like `name`.
pub fn nearest(name: &str, candidates: impl Iterator<Item = &'static str>) -> &'static str {
    let name = echo(name).to_ascii_lowercase();
    let likeness = |candidate: &str| {
        strsim::normalized_damerau_levenshtein(&name, candidate)
            + strsim::jaro_winkler(&name, candidate)
    };
    candidates.min_by(|a, b| likeness(b).total_cmp(&likeness(a))).unwrap_or_default()
}
