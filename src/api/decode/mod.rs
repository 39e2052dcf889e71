//! From bytes to a [`Request`], with no tree in between.
//!
//! The strict reader in [`clean`] goes first. Only a body that it gives up on is read again, by the
//! one in [`tolerant`], which also finds and words every fault.

mod batch;
mod clean;
mod decoder;
mod fields;
mod json;
mod number;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod tolerant;

pub use self::batch::entries;
use self::decoder::Decoder;
pub use self::syntax::CSV_IS_NOT_JSON;
pub use self::text::as_text;
use super::context::Context;
use super::key::Key;
use super::operation::Operation;
use super::refusal::Refusal;
use relay_power_solver::request::written::Request;

/// Decodes one request. `entry` is its place in a batch.
pub fn request(
    text: &str,
    operation: Operation,
    context: &Context<'_>,
    entry: Option<usize>,
) -> Result<Request, Refusal> {
    let decoder = || Decoder::new(operation, context, entry);
    clean::read(decoder(), text).map_or_else(|| tolerant::read(decoder(), text), Ok)
}

/// Decodes a request that may lack these keys, since they come from elsewhere.
pub fn partial_request(
    text: &str,
    operation: Operation,
    context: &Context<'_>,
    supplied: &[Key],
) -> Result<Request, Refusal> {
    tolerant::read(Decoder { supplied, ..Decoder::new(operation, context, None) }, text)
}

/// Whatever the strict reader takes, the tolerant one must read as the same request.
#[cfg(any(test, fuzzing))]
pub fn assert_readers_agree(text: &str, operation: Operation, context: &Context<'_>) {
    let decoder = || Decoder::new(operation, context, None);
    if let Some(strict) = clean::read(decoder(), text) {
        match tolerant::read(decoder(), text) {
            Ok(tolerant) => assert_eq!(format!("{strict:?}"), format!("{tolerant:?}"), "{text}"),
            // The strict reader counts a value's nesting from the value, not from the body.
            Err(refusal) => assert!(refusal.detail.contains("recursion"), "{text}"),
        }
    }
}
