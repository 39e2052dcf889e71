//! One user's blocks: the power that each needs, and the best one at a given power.

use std::ops::Range;

use super::ladder::{Ladder, Ladders, MOST_RUNGS, SAME_RATE, Step};
use super::slot::Slot;
use crate::channel::block::{Paths, TOLERANCE, power_tolerance, usable_share_of_snr};
use crate::channel::gain_tables::GainTables;
use crate::choices::Link;
use crate::math::backend::dispatch;
use crate::math::cpu::Stopped;
use crate::math::kappa_mu::Law;
use crate::math::knapsack::Item;
use crate::math::lanes::{BLOCK, Isa, Lanes, Scalar};
use crate::problem::cell::{SNR_LIMIT, UserLinks};
use crate::problem::fading::Fading;
use crate::problem::frame::BYTE_RATE;
use crate::problem::mcs::Mcs;

/// The tag of a user's direct block, or of no block. Any other is a rung's place, counted from 1.
pub const NOT_RELAYED: usize = 0;
/// For setting up one sender, and for describing its block.
const SENDER_WORK: u64 = 150;

type LawsAndTarget = ([Law; 2], f64);

/// What senders have in common, kept from one to the next.
#[derive(Debug, Default)]
pub struct Senders {
    ladders: Ladders,
    gains: GainTables,
    /// The last sender's fading on `sr` and `sd` and its target, and the shares of their SNRs that those left usable.
    usable_shares: Option<(LawsAndTarget, [f64; 2])>,
}

impl Senders {
    pub fn reset(&mut self, slot: Slot<'_>) {
        self.ladders.reset(&slot.scheduling.table);
    }

    /// On so many subchannels.
    #[inline]
    pub fn of<'a>(
        &'a mut self,
        slot: Slot<'a>,
        user: usize,
        size: usize,
    ) -> Result<Sender<'a>, Stopped> {
        self.up_to(slot, user, size, f64::INFINITY)
    }

    /// Its ladder may end at the first block, which is the easiest.
    pub fn for_the_least_block<'a>(
        &'a mut self,
        slot: Slot<'a>,
        user: usize,
        size: usize,
    ) -> Result<Sender<'a>, Stopped> {
        let are_hops_alike = slot.shares[0] <= slot.shares[2];
        self.up_to(slot, user, size, if are_hops_alike { BYTE_RATE } else { f64::INFINITY })
    }

    #[inline]
    fn up_to<'a>(
        &'a mut self,
        slot: Slot<'a>,
        user: usize,
        size: usize,
        most_rate: f64,
    ) -> Result<Sender<'a>, Stopped> {
        let Slot { cpu, cell, scheduling, .. } = slot;
        cpu.spend(1 + 2 * usize::from(slot.sizes.is_some()), SENDER_WORK)?;
        let subchannels = size as f64;
        let fading = cell.felt_fading_of(user);
        let target = scheduling.target[user];
        let gains = self.gains.of(cpu, fading)?;
        let laws = ([gains[0].law(), gains[1].law()], target);
        self.usable_shares.take_if(|(last, _)| *last != laws);
        let of_link = |link: usize| usable_share_of_snr(gains[link], target);
        let (_, usable_shares) =
            *self.usable_shares.get_or_insert_with(|| (laws, [0, 1].map(of_link)));
        let shared = scheduling.band.get().map(|band| band.shares[user].top_rate_on(subchannels));
        let top_rate = shared.unwrap_or(cell.top_rate_of(user)).min(most_rate);
        let max_mcs = scheduling.max_mcs[user];
        let ((ladder, by_snr), rate_per_load) = match slot.sizes {
            Some(sizes) => (
                self.ladders.for_one_width(sizes, size, max_mcs, (top_rate / BYTE_RATE).round()),
                BYTE_RATE,
            ),
            None => (self.ladders.for_every_width(slot, max_mcs), cell.efficiency * subchannels),
        };
        let links = cell.links_on(user, subchannels);
        let at_snr_limit =
            if links.snr_rd_per_mw > 0.0 { SNR_LIMIT / links.snr_rd_per_mw } else { 0.0 };
        Ok(Sender {
            slot,
            ladder,
            by_snr,
            links,
            paths: Paths::new(links, gains),
            target,
            usable_shares,
            rate_per_load,
            top_rate,
            most_power: cell.max_power[user].min(at_snr_limit),
            relay_link: fading[2],
        })
    }
}

/// One user on some number of subchannels.
#[derive(Clone, Copy)]
pub struct Sender<'a> {
    slot: Slot<'a>,
    pub ladder: &'a Ladder,
    /// The table's rows that are not reserved.
    pub by_snr: &'a [Step],
    links: UserLinks,
    pub paths: Paths<'a>,
    pub target: f64,
    usable_shares: [f64; 2],
    rate_per_load: f64,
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

impl Block {
    /// The link whose symbols and DMRS the source's block has.
    pub fn first_link(self) -> Link {
        if self.relay_mcs.is_some() { Link::SourceRelay } else { Link::SourceDestination }
    }
}

impl Sender<'_> {
    /// The highest threshold that the direct link alone meets within the target.
    #[inline]
    pub fn direct_snr(&self) -> f64 {
        self.links.snr_sd * self.usable_shares[1]
    }

    /// How many rungs the relay decodes within the target. With the destination's help a few more may do.
    #[inline]
    pub fn rungs_decoded(&self) -> usize {
        let usable = self.links.snr_sr * self.usable_shares[0];
        self.ladder.thresholds[0][..self.ladder.rungs.len()]
            .partition_point(|&threshold| threshold <= usable)
    }
    fn table(&self) -> &[Mcs] {
        &self.slot.scheduling.table
    }

    pub fn most_power_within_tolerance(&self) -> f64 {
        self.most_power * (1.0 + power_tolerance(self.relay_link))
    }

    #[inline]
    fn rate_of(&self, load: f64) -> f64 {
        Lanes::min(load * self.rate_per_load, self.top_rate)
    }

    #[inline]
    pub fn rate_of_rung(&self, rung: usize) -> f64 {
        self.rate_of(self.ladder.rungs[rung].load)
    }

    /// That of the best direct block, or 0.
    #[inline]
    pub fn direct_rate(&self) -> f64 {
        let steps = &self.ladder.direct;
        let within_target = steps.partition_point(|step| step.threshold <= self.direct_snr());
        steps[..within_target].last().map_or(0.0, |step| self.rate_of(step.load))
    }

    /// The rungs that carry more than `rate`, as far as the first that reaches the top rate.
    #[inline]
    pub fn rungs_above(&self, rate: f64) -> Range<usize> {
        let first = self.first_rung_above(rate);
        first..self.ladder.rungs.len().min(self.first_rung_at(self.top_rate) + 1).max(first)
    }

    /// The least powers of a block of rungs. Past the last, they repeat its power.
    #[inline]
    pub fn powers_from(&self, first: usize) -> Result<[f64; BLOCK], Stopped> {
        let cpu = self.slot.cpu;
        let mut powers = [0.0; BLOCK];
        cpu.spend(BLOCK, self.paths.work())?;
        dispatch!(cpu.backend, isa => self.least_powers(isa, first..first + BLOCK, f64::INFINITY, &mut powers));
        Ok(powers)
    }

    /// The least power of a block that carries `rate`, whatever the budget, or infinity.
    pub fn power_for(&self, rate: f64) -> Result<f64, Stopped> {
        let rung = self.first_rung_at(rate);
        if self.direct_rate() * SAME_RATE >= rate {
            return Ok(0.0);
        } else if rung == self.ladder.rungs.len() {
            return Ok(f64::INFINITY);
        }
        let [power, ..] = self.powers_from(rung)?;
        Ok(if power <= self.most_power_within_tolerance() {
            power.min(self.most_power)
        } else {
            f64::INFINITY
        })
    }

    pub fn has_a_block(&self, budget: f64) -> Result<bool, Stopped> {
        Ok(self.power_for(f64::MIN_POSITIVE)? <= budget)
    }

    /// The place of the first rung that carries more than `rate`.
    #[inline]
    fn first_rung_above(&self, rate: f64) -> usize {
        self.ladder.rungs.partition_point(|rung| self.rate_of(rung.load) <= rate * SAME_RATE)
    }

    /// The place of the first rung that carries `rate`.
    #[inline]
    pub fn first_rung_at(&self, rate: f64) -> usize {
        self.ladder.rungs.partition_point(|rung| self.rate_of(rung.load) * SAME_RATE < rate)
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
        let Range { start: first, end } = self.rungs_above(rate);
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
            rate = self.rate_of(rung.load);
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
        self.first_rung_at(self.rate_of(best.load)).max(first) + 1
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
        let [listen, _, send] = self.slot.shares;
        let rate = self.rate_of(rung.load);
        let error_rate = self.loss(rung.mcs, power);
        let [mcs, relay] = rung.mcs;
        let mcs =
            self.lowest(mcs, listen, rate, |lower| self.loss([lower, relay], power) <= error_rate);
        let relay =
            self.lowest(relay, send, rate, |lower| self.loss([mcs, lower], power) <= error_rate);
        Some(Block { mcs, relay_mcs: Some(relay), rate, error_rate })
    }

    fn direct_block(&self) -> Option<Block> {
        let table = self.table();
        let steps = &self.ladder.direct;
        let best = Some(self.direct_rate()).filter(|&rate| rate > 0.0)?;
        let mcs =
            steps[steps.partition_point(|step| self.rate_of(step.load) * SAME_RATE < best)].mcs;
        let loss = |mcs: usize| self.paths.direct_loss(Scalar, table[mcs].snr);
        let error_rate = loss(mcs);
        let mcs = self.lowest(mcs, 1.0, best, |lower| loss(lower) <= error_rate);
        Some(Block { mcs, relay_mcs: None, rate: best, error_rate })
    }

    /// The lowest index that carries `rate` in its `share` of the slot, and is as safe as `mcs`. It
    /// can be below that where a link does not fade. With NR's sizes another index would be another block.
    fn lowest(
        &self,
        mcs: usize,
        share: f64,
        rate: f64,
        is_as_safe: impl Fn(usize) -> bool,
    ) -> usize {
        if self.slot.sizes.is_some() {
            return mcs;
        }
        let least_bits = rate / (share * self.rate_per_load * SAME_RATE);
        (0..mcs)
            .find(|&lower| self.table()[lower].bits >= least_bits && is_as_safe(lower))
            .unwrap_or(mcs)
    }
}
