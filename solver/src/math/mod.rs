//! Numerical building blocks that know nothing of radio.

pub mod allowance;
pub mod backend;
pub mod bracket;
mod bridge;
pub mod chebyshev;
pub mod cholesky;
mod coefficients;
pub mod cpu;
pub mod elementary;
pub mod kappa_mu;
pub mod knapsack;
pub mod kronrod;
pub mod lanes;
pub mod polynomial;
pub mod quadrature;
pub mod quartic;
pub mod scaled_e1;
pub mod scan;
pub mod secant;
pub mod siting;
pub mod sum;
pub mod vector;
pub mod water_filling;
