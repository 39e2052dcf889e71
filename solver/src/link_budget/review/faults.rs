//! The list in which the checks collect a link budget's faults.

use crate::fields::Field;
use crate::problem::error::{Error, Fault, Location, MAX_FAULTS};

/// Collects the first few faults, and allocates only if there is one.
#[derive(Default)]
pub struct Faults(Vec<Fault>);

impl Faults {
    #[cold]
    pub fn add(&mut self, location: Location, detail: impl FnOnce() -> String) {
        let is_new = self.0.iter().all(|seen| seen.location() != Some(location));
        if is_new && !self.is_full() {
            self.0.push(location.fault(detail()));
        }
    }

    /// Adds a fault of a field at the top, if it `holds`.
    #[inline]
    pub fn refuse(&mut self, holds: bool, field: Field, detail: &str) {
        if holds {
            self.add(Location::top(field), || detail.to_owned());
        }
    }

    /// Adds the fault of a field that was not given. `why` follows the words "is required".
    #[cold]
    pub fn require(&mut self, location: Location, why: impl FnOnce() -> String) {
        let known = self.0.len();
        self.add(location, || format!("is required{}", why()));
        self.0[known..].iter_mut().for_each(|fault| fault.is_missing = true);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.0.len() >= MAX_FAULTS
    }

    pub fn finish(self) -> Result<(), Error> {
        if self.0.is_empty() { Ok(()) } else { Err(Error::Invalid { faults: self.0 }) }
    }
}
