//! The bounds of the histograms' buckets.

use std::ops::Range;

/// The steps within a decade, in hundredths.
const COARSE: &[u32] = &[100, 200, 500];
/// Each is at most a fifth above the one before, so a percentile is within a fifth of the truth.
/// They include the coarse ones, which a released query may name.
const FINE: &[u32] = &[100, 120, 144, 170, 200, 240, 280, 320, 360, 420, 500, 600, 720, 850];

/// From `10^lowest_exponent` s in fine steps to 1 ms, and in coarse ones to 10 s.
pub fn seconds(lowest_exponent: i32) -> Vec<f64> {
    decades(FINE, lowest_exponent..-3).chain(decades(COARSE, -3..1)).chain([10.0]).collect()
}

pub fn users() -> Vec<f64> {
    decades(COARSE, 0..5).chain([100_000.0]).collect()
}

fn decades(steps: &[u32], exponents: Range<i32>) -> impl Iterator<Item = f64> {
    exponents.flat_map(move |exponent| steps.iter().map(move |&step| bound(step, exponent - 2)))
}

/// Dividing by an exact power of ten gives the float that prints as `0.000005`.
fn bound(digits: u32, exponent: i32) -> f64 {
    match exponent {
        ..0 => f64::from(digits) / 10f64.powi(-exponent),
        _ => f64::from(digits) * 10f64.powi(exponent),
    }
}
