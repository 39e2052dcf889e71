//! What is built on solving: comparing the schemes, rating a caller's powers, simulating, placing
//! the relay, and choosing among several.

pub mod assign;
pub mod compare;
pub mod evaluate;
mod faded_snr;
pub mod place;
mod rank;
mod simplex;
pub mod simulate;
