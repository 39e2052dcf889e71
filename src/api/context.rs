//! Where a body's work runs, how much it may do there, and who is told of it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use relay_power_solver::math::backend::Backend;
use relay_power_solver::math::cpu::{Cpu, Stopped};

use super::limits::Limits;
use super::refusal::{Kind, Refusal};
use crate::Scheme;

#[derive(Clone, Copy, Debug)]
pub enum Event {
    Solved {
        scheme: Scheme,
        /// Whether it had an MCS table.
        has_grants: bool,
        users: usize,
        time: Duration,
    },
    /// An answer has a warning of this kind.
    Warned(&'static str),
    /// An answer has this many unmet floors.
    Unmet(usize),
    /// A search has done so many of its steps.
    Progress { done: usize, steps: usize },
}

pub struct Context<'a> {
    pub limits: &'a Limits,
    pub observe: &'a (dyn Fn(Event) + Sync),
    /// The allowance of work, and the flag that ends it. Only where there is such a flag, on the
    /// worker pool, is a batch spread over threads.
    pub cpu: Cpu,
    has_allowance: bool,
}

impl<'a> Context<'a> {
    /// Work that runs to its end.
    pub fn new(limits: &'a Limits, observe: &'a (dyn Fn(Event) + Sync)) -> Self {
        Self { limits, observe, cpu: Cpu::new(Backend::Scalar), has_allowance: false }
    }

    pub fn until(mut self, cancel: &Arc<AtomicBool>) -> Self {
        self.cpu.cancel = Some(cancel.clone());
        self
    }

    /// Past `work`, a job fails with [`Kind::DeadlineExceeded`], and can be run again elsewhere.
    pub fn within(self, work: Duration) -> Self {
        self.cpu.allow(work.as_nanos() as u64);
        Self { has_allowance: true, ..self }
    }

    /// Stops work that uses many threads, which one thread's allowance could not bound.
    pub fn require_no_allowance(&self) -> Result<(), Stopped> {
        if self.has_allowance { Err(Stopped) } else { Ok(()) }
    }
}

impl From<Stopped> for Refusal {
    fn from(_: Stopped) -> Self {
        Refusal::new(Kind::DeadlineExceeded, "the work was stopped")
    }
}

pub struct Reply<T = Vec<u8>> {
    pub body: T,
    /// The sum over every solve.
    pub solve_time: Duration,
}
