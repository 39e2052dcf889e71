//! What a row of the rules holds, and how it is applied.

use std::ops::RangeInclusive;

use super::subject::{Finding, Subject};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::set::FieldSet;
use crate::problem::error::{Error, Fault};
use crate::problem::warning::{Warning, WarningKind};

#[derive(Clone, Copy)]
pub enum Verdict {
    Refuse,
    Warn(WarningKind),
}

pub enum Test {
    /// A watched field's value within this range. The words follow the value.
    Within(RangeInclusive<f64>, &'static str),
    EachField(fn(&Subject<'_>, Field) -> Finding),
    EachLink(fn(&Subject<'_>, Link) -> Finding),
    Once(fn(&Subject<'_>) -> Finding),
}

pub struct Rule {
    verdict: Verdict,
    test: Test,
    /// It sleeps unless one of these is given. With none it never does.
    watched: FieldSet,
    is_only_physical: bool,
}

impl Rule {
    pub const fn new(verdict: Verdict, watched: &[&[Field]], test: Test) -> Self {
        Self { verdict, test, watched: FieldSet::of(watched), is_only_physical: false }
    }

    /// In the paper's units a loss may well be negative, and a distance tiny.
    pub const fn physical(self) -> Self {
        Self { is_only_physical: true, ..self }
    }

    #[inline]
    pub fn is_woken_by(&self, given: FieldSet) -> bool {
        self.watched.intersection(given) != FieldSet::EMPTY || self.watched == FieldSet::EMPTY
    }

    #[inline]
    pub fn apply(&self, subject: &Subject<'_>, findings: &mut Findings<'_>) {
        if self.is_only_physical && !subject.is_physical {
            return;
        }
        let fields = self.watched.intersection(subject.inputs.fields()).iter();
        let mut report = |finding| findings.add(self.verdict, None, finding);
        match &self.test {
            Test::Within(range, cure) => {
                fields.for_each(|field| report(subject.within(field, range.clone(), cure)))
            }
            Test::EachField(test) => fields.for_each(|field| report(test(subject, field))),
            Test::EachLink(test) => {
                Link::ALL.into_iter().for_each(|link| report(test(subject, link)))
            }
            Test::Once(test) => report(test(subject)),
        }
    }
}

pub struct Findings<'a> {
    faults: Vec<Fault>,
    warnings: &'a mut Vec<Warning>,
}

impl<'a> Findings<'a> {
    pub fn new(warnings: &'a mut Vec<Warning>) -> Self {
        Self { faults: Vec::new(), warnings }
    }

    #[inline]
    pub fn add(&mut self, verdict: Verdict, relay: Option<usize>, finding: Finding) {
        let Some((location, detail)) = finding else { return };
        match verdict {
            Verdict::Warn(kind) => {
                Warning { relay, ..kind.at(location, detail) }.join(self.warnings)
            }
            Verdict::Refuse if self.faults.iter().any(|old| old.location() == Some(location)) => {}
            Verdict::Refuse => self.faults.push(Fault { relay, ..location.fault(detail) }),
        }
    }

    pub fn finish(self) -> Result<(), Error> {
        Error::check(self.faults)
    }
}
