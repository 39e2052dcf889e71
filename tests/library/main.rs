//! The solver, through the crate's public items, against independent references.

mod approximations;
mod borders;
mod builder;
mod by_name;
#[path = "../released/caller.rs"]
mod caller;
mod cases;
mod edges;
mod extensions;
mod floors;
mod links;
mod mixes;
mod outage;
mod place;
mod properties;
mod radios;
#[path = "../support/reference.rs"]
mod reference;
mod scenario;
mod strategies;
