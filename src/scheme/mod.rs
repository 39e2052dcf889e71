//! The allocation schemes, one file each.

mod equal;
mod pas0;
mod pas1;
mod pas2;
mod ranking;
pub mod solver;
mod subop;
mod vessels;
mod waterfill;

use std::fmt;

use self::solver::Solver;
use crate::model::error::Error;
use crate::model::problem::{Extension, Problem};

/// A way to split the relay's power.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// The exact optimum. The only scheme that honours every field.
    #[default]
    Pas0,
    /// The paper's first approximation: a rational fit, a quartic and a bisection.
    Pas1,
    /// The paper's second approximation: equal shares among the better users, up to their caps.
    Pas2,
    /// The paper's baseline, after Yu and Cioffi: equal shares among the better users.
    Subop,
    /// Water-filling on the mean gains.
    Waterfill,
    /// The same power for everyone.
    Equal,
}

impl Scheme {
    /// Every scheme, the optimum first.
    pub const ALL: &[Scheme] =
        &[Self::Pas0, Self::Pas1, Self::Pas2, Self::Subop, Self::Waterfill, Self::Equal];

    /// The name in the HTTP API and the metrics, such as `pas0`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pas0 => "pas0",
            Self::Pas1 => "pas1",
            Self::Pas2 => "pas2",
            Self::Subop => "subop",
            Self::Waterfill => "waterfill",
            Self::Equal => "equal",
        }
    }

    /// Fills in the solver's allocation.
    fn run(self, solver: &mut Solver, problem: &Problem) -> Result<(), Error> {
        match self {
            // Its proof needs the rates, so it describes its own answer.
            Self::Pas0 => return pas0::allocate(solver, problem),
            Self::Pas1 => pas1::allocate(solver, problem)?,
            Self::Pas2 => pas2::allocate(solver, problem)?,
            Self::Subop => subop::allocate(solver, problem),
            Self::Waterfill => waterfill::allocate(solver, problem),
            Self::Equal => equal::allocate(solver, problem),
        }
        solver.describe(problem)
    }

    fn honours(self, extension: Extension) -> bool {
        match self {
            Self::Pas0 => true,
            Self::Pas1 | Self::Pas2 => extension == Extension::MaxPower,
            // They choose powers without looking at the fading, and their rates are exact for it.
            Self::Subop | Self::Waterfill | Self::Equal => extension == Extension::Rician,
        }
    }

    /// Refuses a problem with a field that this scheme would have to ignore.
    fn check(self, problem: &Problem) -> Result<(), Error> {
        let ignored = problem.extensions.iter().filter(|(used, _)| !self.honours(*used));
        Error::check(ignored.map(|(_, place)| {
            let field = place.field.whole().name();
            place.fault(format!("`{self}` cannot honour `{field}`; use `pas0`, or leave it out"))
        }))
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
