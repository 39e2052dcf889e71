//! The solver, through the crate's public items, against independent references.

mod approximations;
mod assign;
mod assign_floors;
#[path = "../support/blocks.rs"]
mod blocks;
mod borders;
mod buffers;
mod builder;
mod by_name;
#[path = "../released/79fc2e4/by_name.rs"]
mod caller_by_name;
#[path = "../released/79fc2e4/grants.rs"]
mod caller_of_grants;
#[path = "../released/79fc2e4/typed.rs"]
mod caller_typed;
mod cases;
mod cover;
mod degrees;
mod edges;
mod extensions;
mod floors;
mod gaps;
mod grants;
#[path = "../support/ideal.rs"]
mod ideal;
mod links;
mod mixes;
mod outage;
mod place;
mod plausible;
mod properties;
mod radios;
mod receivers;
#[path = "../support/reference.rs"]
mod reference;
mod scenario;
mod strategies;
mod subchannels;
mod typed;
mod unfaded;
