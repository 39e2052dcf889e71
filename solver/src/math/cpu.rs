//! What a computation may use: an instruction set, and an allowance of work.
//!
//! Every loop whose length depends on the input pays for each round before it runs it. So the work
//! between two looks at the cancel flag is one round, and an allowance bounds the time by
//! construction, however slowly an iteration converges.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::backend::Backend;

/// The cancel flag was raised, or the allowance is spent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stopped;

#[derive(Debug)]
pub struct Cpu {
    pub backend: Backend,
    pub cancel: Option<Arc<AtomicBool>>,
    /// Only one thread touches it. A `Cell` would make its owners `!Sync`.
    allowance: AtomicU64,
}

impl Cpu {
    pub fn new(backend: Backend) -> Self {
        Self { backend, cancel: None, allowance: AtomicU64::new(u64::MAX) }
    }

    /// One with the same instructions and cancel flag, and no limit on its work.
    pub fn fork(&self) -> Self {
        Self { cancel: self.cancel.clone(), ..Self::new(self.backend) }
    }

    /// The work that is left. One unit takes about a nanosecond on a slow core.
    pub fn allowance(&self) -> u64 {
        self.allowance.load(Ordering::Relaxed)
    }

    pub fn allow(&self, work: u64) {
        self.allowance.store(work, Ordering::Relaxed);
    }

    /// Pays for `count` steps of `work` each.
    #[inline]
    pub fn spend(&self, count: usize, work: u64) -> Result<(), Stopped> {
        let left = self.allowance().checked_sub((count as u64).saturating_mul(work));
        self.allow(left.unwrap_or(0));
        let cancelled = self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        if left.is_none() || cancelled { Err(Stopped) } else { Ok(()) }
    }
}
