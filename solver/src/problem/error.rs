//! Why a problem has no answer.

use std::fmt;

use super::spelling::Spelled;
use crate::fields::Field;
use crate::fields::row::{Entries, FieldKind};
use crate::math::cpu::Stopped;
use crate::text::four_digits;

/// The most faults that one error lists, and the most warnings on one problem.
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
    #[error("{}{}", of_every_place.clone().unwrap_or_else(|| out_of_reach(shortfalls)), band_advice(*subchannels_required))]
    #[non_exhaustive]
    RateOutOfReach {
        /// Every such user, in order.
        shortfalls: Vec<Shortfall>,
        /// On a shared band, the least `total_subchannels` at which some budget meets every floor, if
        /// a wider band would do.
        subchannels_required: Option<usize>,
        /// What `place` says instead, since these hold only where it would put the relay.
        #[doc(hidden)]
        of_every_place: Option<String>,
    },
    /// Each minimum rate can be met, but not all within the budget.
    #[error(
        "{}{}",
        of_every_place.clone().unwrap_or_else(|| too_small(*power_required, *power_required_dbm)),
        snr_advice(*snr_rd_increase_db)
    )]
    #[non_exhaustive]
    BudgetTooSmall {
        /// The smallest budget that meets them all, in mW.
        power_required: f64,
        /// The same in dBm, where the budget was.
        power_required_dbm: Option<f64>,
        /// Where `snr_rd_db` gives the relay's link: what that budget adds to it.
        snr_rd_increase_db: Option<f64>,
        /// Likewise.
        #[doc(hidden)]
        of_every_place: Option<String>,
    },
    /// Each minimum rate can be met, but no budget meets them all within `total_subchannels`.
    #[error("the minimum rates need {subchannels_required} subchannels, more than there are")]
    #[non_exhaustive]
    TooFewSubchannels {
        /// The least total at which some budget meets them all.
        subchannels_required: usize,
    },
    /// More users have a minimum rate than `max_grants` lets have a block.
    #[error("the minimum rates need {grants_required} grants, more than `max_grants`")]
    #[non_exhaustive]
    TooFewGrants {
        /// The users whose minimum rate is above 0.
        grants_required: usize,
    },
    /// Some relay could meet each minimum rate alone, but [`assign`](crate::assign) found no way to meet
    /// them all.
    #[error(
        "no assignment was found that meets every floor; the best meets {floors_met} of {floors}. Set `if_infeasible` to `drop` to get that one, or add power or relays"
    )]
    #[non_exhaustive]
    NoAssignment {
        /// How many users have a minimum rate.
        floors: usize,
        /// The most of those that were met together.
        floors_met: usize,
    },
    /// The solver could not vouch for its answer, and withheld it. This is a bug; please report it.
    #[error("the solver could not prove its answer, and withheld it")]
    Unproven,
    /// The flag given to [`Solver::set_cancel_flag`](crate::Solver::set_cancel_flag) was raised.
    #[error("the solve was cancelled")]
    Cancelled,
    /// No field that may stand here has this name.
    #[error("{detail}")]
    #[non_exhaustive]
    UnknownField {
        /// The name as it was given.
        name: String,
        /// The cause, with what may have been meant.
        detail: String,
    },
}

impl From<Stopped> for Error {
    fn from(_: Stopped) -> Self {
        Self::Cancelled
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Invalid { faults: vec![fault] }
    }
}

/// Where the caller gave a value: with one user, or at the top.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Location {
    pub user: Option<usize>,
    pub field: Field,
}

impl Location {
    pub fn top(field: Field) -> Self {
        Self { user: None, field }
    }

    pub fn of(user: usize, field: Field) -> Self {
        Self { user: Some(user), field }
    }

    pub fn fault(self, detail: impl Into<String>) -> Fault {
        let fault = Fault::of_list(self.field.name(), detail);
        Fault { user: self.user, ..fault }
    }
}

/// What is wrong with one field.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// In an assignment, the index of the relay in whose own fields the fault lies.
    pub relay: Option<usize>,
    /// The user's index, or `None` for a field of the whole problem.
    pub user: Option<usize>,
    /// The field's name in the HTTP API, such as `d_sr` or `rician_k/rd`.
    pub field: &'static str,
    /// The cause, in words.
    pub detail: String,
    /// Whether the cause is that the field was not given.
    pub(crate) is_missing: bool,
}

#[doc(hidden)]
impl Fault {
    /// A fault of `users` or `relays` as a whole.
    pub fn of_list(name: &'static str, detail: impl Into<String>) -> Self {
        let detail = detail.into();
        Self { relay: None, user: None, field: name, detail, is_missing: false }
    }

    /// `None` where the fault is in `users` or `relays` as a whole.
    pub fn location(&self) -> Option<Location> {
        Some(Location { user: self.user, field: Field::find(self.field)? })
    }

    /// The same fault, as one of a field that this relay gave.
    pub fn in_field_of_relay(self, relay: usize, field: Field) -> Self {
        Self { relay: Some(relay), field: field.name(), ..self }
    }
}

/// A user whose minimum rate is out of reach.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The user's index.
    pub user: usize,
    /// The most that it can get, at its decode cap, power limit or top rate, in bit/s/Hz. It is a
    /// reliable rate where the user has an outage target.
    pub max_rate: f64,
    pub(crate) floor: Spelled,
    pub(crate) is_above_max_rate: bool,
}

impl Shortfall {
    pub(crate) fn new(user: usize, max_rate: f64) -> Self {
        Self { user, max_rate, floor: Spelled::default(), is_above_max_rate: false }
    }

    /// The fault of the field that gave this user's floor, in that field's unit.
    pub fn fault(&self) -> Fault {
        self.fault_of(&self.user.to_string())
    }

    /// The same, for a user of this name.
    pub(crate) fn fault_of(&self, name: &str) -> Fault {
        let most = self.floor.spelling.show_at_most(self.max_rate);
        let cause = if self.is_above_max_rate {
            "; its floor is above its own `max_rate` or `max_rate_bps`. If that stands for the data that is waiting, give `buffer_bytes` in its place, which lowers the floor too"
        } else {
            ""
        };
        let detail = format!("is out of reach: user {name} can get at most {most}{cause}");
        Location { user: self.floor.user, field: self.floor.spelling.field }.fault(detail)
    }
}

impl Error {
    /// The same error, with its faults in the fields of the relay at this index.
    #[doc(hidden)]
    pub fn in_relay(mut self, index: usize) -> Self {
        if let Self::Invalid { faults } = &mut self {
            faults.iter_mut().for_each(|fault| fault.relay = Some(index));
        }
        self
    }

    pub(crate) fn out_of_reach(shortfalls: Vec<Shortfall>) -> Self {
        Self::RateOutOfReach { shortfalls, subchannels_required: None, of_every_place: None }
    }

    pub(crate) fn budget_too_small(power_required: f64) -> Self {
        Self::BudgetTooSmall {
            power_required,
            power_required_dbm: None,
            snr_rd_increase_db: None,
            of_every_place: None,
        }
    }

    #[doc(hidden)]
    pub fn unknown_field(name: &str, detail: String) -> Self {
        Self::UnknownField { name: name.to_owned(), detail }
    }

    /// Fails with the first of `faults`, if there are any.
    #[doc(hidden)]
    pub fn check(faults: impl IntoIterator<Item = Fault>) -> Result<(), Error> {
        let mut kept: Vec<Fault> = Vec::new();
        for fault in faults {
            if !kept.iter().any(|seen| {
                (seen.relay, seen.user, seen.field) == (fault.relay, fault.user, fault.field)
            }) {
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
        write_whose(f, self.relay, self.user, Field::find(self.field))?;
        write!(f, "`{}`: {}", self.field, self.detail)
    }
}

/// Starts a message with the relay that it is about, and the user or the entry of a list.
pub fn write_whose(
    f: &mut fmt::Formatter<'_>,
    relay: Option<usize>,
    index: Option<usize>,
    field: Option<Field>,
) -> fmt::Result {
    if let Some(relay) = relay {
        write!(f, "relay {relay}, ")?;
    }
    if let Some(index) = index {
        let noun = match field.map(|field| field.row().kind) {
            Some(FieldKind::List(_, Entries::PerMcs | Entries::Interval)) => "entry",
            _ => "user",
        };
        write!(f, "{noun} {index}, ")?;
    }
    Ok(())
}

fn out_of_reach(shortfalls: &[Shortfall]) -> String {
    let first = shortfalls.first().map(|first| first.fault().to_string()).unwrap_or_default();
    if shortfalls.len() > 1 {
        format!("{first} ({} floors are out of reach)", shortfalls.len())
    } else {
        first
    }
}

pub fn band_advice(subchannels: Option<usize>) -> String {
    subchannels
        .map_or(String::new(), |count| format!("; the minimum rates need {count} subchannels"))
}

fn too_small(required: f64, in_dbm: Option<f64>) -> String {
    format!("the minimum rates need {}, more than the relay's budget", at_least(required, in_dbm))
}

/// A power in mW, and perhaps in dBm too. Both are rounded up, so that they are enough.
pub fn at_least(power: f64, in_dbm: Option<f64>) -> String {
    let in_dbm = in_dbm.map(|dbm| format!(", or {} dBm", four_digits(dbm, f64::ceil)));
    format!("{} mW{}", four_digits(power, f64::ceil), in_dbm.unwrap_or_default())
}

fn snr_advice(increase_db: Option<f64>) -> String {
    // Rounded up, so that the advice is enough.
    let advice = |decibels: f64| {
        let decibels = (decibels * 1e3).ceil() / 1e3;
        format!("; `snr_rd_db` is at the whole budget, so add {decibels} dB to it as well")
    };
    increase_db.map(advice).unwrap_or_default()
}

fn list(faults: &[Fault]) -> String {
    faults.iter().map(Fault::to_string).collect::<Vec<_>>().join("; ")
}
