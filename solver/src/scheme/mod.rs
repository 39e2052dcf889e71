//! The allocation schemes, one file or folder each, and the solver that runs them.

pub mod alone;
pub mod demand;
mod equal;
mod floors;
mod grants;
mod listen_share;
mod parts;
mod pas0;
mod pas1;
mod pas2;
mod ranking;
pub mod report;
pub mod solver;
mod subop;
mod waterfill;
