//! How much work a computation may do, and the flag that ends it.
//!
//! Every loop whose length depends on the input pays for each round before it runs it. So the work
//! between two looks at the flag is one round, and an allowance bounds the time by construction,
//! however slowly an iteration converges.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// The cancel flag was raised, or the allowance is spent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stopped;

pub const UNLIMITED: u64 = u64::MAX;

#[derive(Debug)]
pub struct Allowance {
    pub cancel: Option<Arc<AtomicBool>>,
    /// Spending is a load and then a store, so one thread alone may spend from a limited allowance.
    /// An unlimited one is never written, and the threads of a batch share it.
    left: AtomicU64,
}

impl Allowance {
    /// So much work, of which one unit takes about a nanosecond on a slow core.
    pub fn of(work: u64) -> Self {
        Self { cancel: None, left: AtomicU64::new(work) }
    }

    /// Any work, until the flag is raised.
    pub fn until(cancel: Option<Arc<AtomicBool>>) -> Self {
        Self { cancel, ..Self::of(UNLIMITED) }
    }

    pub fn left(&self) -> u64 {
        self.left.load(Ordering::Relaxed)
    }

    pub fn set_left(&self, work: u64) {
        self.left.store(work, Ordering::Relaxed);
    }

    /// Pays for `count` steps of `work` each.
    #[inline]
    pub fn spend(&self, count: usize, work: u64) -> Result<(), Stopped> {
        let before = self.left();
        if before != UNLIMITED {
            let left = before.checked_sub((count as u64).saturating_mul(work));
            self.set_left(left.unwrap_or(0));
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
        let allowance = Allowance::until(None);
        std::thread::scope(|scope| {
            for _ in 0..2 {
                scope.spawn(|| assert_eq!(allowance.spend(usize::MAX, 1), Ok(())));
            }
        });
        assert_eq!(allowance.left(), UNLIMITED);
    }
}
