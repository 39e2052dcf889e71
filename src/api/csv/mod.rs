//! Users and relays from CSV, and answers as CSV.

mod column;
mod decimals;
mod encoding;
mod formulas;
mod header;
mod names;
mod other_formats;
mod other_names;
mod read;
mod spaces;
mod subject;
mod units;
mod write;

pub use self::read::read;
pub use self::subject::Subject;
pub use self::write::write;
