//! Why a problem has no answer.

use std::fmt;

/// The most faults that one error lists.
pub const MAX_FAULTS: usize = 20;

/// Why a problem could not be built or solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Fields are missing, out of range, or not honoured by the scheme.
    #[error("invalid problem: {}", list(faults))]
    #[non_exhaustive]
    Invalid {
        /// The first 20 at most.
        faults: Vec<Fault>,
    },
    /// No budget would give these users their minimum rate.
    #[error("`min_rate` is out of reach for {} of the users", shortfalls.len())]
    #[non_exhaustive]
    RateOutOfReach {
        /// Every such user, in order.
        shortfalls: Vec<Shortfall>,
    },
    /// Each minimum rate can be met, but not all within the budget.
    #[error("the minimum rates need {power_required} mW, more than the relay's budget")]
    #[non_exhaustive]
    BudgetTooSmall {
        /// The smallest budget that meets them all, in mW.
        power_required: f64,
    },
    /// The solver could not vouch for its answer, and withheld it. This is a bug; please report it.
    #[error("the solver could not prove its answer, and withheld it")]
    Unproven,
    /// The flag given to [`Solver::set_cancel_flag`](crate::Solver::set_cancel_flag) was raised.
    #[error("the solve was cancelled")]
    Cancelled,
}

/// What is wrong with one field.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// The user's index, or `None` for a field of the whole problem.
    pub user: Option<usize>,
    /// The field's name in the HTTP API, such as `d_sr` or `rician_k/rd`.
    pub field: &'static str,
    /// The cause, in words.
    pub detail: String,
}

/// A user whose minimum rate is out of reach.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The user's index.
    pub user: usize,
    /// The most that it can get, at its decode cap or power limit, in bit/s/Hz.
    pub max_rate: f64,
}

impl Error {
    /// Fails with the first of `faults`, if there are any.
    pub(crate) fn check(faults: impl IntoIterator<Item = Fault>) -> Result<(), Error> {
        let mut kept: Vec<Fault> = Vec::new();
        for fault in faults {
            if !kept.iter().any(|seen| (seen.user, seen.field) == (fault.user, fault.field)) {
                kept.push(fault);
            }
            if kept.len() == MAX_FAULTS {
                break;
            }
        }
        if kept.is_empty() { Ok(()) } else { Err(Error::Invalid { faults: kept }) }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(user) = self.user {
            write!(f, "user {user}, ")?;
        }
        write!(f, "`{}`: {}", self.field, self.detail)
    }
}

fn list(faults: &[Fault]) -> String {
    faults.iter().map(Fault::to_string).collect::<Vec<_>>().join("; ")
}
