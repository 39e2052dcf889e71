//! The blocks of a table that are worth sending, from the lowest rate to the highest.
//!
//! An MCS is not worth sending if another carries as much at no more SNR. A relayed block's rate is
//! the lesser of its two hops', so each rate has one best pair: on each hop, the MCS of the least
//! SNR that carries it. Neither threshold falls as the rate rises, and so neither does the power.

use crate::choices::MOST_MCS;
use crate::math::lanes::BLOCK;
use crate::problem::mcs::Mcs;
use crate::problem::settings::TimeShares;

/// Rates whose ratio is below this differ only by rounding.
pub const SAME_RATE: f64 = 1.0 + 1e-12;

/// Each rung passes an MCS of at least one hop.
pub const MOST_RUNGS: usize = 2 * MOST_MCS;

/// A relayed block.
#[derive(Clone, Copy, Debug)]
pub struct Rung {
    /// The bits a symbol over the whole slot.
    pub bits: f64,
    /// The indices of the source and of the relay.
    pub mcs: [usize; 2],
    /// The lowest threshold of a direct block that is as fast.
    pub direct_threshold: f64,
}

/// The blocks of the users that share one `max_mcs`.
#[derive(Debug, Default)]
pub struct Ladder {
    /// The indices that the source may use.
    pub direct: Vec<usize>,
    pub rungs: Vec<Rung>,
    /// The rungs' thresholds of the source and of the relay, padded so that a vector can start at any.
    pub thresholds: [Vec<f64>; 2],
}

#[derive(Debug, Default)]
pub struct Ladders {
    /// The indices that are not reserved, from the most bits to the fewest.
    order: Vec<usize>,
    /// The indices that the relay may use.
    relay: Vec<usize>,
    /// By `max_mcs`. One with no rung has not been made yet.
    ladders: Vec<Ladder>,
}

impl Ladders {
    pub fn reset(&mut self, table: &[Mcs]) {
        self.order.clear();
        self.order.extend((0..table.len()).rev().filter(|&at| table[at].bits > 0.0));
        // Positive floats order as their bits do.
        self.order
            .sort_unstable_by_key(|&at| (!table[at].bits.to_bits(), table[at].snr.to_bits(), at));
        worth_sending(table, &self.order, table.len(), &mut self.relay);
        self.ladders.resize_with(self.ladders.len().max(table.len()), Ladder::default);
        self.ladders.iter_mut().for_each(|ladder| ladder.rungs.clear());
    }

    #[inline]
    pub fn of(&mut self, table: &[Mcs], shares: TimeShares, max_mcs: usize) -> &Ladder {
        let ladder = &mut self.ladders[max_mcs];
        if ladder.rungs.is_empty() {
            worth_sending(table, &self.order, max_mcs, &mut ladder.direct);
            ladder.pair_with(&self.relay, table, shares);
        }
        ladder
    }
}

impl Ladder {
    fn pair_with(&mut self, relay: &[usize], table: &[Mcs], shares: TimeShares) {
        let mut first = 0;
        let mut second = 0;
        let mut rival = 0;
        while let (Some(&source), Some(&relay)) = (self.direct.get(first), relay.get(second)) {
            let heard = shares.listen * table[source].bits;
            let sent = shares.send * table[relay].bits;
            let bits = heard.min(sent);
            while table[self.direct[rival]].bits * SAME_RATE < bits {
                rival += 1;
            }
            let direct_threshold = table[self.direct[rival]].snr;
            self.rungs.push(Rung { bits, mcs: [source, relay], direct_threshold });
            first += usize::from(heard <= sent * SAME_RATE);
            second += usize::from(sent <= heard * SAME_RATE);
        }
        for (hop, thresholds) in self.thresholds.iter_mut().enumerate() {
            thresholds.clear();
            thresholds.extend(self.rungs.iter().map(|rung| table[rung.mcs[hop]].snr));
            // There is no rung where every row up to `max_mcs` is reserved.
            thresholds.resize(self.rungs.len() + BLOCK, thresholds.last().copied().unwrap_or(1.0));
        }
    }
}

/// Sets `kept` to such indices up to `highest`, by rising bits and SNR.
fn worth_sending(table: &[Mcs], order: &[usize], highest: usize, kept: &mut Vec<usize>) {
    kept.clear();
    for &index in order.iter().filter(|&&index| index <= highest) {
        if kept.last().is_none_or(|&above| table[index].snr < table[above].snr) {
            kept.push(index);
        }
    }
    kept.reverse();
}
