//! The bounds of the histograms' buckets.

/// The steps within a decade, in hundredths. Each is at most a fifth above the one before, so a percentile is
/// within a fifth of the truth.
const STEPS: [u32; 13] = [100, 120, 144, 170, 200, 240, 285, 340, 405, 485, 580, 695, 834];
const FROM_A_MILLISECOND: [f64; 11] =
    [1e-3, 2e-3, 5e-3, 0.01, 0.02, 0.05, 0.1, 0.3, 1.0, 3.0, 10.0];

/// For the time of a probe or a page.
pub const COARSE: [f64; 2] = [1e-3, 0.1];
pub const USERS: [f64; 4] = [10.0, 100.0, 1000.0, 10_000.0];

/// In seconds, from `lowest`.
pub fn fine(lowest: f64) -> Vec<f64> {
    // Dividing by an exact power of ten gives the float that prints as `0.000002`.
    let decades = [1e9, 1e8, 1e7, 1e6].map(|divisor| STEPS.map(|step| f64::from(step) / divisor));
    decades
        .into_iter()
        .flatten()
        .filter(|&bound| bound >= lowest)
        .chain(FROM_A_MILLISECOND)
        .collect()
}
