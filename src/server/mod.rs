//! The HTTP service.
//!
//! A request passes [`listener`] → [`connection`] → [`observe`] → [`routes`], which call the JSON
//! API inline or on the [`pool`].

mod auth;
mod body;
pub mod config;
mod connection;
pub mod limit_flags;
mod listener;
mod memory;
mod metrics;
mod observe;
mod pool;
#[cfg(target_os = "linux")]
mod process;
mod request_id;
mod route;
pub mod routes;
mod socket;
mod state;
mod stream;
mod threads;

use std::sync::Arc;

use self::config::Config;
use self::state::State;

/// Serves until SIGTERM or Ctrl-C. An error is one line for the operator.
pub fn run(config: Config) -> Result<(), String> {
    let state = Arc::new(State::new(config)?);
    // This one only accepts connections and waits for signals.
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|error| format!("cannot start the runtime: {error}"))?;
    let result = runtime.block_on(listener::serve(state));
    runtime.shutdown_background();
    result
}
