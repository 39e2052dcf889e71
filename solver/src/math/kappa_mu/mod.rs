//! The κ-μ law of a power gain whose mean is 1 (Yacoub, 2007).
//!
//! `2μ(1 + K)` times the gain is non-central χ², with `2μ` degrees of freedom and a non-centrality of
//! `2μK`. It is Rice's law at `μ = 1`, Nakagami's at `K = 0`, and Rayleigh's at both.

mod density;
mod distribution;
mod law;

pub use self::distribution::{Distribution, TABLE_WORK};
pub use self::law::Law;
