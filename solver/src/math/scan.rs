//! A quick look at a whole array.

use super::backend::{Backend, dispatch};
use super::lanes::{Isa, Lanes};

/// The least and the greatest value, or zeros if there is none.
pub fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let ends = values.map(|value| [value; 2]);
    ends.reduce(|[low, high], [value, _]| [low.min(value), high.max(value)]).unwrap_or_default()
}

/// Whether every value is from `low` to `high`. NaN is not.
pub fn all_within(backend: Backend, values: &[f64], low: f64, high: f64) -> bool {
    dispatch!(backend, isa => on_lanes(isa, values, low, high))
}

#[inline(always)]
fn on_lanes<I: Isa>(isa: I, values: &[f64], low: f64, high: f64) -> bool {
    let mut inside = isa.splat(1.0).above_zero();
    for at in isa.steps(values.len()) {
        let value = isa.load(values, at);
        inside = inside & isa.splat(low).up_to(value) & value.up_to(isa.splat(high));
    }
    let rest = &values[values.len() - values.len() % I::WIDTH..];
    !I::Lanes::any(!inside) && rest.iter().all(|value| (low..=high).contains(value))
}
