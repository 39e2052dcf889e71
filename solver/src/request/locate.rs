//! The way back from a field to its place in the request.

use super::written::{Column, Layout, LocatedWarning, Request};
use crate::fields::Field;
use crate::problem::error::{Fault, Location};
use crate::problem::warning::Warning;

/// What is wrong, and a JSON pointer to where.
#[derive(Clone, Debug)]
pub struct Located {
    pub pointer: String,
    pub detail: String,
}

impl Request {
    /// The pointer to a member of a user, or of the top. `key` is the member's name, or empty for the
    /// object itself. `field` is the field that it gives, or gives a part of.
    pub fn pointer_to_key(&self, user: Option<usize>, field: Option<Field>, key: &str) -> String {
        let root = &self.root;
        let path = if key.is_empty() { String::new() } else { format!("/{key}") };
        let Some(user) = user else { return format!("{root}{path}") };
        if self.layout != Layout::Columns {
            return format!("{root}/users/{user}{path}");
        }
        match field.and_then(|field| self.column_of(field.whole())) {
            Some(column @ Column { entries: Some(entries @ 1..), .. }) => {
                let (name, rest) = key.split_at(column.name().len());
                format!("{root}/users/{name}/{}{rest}", user.min(entries - 1))
            }
            _ => format!("{root}/users{path}"),
        }
    }

    pub fn pointer(&self, Location { user, field }: Location) -> String {
        match user {
            Some(entry) if field.is_list() => format!("{}/{}/{entry}", self.root, field.name()),
            _ => self.pointer_to_key(user, Some(field), field.name()),
        }
    }

    pub fn locate(&self, fault: &Fault) -> Located {
        let mut detail = fault.detail.clone();
        if let Some(field) = Field::find(fault.field).filter(|_| fault.is_missing) {
            let owner = fault.relay.and_then(|index| self.relays.get(index)).unwrap_or(self);
            let advice = owner.advice.iter().filter(|(fields, _)| fields.has(field));
            advice.for_each(|(_, words)| detail += &format!("; {words}"));
        }
        self.within(fault.relay, fault.user, detail, |request| match fault.location() {
            Some(location) => request.pointer(location),
            None => request.pointer_to_key(fault.user, None, fault.field),
        })
    }

    pub fn locate_warning(&self, warning: &Warning) -> LocatedWarning {
        let pointer = |request: &Request| request.pointer(warning.location());
        let Located { pointer, detail } =
            self.within(warning.relay, warning.user, warning.detail.clone(), pointer);
        LocatedWarning { kind: warning.kind, pointer, detail }
    }

    /// The warnings of reading the request, and then these. Those of one kind become one.
    pub fn all_warnings(&self, warnings: &[Warning]) -> Vec<LocatedWarning> {
        let located = warnings.iter().map(|warning| self.locate_warning(warning));
        let mut merged: Vec<LocatedWarning> = Vec::new();
        for warning in self.warnings.iter().cloned().chain(located) {
            match merged.iter_mut().find(|first| first.kind == warning.kind) {
                Some(first) => {
                    first.detail += &format!(". Also {}: {}", warning.pointer, warning.detail)
                }
                None => merged.push(warning),
            }
        }
        merged
    }

    /// Points into the request or into one of its relays, and names the line where a CSV file gave it.
    fn within(
        &self,
        relay: Option<usize>,
        user: Option<usize>,
        detail: String,
        pointer: impl Fn(&Request) -> String,
    ) -> Located {
        let (pointer, line) = match relay {
            Some(index) => {
                let unread = Request::default();
                let relay = self.relays.get(index).unwrap_or(&unread);
                (format!("{}/relays/{index}{}", self.root, pointer(relay)), relay.line_of(0))
            }
            None => (pointer(self), user.and_then(|user| self.line_of(user))),
        };
        let line = line.map(|line| format!(" (line {line})")).unwrap_or_default();
        Located { pointer, detail: detail + &line }
    }

    fn line_of(&self, row: usize) -> Option<u64> {
        if let Layout::Lines(lines) = &self.layout { lines.get(row).copied() } else { None }
    }
}
