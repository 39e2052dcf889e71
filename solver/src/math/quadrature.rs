//! The trapezoid rule in `ln z` for `∫₀^∞ f(z)·exp(−z)/z dz`, where `f(0) = 0`.
//!
//! **Method.** The nodes fall geometrically from the point where `exp(−z)` is negligible. Once
//! they are below half the scale on which `f` varies, `f` is nearly a polynomial, and a short
//! Gauss rule stands for all the infinitely many nodes that remain. At very high SNR, a
//! [bridge](super::bridge) likewise stands for each long stretch between the scales of `f`.
//!
//! **Error.** Where `f` is analytic and bounded for `Re z > 0`, a step `h` leaves about
//! `exp(−π²/h)`. A test holds [`Accuracy::Full`] to 2e-14 and [`Accuracy::Rough`] to 1e-5.

use std::f64::consts::LN_2;
use std::sync::{LazyLock, OnceLock};

use super::bridge::bridge;
use super::coefficients::{COARSE_TAIL, FINE_TAIL};
use super::elementary::exp_and_expm1_within_range;
use super::lanes::{BLOCK, Isa, Lanes};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accuracy {
    /// Half the nodes: enough for the early passes of an iteration.
    Rough,
    Full,
}

/// `[nodes, weights]`, a block of each.
pub type Nodes = [[f64; BLOCK]; 2];

/// Covers scales up to 1e66.
const OCTAVES: f64 = 228.0;
/// Below this scale no stretch is long enough for a bridge.
pub const BRIDGED_FROM: f64 = 1e5;
/// A bridge has a tail's count of nodes at each end, so the full rule's has this many blocks.
const BRIDGE_BLOCKS: usize = 2 * FINE_TAIL.len() / BLOCK;
/// Room for any bridged rule whose features each span less than 20 octaves.
pub type Room = [Nodes; 48];

struct RuleTable {
    /// The largest node.
    top: f64,
    blocks_per_octave: f64,
    /// For each count of blocks of the trapezoid rule: those, and the Gauss rule for what is below.
    rules: Vec<Vec<Nodes>>,
    /// The step, in fifths of an octave.
    fifths: usize,
    tail: &'static [[f64; 2]],
    /// For each count of blocks, the bridge over so many from a node at 1, without `exp(−z)`.
    bridges: Vec<OnceLock<[Nodes; BRIDGE_BLOCKS]>>,
}

static FULL: LazyLock<RuleTable> = LazyLock::new(|| RuleTable::new(28.0, 2, &FINE_TAIL));
static ROUGH: LazyLock<RuleTable> = LazyLock::new(|| RuleTable::new(12.0, 4, &COARSE_TAIL));

impl RuleTable {
    fn new(top: f64, fifths: usize, tail: &'static [[f64; 2]]) -> Self {
        let blocks_per_octave = 5.0 / (fifths * BLOCK) as f64;
        let count = (OCTAVES * blocks_per_octave) as usize + 1;
        let bridges = vec![OnceLock::new(); count];
        let mut table = Self { top, blocks_per_octave, rules: Vec::new(), fifths, tail, bridges };
        table.rules = (0..count).map(|blocks| table.make(blocks)).collect();
        table
    }

    #[inline(always)]
    fn of(accuracy: Accuracy) -> &'static Self {
        match accuracy {
            Accuracy::Rough => &ROUGH,
            Accuracy::Full => &FULL,
        }
    }

    /// A node over the first. Whole octaves are exact, so rounding does not grow along the rule.
    fn fall(&self, node: usize) -> f64 {
        let octaves = node * self.fifths / 5;
        let rest = node * self.fifths % 5;
        (-(rest as f64) / 5.0).exp2() * 0.5f64.powi(octaves as i32)
    }

    fn make(&self, blocks: usize) -> Vec<Nodes> {
        let count = blocks * BLOCK;
        let node = |i| self.top * self.fall(i);
        let tail = self.tail.iter().map(|[part, weight]| [node(count) * part, *weight]);
        let points: Vec<[f64; 2]> = (0..count).map(|i| [node(i), 1.0]).chain(tail).collect();
        let block = |points: &[[f64; 2]; BLOCK]| {
            self.block(points.map(|[z, weight]| [z, weight * (-z).exp()]))
        };
        points.as_chunks().0.iter().map(block).collect()
    }

    #[cold]
    fn make_bridge(&self, blocks: usize) -> [Nodes; BRIDGE_BLOCKS] {
        let mut points = [[[0.0; 2]; BLOCK]; BRIDGE_BLOCKS];
        bridge(
            |i| self.fall(i),
            blocks * BLOCK,
            &mut points.as_flattened_mut()[..2 * self.tail.len()],
        );
        points.map(|points| self.block(points))
    }

    fn block(&self, points: [[f64; 2]; BLOCK]) -> Nodes {
        let step = LN_2 * self.fifths as f64 / 5.0;
        [points.map(|[z, _]| z), points.map(|[_, weight]| step * weight)]
    }

    /// How many whole blocks lie above `1/scale`, with `slack` octaves added.
    #[inline(always)]
    fn blocks_above(&self, scale: f64, slack: f64) -> usize {
        // A float's bits, read as a number, are its base-2 logarithm less at most 0.09.
        let bits = (self.top * scale).to_bits() as i64 - 1f64.to_bits() as i64;
        ((bits as f64 * f64::EPSILON + slack) * self.blocks_per_octave).max(0.0) as i32 as usize
    }

    /// The first block from which `(1 + scale)·z` is at most a half.
    #[inline(always)]
    fn first_calm(&self, scale: f64) -> usize {
        (self.blocks_above(2.0 * (1.0 + scale), 0.09) + 1).min(self.rules.len() - 1)
    }
}

/// The rule for an `f` that varies little while `scale·z` is below 1.
#[inline(always)]
pub fn rule(scale: f64, accuracy: Accuracy) -> &'static [Nodes] {
    let table = RuleTable::of(accuracy);
    &table.rules[table.first_calm(scale)]
}

/// The [`rule`] for a product of two factors, with its long stretches bridged. Each factor is a
/// `[scale, pole]`: it varies little while `scale·z` is below 1, and is a bounded series in `1/z`
/// once `pole·z` is above 1.
#[inline(always)]
pub fn bridged<I: Isa>(
    isa: I,
    [a, b]: [[f64; 2]; 2],
    accuracy: Accuracy,
    room: &mut Room,
) -> &[Nodes] {
    let table = RuleTable::of(accuracy);
    let plain = rule(a[0] + b[0], accuracy);
    let ([weak, weak_pole], [_, strong_pole]) = if a[0] < b[0] { (a, b) } else { (b, a) };
    let mut read = 0;
    let mut written = 0;
    for (scale, pole) in [(0.0, weak_pole.min(strong_pole)), (weak, strong_pole)] {
        let start = table.first_calm(scale);
        let end = table.blocks_above(0.5 * pole, 0.0).min(table.rules.len() - 1);
        let length = 2 * table.tail.len() / BLOCK;
        if end < start + length + 2 {
            continue;
        }
        let span = end - start;
        let bridge = table.bridges[span].get_or_init(|| table.make_bridge(span));
        let Some(out) = room.get_mut(written..written + start - read + length) else {
            return plain;
        };
        let (kept, out) = out.split_at_mut(start - read);
        kept.copy_from_slice(&plain[read..start]);
        for ([parts, shares], [nodes, weights]) in bridge.iter().zip(out) {
            for at in isa.steps(BLOCK) {
                let z = isa.load(parts, at) * plain[start][0][0];
                z.store(nodes, at);
                (isa.load(shares, at) * exp_and_expm1_within_range(-z).0).store(weights, at);
            }
        }
        (read, written) = (end, written + start - read + length);
    }
    let length = written + plain.len() - read;
    let Some(out) = room.get_mut(written..length).filter(|_| read > 0) else { return plain };
    out.copy_from_slice(&plain[read..]);
    &room[..length]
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
