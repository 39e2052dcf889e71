//! The blocks of a table that are worth sending, from the lowest rate to the highest.
//!
//! An MCS is not worth sending if another carries as much at no more SNR. Each rate of a relayed block has
//! one best pair: on each hop, the MCS of the least SNR that carries it. Neither threshold falls as the rate
//! rises, and so neither does the power.
//!
//! Where sizes are in proportion to the subchannels, one ladder serves every width, and counts bits a symbol.
//! With NR's sizes it is made for one width and one demand, and counts bytes.

use super::slot::Slot;
use crate::channel::transport::Sizes;
use crate::choices::{Link, MOST_MCS};
use crate::math::lanes::BLOCK;
use crate::problem::mcs::Mcs;

/// Rates whose ratio is below this differ only by rounding.
pub const SAME_RATE: f64 = 1.0 + 1e-12;

/// Each rung passes an MCS of at least one hop.
pub const MOST_RUNGS: usize = 2 * MOST_MCS;

/// A block on one link.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub load: f64,
    pub mcs: usize,
    pub threshold: f64,
}

/// A relayed block.
#[derive(Clone, Copy, Debug)]
pub struct Rung {
    /// What it carries from end to end.
    pub load: f64,
    /// The indices of the source and of the relay.
    pub mcs: [usize; 2],
}

#[derive(Debug, Default)]
pub struct Ladder {
    pub direct: Vec<Step>,
    pub rungs: Vec<Rung>,
    /// The rungs' thresholds of the source and of the relay, padded so that a vector can start at any.
    pub thresholds: [Vec<f64>; 2],
    /// By rung, the lowest threshold of a direct block that is as fast. Only a ladder for every width has them.
    pub direct_thresholds: Vec<f64>,
}

#[derive(Debug, Default)]
pub struct Ladders {
    /// The rows that are not reserved, by rising SNR, with their bits a symbol as the load.
    pub by_snr: Vec<Step>,
    /// The source's and the relay's steps of the ladder that is being made.
    hops: [Vec<Step>; 2],
    /// By `max_mcs`. One with no rung has not been made yet.
    for_every_width: Vec<Ladder>,
    for_one_width: Ladder,
}

impl Ladders {
    pub fn reset(&mut self, table: &[Mcs]) {
        let step = |(mcs, row): (usize, &Mcs)| Step { load: row.bits, mcs, threshold: row.snr };
        self.by_snr.clear();
        self.by_snr.extend(table.iter().enumerate().map(step).filter(|step| step.load > 0.0));
        // Positive floats order as their bits do.
        self.by_snr.sort_unstable_by_key(|step| {
            (step.threshold.to_bits(), !step.load.to_bits(), step.mcs)
        });
        let ladders = &mut self.for_every_width;
        ladders.resize_with(ladders.len().max(table.len()), Ladder::default);
        ladders.iter_mut().for_each(|ladder| ladder.rungs.clear());
    }

    #[inline]
    pub fn for_every_width(&mut self, slot: Slot<'_>, max_mcs: usize) -> (&Ladder, &[Step]) {
        let Self { by_snr, hops: [sources, relays], for_every_width, .. } = self;
        let ladder = &mut for_every_width[max_mcs];
        if ladder.rungs.is_empty() {
            let [listen, direct, send] = slot.shares;
            worth_sending(
                by_snr,
                max_mcs,
                f64::INFINITY,
                |step| direct * step.load,
                &mut ladder.direct,
            );
            worth_sending(by_snr, max_mcs, f64::INFINITY, |step| listen * step.load, sources);
            worth_sending(by_snr, MOST_MCS, f64::INFINITY, |step| send * step.load, relays);
            ladder.pair_for_the_lesser(sources, relays);
        }
        (ladder, by_snr)
    }

    /// It ends at the first block that holds `most_bytes`.
    #[inline]
    pub fn for_one_width(
        &mut self,
        sizes: Sizes,
        prbs: usize,
        max_mcs: usize,
        most_bytes: f64,
    ) -> (&Ladder, &[Step]) {
        let Self { by_snr, hops: [sources, relays], for_one_width: ladder, .. } = self;
        let [heard, direct, sent] = Link::ALL.map(|link| {
            let row = sizes.on(link, prbs);
            move |step: &Step| f64::from(row[step.mcs % row.len()])
        });
        worth_sending(by_snr, max_mcs, most_bytes, direct, &mut ladder.direct);
        worth_sending(by_snr, max_mcs, most_bytes, heard, sources);
        worth_sending(by_snr, MOST_MCS, most_bytes, sent, relays);
        ladder.pair_for_whole_blocks(sources, relays, most_bytes);
        (ladder, by_snr)
    }
}

impl Ladder {
    /// The rate is the lesser of the two hops'.
    fn pair_for_the_lesser(&mut self, mut sources: &[Step], mut relays: &[Step]) {
        self.clear_rungs();
        self.direct_thresholds.clear();
        let mut rivals = self.direct.iter().peekable();
        while let ([source, ..], [relay, ..]) = (sources, relays) {
            let load = source.load.min(relay.load);
            while rivals.next_if(|rival| rival.load * SAME_RATE < load).is_some() {}
            self.direct_thresholds
                .push(rivals.peek().map_or(f64::INFINITY, |rival| rival.threshold));
            self.rungs.push(Rung { load, mcs: [source.mcs, relay.mcs] });
            self.thresholds[0].push(source.threshold);
            self.thresholds[1].push(relay.threshold);
            sources = &sources[usize::from(source.load <= relay.load * SAME_RATE)..];
            relays = &relays[usize::from(relay.load <= source.load * SAME_RATE)..];
        }
        self.pad();
    }

    /// A UE fills its block, so the relay's must hold all of that.
    #[inline]
    fn pair_for_whole_blocks(&mut self, sources: &[Step], relays: &[Step], most_bytes: f64) {
        self.clear_rungs();
        let mut relays = relays.iter().peekable();
        for source in sources {
            let load = source.load.min(most_bytes);
            while relays.next_if(|relay| relay.load < load).is_some() {}
            let Some(relay) = relays.peek() else { break };
            self.rungs.push(Rung { load, mcs: [source.mcs, relay.mcs] });
            self.thresholds[0].push(source.threshold);
            self.thresholds[1].push(relay.threshold);
        }
        self.pad();
    }

    fn clear_rungs(&mut self) {
        self.rungs.clear();
        self.thresholds.iter_mut().for_each(Vec::clear);
    }

    fn pad(&mut self) {
        for thresholds in &mut self.thresholds {
            // There is no rung where every row up to `max_mcs` is reserved.
            thresholds.extend([thresholds.last().copied().unwrap_or(1.0); BLOCK]);
        }
    }
}

/// Sets `kept` to such steps up to the index `highest`, as far as the first that carries `enough`.
#[inline]
fn worth_sending(
    by_snr: &[Step],
    highest: usize,
    enough: f64,
    load_of: impl Fn(&Step) -> f64,
    kept: &mut Vec<Step>,
) {
    kept.clear();
    kept.reserve(by_snr.len());
    let mut most = 0.0;
    for step in by_snr {
        let load = load_of(step);
        if load > most && step.mcs <= highest {
            kept.push(Step { load, ..*step });
            most = load;
            if load >= enough {
                break;
            }
        }
    }
}
