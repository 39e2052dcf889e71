//! What the steps of one solve share.

use crate::channel::rates::Rates;
use crate::channel::search::Search;
use crate::math::cpu::Cpu;
use crate::problem::cell::Cell;

/// A cell that is being solved, with its rates and the buffers of its root searches.
pub struct Solving<'a> {
    pub cpu: &'a Cpu,
    pub cell: &'a Cell,
    pub rates: &'a mut Rates,
    pub search: &'a mut Search,
}
