//! What callers give: the builder, and the way from its fields to a checked problem.

pub mod builder;
pub mod convert;
pub mod earth;
mod inputs;
pub mod lookup;
#[cfg(test)]
mod manual;
mod mcs_rows;
pub mod position;
pub mod relay;
pub(crate) mod review;
mod typed;
pub mod user;
