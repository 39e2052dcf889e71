//! The distribution of one link's power gain, whose mean is 1.

use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::{exp_and_expm1, ln_1p};
use crate::math::lanes::{Isa, Lanes, Scalar};
use crate::math::rice::{self, Rice};
use crate::problem::settings::Fading;

/// The most Rician tables that are kept for one link, at 3 KiB each.
const MOST_TABLES: usize = 128;

#[derive(Clone, Copy)]
pub enum Gain<'a> {
    Rayleigh,
    Rician(&'a Rice),
    /// Always 1.
    Known,
}

impl Gain<'_> {
    /// The gains below which less than 1e-17 of the probability lies, and above which less than 1e-12.
    pub fn support(self) -> [f64; 2] {
        match self {
            Self::Rayleigh => [0.0, 28.0],
            Self::Rician(rice) => rice.support(),
            Self::Known => [1.0, 1.0],
        }
    }

    /// The probability of a gain below `gain`, and the density there.
    #[inline(always)]
    pub fn at<I: Isa>(self, isa: I, gain: I::Lanes) -> [I::Lanes; 2] {
        match self {
            Self::Rayleigh => {
                // The cut keeps subnormal numbers out of the products.
                let (exp, expm1) = exp_and_expm1(-gain.at_most(200.0));
                [-expm1, exp]
            }
            Self::Rician(rice) => rice.at(isa, gain),
            Self::Known => [isa.splat(1.0).or_zero(isa.splat(1.0).below(gain)), isa.splat(0.0)],
        }
    }

    pub fn below(self, gain: f64) -> f64 {
        self.at(Scalar, gain)[0]
    }

    /// The gain that the link is below with this probability, which is under 1.
    #[inline(always)]
    pub fn quantile<I: Isa>(self, isa: I, probability: I::Lanes) -> I::Lanes {
        match self {
            Self::Rayleigh => ln_1p(probability / (-probability + 1.0)),
            Self::Rician(rice) => rice.quantile(isa, probability),
            Self::Known => isa.splat(1.0),
        }
    }

    pub fn work(self) -> u64 {
        if matches!(self, Self::Rician(_)) { 25 } else { 8 }
    }
}

/// Keeps each link's tables for the Ks that it last had, since a K outlasts many slots.
#[derive(Debug, Default)]
pub struct Gains([Tables; 3]);

#[derive(Debug, Default)]
struct Tables {
    ks: Vec<f64>,
    tables: Vec<Rice>,
    /// How many have been made. Once there is no more room, each replaces the oldest.
    made: usize,
}

impl Gains {
    /// The gains of one user's links.
    #[inline]
    pub fn of(&mut self, cpu: &Cpu, fading: [Fading; 3]) -> Result<[Gain<'_>; 3], Stopped> {
        let [sr, sd, rd] = &mut self.0;
        Ok([sr.gain(cpu, fading[0])?, sd.gain(cpu, fading[1])?, rd.gain(cpu, fading[2])?])
    }
}

impl Tables {
    #[inline]
    fn gain(&mut self, cpu: &Cpu, fading: Fading) -> Result<Gain<'_>, Stopped> {
        Ok(match fading {
            Fading::Rayleigh => Gain::Rayleigh,
            Fading::Rician(k) => Gain::Rician(self.table(cpu, k)?),
            Fading::Known => Gain::Known,
        })
    }

    fn table(&mut self, cpu: &Cpu, k: f64) -> Result<&Rice, Stopped> {
        if let Some(index) = self.ks.iter().position(|&known| known == k) {
            return Ok(&self.tables[index]);
        }
        cpu.spend(1, rice::TABLE_WORK)?;
        let index = self.made % MOST_TABLES;
        self.made += 1;
        if index == self.ks.len() {
            self.ks.push(k);
            self.tables.push(Rice::new(k));
        } else {
            self.ks[index] = k;
            self.tables[index] = Rice::new(k);
        }
        Ok(&self.tables[index])
    }
}

/// `ln(probability/target)`, which is nearly linear in the logarithm of a threshold. It stays
/// finite at a probability of 0.
pub fn log_ratio(probability: f64, target: f64) -> f64 {
    (probability.max(1e-25) / target).ln()
}
