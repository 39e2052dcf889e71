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
//! Regenerative Multi-user Relay Networks". [`Scheme::Pas0`] finds its optimum, with a proof;
//! the paper's approximations and three baselines are here too.
//!
//! With an MCS table it decides a scheduler's slot: each user's MCS, path, subchannels and power.
//!
//! ```
//! use relay_power::Link::{RelayDestination, SourceDestination, SourceRelay};
//! use relay_power::{Duplex, McsTable, Power, Problem, Scheme, Status, User};
//!
//! let user = |at_relay_db, direct_db| {
//!     User::new().snr_db(SourceRelay, at_relay_db).snr_db(SourceDestination, direct_db)
//! };
//! let slot = Problem::builder(Power::Dbm(24.0))
//!     .duplex(Duplex::Half(0.5))
//!     .mcs_table(McsTable::Nr64Qam)
//!     .snr_gap_db(2.0)
//!     .total_subchannels(24)
//!     .defaults(User::new().snr_db(RelayDestination, 38.0).max_subchannels(12))
//!     .user(user(28.0, 2.0))
//!     .user(user(9.0, 17.0))
//!     .build()?;
//!
//! let grants = slot.solve(Scheme::Pas0)?;
//! assert_eq!(grants.status(), [Status::Relayed, Status::Direct]);
//! assert_eq!(grants.subchannels(), Some(&[12, 12][..]));
//! assert_eq!(grants.mcs(), Some(&[Some(23), Some(13)][..]));
//! # Ok::<(), relay_power::Error>(())
//! ```
//!
//! [`ProblemBuilder::set`] takes every other [`Field`] of the HTTP API. [`compare`], [`evaluate`],
//! [`simulate`], [`place`], [`assign`] and [`cover`] do what the routes of those names do.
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
    Allocation, AssignedRelay, Assignment, Compared, Comparison, Cover, Draws, Duplex, Error,
    Evaluation, Fairness, Fault, Field, FieldName, Id, Link, McsTable, Output, Placement, Position,
    Power, Problem, ProblemBuilder, Relay, Scheme, Shortfall, Simulation, Site, Solver, Status,
    Task, User, Value, Warning, assign, compare, cover, evaluate, place, simulate,
};
