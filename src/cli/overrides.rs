//! `--set NAME=VALUE`.

use relay_power_solver::fields::Quantity;
use relay_power_solver::fields::set::FieldSet;
use relay_power_solver::fields::value::mismatch;
use relay_power_solver::problem::error::Location;
use relay_power_solver::request::written::Request;
use serde_json::Value as Json;

use crate::api::key::Key;
use crate::api::refusal::Refusal;
use crate::{Error, Field, ProblemBuilder, Task, Value};

#[derive(Clone)]
pub struct Setting {
    name: String,
    text: String,
}

impl Setting {
    fn read(&self, task: Task) -> Result<(Field, Json), Error> {
        let Self { name, text } = self;
        let field = Field::named(name, task)?;
        let text =
            if field.is_per_mcs() { &text.to_lowercase().replace("nan", "null") } else { text };
        let bracketed =
            if field.is_list() && !text.starts_with('[') { &format!("[{text}]") } else { text };
        // A word needs no quotes, and the builder reads a number from text too.
        Ok((field, serde_json::from_str(bracketed).unwrap_or_else(|_| Json::from(text.as_str()))))
    }

    /// The required key of a request that it stands for: `users` for a column, or `power`.
    pub fn supplies(&self, task: Task) -> Option<Key> {
        let (field, value) = self.read(task).ok()?;
        let has_array = value.is_array()
            || value.as_object().is_some_and(|parts| parts.values().any(Json::is_array));
        match field {
            Field::POWER => Some(Key::Field(field)),
            _ => (field.is_per_user() && has_array).then_some(Key::Users),
        }
    }
}

pub fn parse(argument: &str) -> Result<Setting, String> {
    let (name, value) =
        argument.split_once('=').ok_or("give a name and a value, such as pr_dbm=20")?;
    Ok(Setting { name: name.trim().replace('.', "/"), text: value.trim().to_owned() })
}

pub fn apply(settings: &[Setting], task: Task, request: &mut Request) -> Result<(), Refusal> {
    let had_budget = Quantity::Budget.fields().iter().any(|&field| request.builder.has(field));
    let mut overrides =
        Overrides { builder: &mut request.builder, task, changed: FieldSet::default() };
    let outcome = settings.iter().try_for_each(|setting| {
        let (field, value) = setting.read(task)?;
        overrides.set(field, &value)
    });
    // With no budget in the file, its SNR was written for the one that is set here.
    if had_budget {
        request.changed = overrides.changed;
        request.warn_of_inherited_snr("set that too, or give the link as a loss");
    }
    outcome.map_err(|error| Refusal::from(request.explain(&error)))
}

struct Overrides<'a> {
    builder: &'a mut ProblemBuilder,
    task: Task,
    /// The fields that have been set here.
    changed: FieldSet,
}

impl Overrides<'_> {
    fn set(&mut self, field: Field, value: &Json) -> Result<(), Error> {
        // The file's other spellings and parts of this quantity would clash with it, or win over it.
        let replaced = if value.is_object() { &[] } else { field.with_parts() };
        for other in
            field.rivals().chain(replaced.iter().copied()).filter(|&other| !self.changed.has(other))
        {
            self.builder.set(other, Value::Unset)?;
        }
        self.changed.set(field, true);
        let unfit = || Location::top(field).fault(mismatch(field, value)).into();
        match value {
            Json::Object(parts) if !field.parts().is_empty() => {
                parts.iter().try_for_each(|(part, value)| {
                    self.set(Field::named(&format!("{}/{part}", field.name()), self.task)?, value)
                })
            }
            Json::Array(items) => {
                let number = |item: &Json| match item {
                    Json::Null if field.is_per_mcs() => Some(f64::NAN),
                    _ => item.as_f64(),
                };
                let numbers: Option<Vec<f64>> = items.iter().map(number).collect();
                self.builder.set_column(field, &numbers.ok_or_else(unfit)?).map(drop)
            }
            Json::Null => self.builder.set(field, Value::Unset).map(drop),
            Json::String(text) => self.builder.set(field, text.as_str()).map(drop),
            Json::Number(number) => self.builder.set(field, number.to_string().as_str()).map(drop),
            _ => Err(unfit()),
        }
    }
}
