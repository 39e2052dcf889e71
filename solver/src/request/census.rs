//! Counts a request's users, and gives each of them the values that were given only once.

use std::fmt;

use super::written::{Column, Layout, Request};
use crate::choices::{Link, Scheme};
use crate::fields::set::FieldSet;
use crate::fields::task::Task;
use crate::fields::{Field, Quantity};

/// Where the front ends differ. Each follows the habits of its own callers.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// Whether an empty column of an optional field is passed over. Typed clients write one for each
    /// field that they do not use.
    skips_empty_columns: bool,
    unnamed: Unnamed,
}

/// How many users there are where no row and no noted column names any.
#[derive(Clone, Copy, Debug)]
enum Unnamed {
    NoUsers,
    /// The fields at the top describe one user, unless the builder has users or columns.
    OneUser,
    /// Likewise, and an empty column is too short.
    AtLeastOne,
}

impl Rules {
    pub const JSON: Self = Self { skips_empty_columns: true, unnamed: Unnamed::NoUsers };
    /// For Python and C.
    pub const CALL: Self = Self { skips_empty_columns: false, unnamed: Unnamed::OneUser };
    /// For a command that has only `--set`.
    pub const FLAGS: Self = Self { skips_empty_columns: false, unnamed: Unnamed::AtLeastOne };
}

/// A column whose length is not that of the first.
#[derive(Clone, Copy, Debug)]
pub struct Miscount {
    pub column: Column,
    pub first: Column,
}

impl fmt::Display for Miscount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [entries, users] = [self.column, self.first].map(|column| column.entries.unwrap_or(1));
        let other = self.first.name();
        write!(f, "has {entries} entries, but `{other}` has {users}; columns need equal length")
    }
}

impl Request {
    /// Settles the number of users by the first column that tells it, and returns those that disagree.
    ///
    /// A column that was given to the builder alone, as C and `--set` give theirs, is never a single
    /// value for all. The builder holds each of those to the longest.
    pub fn count_users(&mut self, rules: Rules) -> Vec<Miscount> {
        if self.columns.is_empty() {
            match rules.unnamed {
                Unnamed::NoUsers => {}
                Unnamed::OneUser => self.builder.assume_one_user(),
                Unnamed::AtLeastOne => self.builder.set_rows(1),
            }
            return Vec::new();
        }
        let mut counting =
            self.columns.iter().copied().filter(|&column| self.counts(column, rules));
        let Some(first) = counting.next() else {
            self.builder.set_rows(1);
            return Vec::new();
        };
        let unlike = counting.filter(|column| column.entries != first.entries);
        let miscounts = unlike.map(|column| Miscount { column, first }).collect();
        self.builder.set_rows(first.entries.unwrap_or(1));
        miscounts
    }

    /// Whether a column's length is the number of users.
    fn counts(&self, column: Column, rules: Rules) -> bool {
        match column {
            Column { field: Some(field), entries: Some(0) } if rules.skips_empty_columns => {
                self.is_required(field) || self.columns.iter().all(|other| other.entries == Some(0))
            }
            _ => !column.is_single(),
        }
    }

    /// Whether no user could do without `field`, given the others that the request has.
    fn is_required(&self, field: Field) -> bool {
        let lacks = |fields: &[Field]| !fields.iter().any(|&field| self.builder.has(field));
        match field {
            _ if let Some(link) = field.link() => {
                lacks(link.fields()) && lacks(&[Field::X, Field::LON])
            }
            _ if field.row().quantity == Some(Quantity::SourcePower) => {
                lacks(field.spellings()) && lacks(&[Field::SNR_SR_DB])
            }
            Field::X | Field::Y | Field::LAT | Field::LON => {
                lacks(&[field]) && lacks(Link::SourceRelay.fields())
            }
            _ => false,
        }
    }

    /// How many sites a cover chooses among.
    pub fn sites(&self) -> usize {
        let on_grid = self.builder.number(Field::GRID).powi(2) as usize;
        if self.lists_relays { self.relays.len() } else { on_grid }
    }

    /// About how many its users have together.
    pub fn numbers_in_answer(&self, task: Task) -> usize {
        let vectors = match task {
            Task::Compare => 3 * Scheme::ALL.len(),
            Task::Simulate => 9,
            _ => 3,
        };
        let of_blocks = if self.builder.has_table() { 2 } else { 1 };
        of_blocks * vectors * self.builder.users()
    }

    /// The draws that a simulation takes over all users, with each antenna's counted.
    pub fn user_draws(&self) -> u64 {
        let of_one_fade =
            if Field::ANTENNAS.with_parts().iter().any(|&field| self.builder.has(field)) {
                let mut spread = self.clone();
                spread.spread_single_values();
                spread.builder.draws_of_one_fade()
            } else {
                self.builder.users() as u64
            };
        self.builder.count(Field::DRAWS).saturating_mul(of_one_fade)
    }

    /// Gives each single value to all users. Those of a relay are spread only as its cell is made.
    pub fn spread_single_values(&mut self) {
        let users = self.builder.users();
        for relay in &mut self.relays {
            if relay.layout == Layout::Columns && relay.builder.users() == 1 {
                relay.builder.ensure_users(users);
            }
        }
        self.singles().iter().for_each(|field| self.builder.repeat_first(field));
    }

    pub(super) fn arrays_of_one(&self) -> FieldSet {
        let mut fields = FieldSet::EMPTY;
        let columns = self.columns.iter().filter(|column| column.entries == Some(1));
        columns.filter_map(|column| column.field).for_each(|field| fields.set(field, true));
        fields
    }

    /// The fields whose first user's value holds for all.
    pub fn singles(&self) -> FieldSet {
        let mut singles = FieldSet::EMPTY;
        let columns = self.columns.iter().filter(|column| column.is_single());
        for field in columns.filter_map(|column| column.field) {
            // In JSON an entry may be an object of the field's parts, which have no column of their own.
            let fields = if self.layout == Layout::Columns { field.with_parts() } else { &[field] };
            fields.iter().for_each(|&field| singles.set(field, true));
        }
        singles
    }
}
