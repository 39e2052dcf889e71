//! Hands each JSON value to the builder, as the field that it stands for.

use relay_power_solver::choices::MOST_MCS;
use relay_power_solver::fields::row::FieldKind;
use relay_power_solver::fields::set::FieldSet;
use relay_power_solver::fields::value::mismatch;
use relay_power_solver::text::echo;

use super::decoder::{Decoder, pointer_token};
use super::json::Node;
use crate::{Error, Field, Value};

impl Decoder<'_> {
    /// Stores a value for one user, or at the top.
    pub fn assign(&mut self, user: Option<usize>, field: Field, value: Node<'_>) {
        if field.is_long_list() {
            return self.add_to_list(field, value);
        }
        if let Node::Object(members) = value {
            return self.assign_parts(user, field, members);
        }
        match (value.scalar(), &value) {
            (_, Node::Pair(pair)) if field.is_list() => {
                let outcome = self.request.builder.set_column(field, pair).map(drop);
                self.note(outcome);
            }
            (_, &Node::Bool(flag)) if field == Field::WEIGHT => {
                self.set(user, field, u32::from(flag).into())
            }
            (Some(given), value) => {
                if matches!(value, Node::Null) {
                    self.request.nulls.set(field, true);
                }
                self.set(user, field, given);
            }
            (None, value) if field.is_list() => {
                self.fault_of(user, field, || format!("must be `[min, max]`, got {value}"))
            }
            (None, value) => self.fault_of(user, field, || mismatch(field, value)),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, user: Option<usize>, field: Field, value: Value<'_>) {
        let outcome = match user {
            Some(user) => self.request.builder.set_for_user(user, field, value).map(drop),
            None => self.request.set_at_top(field, value),
        };
        self.note(outcome);
    }

    #[inline(always)]
    pub fn note(&mut self, outcome: Result<(), Error>) {
        if let Err(Error::Invalid { faults, .. }) = outcome {
            faults.into_iter().for_each(|fault| {
                self.fault_within(fault.user, fault.subject, fault.field, || fault.detail)
            });
        }
    }

    fn add_to_list(&mut self, field: Field, value: Node<'_>) {
        let index = self.list.len();
        // One entry too many is enough for a table to be refused.
        if field != Field::POWER && index > MOST_MCS {
            return;
        }
        let number = match value.scalar() {
            Some(given) => given.in_list(field),
            None => Err(mismatch(field, &value)),
        };
        self.list.push(*number.as_ref().unwrap_or(&0.0));
        if let Err(cause) = number {
            self.fault(None, &format!("{}/{index}", field.name()), || cause);
        }
    }

    /// Hands over the list that has been read.
    pub fn end_list(&mut self, field: Field) {
        let outcome = self.request.builder.set_column(field, &self.list).map(drop);
        self.list.clear();
        self.note(outcome);
    }

    fn assign_parts(
        &mut self,
        user: Option<usize>,
        field: Field,
        members: Vec<(Node<'_>, Node<'_>)>,
    ) {
        let is_index = |(name, _): &(Node<'_>, _)| matches!(name, Node::Text(name) if name.parse::<u64>().is_ok());
        if user.is_some() && members.first().is_some_and(is_index) {
            return self.fault_of(user, field, || {
                "is keyed by row, as a data frame writes itself by default; write it with `orient=\"records\"`".to_owned()
            });
        } else if field.parts().is_empty() {
            return self.fault_of(user, field, || mismatch(field, "an object"));
        }
        let mut seen = FieldSet::default();
        for (name, value) in members {
            let Node::Text(name) = name else { continue };
            match field.parts().iter().find(|part| part.key().eq_ignore_ascii_case(&name)) {
                Some(&part) if seen.has(part) => {
                    self.fault_of(user, part, || "is given twice".to_owned())
                }
                Some(&part) => {
                    seen.set(part, true);
                    self.assign(user, part, value);
                }
                None => self.fault_within(
                    user,
                    Some(field),
                    &format!("{}/{}", field.name(), pointer_token(&name)),
                    || {
                        let kind = if matches!(field.row().kind, FieldKind::Group) {
                            "coordinate"
                        } else {
                            "link"
                        };
                        let parts: Vec<&str> =
                            field.parts().iter().map(|part| part.key()).collect();
                        format!(
                            "unknown {kind} `{}`; the {kind}s are `{}`",
                            echo(&name),
                            parts.join("`, `")
                        )
                    },
                ),
            }
        }
    }
}
