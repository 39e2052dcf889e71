//! From a JSON body to a [`Request`], with no tree in between.
//!
//! The [`reader`] walks the body's objects, and hands their [`values`] to a [`draft`]. It reads on past a fault, so
//! that one answer can list many.

mod draft;
mod objects;
mod reader;
mod syntax;
mod values;

use relay_power_solver::math::allowance::Allowance;
use relay_power_solver::request::written::Request;

use self::reader::Reader;
pub use self::syntax::CSV_IS_NOT_JSON;
use self::syntax::as_text;
use self::values::Slot;
use super::key::{Key, Scope};
use super::limits::Limits;
use super::refusal::{Refusal, Unanswered};
use crate::Field;

/// A request, which may lack the keys that are `supplied` from elsewhere.
pub fn request(
    body: &[u8],
    scope: Scope,
    supplied: &[Key],
    limits: &Limits,
    allowance: &Allowance,
) -> Result<Request, Unanswered> {
    let read = |reader: &mut Reader<'_>| reader.request(scope, supplied);
    Reader::whole(&as_text(body)?, limits, allowance, Request::default(), read)
}

/// A batch's requests, each of which can fail alone.
pub fn batch(
    body: &[u8],
    limits: &Limits,
    allowance: &Allowance,
) -> Result<Vec<Result<Request, Refusal>>, Unanswered> {
    let mut entries = Vec::new();
    Reader::whole(&as_text(body)?, limits, allowance, Request::default(), |reader| {
        reader.batch(&mut entries)
    })?;
    Ok(entries)
}

/// `request` with one more field at its top. An array there is a column of the users.
pub fn with_field(
    request: Request,
    field: Field,
    json: &str,
    limits: &Limits,
    allowance: &Allowance,
) -> Result<Request, Unanswered> {
    Reader::whole(json, limits, allowance, request, |reader| reader.value(Slot::TopOrColumn, field))
}
