//! Numerical building blocks that know nothing of radio.

pub mod backend;
pub mod bracket;
mod coefficients;
pub mod elementary;
pub mod lanes;
pub mod quadrature;
pub mod quartic;
pub mod scaled_e1;
pub mod sum;
pub mod vector;
