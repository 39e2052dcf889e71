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
#[path = "../released/085a676/caller.rs"]
mod caller_085a676;
#[path = "../released/2340553/caller.rs"]
mod caller_2340553;
#[path = "../released/7604ae4/caller.rs"]
mod caller_7604ae4;
mod cases;
mod cover;
mod degrees;
mod edges;
mod extensions;
mod floors;
mod gaps;
mod grants;
mod links;
mod mixes;
mod outage;
mod place;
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
