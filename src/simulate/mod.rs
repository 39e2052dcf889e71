//! Monte Carlo over drawn fading, and the paper's scenarios.

pub mod fading;
pub mod scenario;

/// Named, since the standard generator may change between versions and seeds must keep their draws.
pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;
