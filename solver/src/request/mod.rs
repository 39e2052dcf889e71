//! One request, whichever front end it came through.
//!
//! HTTP, the command line, Python and C only translate values into a [`Request`](written::Request). It then counts its
//! users ([`census`]), runs a task ([`run`]), and points each fault and warning to the place that the
//! caller wrote ([`locate`], [`failure`]).

pub mod census;
mod changed;
pub mod failure;
pub mod locate;
pub mod outcome;
pub mod run;
pub mod written;
