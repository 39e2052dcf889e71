//! What differs between the cells of a batch.

use relay_power_solver::request::written::Request;
use relay_power_solver::{Error, Field};

/// A field that has a row of `width` numbers for each cell, or as in NumPy one row for all. A row of one
/// number is the cell's own value.
pub struct Varying {
    pub field: Field,
    pub numbers: Vec<f64>,
    pub width: usize,
}

impl Varying {
    /// Whether any two cells differ.
    pub fn changes(&self) -> bool {
        self.numbers.iter().zip(&self.numbers[self.width..]).any(|(number, next)| number != next)
    }
}

/// The fields that vary in a request, and in each of its relays.
#[derive(Default)]
pub struct Batch {
    /// `None` for a call that is no batch.
    pub cells: Option<usize>,
    pub varying: Vec<Varying>,
    pub relays: Vec<Batch>,
}

impl Batch {
    pub fn numbers(&self) -> usize {
        self.varying.iter().map(|varying| varying.numbers.len()).sum()
    }

    /// Makes a copy of the shared request that of one cell.
    pub fn select(&self, cell: usize, request: &mut Request) -> Result<(), Error> {
        for Varying { field, numbers, width } in &self.varying {
            let start = if numbers.len() == *width { 0 } else { cell * width };
            match &numbers[start..][..*width] {
                &[number] if !field.is_list() => request.builder.set(*field, number)?,
                row => request.builder.set_column(*field, row)?,
            };
        }
        let mut relays = self.relays.iter().zip(&mut request.relays);
        relays.try_for_each(|(batch, relay)| batch.select(cell, relay))
    }
}
