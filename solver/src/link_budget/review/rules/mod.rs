//! Input that is valid, but cannot have been meant or is unusual. Each rule is a row of [`table`], or for a
//! list of relays of [`relays`], and either refuses or warns.

mod heights;
pub mod hidden;
mod lengths;
mod mcs;
mod noise;
mod places;
mod rates;
pub mod relays;
mod rule;
mod settings;
mod snrs;
pub mod subject;
mod table;
mod unused;
pub mod users;

use self::rule::Findings;
use self::subject::Subject;
use self::table::RULES;
use crate::problem::error::Error;
use crate::problem::warning::Warning;

/// Adds the subject's warnings to `warnings`.
pub fn apply(subject: &Subject<'_>, warnings: &mut Vec<Warning>) -> Result<(), Error> {
    let mut findings = Findings::new(warnings);
    let given = subject.inputs.fields();
    for rule in RULES.iter().filter(|rule| rule.is_woken_by(given)) {
        rule.apply(subject, &mut findings);
    }
    findings.finish()
}
