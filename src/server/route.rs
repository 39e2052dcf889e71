//! One of a fixed set of labels for a path, so that callers cannot grow the metrics.

use crate::api::operation::Operation;

/// What the paths begin with by which the explorer opens and saves files.
pub const EXPLORER_FILES: &str = "/explorer/files";

#[derive(Clone, Copy, PartialEq)]
pub struct Route(usize);

impl Route {
    const OTHERS: [&str; 9] = [
        "/v1/info",
        "/healthz",
        "/readyz",
        "/metrics",
        "/openapi.json",
        "/docs",
        "/",
        EXPLORER_FILES,
        "unmatched",
    ];

    pub fn all() -> impl Iterator<Item = Route> {
        (0..Operation::ALL.len() + Self::OTHERS.len()).map(Route)
    }

    pub fn of(path: &str) -> Route {
        let page = match path {
            _ if path.starts_with("/docs/") => "/docs",
            _ if path.starts_with(EXPLORER_FILES) => EXPLORER_FILES,
            _ if path.starts_with("/explorer/") => "/",
            _ => path,
        };
        let unmatched = Route(Operation::ALL.len() + Self::OTHERS.len() - 1);
        Self::all().find(|route| route.label() == page).unwrap_or(unmatched)
    }

    pub fn index(self) -> usize {
        self.0
    }

    pub fn label(self) -> &'static str {
        match Operation::ALL.get(self.0) {
            Some(operation) => operation.path(),
            None => Self::OTHERS[self.0 - Operation::ALL.len()],
        }
    }

    /// Whether it is one of the POST routes.
    pub fn takes_a_body(self) -> bool {
        self.0 < Operation::ALL.len() || self.label() == EXPLORER_FILES
    }
}
