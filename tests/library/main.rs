//! The solver, through the crate's public items, against independent references.

mod approximations;
mod builder;
mod cases;
mod edges;
mod extensions;
mod properties;
#[path = "../support/reference.rs"]
mod reference;
mod scenario;
mod strategies;
