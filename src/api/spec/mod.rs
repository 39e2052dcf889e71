//! The parts of the OpenAPI spec that are not derived from a type: requests and answers, which come
//! from the tables of fields and outputs, and errors.

pub mod answers;
pub mod errors;
pub mod requests;
mod shapes;
