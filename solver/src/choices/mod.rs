//! The fixed sets of words that a request chooses from, as types.

mod mcs_table;
mod scheme;
mod words;

pub use self::mcs_table::{MOST_MCS, McsTable, WIDEST_BAND};
pub use self::scheme::Scheme;
pub use self::words::{Choice, DuplexName, IfInfeasible, Link, ObjectiveName, PathLossModel};
