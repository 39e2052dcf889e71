//! The problem, its answer, and the rates of the links.

pub mod allocation;
pub mod builder;
pub mod cap;
pub mod error;
pub mod field;
mod link_budget;
pub mod problem;
pub mod rates;
pub mod rayleigh;
mod rician;
pub mod search;
pub mod table;
pub mod user;
