//! What the rows of a file are: users, or relays.

use relay_power_solver::fields::coordinates::Coordinates;
use relay_power_solver::link_budget::relay;
use relay_power_solver::problem::warning::WarningKind;
use relay_power_solver::request::written::{Layout, LocatedWarning, Request};
use relay_power_solver::text::echo;

use crate::api::refusal::Refusal;
use crate::{Error, Field, Task, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    /// With the kind of the request's other positions, if it has any.
    Users(Task, Option<&'static Coordinates>),
    Relays,
}

impl Subject {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Users(..) => "user",
            Self::Relays => "relay",
        }
    }

    pub fn pointer(self) -> String {
        format!("/{}s", self.noun())
    }

    pub fn refuse(self, cause: impl Into<String>) -> Refusal {
        Refusal::invalid(self.pointer(), cause)
    }

    pub fn refuse_line(self, line: u64, cause: &str) -> Refusal {
        self.refuse(format!("line {line} {cause}"))
    }

    pub fn refuse_column(self, line: u64, heading: &str, cause: &str) -> Refusal {
        let shown = echo(heading);
        let cure = format!("To leave it out, give --ignore '{shown}'");
        let end = if cause.ends_with('?') { "" } else { "." };
        let mut refusal =
            self.refuse(format!("on line {line}, the column `{shown}` {cause}{end} {cure}"));
        refusal.heading = Some(heading.to_owned());
        refusal
    }

    pub fn warn(self, request: &mut Request, kind: WarningKind, detail: String) {
        request.warnings.push(LocatedWarning {
            kind: kind.name(),
            pointer: self.pointer(),
            detail,
        });
    }

    /// Whether a column may hold this field.
    pub fn takes(self, field: Field) -> bool {
        match self {
            Self::Users(task, _) => {
                field.is_per_user() || field == Field::POWER && task == Task::Evaluate
            }
            Self::Relays => field == Field::ID || relay::takes(field, false),
        }
    }

    /// Whether a file's positions are to be read in degrees.
    pub fn takes_degrees(self, has_lengths: bool) -> bool {
        match self {
            Self::Users(_, Some(others)) => others.are_degrees,
            Self::Users(Task::Place | Task::Cover, None) | Self::Relays => !has_lengths,
            Self::Users(_, None) => false,
        }
    }

    /// Removes those that the request has, and tells whether there were any.
    pub fn clear(self, request: &mut Request) -> bool {
        match self {
            Self::Users(..) => {
                let had_any = request.builder.users() > 0;
                request.builder.clear_users();
                request.columns.clear();
                had_any
            }
            Self::Relays => !std::mem::take(&mut request.relays).is_empty(),
        }
    }

    /// Makes room for one more, which is on this line.
    pub fn add(self, request: &mut Request, line: u64) {
        if self == Self::Relays {
            request
                .relays
                .push(Request { layout: Layout::Lines(vec![line]), ..Request::default() });
        }
    }

    pub fn set(
        self,
        request: &mut Request,
        row: usize,
        field: Field,
        value: Value<'_>,
    ) -> Result<(), Error> {
        match self {
            Self::Users(..) => request.builder.set_for_user(row, field, value).map(drop),
            Self::Relays => {
                request.relays[row].set_at_top(field, value).map_err(|error| error.in_relay(row))
            }
        }
    }
}
