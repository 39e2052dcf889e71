//! Maps as SVG: of a placement, and of an assignment.

pub mod assign;
mod frame;
pub mod place;
