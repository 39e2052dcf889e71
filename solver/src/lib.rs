//! The solver inside `relay-power`: the fields, the physics, the schemes and the studies.
//!
//! It is a crate of its own so that an edit to the service does not compile the vector kernels again.
//! Depend on `relay-power`, which exports the items at this crate's root and keeps them stable. The
//! hidden modules and methods are for that crate's front ends, and change without notice.

// The hidden modules are documented for maintainers, who read their private parts too.
#![allow(rustdoc::private_intra_doc_links)]

mod channel;
#[doc(hidden)]
pub mod choices;
#[doc(hidden)]
pub mod fields;
#[doc(hidden)]
pub mod link_budget;
#[doc(hidden)]
pub mod math;
#[doc(hidden)]
pub mod problem;
#[doc(hidden)]
pub mod request;
mod scheme;
#[doc(hidden)]
pub mod study;
#[doc(hidden)]
pub mod text;

pub use choices::McsTable;
pub use choices::{Link, Scheme};
pub use fields::Field;
pub use fields::task::Task;
pub use fields::value::{Id, Value};
pub use link_budget::builder::ProblemBuilder;
pub use link_budget::lookup::FieldName;
pub use link_budget::position::Position;
pub use link_budget::relay::Relay;
pub use link_budget::user::{Power, User};
pub use problem::Problem;
pub use problem::allocation::{Allocation, Status};
pub use problem::error::{Error, Fault, Shortfall};
pub use problem::output::Output;
pub use problem::settings::{Duplex, Fairness};
pub use problem::warning::Warning;
pub use scheme::solver::Solver;
pub use study::assign::answer::{AssignedRelay, Assignment};
pub use study::assign::assign;
pub use study::compare::{Compared, Comparison, compare};
pub use study::cover::answer::{Cover, Site};
pub use study::cover::cover;
pub use study::evaluate::{Evaluation, evaluate};
pub use study::place::{Placement, place};
pub use study::simulate::{Draws, Simulation, simulate};
