//! The rate formula, and its inverse. Every mean rate and every reliable rate goes through it:
//!
//! ```text
//! rate = min(U, efficiency · n · (direct + max(0, min(a·(R1 − direct), b·(R2 − direct)))))
//! ```
//!
//! The code calls `R1 − direct` the *decode margin* and `R2 − direct` the *gain*. The *headroom* is
//! the gain at which the two terms of the inner minimum are equal.

use std::f64::consts::LOG2_E;

use crate::math::lanes::Lanes;
use crate::problem::cell::Cell;
use crate::problem::settings::TimeShares;

/// The inner part of the formula, in nats on one subchannel.
impl TimeShares {
    /// The gain past which the relay cannot decode all that the destination could.
    #[inline(always)]
    pub(crate) fn headroom<L: Lanes>(self, decode_margin: L) -> L {
        decode_margin * (self.listen / self.send)
    }

    #[inline(always)]
    pub(crate) fn nats<L: Lanes>(self, direct: L, gain: L, headroom: L) -> L {
        gain.min(headroom).at_least(0.0).fma(direct.constant(self.send), direct)
    }

    /// The gain that gives `nats`, if it is within the headroom.
    #[inline(always)]
    pub(crate) fn gain_for<L: Lanes>(self, nats: L, direct: L) -> L {
        (nats - direct) * (1.0 / self.send)
    }
}

/// The outer part: from nats on one subchannel to a user's rate in bit/s/Hz.
#[derive(Clone, Copy)]
pub struct Scale<L> {
    pub bits_per_nat: L,
    pub top_rate: L,
}

impl Scale<f64> {
    #[inline]
    pub fn of(cell: &Cell, user: usize) -> Self {
        Self::new(cell, cell.subchannels[user], cell.top_rate_of(user))
    }
}

impl<L: Lanes> Scale<L> {
    #[inline(always)]
    pub fn new(cell: &Cell, subchannels: L, top_rate: L) -> Self {
        Self { bits_per_nat: subchannels * (cell.efficiency * LOG2_E), top_rate }
    }

    #[inline(always)]
    pub fn rate(self, nats: L) -> L {
        (nats * self.bits_per_nat).min(self.top_rate)
    }

    /// The nats that give `rate`, if that is within the top rate.
    #[inline(always)]
    pub fn nats_for(self, rate: L) -> L {
        rate / self.bits_per_nat
    }
}

/// What one nat of gain on one subchannel adds to a rate that is below its cap.
pub fn bits_per_gain(cell: &Cell, shares: TimeShares) -> f64 {
    Scale::new(cell, 1.0, f64::INFINITY).rate(shares.send)
}
