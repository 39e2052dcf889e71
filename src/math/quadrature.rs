//! The trapezoid rule in `ln z` for `∫₀^∞ f(z)·exp(−z)/z dz`.
//!
//! Where `f` is analytic and bounded for `Re z > 0`, a step `h` leaves an error of about
//! `exp(−π²/h)`, which is 3e-19 at the step used here.

use std::f64::consts::LN_2;
use std::sync::LazyLock;

use super::lanes::BLOCK;

const NODES_PER_OCTAVE: f64 = 3.0;
/// The largest node is about 50, past which `z²·exp(−z)` is below 1e-18.
const TOP_OCTAVE: f64 = 17.0 / 3.0;
/// Reaches down to 1e-62.
const NODES: usize = 640;

struct Table {
    nodes: [f64; NODES],
    weights: [f64; NODES],
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let nodes: [f64; NODES] = std::array::from_fn(|i| {
        // Whole octaves are exact, so rounding does not grow along the table.
        let (octaves, rest) = (i as i32 / 3, (i % 3) as f64);
        (TOP_OCTAVE - rest / NODES_PER_OCTAVE).exp2() * 0.5f64.powi(octaves)
    });
    Table { nodes, weights: nodes.map(|z| (-z).exp() * LN_2 / NODES_PER_OCTAVE) }
});

/// The nodes and weights for an `f` that is about `scale·z` near 0, in whole blocks.
pub fn rule(scale: f64) -> (&'static [f64], &'static [f64]) {
    let Table { nodes, weights } = &*TABLE;
    let smallest = 1e-17 / scale.max(1.0);
    let count = nodes.partition_point(|&z| z > smallest).next_multiple_of(BLOCK);
    (&nodes[..count], &weights[..count])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integrates_frullanis_logarithm() {
        for exponent in -20..=42 {
            let a = 10f64.powi(exponent);
            let (nodes, weights) = rule(a);
            let got: f64 = nodes.iter().zip(weights).map(|(z, w)| -(-a * z).exp_m1() * w).sum();
            assert!((got / a.ln_1p() - 1.0).abs() < 2e-14, "{a:e}: {got:e}");
        }
    }
}
