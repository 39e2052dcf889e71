//! What can be settled only when the whole request has been read.

use relay_power_solver::fields::Quantity;

use super::decoder::Decoder;
use crate::Field;
use crate::Link;
use crate::api::key::{Key, Scope, Seen};
use crate::api::request::{Column, Layout};

impl Decoder<'_> {
    pub fn start_columns(&mut self) {
        self.request.layout = Layout::Columns(Vec::new());
    }

    pub fn add_column(&mut self, field: Field, column: Column) {
        if let Layout::Columns(columns) = &mut self.request.layout {
            columns.push((field, column));
        }
    }

    /// `seen` holds the request's top-level keys.
    pub fn finish(&mut self, seen: &Seen) {
        for key in [Key::Users, Key::Relays, Key::Field(Field::POWER)] {
            if key.belongs_in(Scope::Top(self.operation)) && !seen.has(key) && !self.partial {
                self.fault(None, key.name(), || "is required".to_owned());
            }
        }
        self.settle_columns();
    }

    pub fn settle_columns(&mut self) {
        if let Layout::Columns(columns) = &self.request.layout {
            self.count_users(&columns.clone());
        }
    }

    /// Settles how many users the columns describe. An empty column means no users only if its field
    /// is required.
    fn count_users(&mut self, columns: &[(Field, Column)]) {
        let builder = &self.request.builder;
        let has_any = |fields: &[Field]| fields.iter().any(|&field| builder.has(field));
        let is_needed = |field: Field| match Link::ALL
            .map(Link::fields)
            .into_iter()
            .find(|link| link.contains(&field))
        {
            Some(link) => !has_any(link) && !has_any(&[Field::X, Field::LON]),
            None if Quantity::SourcePower.fields().contains(&field) => {
                !has_any(Quantity::SourcePower.fields()) && !builder.has(Field::SNR_SR_DB)
            }
            None => {
                matches!(field, Field::X | Field::Y | Field::LAT | Field::LON)
                    && !builder.has(field)
                    && !has_any(Link::SourceRelay.fields())
            }
        };
        let all_empty = columns.iter().all(|&(_, column)| column == Column::Array(0));
        let length = |&(field, column): &(Field, Column)| match column {
            Column::Array(0) => (all_empty || is_needed(field)).then_some((field, 0)),
            Column::Bare | Column::Array(1) => None,
            Column::Array(length) => Some((field, length)),
        };
        let lengths: Vec<(Field, usize)> = columns.iter().filter_map(length).collect();
        let users = lengths.first().map_or(usize::from(!columns.is_empty()), |&(_, users)| users);
        self.request.builder.ensure_users(users).limit_users(users);
        for &(field, length) in lengths.iter().filter(|&&(_, length)| length != users) {
            self.fault(None, &format!("users/{}", field.name()), || {
                let other = lengths[0].0.name();
                format!(
                    "has {length} entries, but `{other}` has {users}; columns need equal length"
                )
            });
        }
    }
}
