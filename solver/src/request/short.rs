//! Warns where a relay's column has one entry: it applies to all users, but may be meant for one.

use super::written::{Column, Request};
use crate::choices::Link;
use crate::fields::Field;
use crate::problem::error::{Location, MAX_FAULTS};
use crate::problem::warning::{Warning, WarningKind};

impl Request {
    pub(super) fn short_columns(&self) -> Vec<Warning> {
        let users = self.builder.users();
        let from_the_users =
            |column: &Column| column.field.filter(|field| field.link() == Some(Link::SourceRelay));
        let mut all_columns = self.relays.iter().flat_map(|relay| &relay.columns);
        let any_is_full = all_columns
            .any(|column| from_the_users(column).is_some() && column.entries == Some(users));
        // MATLAB and R write an array of one as a bare value, which only another relay's column gives away.
        let is_short =
            |column: &&Column| column.entries.map_or(any_is_full, |entries| entries == 1);
        let warning = |(index, relay): (usize, &Request)| {
            let is_heard = |&field: &Field| {
                relay.builder.list(field).first().is_some_and(|value| value.is_finite())
            };
            let field =
                relay.columns.iter().filter(is_short).filter_map(from_the_users).find(is_heard)?;
            let detail = format!(
                "has one entry, so it holds for all {users} users; list every user, with \"blocked\" for those that this relay does not hear, or give one number for all beside the relay's `users`"
            );
            let warning = WarningKind::ShortColumn.at(Location::of(0, field), detail);
            Some(Warning { relay: Some(index), ..warning })
        };
        self.relays
            .iter()
            .enumerate()
            .filter(|_| users > 1)
            .filter_map(warning)
            .take(MAX_FAULTS)
            .collect()
    }
}
