//! Reviews a link budget: what must be refused, and what is valid but cannot have been meant.

pub mod checks;
mod cures;
mod faults;
mod grants;
pub mod warnings;
