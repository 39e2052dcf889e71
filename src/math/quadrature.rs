//! The trapezoid rule in `ln z` for `∫₀^∞ f(z)·exp(−z)/z dz`, where `f(0) = 0`.
//!
//! **Method.** The nodes fall geometrically from the point where `exp(−z)` is negligible. Once
//! they are below half the scale on which `f` varies, `f` is nearly a polynomial, and a short
//! Gauss rule stands for all the infinitely many nodes that remain.
//!
//! **Error.** Where `f` is analytic and bounded for `Re z > 0`, a step `h` leaves about
//! `exp(−π²/h)`. A test holds [`Accuracy::Full`] to 2e-14 and [`Accuracy::Rough`] to 1e-5.

use std::f64::consts::LN_2;
use std::sync::LazyLock;

use super::coefficients::{COARSE_TAIL, FINE_TAIL};
use super::lanes::BLOCK;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accuracy {
    /// Half the nodes: enough for the early passes of an iteration.
    Rough,
    Full,
}

/// `[nodes, weights]`, a block of each.
pub type Block = [[f64; BLOCK]; 2];

/// Covers scales up to 1e66.
const OCTAVES: f64 = 228.0;

struct Table {
    /// The largest node.
    top: f64,
    blocks_per_octave: f64,
    /// For each count of blocks of the trapezoid rule: those, and the Gauss rule for what is below.
    rules: Vec<Vec<Block>>,
    /// The step, in fifths of an octave.
    fifths: usize,
    tail: &'static [[f64; 2]],
}

static FULL: LazyLock<Table> = LazyLock::new(|| Table::new(28.0, 2, &FINE_TAIL));
static ROUGH: LazyLock<Table> = LazyLock::new(|| Table::new(12.0, 4, &COARSE_TAIL));

impl Table {
    fn new(top: f64, fifths: usize, tail: &'static [[f64; 2]]) -> Self {
        let blocks_per_octave = 5.0 / (fifths * BLOCK) as f64;
        let mut table = Self { top, blocks_per_octave, rules: Vec::new(), fifths, tail };
        table.rules =
            (0..=(OCTAVES * blocks_per_octave) as usize).map(|blocks| table.make(blocks)).collect();
        table
    }

    fn make(&self, blocks: usize) -> Vec<Block> {
        // Whole octaves are exact, so rounding does not grow along the rule.
        let node = |i: usize| {
            let (octaves, rest) = (i * self.fifths / 5, i * self.fifths % 5);
            self.top * (-(rest as f64) / 5.0).exp2() * 0.5f64.powi(octaves as i32)
        };
        let (count, step) = (blocks * BLOCK, LN_2 * self.fifths as f64 / 5.0);
        let tail = self.tail.iter().map(|[part, weight]| [node(count) * part, *weight]);
        let points: Vec<[f64; 2]> = (0..count).map(|i| [node(i), 1.0]).chain(tail).collect();
        let block = |points: &[[f64; 2]; BLOCK]| {
            [points.map(|[z, _]| z), points.map(|[z, weight]| step * weight * (-z).exp())]
        };
        points.as_chunks().0.iter().map(block).collect()
    }
}

/// The rule for an `f` that varies little while `scale·z` is below 1.
#[inline(always)]
pub fn rule(scale: f64, accuracy: Accuracy) -> &'static [Block] {
    let table = match accuracy {
        Accuracy::Rough => &*ROUGH,
        Accuracy::Full => &*FULL,
    };
    // A float's bits, read as a number, are its base-2 logarithm less at most 0.09.
    let span = 2.0 * table.top * (1.0 + scale);
    let octaves = (span.to_bits() - 1f64.to_bits()) as i64 as f64 * f64::EPSILON + 0.09;
    let blocks =
        ((octaves * table.blocks_per_octave) as i32 as usize + 1).min(table.rules.len() - 1);
    &table.rules[blocks]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integrates_frullanis_logarithm() {
        for (accuracy, bound) in [(Accuracy::Full, 2e-14), (Accuracy::Rough, 1e-5)] {
            for a in (-200..=650).map(|tenths| 10f64.powf(f64::from(tenths) / 10.0)) {
                let blocks = rule(a, accuracy).iter();
                let points = blocks.flat_map(|[nodes, weights]| nodes.iter().zip(weights));
                let got: f64 = points.map(|(z, weight)| -(-a * z).exp_m1() * weight).sum();
                assert!((got / a.ln_1p() - 1.0).abs() < bound, "{a:e}: {got:e}");
            }
        }
    }
}
