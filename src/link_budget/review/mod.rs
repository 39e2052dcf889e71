//! Reviews a link budget: what must be refused, and what is valid but cannot have been meant.

pub mod checks;
pub mod warnings;
