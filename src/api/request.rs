//! A decoded request, and the way back from a fault to its place in the body.

use super::answer::Id;
use super::key::Key;
use super::refusal::{FieldError, Kind, OutOfReach, Refusal};
use crate::model::error::MAX_FAULTS;
use crate::model::field::{Field, short};
use crate::model::table::{Place, Table};
use crate::simulate::fading::Settings;
use crate::{Error, Problem, ProblemBuilder, Scheme};

/// How one field of `users` was written, where that is an object of columns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Column {
    Bare,
    Array(usize),
}

#[derive(Debug)]
pub struct Request {
    pub builder: ProblemBuilder,
    pub scheme: Scheme,
    /// Empty if no user has one.
    pub ids: Vec<Option<Id>>,
    pub power: Option<Vec<f64>>,
    pub settings: Settings,
    /// Empty where the users are rows.
    pub columns: Vec<(Key, Column)>,
    /// A bit for each field that was `null` somewhere.
    pub nulls: u64,
    /// The request's place in its batch.
    pub entry: Option<usize>,
}

impl Request {
    pub fn new(entry: Option<usize>) -> Self {
        Self {
            builder: ProblemBuilder { table: Table::default(), max_min: false },
            scheme: Scheme::default(),
            ids: Vec::new(),
            power: None,
            settings: Settings::default(),
            columns: Vec::new(),
            nulls: 0,
            entry,
        }
    }

    pub fn users(&self) -> usize {
        self.builder.table.users
    }

    /// The bytes that the ids will take in an answer, at most.
    pub fn id_bytes(&self) -> usize {
        let once = self.ids.iter().flatten().map(Id::json_len).sum::<usize>();
        if self.holds_for_all(Key::Id) { once * self.users() } else { once }
    }

    /// Spreads the single values among columns over all users, and checks and converts the rest.
    pub fn build(&mut self, problem: &mut Problem) -> Result<(), Refusal> {
        let users = self.users();
        if !self.columns.is_empty() {
            for &field in &Field::ALL[..Field::PER_USER] {
                if self.holds_for_all(Key::Number(field.whole())) {
                    self.builder.table.spread_first(field);
                }
            }
        }
        if let Some(first) = self.ids.first() {
            let filler = first.clone().filter(|_| self.holds_for_all(Key::Id));
            self.ids.resize(users, filler);
        }
        self.builder.build_into(problem).map_err(|error| self.refuse(error))
    }

    fn holds_for_all(&self, key: Key) -> bool {
        [Column::Bare, Column::Array(1)].iter().any(|&shape| self.columns.contains(&(key, shape)))
    }

    /// The JSON pointer of a user's field, or of one at the top. `path` is a field's name, with
    /// `/link` after it where there is one, or empty for the object itself.
    pub fn pointer(&self, user: Option<usize>, path: &str) -> String {
        let root = self.entry.map(|entry| format!("/requests/{entry}")).unwrap_or_default();
        let (name, link) = path.split_at(path.find('/').unwrap_or(path.len()));
        let column = self.columns.iter().find(|(key, _)| key.name() == name).map(|&(_, c)| c);
        let path = if path.is_empty() { String::new() } else { format!("/{path}") };
        match (user, column) {
            (None, _) => format!("{root}{path}"),
            (Some(user), _) if name == "power" && self.power.is_some() => format!("/power/{user}"),
            (Some(user), _) if self.columns.is_empty() => format!("{root}/users/{user}{path}"),
            (Some(_), None | Some(Column::Bare | Column::Array(0))) => {
                format!("{root}/users{path}")
            }
            (Some(user), Some(Column::Array(len))) => {
                format!("{root}/users/{name}/{}{link}", user.min(len - 1))
            }
        }
    }

    /// A library error, in the terms of this request.
    pub fn refuse(&self, error: Error) -> Refusal {
        let summary = error.to_string();
        match error {
            Error::Invalid { faults } => {
                let mut errors: Vec<FieldError> = Vec::new();
                for fault in faults {
                    let was_null = Field::named(fault.field).is_some_and(|f| self.was_null(f));
                    let mut detail = fault.detail;
                    if was_null && detail.starts_with("is required") {
                        detail += "; `null`, which is how MATLAB writes NaN, is not a number";
                    }
                    errors.push(FieldError {
                        pointer: self.pointer(fault.user, fault.field),
                        detail,
                    });
                }
                errors.dedup_by(|a, b| a.pointer == b.pointer);
                Refusal::of_fields(Kind::InvalidRequest, errors)
            }
            Error::RateOutOfReach { shortfalls } => {
                let errors = shortfalls.iter().take(MAX_FAULTS).map(|shortfall| {
                    let (user, most) = (shortfall.user, short(shortfall.max_rate));
                    let own = self.builder.table.get(Place::of(user, Field::MinRate)).map(|_| user);
                    let detail = format!("is out of reach: user {user} can get at most {most}");
                    FieldError { pointer: self.pointer(own, Field::MinRate.name()), detail }
                });
                let mut refusal = Refusal::of_fields(Kind::Infeasible, errors.collect());
                refusal.users.extend(shortfalls.iter().map(|shortfall| OutOfReach {
                    index: shortfall.user,
                    id: self.ids.get(shortfall.user).cloned().flatten(),
                    max_rate: shortfall.max_rate,
                }));
                refusal
            }
            Error::BudgetTooSmall { power_required } => {
                let field = if self.budget_in_dbm() { Field::PrDbm } else { Field::Pr };
                let error =
                    FieldError { pointer: self.pointer(None, field.name()), detail: summary };
                let mut refusal = Refusal::of_fields(Kind::Infeasible, vec![error]);
                refusal.power_required = Some(power_required);
                refusal
            }
            Error::Unproven => Refusal::new(Kind::Unproven, summary),
            Error::Cancelled => Refusal::new(Kind::DeadlineExceeded, summary),
        }
    }

    pub fn budget_in_dbm(&self) -> bool {
        self.builder.table.top(Field::PrDbm).is_some()
    }

    /// Whether the field was `null` somewhere, in either spelling.
    fn was_null(&self, field: Field) -> bool {
        field
            .spellings()
            .is_some_and(|pair| pair.iter().any(|&f| self.nulls >> f as usize & 1 == 1))
    }
}
