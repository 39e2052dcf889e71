//! Users from CSV, and answers as CSV.

mod decimals;
mod encoding;
mod header;
mod read;
mod write;

pub use self::read::read_users;
pub use self::write::write;
