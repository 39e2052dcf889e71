//! The standard tables of modulation and coding schemes (MCS).

use super::words::choice;

/// The most entries that a table may have.
pub const MOST_MCS: usize = 64;
/// The most subchannels that can be shared out with one.
pub const WIDEST_BAND: usize = 4096;

choice! {
    /// One of NR's tables in 3GPP TS 38.214, for CP-OFDM.
    #[derive(Eq, Hash)]
    #[non_exhaustive]
    McsTable {
        /// Table 5.1.3.1-1, up to 64-QAM.
        Nr64Qam "nr_64qam",
        /// Table 5.1.3.1-2, up to 256-QAM.
        Nr256Qam "nr_256qam",
        /// Table 5.1.3.1-3, of low spectral efficiency.
        NrLowSe "nr_low_se",
    }
}

impl McsTable {
    /// Each MCS's bits a symbol, by its index.
    pub(crate) fn bits(self) -> impl Iterator<Item = f64> {
        self.rows().map(|(order, code_rate)| order * code_rate)
    }

    /// Each MCS's modulation order and code rate.
    pub(crate) fn rows(self) -> impl Iterator<Item = (f64, f64)> {
        let modulations = self.modulations().iter();
        modulations.flat_map(|&(order, rates)| rates.iter().map(move |rate| (order, rate / 1024.0)))
    }

    /// Each modulation order, with its code rates times 1,024.
    #[rustfmt::skip]
    fn modulations(self) -> &'static [(f64, &'static [f64])] {
        match self {
            Self::Nr64Qam => &[
                (2.0, &[120.0, 157.0, 193.0, 251.0, 308.0, 379.0, 449.0, 526.0, 602.0, 679.0]),
                (4.0, &[340.0, 378.0, 434.0, 490.0, 553.0, 616.0, 658.0]),
                (6.0, &[438.0, 466.0, 517.0, 567.0, 616.0, 666.0, 719.0, 772.0, 822.0, 873.0, 910.0, 948.0]),
            ],
            Self::Nr256Qam => &[
                (2.0, &[120.0, 193.0, 308.0, 449.0, 602.0]),
                (4.0, &[378.0, 434.0, 490.0, 553.0, 616.0, 658.0]),
                (6.0, &[466.0, 517.0, 567.0, 616.0, 666.0, 719.0, 772.0, 822.0, 873.0]),
                (8.0, &[682.5, 711.0, 754.0, 797.0, 841.0, 885.0, 916.5, 948.0]),
            ],
            Self::NrLowSe => &[
                (2.0, &[30.0, 40.0, 50.0, 64.0, 78.0, 99.0, 120.0, 157.0, 193.0, 251.0, 308.0, 379.0, 449.0, 526.0, 602.0]),
                (4.0, &[340.0, 378.0, 434.0, 490.0, 553.0, 616.0]),
                (6.0, &[438.0, 466.0, 517.0, 567.0, 616.0, 666.0, 719.0, 772.0]),
            ],
        }
    }
}
