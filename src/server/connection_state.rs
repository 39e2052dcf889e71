//! What the requests of one connection share.

use std::sync::Arc;

use super::socket::Activity;

/// Whether a connection may bring work. One that may not is still answered on the GET routes.
#[derive(Clone, Copy, PartialEq)]
pub enum Admission {
    Full,
    OverLimit,
    ShuttingDown,
}

/// Each request has it as an extension.
#[derive(Clone)]
pub struct ConnectionState {
    pub admission: Admission,
    pub activity: Arc<Activity>,
}
