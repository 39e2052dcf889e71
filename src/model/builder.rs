//! Assembling a problem from a link budget.

use super::error::Error;
use super::field::{Field, Link, RELAY_POWER};
use super::link_budget;
use super::problem::{Fairness, Problem};
use super::table::{Place, Table};
use super::user::{Power, User};

/// Collects a link budget. Nothing is checked before [`build`](Self::build).
#[derive(Clone, Debug)]
pub struct ProblemBuilder {
    pub(crate) table: Table,
    pub(crate) max_min: bool,
}

impl Problem {
    /// Starts a problem in which the relay may spend `budget`, the paper's `Pr`.
    pub fn builder(budget: Power) -> ProblemBuilder {
        let mut builder = ProblemBuilder { table: Table::default(), max_min: false };
        builder.budget(budget);
        builder
    }
}

impl ProblemBuilder {
    /// Replaces the relay's budget. Field `pr` or `pr_dbm`.
    pub fn budget(&mut self, budget: Power) -> &mut Self {
        for (field, value) in RELAY_POWER.into_iter().zip(budget.spelled()) {
            self.table.set(Place::top(field), value);
        }
        self
    }

    /// Adds a user. Answers keep the order in which users were added.
    pub fn user(&mut self, user: User) -> &mut Self {
        let index = self.table.users;
        for (&field, value) in Field::ALL.iter().zip(user.values) {
            if value.is_some() {
                self.table.set(Place::of(index, field), value);
            }
        }
        self.table.users += 1;
        self
    }

    /// Sets the values for users that do not give their own, replacing earlier defaults.
    pub fn defaults(&mut self, defaults: User) -> &mut Self {
        for (&field, value) in Field::ALL.iter().zip(defaults.values) {
            self.table.set(Place::top(field), value);
        }
        self
    }

    /// Removes the users, and keeps their memory and everything else.
    pub fn clear_users(&mut self) -> &mut Self {
        self.table.clear_users();
        self
    }

    /// The path-loss exponent of a link given as a distance; 2 by default. Field `alpha/sr` and so
    /// on.
    pub fn path_loss_exponent(&mut self, link: Link, exponent: f64) -> &mut Self {
        self.with(Field::Alpha.of_link(link), exponent)
    }

    /// Such a link's loss at distance 1; 0 dB by default. Field `reference_loss_db/sr` and so on.
    pub fn reference_loss_db(&mut self, link: Link, loss_db: f64) -> &mut Self {
        self.with(Field::ReferenceLoss.of_link(link), loss_db)
    }

    /// The share of the relay's own signal that leaks into its receiver, such as −110; none by
    /// default. Field `self_interference_db`.
    pub fn self_interference_db(&mut self, leak_db: f64) -> &mut Self {
        self.with(Field::SelfInterference, leak_db)
    }

    /// What to maximise; the weighted sum rate by default. Field `fairness`.
    pub fn fairness(&mut self, fairness: Fairness) -> &mut Self {
        self.max_min = fairness == Fairness::MaxMin;
        self.with(Field::Fairness, if let Fairness::Alpha(alpha) = fairness { alpha } else { 0.0 })
    }

    /// One subchannel's bandwidth, which scales only the throughput; 1 MHz by default. Field
    /// `bandwidth_hz`.
    pub fn bandwidth_hz(&mut self, bandwidth_hz: f64) -> &mut Self {
        self.with(Field::Bandwidth, bandwidth_hz)
    }

    /// Checks the link budget and converts it to mean SNRs.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a field is missing or out of range, or a mean SNR is outside ±200 dB.
    pub fn build(&self) -> Result<Problem, Error> {
        let mut problem = Problem::default();
        self.build_into(&mut problem)?;
        Ok(problem)
    }

    /// Like [`build`](Self::build), but reuses the memory of `problem`.
    ///
    /// # Errors
    /// As for `build`; `problem` is then left with no users.
    pub fn build_into(&self, problem: &mut Problem) -> Result<(), Error> {
        link_budget::convert(self, problem).inspect_err(|_| *problem = Problem::default())
    }

    fn with(&mut self, field: Field, value: f64) -> &mut Self {
        self.table.set(Place::top(field), Some(value));
        self
    }
}
