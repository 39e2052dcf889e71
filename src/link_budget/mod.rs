//! What callers give: the field table, the builder, and the way from both to a checked problem.

pub mod builder;
mod checks;
pub mod convert;
pub mod echo;
pub mod field;
pub mod hints;
mod inputs;
mod links;
#[cfg(test)]
mod manual;
mod path_loss;
pub mod range;
pub mod row;
pub mod table;
pub mod user;
pub mod value;
mod warnings;
