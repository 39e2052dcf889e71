//! JSON in and out, with no knowledge of sockets. The server and the command line both use it.

pub mod answer;
mod decode;
pub mod echo;
#[cfg(fuzzing)]
pub mod fuzz;
pub mod job;
mod key;
pub mod limits;
mod operations;
pub mod refusal;
mod request;
pub mod spec;

/// What a body asks for: one of the POST routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Allocate,
    Batch,
    Compare,
    Evaluate,
    Simulate,
}

impl Operation {
    pub const ALL: [Operation; 5] =
        [Self::Allocate, Self::Batch, Self::Compare, Self::Evaluate, Self::Simulate];

    pub fn path(self) -> &'static str {
        match self {
            Self::Allocate => "/v1/allocate",
            Self::Batch => "/v1/allocate/batch",
            Self::Compare => "/v1/compare",
            Self::Evaluate => "/v1/evaluate",
            Self::Simulate => "/v1/simulate",
        }
    }
}
