//! Maps as SVG: of a placement, and of an assignment or a cover.

pub mod assign;
mod frame;
mod labels;
mod overlay;
pub mod place;
mod sheet;
