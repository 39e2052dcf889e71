//! What is built on solving: comparing the schemes, rating a caller's powers, simulating, and
//! placing the relay.

pub mod compare;
pub mod evaluate;
pub mod place;
mod rank;
mod simplex;
pub mod simulate;
