//! How an NR slot's symbols are shared between the links.

use crate::choices::{Link, McsTable};

/// The most PRBs of an NR carrier.
pub const MOST_PRBS: usize = 275;
pub const SUBCARRIERS: usize = 12;
pub const MOST_SYMBOLS: usize = 14;
/// A slot's length times a PRB's width, at any spacing. So many bits a slot are a rate of 1 bit/s/Hz.
pub const BITS_FOR_A_RATE_OF_ONE: f64 = 180.0;
/// The rate of one byte a slot, in bit/s/Hz.
pub const BYTE_RATE: f64 = 8.0 / BITS_FOR_A_RATE_OF_ONE;

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub table: McsTable,
    pub symbols: usize,
    /// By link, the elements of a PRB that carry no data.
    pub dmrs_elements: [usize; 3],
    /// In half duplex, the symbols in which the relay listens.
    pub listen_symbols: Option<usize>,
}

impl Frame {
    /// The data elements of one PRB.
    pub fn elements(self, link: Link) -> usize {
        let symbols = match (link, self.listen_symbols) {
            (Link::SourceRelay, Some(listen)) => listen,
            (Link::RelayDestination, Some(listen)) => self.symbols - listen,
            _ => self.symbols,
        };
        (SUBCARRIERS * symbols).saturating_sub(self.dmrs_elements[link as usize])
    }

    pub fn listen_share(self) -> Option<f64> {
        Some(self.listen_symbols? as f64 / self.symbols as f64)
    }
}
