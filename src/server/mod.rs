//! The HTTP service.
//!
//! A request passes [`listener`] → [`connection`] → [`layers`] → [`routes`], which call the JSON
//! API inline or on the [`pool`].

mod auth;
mod body;
mod buckets;
pub mod config;
mod connection;
mod connection_state;
pub mod flag_values;
mod layers;
mod listener;
mod memory;
mod metrics;
mod pool;
#[cfg(target_os = "linux")]
mod process;
pub mod routes;
mod socket;
mod state;

use std::sync::Arc;

use self::config::Config;
use self::state::State;
use crate::api::limits::Limits;

/// Serves until SIGTERM or Ctrl-C. An error is one line for the operator.
pub fn run(config: Config, limits: Limits) -> Result<(), String> {
    raise_file_limit();
    let state = Arc::new(State::new(config, limits)?);
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(state.config.capacity.threads())
        .thread_name("http")
        .enable_all()
        .build();
    let runtime = runtime.map_err(|error| format!("cannot start the runtime: {error}"))?;
    runtime.spawn(memory::give_back());
    let result = runtime.block_on(listener::serve(state));
    runtime.shutdown_background();
    result
}

/// The usual soft limit, 1,024 open files, is below the default cap on connections.
fn raise_file_limit() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let maximum = getrlimit(Resource::Nofile).maximum;
        if let Err(error) = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum }) {
            tracing::debug!(%error, "cannot raise the limit on open files");
        }
    }
}
