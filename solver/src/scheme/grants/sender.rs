//! One user's blocks: the power that each needs, and the best one at a given power.

use std::ops::Range;

use super::ladder::{Ladder, Ladders, MOST_RUNGS, SAME_RATE};
use crate::channel::block::{Paths, TOLERANCE, power_tolerance, usable_share_of_snr};
use crate::channel::gain_tables::GainTables;
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::kappa_mu::Law;
use crate::math::knapsack::Item;
use crate::math::lanes::{BLOCK, Isa, Lanes, Scalar};
use crate::problem::cell::{Cell, SNR_LIMIT};
use crate::problem::fading::Fading;
use crate::problem::mcs::{Mcs, Scheduling};
use crate::problem::settings::TimeShares;

/// The tag of a user's direct block, or of no block. Any other is a rung's place, counted from 1.
pub const NOT_RELAYED: usize = 0;
/// For setting up one sender, and for describing its block.
const SENDER_WORK: u64 = 150;

/// What every step of one solve reads.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub cpu: &'a Cpu,
    pub cell: &'a Cell,
    pub scheduling: &'a Scheduling,
    pub shares: TimeShares,
}

/// What senders have in common, kept from one to the next.
#[derive(Debug, Default)]
pub struct Senders {
    ladders: Ladders,
    gains: GainTables,
    /// The last sender's direct fading and target, and the share of its SNR that they left usable.
    usable_share: Option<((Law, f64), f64)>,
}

impl Senders {
    pub fn reset(&mut self, slot: Slot<'_>) {
        self.ladders.reset(&slot.scheduling.table);
    }

    #[inline]
    pub fn of<'a>(
        &'a mut self,
        slot: Slot<'a>,
        user: usize,
        subchannels: f64,
    ) -> Result<Sender<'a>, Stopped> {
        let Slot { cpu, cell, scheduling, shares } = slot;
        cpu.spend(1, SENDER_WORK)?;
        let fading = cell.felt_fading_of(user);
        let target = scheduling.target[user];
        let gains = self.gains.of(cpu, fading)?;
        let direct = (gains[1].law(), target);
        self.usable_share.take_if(|(last, _)| *last != direct);
        let (_, usable_share) = *self
            .usable_share
            .get_or_insert_with(|| (direct, usable_share_of_snr(gains[1], target)));
        let ladder = self.ladders.of(&scheduling.table, shares, scheduling.max_mcs[user]);
        let links = cell.links_on(user, subchannels);
        let at_snr_limit =
            if links.snr_rd_per_mw > 0.0 { SNR_LIMIT / links.snr_rd_per_mw } else { 0.0 };
        Ok(Sender {
            slot,
            ladder,
            paths: Paths::new(links, gains),
            target,
            direct_snr: links.snr_sd * usable_share,
            rate_per_bit: cell.efficiency * subchannels,
            top_rate: scheduling
                .band
                .get()
                .map_or(cell.top_rate_of(user), |band| band.shares[user].top_rate_on(subchannels)),
            most_power: cell.max_power[user].min(at_snr_limit),
            relay_link: fading[2],
        })
    }
}

/// One user on some number of subchannels.
pub struct Sender<'a> {
    slot: Slot<'a>,
    pub ladder: &'a Ladder,
    pub paths: Paths<'a>,
    pub target: f64,
    /// The highest threshold that the direct link alone meets within the target.
    pub direct_snr: f64,
    rate_per_bit: f64,
    top_rate: f64,
    most_power: f64,
    relay_link: &'a Fading,
}

/// Room to list one sender's grants.
#[derive(Debug)]
pub struct Menu {
    powers: [f64; MOST_RUNGS],
    grants: [Item; MOST_RUNGS + 1],
    tags: [u8; MOST_RUNGS + 1],
}

impl Default for Menu {
    fn default() -> Self {
        Self { powers: [0.0; _], grants: [Item::default(); _], tags: [0; _] }
    }
}

/// What a user is told to send.
#[derive(Clone, Copy)]
pub struct Block {
    pub mcs: usize,
    pub relay_mcs: Option<usize>,
    pub rate: f64,
    pub error_rate: f64,
}

impl Sender<'_> {
    fn table(&self) -> &[Mcs] {
        &self.slot.scheduling.table
    }

    pub fn most_power_within_tolerance(&self) -> f64 {
        self.most_power * (1.0 + power_tolerance(self.relay_link))
    }

    #[inline]
    fn rate_of(&self, bits: f64) -> f64 {
        Lanes::min(bits * self.rate_per_bit, self.top_rate)
    }

    #[inline]
    pub fn direct_rate(&self) -> f64 {
        self.rate_of(self.direct_bits())
    }

    /// The bits a symbol of the best direct block, or 0.
    #[inline]
    fn direct_bits(&self) -> f64 {
        let table = self.table();
        let steps = &self.ladder.direct;
        let within_target = steps.partition_point(|&mcs| table[mcs].snr <= self.direct_snr);
        steps[..within_target].last().map_or(0.0, |&mcs| table[mcs].bits)
    }

    /// The place of the first rung that carries more than `rate`.
    #[inline]
    fn first_rung_above(&self, rate: f64) -> usize {
        self.ladder.rungs.partition_point(|rung| self.rate_of(rung.bits) <= rate * SAME_RATE)
    }

    /// The place of the first rung that carries `rate`.
    #[inline]
    fn first_rung_at(&self, rate: f64) -> usize {
        self.ladder.rungs.partition_point(|rung| self.rate_of(rung.bits) * SAME_RATE < rate)
    }

    /// The grants by rising rate and power, with the rate as their value, and their tags. The first is the
    /// direct block, or no block. They end at `budget`, or past it at the least power that meets `floor`.
    pub fn list<'m>(
        &self,
        budget: f64,
        floor: f64,
        menu: &'m mut Menu,
    ) -> Result<(&'m [Item], &'m [u8]), Stopped> {
        let cpu = self.slot.cpu;
        let ladder = self.ladder;
        let Menu { powers, grants, tags } = menu;
        let mut rate = self.direct_rate();
        grants[0] = Item { cost: 0.0, value: rate };
        tags[0] = NOT_RELAYED as u8;
        let first = self.first_rung_above(rate);
        let end = ladder.rungs.len().min(self.first_rung_at(self.top_rate) + 1).max(first);
        let most = self.most_power_within_tolerance();
        let most = if rate >= floor { most.min(budget) } else { most };
        cpu.spend(end - first, self.paths.work())?;
        dispatch!(cpu.backend, isa => self.least_powers(isa, first..end, most, powers));
        let mut count = 1;
        for ((rung, &power), tag) in ladder.rungs[first..end].iter().zip(&*powers).zip(first + 1..)
        {
            if power > most || rate >= floor && power > budget.max(grants[count - 1].cost) {
                break;
            }
            rate = self.rate_of(rung.bits);
            let cost = Lanes::min(power, self.most_power);
            // Where the relay's link does not fade, a faster source can need no more power.
            while count > 1 && grants[count - 1].cost >= cost {
                count -= 1;
            }
            grants[count] = Item { cost, value: rate };
            tags[count] = tag as u8;
            count += 1;
        }
        Ok((&grants[..count], &tags[..count]))
    }

    /// Writes the powers of these rungs, as far as the first that is above `most`.
    #[inline(always)]
    fn least_powers<I: Isa>(&self, isa: I, rungs: Range<usize>, most: f64, powers: &mut [f64]) {
        let [sources, relays] = &self.ladder.thresholds;
        let target = self.target;
        let sources = &sources[rungs.start..];
        let relays = &relays[rungs.start..];
        for at in isa.steps(rungs.len().next_multiple_of(BLOCK)) {
            let source = isa.load(sources, at);
            let power = self.paths.least_power(isa, [source, source, isa.load(relays, at)], target);
            power.store(powers, at);
            if I::Lanes::any(isa.splat(most).below(power)) {
                return;
            }
        }
    }

    /// The tag of the best block that is within the target at this power.
    pub fn best_at(&self, power: f64) -> usize {
        let first = self.first_rung_above(self.direct_rate());
        let most_loss = self.target * (1.0 + TOLERANCE);
        let rungs = if power > 0.0 { &self.ladder.rungs[first..] } else { &[] };
        let carried = rungs.partition_point(|rung| self.loss(rung.mcs, power) <= most_loss);
        let Some(best) = rungs[..carried].last() else { return NOT_RELAYED };
        // A top rate can make lower rungs as good, and those are lost less.
        self.first_rung_at(self.rate_of(best.bits)).max(first) + 1
    }

    fn loss(&self, mcs: [usize; 2], power: f64) -> f64 {
        self.paths.loss(mcs.map(|index| self.table()[index].snr), power)
    }

    /// The block of this tag, if it is one, at this power.
    pub fn block(&self, tag: usize, power: f64) -> Option<Block> {
        if tag == NOT_RELAYED {
            return self.direct_block();
        }
        let rung = self.ladder.rungs[tag - 1];
        let shares = self.slot.shares;
        let rate = self.rate_of(rung.bits);
        let error_rate = self.loss(rung.mcs, power);
        let [mcs, relay] = rung.mcs;
        let mcs = self.lowest(mcs, shares.listen, rate, |lower| {
            self.loss([lower, relay], power) <= error_rate
        });
        let relay = self
            .lowest(relay, shares.send, rate, |lower| self.loss([mcs, lower], power) <= error_rate);
        Some(Block { mcs, relay_mcs: Some(relay), rate, error_rate })
    }

    fn direct_block(&self) -> Option<Block> {
        let table = self.table();
        let steps = &self.ladder.direct;
        let best = Some(self.direct_rate()).filter(|&rate| rate > 0.0)?;
        let mcs =
            steps[steps.partition_point(|&mcs| self.rate_of(table[mcs].bits) * SAME_RATE < best)];
        let loss = |mcs: usize| self.paths.direct_loss(Scalar, table[mcs].snr);
        let error_rate = loss(mcs);
        let mcs = self.lowest(mcs, 1.0, best, |lower| loss(lower) <= error_rate);
        Some(Block { mcs, relay_mcs: None, rate: best, error_rate })
    }

    /// The lowest index that carries `rate` in its `share` of the slot, and is as safe as `mcs`. It
    /// can be below that where a link does not fade.
    fn lowest(
        &self,
        mcs: usize,
        share: f64,
        rate: f64,
        is_as_safe: impl Fn(usize) -> bool,
    ) -> usize {
        let least_bits = rate / (share * self.rate_per_bit * SAME_RATE);
        (0..mcs)
            .find(|&lower| self.table()[lower].bits >= least_bits && is_as_safe(lower))
            .unwrap_or(mcs)
    }
}
