//! What a problem remembers of how the caller wrote it, so that answers and errors can follow suit.

use super::error::Location;
use super::spelling::{Spelling, UserSpellings};
use super::warning::Warning;
use crate::choices::Scheme;

#[derive(Clone, Debug, Default)]
pub struct Given {
    pub budget: Spelling,
    pub floors: UserSpellings,
    pub power_limits: UserSpellings,
    pub rates_in_bps: bool,
    pub relay_link_as_snr: bool,
    pub restrictions: Vec<Restriction>,
    pub warnings: Vec<Warning>,
    /// The users that have an id, in the order of those. It is kept so that a loop allocates nothing.
    pub by_id: Vec<usize>,
    /// Each user's SNR on each link before the path loss. A placement applies a new loss to it
    /// wherever it moves the relay.
    pub lossless_snr: [Vec<f64>; 3],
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
