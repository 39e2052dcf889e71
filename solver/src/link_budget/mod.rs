//! What callers give: the fields, the builder, and the way from both to a checked problem.

pub mod builder;
pub mod convert;
pub mod earth;
pub mod echo;
pub mod fields;
mod inputs;
pub mod relay;
mod review;
pub mod user;
