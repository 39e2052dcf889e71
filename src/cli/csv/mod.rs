//! Users and relays from CSV, and answers as CSV.

mod decimals;
mod encoding;
mod header;
mod read;
mod subject;
mod write;

pub use self::read::read;
pub use self::subject::Subject;
pub use self::write::write;
