//! The fields of a request: their table, their names, and the values that each takes.

pub mod angles;
pub mod coordinates;
mod field;
pub mod hints;
pub mod range;
pub mod relations;
pub mod row;
pub mod set;
pub mod table;
pub mod task;
pub mod unit;
pub mod value;
pub mod written_unit;

pub use self::field::Field;
pub use self::row::Quantity;
