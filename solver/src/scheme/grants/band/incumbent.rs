//! The best choice that a search has found, and how much longer it should look.

use super::grant::Grant;
use super::offers::{Offers, TRIAL_EFFORT};

/// A search is patient for the effort of so many evaluations of a power, for each member and for 16 more.
const PATIENCE: u64 = 100 * TRIAL_EFFORT;
const EXTRA_MEMBERS: u64 = 16;
/// After so many times that, it stops whatever its gap.
const LAST_EFFORT: u64 = 100;

#[derive(Debug, Default)]
pub struct Incumbent {
    /// Each member's grant.
    pub choice: Vec<Grant>,
    pub value: f64,
}

impl Incumbent {
    /// Takes a choice that fits and is better, and tells whether it did. The choice must have few enough grants.
    pub fn consider(&mut self, offers: &Offers<'_>, choice: &[Grant], total: Grant) -> bool {
        let is_better = total.value > self.value && offers.market.capacity.holds(total);
        if is_better {
            self.choice.copy_from_slice(choice);
            self.value = total.value;
        }
        is_better
    }

    /// A branch whose bound is no higher than this is not worth searching.
    pub fn enough(&self, offers: &Offers<'_>) -> f64 {
        match offers.effort / (PATIENCE * (offers.members() as u64 + EXTRA_MEMBERS)) {
            LAST_EFFORT.. => f64::MAX,
            spent => offers.market.purpose.enough(self.value, spent == 0),
        }
    }
}
