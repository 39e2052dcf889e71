//! The parts of the OpenAPI spec that cannot be derived from a type: request bodies, which have a
//! decoder of their own, and errors.

pub mod errors;
pub mod requests;
