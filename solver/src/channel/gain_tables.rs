//! A cache of the tables of recently used fading laws, since a link keeps its law for many slots.

use std::collections::HashMap;

use super::gain::Gain;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::kappa_mu::{Distribution, Law, TABLE_WORK};
use crate::problem::fading::Fading;

/// At 3 KiB each.
const MOST_TABLES: usize = 2048;

#[derive(Debug, Default)]
pub struct GainTables {
    tables: Vec<Distribution>,
    /// Each table's index, by the bits of its law.
    indices: HashMap<[u64; 2], usize>,
    /// The table that each link last had. Neighbours mostly fade alike.
    last: [usize; 3],
    /// A random number that picks the table to replace.
    lot: u64,
}

fn key(law: Law) -> [u64; 2] {
    [law.k.to_bits(), law.order.to_bits()]
}

impl GainTables {
    /// The gains of one user's links.
    #[inline]
    pub fn of(&mut self, cpu: &Cpu, fading: [&Fading; 3]) -> Result<[Gain<'_>; 3], Stopped> {
        for (link, fading) in fading.into_iter().enumerate() {
            if let Fading::KappaMu { law, .. } = *fading
                && self.tables.get(self.last[link]).is_none_or(|table| table.law() != law)
            {
                self.last[link] = self.find_or_make(cpu, law)?;
            }
        }
        let gain = |link: usize| match fading[link] {
            Fading::Rayleigh => Gain::Rayleigh,
            Fading::KappaMu { .. } => Gain::KappaMu(&self.tables[self.last[link]]),
            Fading::Known => Gain::Known,
        };
        Ok([gain(0), gain(1), gain(2)])
    }

    fn find_or_make(&mut self, cpu: &Cpu, law: Law) -> Result<usize, Stopped> {
        if let Some(&index) = self.indices.get(&key(law)) {
            return Ok(index);
        }
        cpu.spend(1, TABLE_WORK)?;
        let table = Distribution::new(law);
        let mut index = self.tables.len();
        if index < MOST_TABLES {
            self.tables.push(table);
        } else {
            index = self.pick_one_to_replace();
            self.indices.remove(&key(self.tables[index].law()));
            self.tables[index] = table;
        }
        self.indices.insert(key(law), index);
        Ok(index)
    }

    /// A solve goes through its users again and again. If the oldest table were replaced, one law too
    /// many would make every look-up miss. With a random one, the misses grow gradually.
    fn pick_one_to_replace(&mut self) -> usize {
        loop {
            // Knuth's linear congruential generator, of which the high bits are the random ones.
            self.lot = self.lot.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let index = (self.lot >> 33) as usize % MOST_TABLES;
            if !self.last.contains(&index) {
                return index;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::backend::Backend;

    /// The tables that are made while so many laws are gone through for the third time.
    fn misses(laws: usize) -> u64 {
        const AMPLE: u64 = 1 << 40;
        let cpu = Cpu::new(Backend::Scalar);
        let mut tables = GainTables::default();
        for _ in 0..3 {
            cpu.allowance.set_left(AMPLE);
            for first in (0..laws).step_by(3) {
                let fading =
                    [1, 2, 3].map(|link| Fading::new((first + link) as f64 / 9.0, 1.0, 1.0));
                assert_eq!(
                    tables.of(&cpu, fading.each_ref()).unwrap().map(Gain::law),
                    fading.map(Fading::law)
                );
            }
        }
        (AMPLE - cpu.allowance.left()) / TABLE_WORK
    }

    #[test]
    fn a_few_laws_too_many_cost_a_few_tables() {
        assert_eq!(misses(MOST_TABLES - 2), 0);
        assert!((10..40).contains(&misses(MOST_TABLES + 10)));
    }
}
