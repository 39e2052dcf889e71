//! A request written out again in one plain form: users as rows, and each name and word as the spec has it.
//! The explorer edits that form, and so needs none of the readers' rules.

use relay_power_solver::fields::value::IdRef;
use relay_power_solver::request::written::Request;
use serde_json::{Map, Value as Json};

use super::limits::Limits;
use super::refusal::Refusal;
use crate::{Field, Id, Value};

/// JavaScript would round a larger integer.
const LARGEST_EXACT: u128 = 1 << 53;

/// The request, whose single values must have been spread over its users. It is refused once it is
/// too large to be sent back.
pub fn write(request: &Request, limits: &Limits) -> Result<Vec<u8>, Refusal> {
    let mut out = Vec::new();
    write_request(&mut out, request, limits)?;
    Ok(out)
}

/// A row at a time, since a tree of all of them would take many times the memory of their text.
fn write_request(out: &mut Vec<u8>, request: &Request, limits: &Limits) -> Result<(), Refusal> {
    let fields: Vec<Field> = Field::all().filter(|field| !field.is_part()).collect();
    let is_given = |field: &Field| field.with_parts().iter().any(|&part| request.builder.has(part));
    let of_users: Vec<Field> =
        fields.iter().copied().filter(|field| field.is_per_user() && is_given(field)).collect();

    out.push(b'{');
    for (name, value) in members(request, None, request.id.as_ref(), &fields) {
        out.extend(format!("\"{name}\":{value},").bytes());
    }
    if !request.relays.is_empty() {
        out.extend(b"\"relays\":");
        write_array(out, request.relays.len(), limits, |out, relay| {
            write_request(out, &request.relays[relay], limits)
        })?;
        out.push(b',');
    }
    if request.builder.users() > 0 {
        out.extend(b"\"users\":");
        write_array(out, request.builder.users(), limits, |out, user| {
            let id = request.builder.ids().get(user).and_then(Option::as_ref);
            let row = Json::Object(members(request, Some(user), id, &of_users));
            out.extend(row.to_string().bytes());
            Ok(())
        })?;
    }
    out.pop_if(|last| *last == b',');
    out.push(b'}');
    Ok(())
}

fn write_array(
    out: &mut Vec<u8>,
    length: usize,
    limits: &Limits,
    write_entry: impl Fn(&mut Vec<u8>, usize) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    out.push(b'[');
    for index in 0..length {
        if index > 0 {
            out.push(b',');
        }
        write_entry(out, index)?;
        if out.len() > limits.max_body_bytes {
            return Err(limits.body_too_large());
        }
    }
    out.push(b']');
    Ok(())
}

/// Those of `fields` that one user has, or with no user the top.
fn members(
    request: &Request,
    user: Option<usize>,
    id: Option<&Id>,
    fields: &[Field],
) -> Map<String, Json> {
    let member = |&field: &Field| Some((field.key().to_owned(), with_parts(request, user, field)?));
    let id = id.map(|id| (Field::ID.name().to_owned(), of_id(id)));
    id.into_iter().chain(fields.iter().filter_map(member)).collect()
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
    Some(match request.builder.given(user, field)? {
        Value::Number(number) if number.is_finite() => number.into(),
        // JSON has no infinity, but a field that takes one takes it as text too.
        Value::Number(number) => number.to_string().into(),
        Value::Integer(number) => of_integer(number),
        Value::Text(word) => word.into(),
        _ => Json::Null,
    })
}

fn of_id(id: &Id) -> Json {
    match id.into() {
        IdRef::Integer(number) => of_integer(number),
        IdRef::Text(text) => text.into(),
    }
}

fn of_integer(number: i128) -> Json {
    if number.unsigned_abs() <= LARGEST_EXACT {
        (number as i64).into()
    } else {
        number.to_string().into()
    }
}
