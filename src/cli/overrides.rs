//! `--set NAME=VALUE`.

use relay_power_solver::fields::Quantity;
use relay_power_solver::request::written::Request;
use serde_json::Value as Json;

use crate::api::decode;
use crate::api::job::Job;
use crate::api::key::Key;
use crate::api::refusal::{Kind, Refusal, Unanswered};
use crate::{Error, Field, Task, Value};

#[derive(Clone)]
pub struct Setting {
    name: String,
    text: String,
}

impl Setting {
    /// The required key of a request that it stands for: `users` for a column, or `power`.
    pub fn supplies(&self, task: Task) -> Option<Key> {
        match Field::named(&self.name, task).ok()? {
            Field::POWER => Some(Key::Field(Field::POWER)),
            field => (field.is_per_user() && self.text.contains('[')).then_some(Key::Users),
        }
    }

    /// A list needs no brackets, and a word no quotes.
    fn as_json(&self, field: Field) -> String {
        let text = &self.text;
        let text =
            if field.is_per_mcs() { &text.to_lowercase().replace("nan", "null") } else { text };
        match text {
            _ if text.starts_with(['[', '{', '"']) || text == "null" => text.clone(),
            _ if field.is_list() => format!("[{text}]"),
            _ => Json::from(text.as_str()).to_string(),
        }
    }
}

pub fn parse(argument: &str) -> Result<Setting, String> {
    let (name, value) =
        argument.split_once('=').ok_or("give a name and a value, such as pr_dbm=20")?;
    Ok(Setting { name: name.trim().replace('.', "/"), text: value.trim().to_owned() })
}

pub fn apply(
    settings: &[Setting],
    task: Task,
    mut request: Request,
    job: &Job<'_>,
) -> Result<Request, Unanswered> {
    let before = request.builder.clone();
    let fields = settings.iter().map(|setting| make_way_for(setting, task, &mut request));
    let fields: Result<Vec<Field>, Error> = fields.collect();
    let fields = fields.map_err(|error| request.explain(&error))?;
    for (setting, &field) in settings.iter().zip(&fields) {
        let json = setting.as_json(field);
        request = match decode::with_field(request, field, &json, job.limits, &job.allowance) {
            Err(Unanswered::Refused(refusal)) if refusal.kind == Kind::MalformedJson => {
                return Err(Refusal::invalid(format!("/{}", field.name()), &refusal.detail).into());
            }
            outcome => outcome?,
        };
    }
    let is_budget = |field: Field| field.row().quantity == Some(Quantity::Budget);
    for &field in &fields {
        request.changed.set(field, !is_budget(field) || request.builder.has_other_budget(&before));
    }
    let checked = fields.iter().try_for_each(|&field| request.check_has_effect(field));
    let checked = checked
        .and_then(|()| request.check_changed_budget("set that too, or give the link as a loss"));
    checked.map_err(|error| request.explain(&error))?;
    Ok(request)
}

/// Removes the file's other spellings and parts of the setting's field, which would clash with it or win
/// over it. An object replaces only the parts that it has.
fn make_way_for(setting: &Setting, task: Task, request: &mut Request) -> Result<Field, Error> {
    let field = Field::named(&setting.name, task)?;
    let replaced = if setting.text.starts_with('{') { &[] } else { field.with_parts() };
    for other in field.rivals().chain(replaced.iter().copied()) {
        request.builder.set(other, Value::Unset)?;
    }
    Ok(field)
}
