//! Builds the problems of a batch, whose link budgets differ only in the values of some fields.
//!
//! Most often only the links differ. While a link's values are finite and in range, they affect nothing but
//! that link's SNRs. So the rest of the link budget is checked and converted only once.

use super::Conversion;
use super::links::{Links, Remarks};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::set::FieldSet;
use crate::link_budget::inputs::Inputs;
use crate::link_budget::review::rules::subject::Role;
use crate::math::backend::Backend;
use crate::math::scan::all_within;
use crate::problem::Problem;
use crate::problem::error::Error;

/// What is remembered of the last problem that was built.
#[derive(Debug, Default)]
pub struct Sweep {
    /// `None` unless that problem can be reused.
    remarks: Option<[Remarks; 3]>,
}

impl Sweep {
    /// `problem` must be the last call's, whose `inputs` differed only in the values of the `changed` fields.
    pub(in crate::link_budget) fn build(
        &mut self,
        inputs: &Inputs,
        changed: FieldSet,
        problem: &mut Problem,
    ) -> Result<(), Error> {
        let are_plain_links = changed.iter().all(|field| is_a_plain_link(inputs, field));
        let conversion = match self.remarks.take().filter(|_| are_plain_links) {
            None => Conversion::new(inputs, problem)?,
            Some(mut remarks) => {
                let links = Links::new(inputs);
                let is_changed =
                    |link: &Link| link.fields().iter().any(|&field| changed.has(field));
                for link in Link::ALL.into_iter().filter(is_changed) {
                    remarks[link as usize] = links.convert(link, problem);
                }
                problem.cell.classify_fading();
                Conversion { links, remarks }
            }
        };
        conversion.finish(Role::Alone, problem)?;
        self.remarks = are_plain_links.then_some(conversion.remarks);
        Ok(())
    }
}

/// A link that is blocked needs no power or noise, so the checks that it passed say nothing of another.
fn is_a_plain_link(inputs: &Inputs, field: Field) -> bool {
    let Some(range) = field.link().and(field.row().range()) else { return false };
    let low = range.low.max(f64::MIN);
    let high = range.high.min(f64::MAX);
    inputs.top(field).is_none_or(|value| (low..=high).contains(&value))
        && all_within(Backend::detect(), inputs.column(field), low, high)
}
