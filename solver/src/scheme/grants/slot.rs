//! What every step of one solve reads, and the runs of subchannels that it grants.

use crate::channel::transport::{MOST_COUNTED, Sizes};
use crate::choices::Link;
use crate::math::cpu::Cpu;
use crate::problem::cell::Cell;
use crate::problem::frame::{BITS_FOR_A_RATE_OF_ONE, Frame};
use crate::problem::mcs::Scheduling;

#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub cpu: &'a Cpu,
    pub cell: &'a Cell,
    pub scheduling: &'a Scheduling,
    /// By link, the share of an MCS's bits a symbol that a block carries, before any rounding.
    pub shares: [f64; 3],
    pub frame: Option<Frame>,
    /// With none, a block's size is in proportion to its subchannels.
    pub sizes: Option<Sizes>,
}

impl<'a> Slot<'a> {
    pub fn new(cpu: &'a Cpu, cell: &'a Cell, scheduling: &'a Scheduling) -> Self {
        let time = cell.duplex.given_shares();
        let shares = [time.listen, 1.0, time.send];
        let slot = Self { cpu, cell, scheduling, shares, frame: None, sizes: None };
        scheduling.frame.map_or(slot, |frame| slot.in_frame(frame))
    }

    pub fn in_frame(self, frame: Frame) -> Self {
        let share = |link| frame.elements(link).min(MOST_COUNTED) as f64 / BITS_FOR_A_RATE_OF_ONE;
        Self {
            shares: Link::ALL.map(share),
            frame: Some(frame),
            sizes: Some(Sizes::of(frame)),
            ..self
        }
    }

    pub fn unrounded(self) -> Self {
        Self { sizes: None, ..self }
    }
}

/// One user's subchannels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Run {
    pub user: usize,
    pub size: usize,
}

impl Run {
    pub fn new(user: usize, size: usize) -> Self {
        Self { user, size }
    }
}

/// A run with its block's rate, and the least power for that.
#[derive(Clone, Copy, Debug)]
pub struct Granted {
    pub run: Run,
    pub rate: f64,
    pub power: f64,
}
