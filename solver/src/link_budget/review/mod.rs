//! Reviews a link budget: what must be refused, and what is valid but probably a mistake.

pub mod checks;
mod cures;
mod faults;
mod frame;
mod grants;
pub mod rules;
