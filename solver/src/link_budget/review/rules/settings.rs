//! What the rules for a value that is set over a request ask of a builder.

use super::hidden::by_every_user;
use super::relays::differ;
use crate::fields::Field;
use crate::fields::value::Entry;
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::convert::demands::budget;
use crate::link_budget::relay::replaced_by;

impl ProblemBuilder {
    /// Whether a value of `field` at the top holds for no user, on any link.
    pub(crate) fn is_replaced_by_every_user(&self, field: Field) -> bool {
        let mut links =
            if field.parts().is_empty() { field.with_parts() } else { field.parts() }.iter();
        field.is_per_user()
            && links.all(|&part| by_every_user(&self.inputs, part, |_| true).is_some())
    }

    /// Where these are a relay's own fields, whether they leave nothing of the request's `field`.
    pub(crate) fn replaces(&self, field: Field) -> bool {
        let own =
            self.inputs.fields().iter().filter(|&own| self.inputs.entry(own) != Entry::Absent);
        own.flat_map(replaced_by).any(|replaced| field.spellings().contains(&replaced))
    }

    /// Whether the two have budgets, and those differ.
    #[doc(hidden)]
    pub fn has_other_budget(&self, other: &Self) -> bool {
        budget(&self.inputs)
            .zip(budget(&other.inputs))
            .is_some_and(|(own, other)| differ(own, other))
    }
}
