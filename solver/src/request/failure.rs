//! An error in the terms of its request, with the parts that every front end gives.

use super::locate::Located;
use super::written::Request;
use crate::fields::Field;
use crate::fields::value::Id;
use crate::problem::error::{Error, Fault, Location, MAX_FAULTS, Shortfall, band_advice};
use crate::problem::output::Output;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FailureKind {
    Invalid,
    Infeasible,
    Unproven,
    Cancelled,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub kind: FailureKind,
    /// The whole cause, in words.
    pub summary: String,
    /// The fields at fault, at most 20.
    pub errors: Vec<Located>,
    /// Every user whose floor no budget can meet.
    pub unreachable: Vec<Unreachable>,
    pub required: Required,
}

#[derive(Clone, Debug)]
pub struct Unreachable {
    pub user: usize,
    pub id: Option<Id>,
    /// The most that it can get, in bit/s/Hz.
    pub max_rate: f64,
}

/// What would make the floors feasible.
#[derive(Clone, Copy, Debug, Default)]
pub struct Required {
    pub power: Option<f64>,
    pub power_dbm: Option<f64>,
    pub subchannels: Option<usize>,
    pub grants: Option<usize>,
}

impl Required {
    /// Each figure by its name in the HTTP API.
    pub fn outputs(self) -> impl Iterator<Item = (&'static str, Option<Output<'static>>)> {
        [
            ("power_required", self.power.map(Output::Number)),
            ("power_required_dbm", self.power_dbm.map(Output::Number)),
            ("subchannels_required", self.subchannels.map(Output::Count)),
            ("grants_required", self.grants.map(Output::Count)),
        ]
        .into_iter()
    }
}

impl Error {
    #[doc(hidden)]
    pub fn kind(&self) -> FailureKind {
        match self {
            Self::Invalid { .. } | Self::UnknownField { .. } => FailureKind::Invalid,
            Self::RateOutOfReach { .. }
            | Self::BudgetTooSmall { .. }
            | Self::TooFewSubchannels { .. }
            | Self::TooFewGrants { .. }
            | Self::NoAssignment { .. } => FailureKind::Infeasible,
            Self::Unproven => FailureKind::Unproven,
            Self::Cancelled => FailureKind::Cancelled,
        }
    }
}

impl Request {
    pub fn explain(&self, error: &Error) -> Failure {
        let mut failure = Failure {
            kind: error.kind(),
            summary: error.to_string(),
            errors: Vec::new(),
            unreachable: Vec::new(),
            required: Required::default(),
        };
        let blame = |field| vec![self.locate(&Location::top(field).fault(error.to_string()))];
        match *error {
            Error::Invalid { ref faults } => {
                failure.summary =
                    faults.iter().map(Fault::to_string).collect::<Vec<_>>().join("; ");
                failure.errors.extend(faults.iter().map(|fault| self.locate(fault)));
                failure.errors.dedup_by(|a, b| a.pointer == b.pointer);
            }
            Error::UnknownField { ref name, ref detail } => {
                let pointer = self.pointer_to_key(None, None, name);
                failure.errors.push(Located { pointer, detail: detail.clone() });
            }
            Error::RateOutOfReach { ref shortfalls, subchannels_required, ref of_every_place } => {
                failure.required.subchannels = subchannels_required;
                let mut faults = self.faults_of(shortfalls);
                if let Some(words) = of_every_place {
                    faults.truncate(1);
                    faults.iter_mut().for_each(|fault| fault.detail.clone_from(words));
                } else if let [first, others @ ..] = &faults[..] {
                    let count = format!(" ({} floors are out of reach)", shortfalls.len());
                    failure.summary =
                        first.to_string() + if others.is_empty() { "" } else { &count };
                    failure.summary += &band_advice(subchannels_required);
                }
                failure.errors.extend(faults.iter().map(|fault| self.locate(fault)));
                failure.unreachable.extend(shortfalls.iter().map(|shortfall| Unreachable {
                    user: shortfall.user,
                    id: self.builder.ids().get(shortfall.user).cloned().flatten(),
                    max_rate: shortfall.max_rate,
                }));
            }
            Error::BudgetTooSmall { power_required, power_required_dbm, .. } => {
                failure.errors =
                    blame(if power_required_dbm.is_some() { Field::PR_DBM } else { Field::PR });
                failure.required.power = Some(power_required);
                failure.required.power_dbm = power_required_dbm;
            }
            Error::TooFewSubchannels { subchannels_required } => {
                failure.errors = blame(Field::TOTAL_SUBCHANNELS);
                failure.required.subchannels = Some(subchannels_required);
            }
            Error::TooFewGrants { grants_required } => {
                failure.errors = blame(Field::MAX_GRANTS);
                failure.required.grants = Some(grants_required);
            }
            Error::NoAssignment { .. } => failure.errors = blame(Field::IF_INFEASIBLE),
            Error::Unproven | Error::Cancelled => {}
        }
        failure
    }

    /// The first few, with the users named by their ids. The last one counts those that are left.
    fn faults_of(&self, shortfalls: &[Shortfall]) -> Vec<Fault> {
        let fault =
            |shortfall: &Shortfall| shortfall.fault_of(&self.builder.name_of(shortfall.user));
        let mut faults: Vec<Fault> = shortfalls.iter().take(MAX_FAULTS).map(fault).collect();
        if let (Some(last), more @ 1..) =
            (faults.last_mut(), shortfalls.len().saturating_sub(MAX_FAULTS))
        {
            last.detail +=
                &format!(" (and {more} more, of {} that are out of reach)", shortfalls.len());
        }
        faults
    }
}
