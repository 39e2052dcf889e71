//! A *line*: one user's block at a fixed MCS and path, over a range of widths in PRBs.

use super::grant::{Grant, real};

/// Its rate rises in proportion to its size, up to the user's demand. A direct line is **straight**, and so is one
/// whose links are SNRs: its power is in proportion too. Where the UE spreads its own power, the line is
/// **curved**, and its power on each subchannel never falls as the size grows.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub first: usize,
    pub last: usize,
    pub value_per_size: f64,
    /// The power on each subchannel, at the first size.
    pub unit_power: f64,
    /// A relayed block's thresholds of the source and of the relay.
    pub thresholds: [f64; 2],
}

impl Line {
    #[inline]
    pub fn grant(&self, size: usize, unit_power: f64, most_value: f64) -> Grant {
        let count = real(size);
        let value = self.value_per_size * count;
        Grant {
            size,
            power: unit_power * count,
            value: if value < most_value { value } else { most_value },
        }
    }

    /// The largest size, up to `last`, that needs no more than `power` at this power on each subchannel.
    #[inline]
    pub fn last_within(&self, power: f64, unit_power: f64) -> usize {
        // With this slack, a grant is within its own power however the quotient is rounded.
        const ROUNDING: f64 = 1.0 + 1e-15;
        if unit_power * real(self.last) <= power {
            self.last
        } else {
            self.last.min(round_down(power / unit_power * ROUNDING))
        }
    }
}

/// A size above any band's.
pub const TOO_WIDE: usize = 1 << 20;

/// Without SSE4, the standard library's `floor` is a call.
#[inline]
pub fn round_down(size: f64) -> usize {
    (size as i32).clamp(0, TOO_WIDE as i32) as usize
}

#[inline]
pub fn round_up(size: f64) -> usize {
    let below = round_down(size);
    below + usize::from(real(below) < size)
}
