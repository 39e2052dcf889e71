//! What every kernel is handed: the instructions to run on, and the [`Allowance`] to pay from.

use super::allowance::Allowance;
pub use super::allowance::Stopped;
use super::backend::Backend;

#[derive(Debug)]
pub struct Cpu {
    pub backend: Backend,
    pub allowance: Allowance,
}

impl Cpu {
    pub fn new(backend: Backend) -> Self {
        Self { backend, allowance: Allowance::until(None) }
    }

    /// One with the same instructions and cancel flag, and no limit on its work.
    pub fn fork(&self) -> Self {
        Self { backend: self.backend, allowance: Allowance::until(self.allowance.cancel.clone()) }
    }

    #[inline]
    pub fn spend(&self, count: usize, work: u64) -> Result<(), Stopped> {
        self.allowance.spend(count, work)
    }
}
