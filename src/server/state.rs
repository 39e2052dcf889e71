//! What all requests share.

use std::sync::atomic::AtomicBool;

use super::auth::Keys;
use super::config::Config;
use super::memory::Memory;
use super::metrics::Metrics;
use super::pool::Pool;
use crate::api::limits::Limits;

pub struct State {
    pub config: Config,
    pub limits: Limits,
    pub keys: Keys,
    pub memory: Memory,
    pub metrics: Metrics,
    pub pool: Pool,
    /// False from the signal to stop.
    pub ready: AtomicBool,
}

impl State {
    pub fn new(config: Config, limits: Limits) -> Result<Self, String> {
        Ok(Self {
            limits,
            keys: Keys::load(config.api_key_file.as_deref())?,
            memory: Memory::new(config.capacity.max_in_flight_bytes, limits.max_body_bytes)?,
            metrics: Metrics::new()
                .map_err(|error| format!("cannot set up the metrics: {error}"))?,
            pool: Pool::new(&config)?,
            ready: AtomicBool::new(true),
            config,
        })
    }
}
