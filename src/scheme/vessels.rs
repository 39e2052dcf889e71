//! Water-filling with bounds.
//!
//! At a water level `x`, vessel `i` holds `content + (x − surface)·width`, cut to `low..=high`.
//! The total is piecewise linear and rising, so Newton's method finds the level in a few O(M)
//! passes and needs no sort. A bracket bounds the passes whatever the input.

use crate::math::backend::{Backend, dispatch};
use crate::math::bracket::Bracket;
use crate::math::lanes::{Isa, Lanes, cut};

/// Sums restart this often, which keeps their rounding error small at any size.
const SUM_CHUNK: usize = 256;
/// The relative error of such a sum.
pub const EXACT: f64 = 16.0 * f64::EPSILON;

#[derive(Debug, Default)]
pub struct Vessels {
    pub content: Vec<f64>,
    /// The level at which a vessel holds `content`.
    pub surface: Vec<f64>,
    pub width: Vec<f64>,
    pub low: Vec<f64>,
    pub high: Vec<f64>,
    other_end: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Pour {
    /// How much to add above the lower bounds.
    pub amount: f64,
    /// The error allowed in that, relative.
    pub tolerance: f64,
    /// A level known to be near.
    pub guess: Option<f64>,
}

impl Pour {
    pub fn exactly(amount: f64) -> Self {
        Self { amount, tolerance: EXACT, guess: None }
    }
}

impl Vessels {
    /// Makes `count` vessels of width 1 that stand on level 0 and can hold nothing.
    pub fn reset(&mut self, count: usize) {
        let Self { content, surface, width, low, high, other_end } = self;
        for (array, value) in
            [(content, 0.0), (surface, 0.0), (width, 1.0), (low, 0.0), (high, 0.0)]
        {
            array.clear();
            array.resize(count, value);
        }
        other_end.resize(count, 0.0);
    }

    /// Writes what each vessel then holds to `out`. Returns the level, or `None` if all are full.
    pub fn fill(&mut self, backend: Backend, pour: Pour, out: &mut [f64]) -> Option<f64> {
        dispatch!(backend, isa => self.find_level(isa, pour, out))
    }

    #[inline(always)]
    fn find_level<I: Isa>(&mut self, isa: I, pour: Pour, out: &mut [f64]) -> Option<f64> {
        let mut bracket = Bracket::new(-f64::MAX, f64::MAX);
        let mut level = match pour.guess {
            Some(guess) => guess,
            None => self.unbounded_level(isa, pour.amount),
        };
        loop {
            let (total, mut width) = self.hold(isa, level, out);
            let residual = total - pour.amount;
            if residual.abs() <= pour.tolerance * pour.amount {
                return Some(level);
            }
            bracket.narrow(level, residual);
            let mut from = level;
            if width == 0.0 {
                // On a plateau: go on from the nearest vessel that will move.
                (from, width) = self.nearest_edge(isa, out, residual < 0.0)?;
            }
            match bracket.next(from - residual / width) {
                Some(next) => level = next,
                None => return Some(self.blend(isa, bracket, pour.amount, out)),
            }
        }
    }

    /// The level if the vessels that can hold anything had no bounds.
    #[inline(always)]
    fn unbounded_level<I: Isa>(&self, isa: I, amount: f64) -> f64 {
        let [mut widths, mut hollow] = [isa.splat(0.0); 2];
        for at in isa.steps(self.low.len()) {
            let low = isa.load(&self.low, at);
            let open = low.below(isa.load(&self.high, at));
            let width = isa.load(&self.width, at);
            let empty = isa.load(&self.surface, at).fma(width, low - isa.load(&self.content, at));
            widths = widths + width.or_zero(open);
            hollow = hollow + empty.or_zero(open);
        }
        let level = (amount + hollow.sum()) / widths.sum();
        if level.is_finite() { level } else { 0.0 }
    }

    /// Fills to `level`. Returns the total above the lower bounds, and its derivative.
    #[inline(always)]
    fn hold<I: Isa>(&self, isa: I, level: f64, out: &mut [f64]) -> (f64, f64) {
        let count = out.len();
        let [content, surface, width, low, high] =
            cut(count, [&self.content, &self.surface, &self.width, &self.low, &self.high]);
        let level = isa.splat(level);
        let [mut total, mut widths] = [isa.splat(0.0); 2];
        let end = isa.steps(count).end;
        for start in (0..end).step_by(SUM_CHUNK / I::WIDTH) {
            let mut part = isa.splat(0.0);
            for at in start..end.min(start + SUM_CHUNK / I::WIDTH) {
                let (width, low, high) =
                    (isa.load(width, at), isa.load(low, at), isa.load(high, at));
                let free = (level - isa.load(surface, at)).fma(width, isa.load(content, at));
                let held = free.max(low).min(high);
                held.store(out, at);
                part = part + (held - low);
                widths = widths + width.or_zero(low.below(free) & free.below(high));
            }
            total = total + part;
        }
        (total.sum(), widths.sum())
    }

    /// With every vessel at a bound: the nearest level at which one leaves it, and a width for
    /// Newton's step from there. `None` if none can move that way.
    #[inline(always)]
    fn nearest_edge<I: Isa>(&self, isa: I, held: &[f64], rising: bool) -> Option<(f64, f64)> {
        let (sign, goal) = if rising { (-1.0, &self.high) } else { (1.0, &self.low) };
        let mut nearest = isa.splat(f64::NEG_INFINITY);
        let mut widths = isa.splat(0.0);
        for at in isa.steps(held.len()) {
            let (held, width) = (isa.load(held, at), isa.load(&self.width, at));
            let movable = isa.splat(0.0).below((held - isa.load(goal, at)).abs());
            let edge = isa.load(&self.surface, at) + (held - isa.load(&self.content, at)) / width;
            nearest = nearest.max(Lanes::select(movable, edge * sign, nearest));
            widths = widths + width.or_zero(movable);
        }
        (widths.sum() > 0.0).then_some((nearest.largest() * sign, widths.sum()))
    }

    /// No float lies between the bracket's ends, yet their totals differ: takes a point between.
    #[inline(always)]
    fn blend<I: Isa>(&mut self, isa: I, bracket: Bracket, amount: f64, out: &mut [f64]) -> f64 {
        let mut upper = std::mem::take(&mut self.other_end);
        let totals =
            [self.hold(isa, bracket.low, out).0, self.hold(isa, bracket.high, &mut upper).0];
        blend(out, &upper, totals, amount);
        self.other_end = upper;
        bracket.low
    }
}

/// Moves `lower` towards `upper`, whose totals are given, until its total is `amount`.
pub fn blend(lower: &mut [f64], upper: &[f64], [from, to]: [f64; 2], amount: f64) {
    let share = if to > from { ((amount - from) / (to - from)).clamp(0.0, 1.0) } else { 0.0 };
    for (lower, &upper) in lower.iter_mut().zip(upper) {
        let between = *lower + share * (upper - *lower);
        *lower = f64::min(between, f64::max(*lower, upper));
    }
}
