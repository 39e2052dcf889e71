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

pub const UNLIMITED: u64 = u64::MAX;

#[derive(Debug)]
pub struct Cpu {
    pub backend: Backend,
    pub cancel: Option<Arc<AtomicBool>>,
    /// Spending is a load and then a store, so one thread alone may spend from a limited allowance.
    /// An unlimited one is never written, and the threads of a batch share it.
    allowance: AtomicU64,
}

impl Cpu {
    pub fn new(backend: Backend) -> Self {
        Self { backend, cancel: None, allowance: AtomicU64::new(UNLIMITED) }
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
        let allowance = self.allowance();
        if allowance != UNLIMITED {
            let left = allowance.checked_sub((count as u64).saturating_mul(work));
            self.allow(left.unwrap_or(0));
            left.ok_or(Stopped)?;
        }
        let cancelled = self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        if cancelled { Err(Stopped) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_that_share_an_unlimited_allowance_leave_it_unlimited() {
        let cpu = Cpu::new(Backend::Scalar);
        std::thread::scope(|scope| {
            for _ in 0..2 {
                scope.spawn(|| assert_eq!(cpu.spend(usize::MAX, 1), Ok(())));
            }
        });
        assert_eq!(cpu.allowance(), UNLIMITED);
    }
}
