//! A request written out again in one plain form: users as rows, and each name and word as the spec has it.
//! The explorer edits that form, and so needs none of the reader's rules.

use relay_power_solver::request::written::Request;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value as Json};

use crate::{Field, Id, Value};

/// JavaScript would round a larger integer.
const LARGEST_EXACT: u128 = 1 << 53;

#[derive(Serialize)]
pub struct Plain<'a> {
    #[serde(flatten)]
    fields: Map<String, Json>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    relays: Vec<Plain<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    users: Option<Rows<'a>>,
}

/// Each is made as it is written, since a tree of all of them would take many times the memory of their text.
struct Rows<'a>(&'a Request);

impl<'a> Plain<'a> {
    /// The request's single values must have been spread over its users.
    pub fn of(request: &'a Request) -> Self {
        Self {
            fields: members(request, None, request.id.as_ref(), &Vec::from_iter(Field::all())),
            relays: request.relays.iter().map(Self::of).collect(),
            users: (request.builder.users() > 0).then_some(Rows(request)),
        }
    }
}

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let builder = &self.0.builder;
        let is_given = |field: &Field| field.with_parts().iter().any(|&part| builder.has(part));
        let fields: Vec<Field> =
            Field::all().filter(|field| field.is_per_user()).filter(is_given).collect();
        let id = |user: usize| builder.ids().get(user).and_then(Option::as_ref);
        let rows = (0..builder.users()).map(|user| members(self.0, Some(user), id(user), &fields));
        serializer.collect_seq(rows)
    }
}

/// Those of `fields` that one user has, or with no user the top.
fn members(
    request: &Request,
    user: Option<usize>,
    id: Option<&Id>,
    fields: &[Field],
) -> Map<String, Json> {
    let member = |&field: &Field| Some((field.key().to_owned(), with_parts(request, user, field)?));
    let id = id.map(|id| (Field::ID.name().to_owned(), as_json(id.into())));
    id.into_iter()
        .chain(fields.iter().filter(|field| !field.is_part()).filter_map(member))
        .collect()
}

/// A field that is given both whole and for some links becomes an object of all three.
fn with_parts(request: &Request, user: Option<usize>, field: Field) -> Option<Json> {
    let whole = given(request, user, field);
    let own = |part| given(request, user, part).filter(|value| !value.is_null());
    if field.parts().iter().all(|&part| own(part).is_none()) {
        return whole;
    }
    let member = |&part: &Field| Some((part.key().to_owned(), own(part).or(whole.clone())?));
    Some(Json::Object(field.parts().iter().filter_map(member).collect()))
}

fn given(request: &Request, user: Option<usize>, field: Field) -> Option<Json> {
    if field.is_list() {
        let entries = request.builder.list(field);
        return (!entries.is_empty()).then(|| entries.into());
    }
    let user = user.map(|user| if request.singles().has(field) { 0 } else { user });
    request.builder.given(user, field).map(as_json)
}

fn as_json(value: Value<'_>) -> Json {
    match value {
        Value::Number(number) if number.is_finite() => number.into(),
        // JSON has no infinity, but a field that takes one takes it as text too.
        Value::Number(number) => number.to_string().into(),
        Value::Integer(number) if number.unsigned_abs() <= LARGEST_EXACT => (number as i64).into(),
        Value::Integer(number) => number.to_string().into(),
        Value::Text(text) => text.into(),
        _ => Json::Null,
    }
}
