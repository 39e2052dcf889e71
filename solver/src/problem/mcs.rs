//! Tables of modulation and coding schemes (MCS), and what else a problem of grants has.

use super::choice::choice;
use super::optional::Optional;

/// The most entries that a table may have.
pub const MOST_MCS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub struct Mcs {
    /// Information bits a symbol: the modulation order times the code rate.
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
}

#[derive(Clone, Debug, Default)]
pub struct Band {
    pub total: usize,
    pub shares: Vec<Share>,
}

/// What one user may have of the band, if it has any.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// The fewest and the most subchannels. The first is above 0, and may be above the second.
    pub least: usize,
    pub most: usize,
    /// Its `max_rate`.
    pub demand: f64,
    /// Its `max_spectral_efficiency`.
    pub top_rate_on_one: f64,
}

impl Share {
    pub fn top_rate_on(self, subchannels: f64) -> f64 {
        self.demand.min(self.top_rate_on_one * subchannels.max(1.0))
    }
}

choice! {
    /// Tables 5.1.3.1-1, -2 and -3 of 3GPP TS 38.214.
    NrTable {
        Qam64 "nr_64qam",
        Qam256 "nr_256qam",
        LowSpectralEfficiency "nr_low_se",
    }
}

impl NrTable {
    /// Each MCS's bits a symbol, by its index.
    pub fn bits(self) -> impl Iterator<Item = f64> {
        let modulations = self.modulations().iter();
        modulations.flat_map(|&(order, rates)| rates.iter().map(move |rate| order * rate / 1024.0))
    }

    /// Each modulation order, with its code rates times 1,024.
    #[rustfmt::skip]
    fn modulations(self) -> &'static [(f64, &'static [f64])] {
        match self {
            Self::Qam64 => &[
                (2.0, &[120.0, 157.0, 193.0, 251.0, 308.0, 379.0, 449.0, 526.0, 602.0, 679.0]),
                (4.0, &[340.0, 378.0, 434.0, 490.0, 553.0, 616.0, 658.0]),
                (6.0, &[438.0, 466.0, 517.0, 567.0, 616.0, 666.0, 719.0, 772.0, 822.0, 873.0, 910.0, 948.0]),
            ],
            Self::Qam256 => &[
                (2.0, &[120.0, 193.0, 308.0, 449.0, 602.0]),
                (4.0, &[378.0, 434.0, 490.0, 553.0, 616.0, 658.0]),
                (6.0, &[466.0, 517.0, 567.0, 616.0, 666.0, 719.0, 772.0, 822.0, 873.0]),
                (8.0, &[682.5, 711.0, 754.0, 797.0, 841.0, 885.0, 916.5, 948.0]),
            ],
            Self::LowSpectralEfficiency => &[
                (2.0, &[30.0, 40.0, 50.0, 64.0, 78.0, 99.0, 120.0, 157.0, 193.0, 251.0, 308.0, 379.0, 449.0, 526.0, 602.0]),
                (4.0, &[340.0, 378.0, 434.0, 490.0, 553.0, 616.0]),
                (6.0, &[438.0, 466.0, 517.0, 567.0, 616.0, 666.0, 719.0, 772.0]),
            ],
        }
    }
}
