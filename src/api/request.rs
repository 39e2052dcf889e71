//! A decoded request, and the way back from a fault to its place in the body.

use relay_power_solver::fields::set::FieldSet;
use relay_power_solver::link_budget::relay::miscounted;
use relay_power_solver::problem::error::{Location, MAX_FAULTS};
use serde::Serialize;
use utoipa::ToSchema;

use super::id::{Ids, json_len};
use super::refusal::{FieldError, Kind, OutOfReach, Refusal};
use crate::{Error, Fault, Field, Id, ProblemBuilder, Relay, Value, Warning};

/// How one field of `users` was written, where that is an object of columns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Column {
    Bare,
    Array(usize),
}

/// How the users were written.
#[derive(Debug, Default)]
pub enum Layout {
    #[default]
    Rows,
    Columns(Vec<(Field, Column)>),
    /// The rows of a CSV file, on these lines.
    Lines(Vec<u64>),
}

#[derive(Debug, Default)]
pub struct Request {
    pub builder: ProblemBuilder,
    pub layout: Layout,
    /// The fields that were `null` somewhere.
    pub nulls: FieldSet,
    /// The request's place in its batch.
    pub entry: Option<usize>,
    /// In an assignment, each relay's own fields, which are read as a request is.
    pub relays: Vec<Request>,
    /// Where this is such a relay, its id.
    pub id: Option<Id>,
    /// Those of reading it, which come before the problem's own.
    pub warnings: Vec<JsonWarning>,
}

/// Input that is valid but cannot be what was meant. The answer is for the input as it was given.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = Warning)]
pub struct JsonWarning {
    /// Such as `wrong-sign` or `wrong-unit`. More kinds may be added.
    pub kind: &'static str,
    /// A JSON pointer into the body.
    pub pointer: String,
    /// The likely slip and its cure, in words.
    pub detail: String,
}

impl Request {
    /// Sets a field that no user gave. Only a relay can have an id there.
    #[inline]
    pub fn set_at_top(&mut self, field: Field, value: Value<'_>) -> Result<(), Error> {
        if field != Field::ID {
            return self.builder.set(field, value).map(drop);
        }
        self.id = value.id().map_err(|detail| Location::top(field).fault(detail))?;
        Ok(())
    }

    /// The relays as the library takes them.
    pub fn relays(&self) -> Result<Vec<Relay>, Error> {
        let users = self.builder.users();
        let relay = |(index, own): (usize, &Request)| match own.builder.users() {
            count if count == 0 || count == users => {
                let mut relay = Relay::default();
                relay.id = own.id.clone();
                relay.fields = own.builder.clone();
                Ok(relay)
            }
            count => {
                Err(Error::from(Fault::of_list("users", miscounted(count, users))).in_relay(index))
            }
        };
        self.relays.iter().enumerate().map(relay).collect()
    }

    pub fn ids(&self) -> Ids<'_> {
        Ids { given: self.builder.ids(), users: self.builder.users() }
    }

    /// The bytes that the ids will take in an answer, at most.
    pub fn id_bytes(&self) -> usize {
        let once = self.builder.ids().iter().flatten().map(json_len).sum::<usize>();
        if self.holds_for_all(Field::ID) { once * self.builder.users() } else { once }
    }

    /// Spreads the single values among columns over all users. That waits until the request is known
    /// to be within the limits, since a short body can ask for much memory in this way.
    pub fn spread_single_values(&mut self) {
        let users = self.builder.users();
        for relay in &mut self.relays {
            if matches!(relay.layout, Layout::Columns(_)) && relay.builder.users() == 1 {
                relay.builder.ensure_users(users);
            }
            relay.spread_single_values();
        }
        let Layout::Columns(columns) = &self.layout else { return };
        for &(whole, _) in
            columns.iter().filter(|(_, column)| matches!(column, Column::Bare | Column::Array(1)))
        {
            whole.with_parts().iter().for_each(|&field| self.builder.repeat_first(field));
        }
    }

    fn holds_for_all(&self, field: Field) -> bool {
        matches!(self.column(field.name()), Some(Column::Bare | Column::Array(1)))
    }

    fn column(&self, name: &str) -> Option<Column> {
        let Layout::Columns(columns) = &self.layout else { return None };
        columns.iter().find(|(field, _)| field.name() == name).map(|&(_, column)| column)
    }

    /// The JSON pointer of a user's field, or of one at the top. `path` is a field's name, with
    /// `/part` after it where there is one, or empty for the object itself.
    pub fn pointer(&self, user: Option<usize>, path: &str) -> String {
        let root = self.entry.map(|entry| format!("/requests/{entry}")).unwrap_or_default();
        let (name, part) = path.split_at(path.find('/').unwrap_or(path.len()));
        let path = if path.is_empty() { String::new() } else { format!("/{path}") };
        let Some(user) = user else { return format!("{root}{path}") };
        match (&self.layout, self.column(name)) {
            (Layout::Columns(_), Some(Column::Array(length @ 1..))) => {
                format!("{root}/users/{name}/{}{part}", user.min(length - 1))
            }
            (Layout::Columns(_), _) => format!("{root}/users{path}"),
            _ => format!("{root}/users/{user}{path}"),
        }
    }

    /// The pointer and the detail of something that the library says of a field.
    fn locate(
        &self,
        relay: Option<usize>,
        user: Option<usize>,
        name: &str,
        detail: String,
    ) -> FieldError {
        if let Some((index, own)) = relay.and_then(|index| Some((index, self.relays.get(index)?))) {
            let line = if let Layout::Lines(lines) = &own.layout {
                format!(" (line {})", lines[0])
            } else {
                String::new()
            };
            return FieldError {
                pointer: format!("/relays/{index}{}", own.pointer(user, name)),
                detail: detail + &line,
            };
        }
        let pointer = match (user, Field::find(name)) {
            (Some(index), Some(list)) if list.is_list() => {
                self.pointer(None, &format!("{name}/{index}"))
            }
            _ => self.pointer(user, name),
        };
        match (&self.layout, user) {
            (Layout::Lines(lines), Some(user)) if user < lines.len() => {
                FieldError { pointer, detail: format!("{detail} (line {})", lines[user]) }
            }
            _ => FieldError { pointer, detail },
        }
    }

    pub fn located_warnings(&self, warnings: &[Warning]) -> Vec<JsonWarning> {
        let own = warnings.iter().map(|warning| {
            let FieldError { pointer, detail } =
                self.locate(warning.relay, warning.user, warning.field, warning.detail.clone());
            JsonWarning { kind: warning.kind, pointer, detail }
        });
        self.warnings.iter().cloned().chain(own).take(MAX_FAULTS).collect()
    }

    /// A library error, in the terms of this request.
    pub fn refuse(&self, error: Error) -> Refusal {
        let summary = error.to_string();
        match error {
            Error::Invalid { faults, .. } => {
                let mut errors: Vec<FieldError> =
                    faults.into_iter().map(|fault| self.field_error(fault)).collect();
                errors.dedup_by(|a, b| a.pointer == b.pointer);
                Refusal::of_fields(Kind::InvalidRequest, errors)
            }
            Error::UnknownField { name, detail, .. } => {
                Refusal::invalid(self.pointer(None, &name), detail)
            }
            Error::RateOutOfReach { shortfalls, .. } => {
                let errors = shortfalls
                    .iter()
                    .take(MAX_FAULTS)
                    .map(|shortfall| self.field_error(shortfall.fault()));
                let mut refusal = Refusal::of_fields(Kind::Infeasible, errors.collect());
                refusal.users.extend(shortfalls.iter().map(|shortfall| OutOfReach {
                    index: shortfall.user,
                    id: self.builder.ids().get(shortfall.user).cloned().flatten(),
                    max_rate: shortfall.max_rate,
                }));
                refusal
            }
            Error::BudgetTooSmall { power_required, power_required_dbm, .. } => {
                let budget = if power_required_dbm.is_some() { Field::PR_DBM } else { Field::PR };
                let error = self.locate(None, None, budget.name(), summary);
                let mut refusal = Refusal::of_fields(Kind::Infeasible, vec![error]);
                refusal.power_required = Some(power_required);
                refusal.power_required_dbm = power_required_dbm;
                refusal
            }
            Error::TooFewSubchannels { subchannels_required, .. } => {
                let error = self.locate(None, None, Field::TOTAL_SUBCHANNELS.name(), summary);
                let mut refusal = Refusal::of_fields(Kind::Infeasible, vec![error]);
                refusal.subchannels_required = Some(subchannels_required);
                refusal
            }
            Error::Unproven => Refusal::new(Kind::Unproven, summary),
            Error::Cancelled => Refusal::new(Kind::DeadlineExceeded, summary),
            _ => Refusal::new(Kind::Internal, summary),
        }
    }

    fn field_error(
        &self,
        Fault { relay, user, field, mut detail, is_missing, .. }: Fault,
    ) -> FieldError {
        let was_null = |field: Field| field.spellings().iter().any(|&f| self.nulls.has(f));
        if is_missing && Field::find(field).is_some_and(was_null) {
            detail += "; `null`, which is how MATLAB writes NaN and Inf, is not a number";
        }
        self.locate(relay, user, field, detail)
    }
}
