//! Each user's grants on every number of subchannels that it may have.
//!
//! One block over consecutive numbers of subchannels is a line: its rate rises in proportion, up to the
//! user's demand. Its power on each subchannel is constant where the links were given as SNRs, and
//! rises where the source spreads its own power.

use std::ops::Range;

use super::floors::{rate_to_meet, wants_rate};
use super::ladder::SAME_RATE;
use super::sender::{Sender, Senders, Slot};
use crate::math::backend::dispatch;
use crate::math::cpu::Stopped;
use crate::math::lanes::{Isa, Lanes};
use crate::math::packing::{Class, Classes, Line};
use crate::problem::mcs::{Band, Share};

/// Once the kept powers and lines take so many bytes, further users are listed anew at each use.
const MOST_KEPT: usize = 32 << 20;

/// What the offers are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Meeting the floors that are kept, with no value.
    Floors,
    /// Meeting as many of those as can be met: each is worth 1, and none is required.
    MostFloors,
    /// The weighted rate, above those floors.
    Rate,
    /// The rate, whatever the weights and floors.
    Reach,
}

/// The memory of [`Offers`].
#[derive(Debug, Default)]
pub struct Store {
    lines: Vec<Line>,
    powers: Vec<f64>,
    /// Where the lines and the powers of each of the first users end.
    ends: Vec<[usize; 2]>,
}

pub struct Offers<'a> {
    slot: Slot<'a>,
    band: &'a Band,
    senders: &'a mut Senders,
    store: &'a mut Store,
    /// Whether each user has a floor that is kept.
    kept: &'a [bool],
    purpose: Purpose,
    budget: f64,
}

impl<'a> Offers<'a> {
    pub fn new(
        (slot, band): (Slot<'a>, &'a Band),
        (senders, store): (&'a mut Senders, &'a mut Store),
        kept: &'a [bool],
        purpose: Purpose,
        budget: f64,
    ) -> Self {
        store.ends.clear();
        Self { slot, band, senders, store, kept, purpose, budget }
    }

    fn list(&mut self, user: usize) -> Result<(), Stopped> {
        let cell = self.slot.cell;
        let share = self.band.shares[user];
        let has_floor = self.kept[user] && self.purpose != Purpose::Reach;
        let value = match self.purpose {
            Purpose::Rate if wants_rate(cell, user) => Value::PerRate(cell.weight[user]),
            Purpose::Reach => Value::PerRate(1.0),
            _ if !has_floor => return Ok(()),
            Purpose::MostFloors => Value::Fixed(1.0),
            Purpose::Floors | Purpose::Rate => Value::Fixed(0.0),
        };
        let floor = if has_floor { rate_to_meet(cell, user) } else { 0.0 };
        if share.least > share.most || share.demand < floor || share.demand == 0.0 {
            return Ok(());
        }
        let sender = self.senders.of(self.slot, user, share.least as f64)?;
        let spreads = cell.spreads_power_of(user);
        let most_power = sender.most_power_within_tolerance().min(self.budget);
        let best_direct = cell.efficiency * sender.direct_bits();
        let lister = Lister {
            slot: self.slot,
            sender,
            share,
            spreads,
            best_direct,
            floor,
            value,
            most_power,
        };
        lister.direct_lines(self.store);
        lister.relayed_lines(self.store)
    }
}

impl Classes for Offers<'_> {
    fn count(&self) -> usize {
        self.slot.cell.users
    }

    #[inline]
    fn class(&mut self, user: usize) -> Result<Class<'_>, Stopped> {
        let start_of =
            |ends: &[[usize; 2]], user: usize| ends[..user].last().copied().unwrap_or_default();
        let (start, end) = if let Some(&end) = self.store.ends.get(user) {
            (start_of(&self.store.ends, user), end)
        } else {
            let start @ [lines, powers] = start_of(&self.store.ends, self.store.ends.len());
            self.store.lines.truncate(lines);
            self.store.powers.truncate(powers);
            self.list(user)?;
            let end = [self.store.lines.len(), self.store.powers.len()];
            if user == self.store.ends.len()
                && lines * size_of::<Line>() + powers * size_of::<f64>() < MOST_KEPT
            {
                self.store.ends.push(end);
            }
            (start, end)
        };
        let is_required =
            self.kept[user] && matches!(self.purpose, Purpose::Floors | Purpose::Rate);
        Ok(Class {
            lines: &self.store.lines[start[0]..end[0]],
            costs: &self.store.powers,
            is_required,
        })
    }
}

#[derive(Clone, Copy)]
enum Value {
    PerRate(f64),
    /// For meeting the floor, so each block is offered only on the fewest subchannels that do.
    Fixed(f64),
}

/// Lists one user's lines.
struct Lister<'a> {
    slot: Slot<'a>,
    /// On its fewest subchannels.
    sender: Sender<'a>,
    share: Share,
    /// Whether its SNRs to the relay and to the destination fall with more.
    spreads: [bool; 2],
    /// The rate on one subchannel of its best direct block.
    best_direct: f64,
    floor: f64,
    value: Value,
    most_power: f64,
}

impl Lister<'_> {
    fn rate_on_one(&self, bits: f64) -> f64 {
        (self.slot.cell.efficiency * bits).min(self.share.top_rate_on_one)
    }

    /// The most subchannels on which a direct block that is faster than `rate_on_one` keeps its target.
    fn direct_reach_above(&self, rate_on_one: f64) -> usize {
        let table = &self.slot.scheduling.table;
        let steps = &self.sender.ladder.direct;
        if rate_on_one >= self.best_direct {
            return 0;
        }
        let faster = steps.partition_point(|&mcs| self.rate_on_one(table[mcs].bits) <= rate_on_one);
        let margin = steps.get(faster).map_or(0.0, |&mcs| self.sender.direct_snr / table[mcs].snr);
        match margin {
            ..1.0 => 0,
            _ if self.spreads[1] => {
                self.share.most.min((margin * self.share.least as f64) as usize)
            }
            _ => self.share.most,
        }
    }

    /// The numbers of subchannels on which a block is of use: from its floor to its demand.
    fn useful_sizes(&self, rate_on_one: f64) -> Range<usize> {
        let Share { least, most, demand, .. } = self.share;
        let size_for =
            |rate: f64| least.max((rate / rate_on_one).ceil().min(most as f64 + 1.0) as usize);
        let first = size_for(self.floor);
        let last = match self.value {
            Value::PerRate(_) => first.max(size_for(demand / SAME_RATE)),
            Value::Fixed(_) => first,
        };
        if rate_on_one > 0.0 { first..last.min(most) + 1 } else { 0..0 }
    }

    fn line(&self, sizes: Range<usize>, rate_on_one: f64, costs: usize) -> Line {
        let (value_per_size, most_value) = match self.value {
            Value::PerRate(weight) => (weight * rate_on_one, weight * self.share.demand),
            Value::Fixed(value) => (value, value),
        };
        Line { sizes, value_per_size, most_value, costs }
    }

    fn direct_lines(&self, Store { lines, powers, .. }: &mut Store) {
        let mut slower = 0.0;
        let table = &self.slot.scheduling.table;
        for rate in self.sender.ladder.direct.iter().map(|&mcs| self.rate_on_one(table[mcs].bits)) {
            let reach = self.direct_reach_above(slower);
            let useful = self.useful_sizes(rate);
            if reach == 0 {
                return;
            }
            let sizes =
                useful.start.max(self.direct_reach_above(rate) + 1)..useful.end.min(reach + 1);
            if !sizes.is_empty() {
                lines.push(self.line(sizes.clone(), rate, powers.len()));
                powers.extend(
                    Line::padded(&sizes)
                        .map(|size| if sizes.contains(&size) { 0.0 } else { f64::INFINITY }),
                );
            }
            slower = rate;
        }
    }

    fn relayed_lines(&self, Store { lines, powers, .. }: &mut Store) -> Result<(), Stopped> {
        let cpu = self.slot.cpu;
        let least = self.share.least;
        for (index, rung) in self.sender.ladder.rungs.iter().enumerate() {
            let rate = self.rate_on_one(rung.bits);
            let useful = self.useful_sizes(rate);
            let mut sizes =
                useful.start.max(self.direct_reach_above(rate / SAME_RATE) + 1)..useful.end;
            if !sizes.is_empty() {
                let evaluations = if self.spreads == [false; 2] { 1 } else { sizes.len() };
                cpu.spend(evaluations + 3, self.sender.paths.work())?;
                let start = powers.len();
                powers.resize(start + Line::padded(&sizes).len(), f64::INFINITY);
                let thresholds = self.sender.ladder.thresholds.each_ref().map(|hop| hop[index]);
                sizes.end = dispatch!(cpu.backend, isa => self.find_powers(isa, thresholds, &sizes, &mut powers[start..]));
                powers.truncate(
                    start + if sizes.is_empty() { 0 } else { Line::padded(&sizes).len() },
                );
                match sizes.is_empty() {
                    false => lines.push(self.line(sizes, rate, start)),
                    // A higher rung needs still more power on these subchannels.
                    true if sizes.start == least => break,
                    true => {}
                }
            }
            if rate * SAME_RATE >= self.share.top_rate_on_one.min(self.share.demand / least as f64)
            {
                break;
            }
        }
        Ok(())
    }

    /// Writes a block's powers on the padded `sizes`, and returns the first size that needs too much.
    #[inline(always)]
    fn find_powers<I: Isa>(
        &self,
        isa: I,
        [source, relay]: [f64; 2],
        sizes: &Range<usize>,
        powers: &mut [f64],
    ) -> usize {
        let start = Line::padded(sizes).start;
        let infinity = isa.splat(f64::INFINITY);
        let mut size = isa.gather(|lane| (start + lane) as f64);
        let mut power = infinity;
        let [first, last] = [sizes.start, sizes.end - 1].map(|end| end as f64);
        for at in isa.steps(powers.len()) {
            // A link that is spread this many times thinner is as if its threshold were that much higher.
            let ratio = size.within(first, last) / isa.splat(self.share.least as f64);
            if at == 0 || self.spreads != [false; 2] {
                let [to_relay, direct] =
                    self.spreads.map(|spreads| if spreads { 1.0 } else { 0.0 });
                let thinner = ratio - 1.0;
                let thresholds = [
                    (thinner * to_relay + 1.0) * source,
                    (thinner * direct + 1.0) * source,
                    isa.splat(relay),
                ];
                power = self.sender.paths.least_power(isa, thresholds, self.sender.target);
            }
            let is_offered = isa.splat(first).up_to(size) & size.up_to(isa.splat(last));
            let fits = (power * ratio).up_to(isa.splat(self.most_power));
            Lanes::select(is_offered & fits, power * ratio, infinity).store(powers, at);
            if I::Lanes::any(!fits) {
                break;
            }
            size = size + I::WIDTH as f64;
        }
        sizes.start + powers[sizes.start - start..].partition_point(|power| power.is_finite())
    }
}
