//! Walks the objects of a body: the request, its relays and its users.

use std::mem::{replace, take};

use jiter::Peek;
use relay_power_solver::link_budget::relay::not_one_to;
use relay_power_solver::request::written::{Layout, Request};

use super::draft::{Draft, pointer_token};
use super::reader::{Read, Reader};
use super::values::Slot;
use crate::Field;
use crate::api::key::{Key, Scope, Seen, misplaced};
use crate::api::operation::Operation;
use crate::api::refusal::Refusal;

/// For the search for what a name may mean.
const HINT_WORK: u64 = 10_000;

impl Reader<'_> {
    pub fn batch(&mut self, entries: &mut Vec<Result<Request, Refusal>>) -> Read {
        let mut users = 0;
        self.object(Scope::Top(Operation::Batch), None, &[], |reader, key| {
            reader.array_or_null(key, |reader, index| {
                reader.limits.check_batch(index + 1)?;
                let mut entry =
                    reader.nested(|it| it.request(Scope::Top(Operation::Allocate), &[]))?;
                entry.request.root = format!("/requests/{index}");
                let entry = entries.push_mut(entry.finish());
                users += entry.as_ref().map_or(0, |request| request.builder.users());
                Ok(reader.limits.check_users(users)?)
            })
        })
    }

    /// The request itself, or one of its relays.
    pub fn request(&mut self, scope: Scope, supplied: &[Key]) -> Read {
        self.object(scope, None, supplied, |reader, key| match key {
            Key::Field(field) => reader.value(Slot::Top, field),
            Key::Relays => reader.relays(scope),
            Key::Users | Key::Requests if scope == Scope::Relay => reader.users(Scope::RelaysUser),
            Key::Users | Key::Requests => reader.users(Scope::User),
        })?;
        self.draft.count_users();
        Ok(())
    }

    fn relays(&mut self, scope: Scope) -> Read {
        let most = scope.most_relays();
        let mut values = 0;
        self.draft.request.lists_relays = self.json.peek()? == Peek::Array;
        self.array_or_null(Key::Relays, |reader, index| {
            if index == most {
                return Err(Refusal::invalid("/relays", not_one_to(most, index).detail).into());
            }
            let mut relay = reader.nested(|it| it.request(Scope::Relay, &[]))?;
            relay.request.builder.shrink_to_fit();
            values += relay.request.builder.entries();
            reader.draft.add_relay(relay);
            Ok(reader.limits.check_site_values(values)?)
        })
    }

    fn users(&mut self, scope: Scope) -> Read {
        match self.json.peek()? {
            Peek::Array => {
                let row = |reader: &mut Self, user| reader.user(scope, user, Slot::User(user));
                let rows = self.each_user(row)?;
                self.draft.request.add_rows(rows);
            }
            Peek::Object => {
                self.draft.request.layout = Layout::Columns;
                self.user(scope, 0, Slot::Column)?;
            }
            Peek::Null => {
                self.json.known_null()?;
                // Go writes an empty slice so.
                if scope == Scope::User {
                    self.draft.request.add_rows(0);
                }
            }
            _ => self.unfit(None, "users", "an array of users or an object of columns")?,
        }
        Ok(())
    }

    /// One user's row, or the object of all users' columns.
    fn user(&mut self, scope: Scope, user: usize, slot: Slot) -> Read {
        self.object(scope, Some(user), &[], |reader, key| match key {
            Key::Field(field) => reader.value(slot, field),
            _ => unreachable!("only fields belong to a user"),
        })
    }

    fn array_or_null(&mut self, key: Key, read: impl FnMut(&mut Self, usize) -> Read) -> Read {
        match self.json.peek()? {
            Peek::Array => self.array(read).map(drop),
            Peek::Null => Ok(self.json.known_null()?),
            _ => self.unfit(None, key.name(), "an array"),
        }
    }

    /// Hands each key that may stand in `scope` to `read`, and reports the others and those that are missing.
    fn object(
        &mut self,
        scope: Scope,
        user: Option<usize>,
        supplied: &[Key],
        mut read: impl FnMut(&mut Self, Key) -> Read,
    ) -> Read {
        if self.json.peek()? != Peek::Object {
            return self.unfit(user, "", "an object");
        }
        let mut seen = Seen::default();
        let mut next = self.json.known_object()?;
        while let Some(name) = next {
            match Key::named(name).filter(|key| key.belongs_in(scope)) {
                Some(key) if seen.insert(key) => read(self, key)?,
                Some(key) => self.pass_over(user, key.name(), "is given twice")?,
                None => {
                    let name = name.to_owned();
                    self.unknown(&name, scope, user)?;
                }
            }
            next = self.json.next_key()?;
        }
        if let Scope::Top(_) = scope {
            let is_missing = |key: &Key| key.is_required_in(scope) && !seen.has(*key);
            for key in Key::LISTS.into_iter().chain([Key::Field(Field::POWER)]).filter(is_missing) {
                if !supplied.contains(&key) {
                    self.draft.fault(None, key.name(), "is required");
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn unknown(&mut self, name: &str, scope: Scope, user: Option<usize>) -> Read {
        let first_key = self.json.clone().next_object().ok().flatten().and_then(Key::named);
        let is_a_user = first_key.is_some_and(|key| key.belongs_in(Scope::User));
        let detail = if self.draft.is_full() {
            String::new()
        } else if is_a_user && user.is_some() && self.draft.request.layout == Layout::Columns {
            "looks like a user under its name; give `users` as an array, with each name as its user's `id`".to_owned()
        } else {
            self.allowance.spend(1, HINT_WORK)?;
            misplaced(name, scope)
        };
        self.pass_over(user, &pointer_token(name), &detail)
    }

    /// Reads an object that has a draft of its own.
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Read) -> Read<Draft> {
        const DRAFT_WORK: u64 = 2000;
        self.allowance.spend(1, DRAFT_WORK)?;
        let outer = take(&mut self.draft);
        read(self)?;
        Ok(replace(&mut self.draft, outer))
    }
}
