//! What the requests of one connection share.

use std::sync::Arc;

use super::socket::Activity;
use super::state::State;

/// Whether a connection may bring work. One that may not is still answered on the GET routes.
#[derive(Clone, Copy, PartialEq)]
pub enum Admission {
    Full,
    OverLimit,
    ShuttingDown,
}

pub struct ConnectionState {
    pub state: Arc<State>,
    pub admission: Admission,
    pub activity: Arc<Activity>,
}

impl ConnectionState {
    pub fn new(state: Arc<State>, admission: Admission) -> Arc<Self> {
        Arc::new(Self { state, admission, activity: Arc::default() })
    }
}
