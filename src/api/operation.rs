//! What a body asks for: one of the POST routes.

use crate::Task;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Allocate,
    Batch,
    Compare,
    Evaluate,
    Simulate,
    Place,
    Assign,
    Cover,
}

impl Operation {
    pub const ALL: [Operation; 8] = [
        Self::Allocate,
        Self::Batch,
        Self::Compare,
        Self::Evaluate,
        Self::Simulate,
        Self::Place,
        Self::Assign,
        Self::Cover,
    ];

    pub fn path(self) -> &'static str {
        match self {
            Self::Allocate => "/v1/allocate",
            Self::Batch => "/v1/allocate/batch",
            Self::Compare => "/v1/compare",
            Self::Evaluate => "/v1/evaluate",
            Self::Simulate => "/v1/simulate",
            Self::Place => "/v1/place",
            Self::Assign => "/v1/assign",
            Self::Cover => "/v1/cover",
        }
    }

    /// What its request asks of the library. For a batch, that of each request in it.
    #[inline]
    pub fn task(self) -> Task {
        match self {
            Self::Allocate | Self::Batch => Task::Allocate,
            Self::Compare => Task::Compare,
            Self::Evaluate => Task::Evaluate,
            Self::Simulate => Task::Simulate,
            Self::Place => Task::Place,
            Self::Assign => Task::Assign,
            Self::Cover => Task::Cover,
        }
    }
}
