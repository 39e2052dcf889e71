//! What a problem remembers of how the caller wrote it, so that answers and errors can follow suit.

use super::error::{Error, Location};
use super::optional::Optional;
use super::spelling::{Spelling, UserSpellings};
use super::warning::Warning;
use crate::choices::Scheme;

#[derive(Clone, Debug, Default)]
pub struct Given {
    pub budget: Spelling,
    pub floors: UserSpellings,
    pub power_limits: UserSpellings,
    pub rates_in_bps: bool,
    /// The default bandwidth is the paper's, and holds only in its units.
    pub lacks_bandwidth: bool,
    /// On where `slot_seconds` is given.
    pub bytes: Optional<Bytes>,
    /// The users whose floor is out of reach for that cause, in order.
    pub floors_above_max_rate: Vec<usize>,
    pub relay_link_as_snr: bool,
    pub restrictions: Vec<Restriction>,
    pub warnings: Vec<Warning>,
}

/// What turns a block's rate into bytes.
#[derive(Clone, Debug, Default)]
pub struct Bytes {
    pub slot_seconds: f64,
    /// Each user's `buffer_bytes`, or infinity.
    pub buffers: Vec<f64>,
}

/// What building a problem works in. It is kept so that building the next one allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    /// The users that have an id, in the order of those.
    pub by_id: Vec<usize>,
    /// Each user's SNR on each link before the path loss. A placement applies a new loss to it
    /// wherever it moves the relay.
    pub lossless_snr: [Vec<f64>; 3],
    /// Each user's `snr_offset_db`, as a factor on all of its SNRs, however those are given.
    pub snr_offset: Optional<Vec<f64>>,
    /// Where users have positions of their own in degrees, each one's metres east and north.
    pub on_plane: [Vec<f64>; 2],
}

/// A field that is in use, and that only some schemes honour.
#[derive(Clone, Copy, Debug)]
pub struct Restriction {
    pub location: Location,
    pub honoured_by: &'static [Scheme],
    /// The schemes that a comparison runs all the same.
    pub scored_for: &'static [Scheme],
}

impl Given {
    /// Adds to a scheme's error what only the caller's own fields and units can tell.
    #[cold]
    pub fn phrase(&self, mut error: Error, budget: f64) -> Error {
        // Rounding up by this share makes a budget in dBm convert back to no less than is needed.
        const ROUNDING: f64 = 1e-13;
        let decibels = |ratio: f64| 10.0 * ratio.log10();
        match &mut error {
            Error::RateOutOfReach { shortfalls, .. } => {
                for shortfall in shortfalls {
                    shortfall.floor = self.floors.of(shortfall.user);
                    shortfall.is_above_max_rate =
                        self.floors_above_max_rate.binary_search(&shortfall.user).is_ok();
                }
            }
            Error::BudgetTooSmall {
                power_required,
                power_required_dbm,
                snr_rd_increase_db,
                ..
            } => {
                let required = *power_required;
                *power_required_dbm =
                    self.budget.is_in_dbm().then(|| decibels(required * (1.0 + ROUNDING)));
                *snr_rd_increase_db = self.relay_link_as_snr.then(|| decibels(required / budget));
            }
            _ => {}
        }
        error
    }
}
