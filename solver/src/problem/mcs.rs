//! Tables of modulation and coding schemes (MCS), and what else a problem of grants has.

use super::frame::Frame;
use super::optional::Optional;

#[derive(Clone, Copy, Debug)]
pub struct Mcs {
    /// Information bits a symbol: the modulation order times the code rate. A reserved row has 0.
    pub bits: f64,
    /// The SNR from which it is decoded, linear.
    pub snr: f64,
}

/// What a scheduler's blocks are chosen from, and held to.
#[derive(Clone, Debug, Default)]
pub struct Scheduling {
    /// In the caller's order, in which neither the bits nor the SNR need rise.
    pub table: Vec<Mcs>,
    /// For each user, the highest index of the table at which its source may send.
    pub max_mcs: Vec<usize>,
    /// For each user, the highest block error rate, from end to end.
    pub target: Vec<f64>,
    /// On where the subchannels are to be chosen. The problem's SNRs are then on each user's fewest.
    pub band: Optional<Band>,
    /// Where blocks have NR's sizes. Floors and demands are then in whole bytes.
    pub frame: Option<Frame>,
}

#[derive(Clone, Debug, Default)]
pub struct Band {
    pub total: usize,
    /// The most users that may get a block.
    pub most_grants: usize,
    pub shares: Vec<Share>,
}

/// What one user may have of the band, if it has any.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// The fewest and the most subchannels. The first is above 0, and may be above the second. Either may be
    /// above the band's total.
    pub least: usize,
    pub most: usize,
    /// The lesser of its `max_rate` and the rate that empties its buffer.
    pub demand: f64,
    /// Its `max_spectral_efficiency`.
    pub top_rate_on_one: f64,
}

impl Share {
    pub fn top_rate_on(self, subchannels: f64) -> f64 {
        self.demand.min(self.top_rate_on_one * subchannels.max(1.0))
    }
}
