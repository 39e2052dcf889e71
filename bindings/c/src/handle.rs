//! What a C handle holds, in safe Rust.

use std::ffi::CString;
use std::fmt::Display;

use relay_power::{Allocation, Error, Output, Problem, ProblemBuilder, Solver};

/// What a call that changes a handle returns. More codes may be added.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(non_camel_case_types, reason = "these are the names in C")]
pub enum Code {
    /// It succeeded.
    RELAY_POWER_OK = 0,
    /// A pointer is null, or a field is unknown, missing or out of range.
    RELAY_POWER_INVALID = 1,
    /// The minimum rates cannot be met.
    RELAY_POWER_INFEASIBLE = 2,
    /// A bug in the library. The handle has forgotten its fields.
    RELAY_POWER_INTERNAL = 3,
}

pub struct Failure(pub Code, pub String);

impl Failure {
    pub fn invalid(cause: impl Display) -> Self {
        Self(Code::RELAY_POWER_INVALID, cause.to_string())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Invalid { .. } | Error::UnknownField { .. } => Code::RELAY_POWER_INVALID,
            Error::RateOutOfReach { .. } | Error::BudgetTooSmall { .. } => {
                Code::RELAY_POWER_INFEASIBLE
            }
            _ => Code::RELAY_POWER_INTERNAL,
        };
        Self(code, error.to_string())
    }
}

/// A link budget, a solver and the last answer.
#[derive(Default)]
pub struct Handle {
    pub(crate) builder: ProblemBuilder,
    problem: Problem,
    solver: Solver,
    solved: bool,
    /// Whether a column has said how many users there are, which may be none.
    pub(crate) counted: bool,
    /// The answer's indices of users, as the doubles that a column holds.
    indices: Vec<f64>,
    /// Each warning's kind and its text.
    warnings: Vec<[CString; 2]>,
    /// The name of each status that has been asked for.
    names: Vec<CString>,
    pub(crate) error: CString,
}

pub fn c_string(text: impl Display) -> CString {
    CString::new(text.to_string().replace('\0', " ")).unwrap_or_default()
}

impl Handle {
    pub(crate) fn solve(&mut self) -> Result<(), Failure> {
        self.solved = false;
        self.warnings.clear();
        if self.counted || self.builder.users() > 0 {
            self.builder.build_into(&mut self.problem)?;
        } else {
            // With no column, the fields at the top describe one user.
            let built = self.builder.ensure_users(1).build_into(&mut self.problem);
            self.builder.clear_users();
            built?;
        }
        self.warnings
            .extend(self.problem.warnings().iter().map(|w| [c_string(w.kind), c_string(w)]));
        let allocation = self.solver.solve(&self.problem, self.builder.scheme())?;
        self.indices.clear();
        if let Some(unmet) = allocation.unmet() {
            self.indices.reserve(self.problem.users());
            self.indices.extend(unmet.iter().map(|&user| user as f64));
        }
        self.solved = true;
        Ok(())
    }

    fn answer(&self) -> Result<&Allocation, Failure> {
        match self.solved {
            true => Ok(self.solver.allocation()),
            false => Err(Failure::invalid(
                "there is no answer to read; relay_power_solve must succeed first",
            )),
        }
    }

    fn output(&self, name: &str) -> Result<Output<'_>, Failure> {
        let answer = self.answer()?;
        match answer.outputs().find(|(own, _)| *own == name) {
            Some((_, Some(output))) => Ok(output),
            Some(_) => Err(Failure::invalid(format_args!("this answer has no `{name}`"))),
            None => {
                let names: Vec<&str> = answer.outputs().map(|(own, _)| own).collect();
                Err(Failure::invalid(format_args!(
                    "no answer has `{name}`; the names are {}",
                    names.join(", ")
                )))
            }
        }
    }

    pub(crate) fn value(&self, name: &str) -> Result<f64, Failure> {
        match self.output(name)? {
            Output::Number(number) => Ok(number),
            _ => Err(Failure::invalid(format_args!("`{name}` is not a single number"))),
        }
    }

    pub(crate) fn column(&self, name: &str) -> Result<&[f64], Failure> {
        match self.output(name)? {
            Output::Numbers(numbers) => Ok(numbers),
            Output::Users(_) => Ok(&self.indices),
            _ => Err(Failure::invalid(format_args!("`{name}` is not a column of numbers"))),
        }
    }

    pub(crate) fn length(&self, name: &str) -> Result<usize, Failure> {
        match self.output(name)? {
            Output::Statuses(statuses) => Ok(statuses.len()),
            _ => self.column(name).map(<[f64]>::len),
        }
    }

    pub(crate) fn status(&mut self, user: usize) -> Result<&CString, Failure> {
        let statuses = self.answer()?.status();
        let past =
            || Failure::invalid(format_args!("there is no user {user} among {}", statuses.len()));
        let name = statuses.get(user).ok_or_else(past)?.name();
        let index =
            self.names.iter().position(|own| own.as_bytes() == name.as_bytes()).unwrap_or_else(
                || {
                    self.names.push(c_string(name));
                    self.names.len() - 1
                },
            );
        Ok(&self.names[index])
    }

    pub(crate) fn warnings(&self) -> &[[CString; 2]] {
        &self.warnings
    }

    pub(crate) fn warning(&self, index: usize) -> Result<&[CString; 2], Failure> {
        let past = || {
            Failure::invalid(format_args!(
                "there is no warning {index} among {}",
                self.warnings.len()
            ))
        };
        self.warnings.get(index).ok_or_else(past)
    }
}
