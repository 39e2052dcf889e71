//! The fields of a request: their table, their names, and the values that each takes.

pub mod coordinates;
pub mod hints;
pub mod lookup;
#[cfg(test)]
mod manual;
pub mod range;
pub mod row;
pub mod set;
pub mod table;
pub mod value;
