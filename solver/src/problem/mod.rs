//! A checked problem, its answer, and the reasons why it may have none.

pub mod allocation;
pub mod cell;
pub mod error;
pub mod fading;
pub mod frame;
pub mod given;
pub mod mcs;
pub mod optional;
pub mod output;
pub mod output_table;
pub mod score;
pub mod settings;
pub mod spelling;
mod subset;
pub mod warning;

use self::cell::Cell;
use self::given::{Given, Scratch};
use self::warning::Warning;

/// A valid allocation problem. Make one with [`Problem::builder`]; the default has no users.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    #[doc(hidden)]
    pub cell: Cell,
    pub(crate) given: Given,
    pub(crate) scratch: Scratch,
}

impl Problem {
    /// The number of users.
    pub fn users(&self) -> usize {
        self.cell.users
    }

    /// The inputs that are valid but cannot be what was meant, at most 20.
    pub fn warnings(&self) -> &[Warning] {
        &self.given.warnings
    }
}
