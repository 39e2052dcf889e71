//! What a C handle holds, in safe Rust.

use std::ffi::CString;
use std::fmt::Display;

use relay_power_solver::request::census::Rules;
use relay_power_solver::request::failure::{FailureKind, Required};
use relay_power_solver::request::run::Workspace;
use relay_power_solver::request::written::Request;
use relay_power_solver::{Allocation, Error, Field, Output, Task};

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

pub struct CallError(pub Code, pub String);

impl CallError {
    pub fn invalid(cause: impl Display) -> Self {
        Self(Code::RELAY_POWER_INVALID, cause.to_string())
    }
}

impl From<Error> for CallError {
    fn from(error: Error) -> Self {
        let code = match error.kind() {
            FailureKind::Invalid => Code::RELAY_POWER_INVALID,
            FailureKind::Infeasible => Code::RELAY_POWER_INFEASIBLE,
            FailureKind::Unproven | FailureKind::Cancelled => Code::RELAY_POWER_INTERNAL,
        };
        Self(code, error.to_string())
    }
}

/// What the last solve left to read.
#[derive(Default)]
enum Last {
    #[default]
    Nothing,
    Answer,
    /// What would make the floors feasible, as numbers and as columns.
    Infeasible {
        required: Required,
        columns: [(&'static str, Vec<f64>); 2],
    },
}

impl Last {
    fn after(error: &Error, request: &Request) -> Self {
        let failure = request.explain(error);
        if failure.kind != FailureKind::Infeasible {
            return Self::Nothing;
        }
        let users = failure.unreachable.iter();
        Self::Infeasible {
            required: failure.required,
            columns: [
                ("users", users.clone().map(|short| short.user as f64).collect()),
                ("max_rate", users.map(|short| short.max_rate).collect()),
            ],
        }
    }
}

/// A link budget, a solver and the last answer.
#[derive(Default)]
pub struct Handle {
    pub(crate) request: Request,
    workspace: Workspace,
    last: Last,
    /// Each output of the last solve that is not an array of doubles already, by its place among them.
    doubles: Vec<Vec<f64>>,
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
    pub(crate) fn set_column(&mut self, field: Field, values: &[f64]) -> Result<(), CallError> {
        if field.is_list() {
            return Err(CallError::invalid(format_args!(
                "`{}` is not a user's field; use relay_power_set_list",
                field.name()
            )));
        }
        Ok(self.request.builder.set_column(field, values).map(drop)?)
    }

    pub(crate) fn set_list(&mut self, field: Field, values: &[f64]) -> Result<(), CallError> {
        if !field.is_list() {
            return Err(CallError::invalid(format_args!("`{}` is not a list", field.name())));
        }
        Ok(self.request.builder.set_column(field, values).map(drop)?)
    }

    pub(crate) fn unset(&mut self, field: Field) -> Result<(), CallError> {
        Ok(self.request.builder.unset(field).map(drop)?)
    }

    pub(crate) fn clear_users(&mut self) -> Result<(), CallError> {
        self.request.builder.clear_users();
        Ok(())
    }

    pub(crate) fn solve(&mut self) -> Result<(), CallError> {
        self.request.count_users(Rules::CALL);
        // The answer and the warnings stay in the workspace, where C reads them.
        let solved = self.request.run(Task::Allocate, &mut self.workspace, &|_, _| {}, |_, _| {});
        let Workspace { problem, solver, .. } = &self.workspace;
        self.warnings.clear();
        self.warnings.extend(
            problem.warnings().iter().map(|warning| [c_string(warning.kind), c_string(warning)]),
        );
        solved.inspect_err(|error| self.last = Last::after(error, &self.request))?;
        let allocation = solver.allocation();
        self.doubles.resize_with(allocation.outputs().count(), Vec::new);
        for (doubles, (_, output)) in self.doubles.iter_mut().zip(allocation.outputs()) {
            doubles.clear();
            match output {
                Some(Output::Users(whole) | Output::Counts(whole)) => {
                    doubles.reserve(problem.users());
                    doubles.extend(whole.iter().map(|&number| number as f64));
                }
                Some(Output::Indices(indices)) => {
                    doubles.extend(indices.iter().map(|index| index.map_or(-1.0, |at| at as f64)))
                }
                _ => {}
            }
        }
        self.last = Last::Answer;
        Ok(())
    }

    fn answer(&self) -> Result<&Allocation, CallError> {
        match self.last {
            Last::Answer => Ok(self.workspace.solver.allocation()),
            Last::Nothing | Last::Infeasible { .. } => Err(CallError::invalid(
                "there is no answer to read; relay_power_solve must succeed first",
            )),
        }
    }

    /// An output, and its place among them.
    fn output(&self, name: &str) -> Result<(usize, Output<'_>), CallError> {
        let answer = self.answer()?;
        match answer.outputs().enumerate().find(|(_, (known, _))| *known == name) {
            Some((index, (_, Some(output)))) => Ok((index, output)),
            Some(_) => Err(CallError::invalid(format_args!("this answer has no `{name}`"))),
            None => {
                let names: Vec<&str> = answer.outputs().map(|(known, _)| known).collect();
                Err(CallError::invalid(format_args!(
                    "no answer has `{name}`; the names are {}",
                    names.join(", ")
                )))
            }
        }
    }

    pub(crate) fn value(&self, name: &str) -> Result<f64, CallError> {
        let output = if let Last::Infeasible { required, .. } = self.last
            && let Some((_, figure)) = required.outputs().find(|&(figure, _)| figure == name)
        {
            figure
                .ok_or_else(|| CallError::invalid(format_args!("this refusal has no `{name}`")))?
        } else {
            self.output(name)?.1
        };
        match output {
            Output::Number(number) => Ok(number),
            Output::Count(count) => Ok(count as f64),
            _ => Err(CallError::invalid(format_args!("`{name}` is not a single number"))),
        }
    }

    pub(crate) fn column(&self, name: &str) -> Result<&[f64], CallError> {
        if let Last::Infeasible { columns, .. } = &self.last
            && let Some((_, column)) = columns.iter().find(|(known, _)| *known == name)
        {
            return Ok(column);
        }
        match self.output(name)? {
            (_, Output::Numbers(numbers)) => Ok(numbers),
            (index, Output::Users(_) | Output::Indices(_) | Output::Counts(_)) => {
                Ok(&self.doubles[index])
            }
            _ => Err(CallError::invalid(format_args!("`{name}` is not a column of numbers"))),
        }
    }

    pub(crate) fn length(&self, name: &str) -> Result<usize, CallError> {
        match name {
            "status" => Ok(self.answer()?.status().len()),
            _ => self.column(name).map(<[f64]>::len),
        }
    }

    pub(crate) fn status(&mut self, user: usize) -> Result<&CString, CallError> {
        let statuses = self.answer()?.status();
        let past =
            || CallError::invalid(format_args!("there is no user {user} among {}", statuses.len()));
        let name = statuses.get(user).ok_or_else(past)?.name();
        let index =
            self.names.iter().position(|known| known.as_bytes() == name.as_bytes()).unwrap_or_else(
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

    pub(crate) fn warning(&self, index: usize) -> Result<&[CString; 2], CallError> {
        let past = || {
            CallError::invalid(format_args!(
                "there is no warning {index} among {}",
                self.warnings.len()
            ))
        };
        self.warnings.get(index).ok_or_else(past)
    }
}
