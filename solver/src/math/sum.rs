//! Kahan's compensated sum. A plain sum of 100,000 equal terms can be off by 1e-12.

use super::lanes::Lanes;

#[derive(Clone, Copy)]
pub struct Sum<L> {
    total: L,
    lost: L,
}

impl<L: Lanes> Sum<L> {
    #[inline(always)]
    pub fn starting_at(total: L) -> Self {
        Self { total, lost: total.constant(0.0) }
    }

    #[inline(always)]
    pub fn add(&mut self, term: L) {
        let term = term - self.lost;
        let total = self.total + term;
        self.lost = (total - self.total) - term;
        self.total = total;
    }

    #[inline(always)]
    pub fn total(self) -> f64 {
        self.total.sum()
    }
}

pub fn accurate_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let mut sum = Sum::starting_at(0.0);
    terms.for_each(|term| sum.add(term));
    sum.total()
}
