//! Floors that need more than the budget, whatever kind of rate they are on.

use crate::math::cpu::{Cpu, Stopped};
use crate::math::sum::Sum;

/// Floors that overspend by this share of the budget do so only by the rounding of their sum.
const SUM_ROUNDING: f64 = 1e-13;
/// For one user in a sort.
const SORT_WORK: u64 = 40;

/// The bits of each floor's power, and its user.
#[derive(Debug, Default)]
pub struct Costliest(Vec<(u64, usize)>);

impl Costliest {
    pub fn reserve(&mut self, needs: usize) {
        self.0.clear();
        self.0.reserve(needs);
    }
    /// The users whose floors must go, so that the cheapest fit. Those are as many as can be met.
    pub fn find(
        &mut self,
        cpu: &Cpu,
        needs: &[f64],
        budget: f64,
    ) -> Result<impl Iterator<Item = usize> + use<'_>, Stopped> {
        cpu.spend(needs.len(), SORT_WORK)?;
        self.reserve(needs.len());
        let costly = needs.iter().enumerate().filter(|(_, power)| **power > 0.0);
        // Positive floats order as their bits do.
        self.0.extend(costly.map(|(user, power)| (power.to_bits(), user)));
        self.0.sort_unstable();
        let mut spent = Sum::starting_at(0.0);
        let fits = move |&&(power, _): &&(u64, usize)| {
            spent.add(f64::from_bits(power));
            spent.total() <= budget * (1.0 + SUM_ROUNDING)
        };
        Ok(self.0.iter().skip_while(fits).map(|&(_, user)| user))
    }
}
