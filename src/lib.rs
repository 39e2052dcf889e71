//! Splits a radio relay's transmit power among the users that it serves.
//!
//! Each of `M` sources reaches one destination on subchannels of its own, helped by one
//! decode-and-forward relay. The relay knows only the mean losses and the fading
//! statistics, and chooses the powers `P` that solve
//!
//! ```text
//! maximise    Σ weight · max(direct rate, min(R1, R2(P)))
//! subject to  ΣP ≤ Pr,   0 ≤ P ≤ max_power,   rate ≥ min_rate
//! ```
//!
//! or a fair variant of it. `R1` is what the relay can decode and `R2` what the destination can.
//! The model is that of Chakrapani, Malaney and Yuan, "Low Complexity Power Allocation Schemes in
//! Regenerative Multi-user Relay Networks". [`Scheme::Pas0`] is its exact optimum, with a proof;
//! the paper's approximations and three baselines are here too.
//!
//! ```
//! use relay_power::{Link, Power, Problem, Scheme, Status, User};
//!
//! let user = |to_relay, to_destination| {
//!     User::new()
//!         .distance(Link::SourceRelay, to_relay)
//!         .distance(Link::SourceDestination, to_destination)
//! };
//! let problem = Problem::builder(Power::Mw(12.0))
//!     .defaults(User::new().source_power(Power::Mw(5.0)).distance(Link::RelayDestination, 0.8))
//!     .user(user(0.2, 1.3))
//!     .user(user(0.4, 0.9))
//!     .user(user(0.5, 0.45))
//!     .build()?;
//!
//! let allocation = problem.solve(Scheme::Pas0)?;
//! assert!((allocation.power()[0] - 6.7098).abs() < 1e-4);
//! assert_eq!(allocation.status()[2], Status::Direct);
//! assert!(allocation.optimality_gap().is_some_and(|gap| gap <= 1e-9));
//! # Ok::<(), relay_power::Error>(())
//! ```
//!
//! [`ProblemBuilder::set`] takes every field of the HTTP API by its name: SNRs, positions, half
//! duplex, top rates, outage targets and the rest. [`compare`], [`evaluate`], [`simulate`],
//! [`place`] and [`assign`] do what the routes of those names do.
//!
//! In a loop, keep a [`Solver`] and use [`ProblemBuilder::build_into`]: neither then allocates,
//! unless it has a warning or an error to word.
//!
//! The default feature, `server`, adds the HTTP service and the command line. With
//! `default-features = false` the crate is the solver alone.

#[cfg(feature = "server")]
mod api;
#[cfg(feature = "server")]
mod cli;
#[cfg(feature = "server")]
mod server;

#[cfg(fuzzing)]
pub use cli::fuzz::fuzz;
#[cfg(feature = "server")]
pub use cli::run_cli;
#[doc(inline)]
pub use relay_power_solver::{
    Allocation, AssignedRelay, Assignment, Compared, Comparison, Draws, Error, Evaluation,
    Fairness, Fault, Field, FieldName, Id, Link, Output, Placement, Power, Problem, ProblemBuilder,
    Relay, Scheme, Shortfall, Simulation, Solver, Status, Task, User, Value, Warning, assign,
    compare, evaluate, place, simulate,
};
