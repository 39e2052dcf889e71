//! What is built on solving: comparing the schemes, rating a caller's powers, simulating, placing
//! the relay, choosing among several, and finding the fewest.

pub mod area;
pub mod assign;
pub mod compare;
pub mod cover;
pub mod evaluate;
mod faded_snr;
mod movable;
pub mod place;
mod rank;
mod simplex;
pub mod simulate;
