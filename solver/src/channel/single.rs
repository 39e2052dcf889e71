//! The rate of one link alone, in nats, under each kind of fading.

use super::integral::{self, Channel};
use super::rate_table::RateTable;
use crate::choices::Link;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::ln_1p;
use crate::math::lanes::{BLOCK, Isa, Lanes};
use crate::math::quadrature::Accuracy;
use crate::math::scaled_e1::scaled_e1;
use crate::problem::cell::Cell;
use crate::problem::fading::Fading;

/// A rate `g(t)` at a mean SNR `t`.
#[derive(Clone, Copy)]
pub struct LinkRate<L> {
    pub rate: L,
    /// `t·g'(t)`.
    pub first: L,
    /// `t²·g''(t)`, roughly.
    pub second: L,
}

#[inline(always)]
fn rayleigh<L: Lanes>(snr: L) -> LinkRate<L> {
    let g = scaled_e1(snr);
    LinkRate { rate: g.value, first: g.slope * snr, second: g.bend * snr }
}

#[inline(always)]
fn known<L: Lanes>(snr: L) -> LinkRate<L> {
    let first = snr / (snr + 1.0);
    LinkRate { rate: ln_1p(snr), first, second: -first * first }
}

/// One link of every user of a cell.
#[derive(Debug)]
pub struct SingleLink {
    link: Link,
    /// The fading of all users whose link is not blocked, if they have the same.
    shared: Option<Fading>,
    table: RateTable,
}

impl SingleLink {
    pub fn new(link: Link) -> Self {
        Self { link, shared: None, table: RateTable::default() }
    }

    pub fn prepare(&mut self, cell: &Cell) {
        let link = self.link as usize;
        let laws = cell.fading.get().map_or(&[][..], Vec::as_slice);
        let is_open = |&user: &usize| !cell.blocked_links_of(user)[link];
        let users = if laws.is_empty() { 0 } else { cell.users };
        let mut each = (0..users).filter(is_open).map(|user| cell.fading_of(user)[link]);
        let first = each.next().unwrap_or(Fading::Rayleigh);
        self.shared = (laws.len() == 1 || each.all(|fading| fading == first)).then_some(first);
        if let Some(Fading::KappaMu { law, .. }) = self.shared {
            self.table.select(law);
        }
    }

    /// The rates of the users from `first` on, one a lane.
    #[inline(always)]
    pub fn rates<I: Isa>(
        &self,
        isa: I,
        cpu: &Cpu,
        cell: &Cell,
        first: usize,
        snr: I::Lanes,
        accuracy: Accuracy,
    ) -> Result<LinkRate<I::Lanes>, Stopped> {
        match self.shared {
            Some(Fading::Rayleigh) => Ok(rayleigh(snr)),
            Some(Fading::Known) => Ok(known(snr)),
            Some(Fading::KappaMu { .. }) => {
                let [rate, first, second] = self.table.at(isa, cpu, snr)?;
                Ok(LinkRate { rate, first, second })
            }
            None => {
                let fading = |lane| cell.fading_of(usize::min(first + lane, cell.users - 1));
                mixed(isa, cpu, snr, |lane| fading(lane)[self.link as usize], accuracy)
            }
        }
    }
}

/// Each lane under its own fading.
#[inline(always)]
fn mixed<I: Isa>(
    isa: I,
    cpu: &Cpu,
    snr: I::Lanes,
    fading: impl Fn(usize) -> Fading,
    accuracy: Accuracy,
) -> Result<LinkRate<I::Lanes>, Stopped> {
    let mut lanes = [[0.0; 3]; BLOCK];
    let mut any_rayleigh = false;
    let mut any_known = false;
    for (lane, out) in lanes.iter_mut().enumerate().take(I::WIDTH) {
        match (fading(lane), snr.lane(lane)) {
            (_, 0.0) => {}
            (Fading::Rayleigh, _) => any_rayleigh = true,
            (Fading::Known, _) => any_known = true,
            (Fading::KappaMu { law, .. }, snr) => {
                let at = integral::single(cpu, Channel { snr, law }, accuracy)?;
                *out = [at.gain, at.slope * snr, -at.minus_second * snr * snr];
            }
        }
    }
    let mut all = LinkRate {
        rate: isa.gather(|lane| lanes[lane][0]),
        first: isa.gather(|lane| lanes[lane][1]),
        second: isa.gather(|lane| lanes[lane][2]),
    };
    for (wanted, kind) in [(any_rayleigh, Fading::Rayleigh), (any_known, Fading::Known)] {
        if wanted {
            let mask = isa.gather(|lane| f64::from(u8::from(fading(lane) == kind))).above_zero();
            let of_kind = if kind == Fading::Known { known(snr) } else { rayleigh(snr) };
            all.rate = Lanes::select(mask, of_kind.rate, all.rate);
            all.first = Lanes::select(mask, of_kind.first, all.first);
            all.second = Lanes::select(mask, of_kind.second, all.second);
        }
    }
    Ok(all)
}
