//! Water-filling with bounds.
//!
//! Each variable follows a straight line in the water level `ν`, cut to its bounds:
//! `x = clamp(point + (ν − level)·slope, lower, upper)`. Their total is piecewise linear and
//! rising, so Newton's method finds `ν` in a few O(M) passes and needs no sort. A bracket bounds
//! the passes whatever the input.

use super::backend::dispatch;
use super::bracket::Bracket;
use super::cpu::{Cpu, Stopped};
use super::lanes::{Isa, Lanes, refill, trim};

/// Sums restart this often, which keeps their rounding error small at any size.
const SUM_CHUNK: usize = 256;
/// The relative error of such a sum.
pub const EXACT: f64 = 16.0 * f64::EPSILON;
/// For one variable in one pass.
const PASS_WORK: u64 = 2;

#[derive(Debug, Default)]
pub struct WaterFilling {
    pub point: Vec<f64>,
    /// The water level at which a variable equals its `point`.
    pub level: Vec<f64>,
    pub slope: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    other_end: Vec<f64>,
}

/// What the variables must add up to.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// The total above the lower bounds.
    pub amount: f64,
    /// The error allowed in that, relative.
    pub tolerance: f64,
    /// A water level known to be near.
    pub guess: Option<f64>,
}

impl Budget {
    pub fn exactly(amount: f64) -> Self {
        Self { amount, tolerance: EXACT, guess: None }
    }
}

impl WaterFilling {
    /// Makes `count` variables that equal the water level, with both bounds at 0.
    pub fn reset(&mut self, count: usize) {
        let Self { point, level, slope, lower, upper, other_end } = self;
        for array in [point, level, lower, upper] {
            refill(array, count, 0.0);
        }
        refill(slope, count, 1.0);
        other_end.resize(count, 0.0);
    }

    /// Makes a variable for each lower bound, with a `point` of 0. The caller must set its level,
    /// its slope and its upper bound.
    pub fn start_at(&mut self, lower: &[f64]) {
        lower.clone_into(&mut self.lower);
        refill(&mut self.point, lower.len(), 0.0);
        for array in [&mut self.level, &mut self.slope, &mut self.upper, &mut self.other_end] {
            array.resize(lower.len(), 0.0);
        }
    }

    /// Writes the variables to `out`. Returns the water level, or `None` if all are at their upper
    /// bounds.
    pub fn fill(
        &mut self,
        cpu: &Cpu,
        budget: Budget,
        out: &mut [f64],
    ) -> Result<Option<f64>, Stopped> {
        dispatch!(cpu.backend, isa => self.find_level(isa, cpu, budget, out))
    }

    #[inline(always)]
    fn find_level<I: Isa>(
        &mut self,
        isa: I,
        cpu: &Cpu,
        budget: Budget,
        out: &mut [f64],
    ) -> Result<Option<f64>, Stopped> {
        let mut bracket = Bracket::new(-f64::MAX, f64::MAX);
        let mut water = match budget.guess {
            Some(guess) => guess,
            None => self.unbounded_level(isa, budget.amount),
        };
        loop {
            cpu.spend(out.len(), PASS_WORK)?;
            let (total, mut slope) = self.fill_to(isa, water, out);
            let residual = total - budget.amount;
            if residual.abs() <= budget.tolerance * budget.amount {
                return Ok(Some(water));
            }
            bracket.narrow(water, residual);
            let mut from = water;
            if slope == 0.0 {
                // On a plateau: go on from the nearest variable that will move.
                let Some(edge) = self.nearest_edge(isa, out, residual < 0.0) else {
                    return Ok(None);
                };
                (from, slope) = edge;
            }
            match bracket.next(bracket.nudged(from - residual / slope)) {
                Some(next) => water = next,
                None => return Ok(Some(self.blend_ends(isa, bracket, budget.amount, out))),
            }
        }
    }

    /// The water level if the variables that can move had no bounds.
    #[inline(always)]
    fn unbounded_level<I: Isa>(&self, isa: I, amount: f64) -> f64 {
        let count = self.lower.len();
        let [point, level, slope, lower, upper] =
            trim(count, [&self.point, &self.level, &self.slope, &self.lower, &self.upper]);
        let [mut slopes, mut offsets] = [isa.splat(0.0); 2];
        for at in isa.steps(count) {
            let lower = isa.load(lower, at);
            let slope = isa.load(slope, at);
            let free = lower.below(isa.load(upper, at));
            let offset = isa.load(level, at).fma(slope, lower - isa.load(point, at));
            slopes = slopes + slope.or_zero(free);
            offsets = offsets + offset.or_zero(free);
        }
        let water = (amount + offsets.sum()) / slopes.sum();
        if water.is_finite() { water } else { 0.0 }
    }

    /// Returns the total above the lower bounds, and its derivative in the water level.
    #[inline(always)]
    fn fill_to<I: Isa>(&self, isa: I, water: f64, out: &mut [f64]) -> (f64, f64) {
        let count = out.len();
        let [point, level, slope, lower, upper] =
            trim(count, [&self.point, &self.level, &self.slope, &self.lower, &self.upper]);
        let water = isa.splat(water);
        let [mut total, mut slopes] = [isa.splat(0.0); 2];
        let end = isa.steps(count).end;
        for start in (0..end).step_by(SUM_CHUNK / I::WIDTH) {
            let mut part = isa.splat(0.0);
            for at in start..end.min(start + SUM_CHUNK / I::WIDTH) {
                let slope = isa.load(slope, at);
                let lower = isa.load(lower, at);
                let upper = isa.load(upper, at);
                let free = (water - isa.load(level, at)).fma(slope, isa.load(point, at));
                let value = free.max(lower).min(upper);
                value.store(out, at);
                part = part + (value - lower);
                slopes = slopes + slope.or_zero(lower.below(free) & free.below(upper));
            }
            total = total + part;
        }
        (total.sum(), slopes.sum())
    }

    /// With every variable at a bound: the nearest water level at which one leaves it, and a slope
    /// for Newton's step from there. `None` if none can move that way.
    #[inline(always)]
    fn nearest_edge<I: Isa>(&self, isa: I, values: &[f64], rising: bool) -> Option<(f64, f64)> {
        let (sign, goal) = if rising { (-1.0, &self.upper) } else { (1.0, &self.lower) };
        let mut nearest = isa.splat(f64::NEG_INFINITY);
        let mut slopes = isa.splat(0.0);
        for at in isa.steps(values.len()) {
            let value = isa.load(values, at);
            let slope = isa.load(&self.slope, at);
            let movable = (value - isa.load(goal, at)).abs().above_zero();
            let edge = isa.load(&self.level, at) + (value - isa.load(&self.point, at)) / slope;
            nearest = nearest.max(Lanes::select(movable, edge * sign, nearest));
            slopes = slopes + slope.or_zero(movable);
        }
        (slopes.sum() > 0.0).then_some((nearest.largest() * sign, slopes.sum()))
    }

    /// No float lies between the bracket's ends, yet their totals differ: takes a point between.
    #[inline(always)]
    fn blend_ends<I: Isa>(&mut self, isa: I, ends: Bracket, amount: f64, out: &mut [f64]) -> f64 {
        let mut above = std::mem::take(&mut self.other_end);
        let totals =
            [self.fill_to(isa, ends.low, out).0, self.fill_to(isa, ends.high, &mut above).0];
        blend(out, &above, totals, amount);
        self.other_end = above;
        ends.low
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
