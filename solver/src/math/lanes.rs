//! The arithmetic that every kernel is written in, so that one source serves a plain `f64` and
//! each vector instruction set.
//!
//! Every function generic over these traits must be `#[inline(always)]`: only code inlined into
//! [`dispatch!`](super::backend::dispatch) is compiled with the vector instructions enabled.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Range, Sub};

/// Arrays that kernels read are padded to a multiple of this, the widest [`Isa::WIDTH`].
pub const BLOCK: usize = 4;

/// An instruction set, as the proof that this processor has it.
pub trait Isa: Copy {
    type Lanes: Lanes;
    const WIDTH: usize;

    fn splat(self, value: f64) -> Self::Lanes;
    /// `at` counts in steps of [`Isa::WIDTH`] values, here and in [`Lanes::store`].
    fn load(self, values: &[f64], at: usize) -> Self::Lanes;
    fn gather(self, lane: impl FnMut(usize) -> f64) -> Self::Lanes;

    /// Each `at` of an array of `count` values.
    #[inline(always)]
    fn steps(self, count: usize) -> Range<usize> {
        0..count / Self::WIDTH
    }
}

/// Trims arrays to one length, so that a loop over them needs no bounds checks.
#[inline(always)]
pub fn trim<const N: usize>(count: usize, mut arrays: [&[f64]; N]) -> [&[f64]; N] {
    for array in &mut arrays {
        *array = &array[..count];
    }
    arrays
}

/// Makes `array` hold `count` copies of `value`, in the memory that it has.
#[inline]
pub fn refill<T: Clone>(array: &mut Vec<T>, count: usize, value: T) {
    array.clear();
    array.resize(count, value);
}

/// [`trim`], for arrays that are written.
#[inline(always)]
pub fn trim_mut<const N: usize>(count: usize, mut arrays: [&mut [f64]; N]) -> [&mut [f64]; N] {
    for array in &mut arrays {
        *array = &mut std::mem::take(array)[..count];
    }
    arrays
}

/// A few `f64`s that are computed on together. `min` and `max` are unspecified on NaN.
pub trait Lanes:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// `value` in every lane; `self` only names the instruction set.
    fn constant(self, value: f64) -> Self;
    /// One constant that is given once for each lane.
    fn constants(self, repeated: &[f64; BLOCK]) -> Self;
    fn store(self, values: &mut [f64], at: usize);
    fn lane(self, index: usize) -> f64;
    fn sum(self) -> f64;
    fn largest(self) -> f64;

    /// `self · factor + addend`, fused where that is fast.
    fn fma(self, factor: Self, addend: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;

    fn below(self, other: Self) -> Self::Mask;
    /// `self ≤ other`, which no NaN is.
    fn up_to(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    fn any(mask: Self::Mask) -> bool;

    /// The bits shifted right and then or-ed with those of `marker`.
    fn shift_right_or(self, by: u32, marker: f64) -> Self;
    fn shift_left(self, by: u32) -> Self;

    #[inline(always)]
    fn inverse(self) -> Self {
        self.constant(1.0) / self
    }

    #[inline(always)]
    fn within(self, low: f64, high: f64) -> Self {
        self.max(self.constant(low)).min(self.constant(high))
    }

    #[inline(always)]
    fn at_least(self, low: f64) -> Self {
        self.max(self.constant(low))
    }

    #[inline(always)]
    fn at_most(self, high: f64) -> Self {
        self.min(self.constant(high))
    }

    #[inline(always)]
    fn above_zero(self) -> Self::Mask {
        self.constant(0.0).below(self)
    }

    #[inline(always)]
    fn or_zero(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, self.constant(0.0))
    }
}

/// No vector instructions: one `f64` at a time, with the same bits on every processor.
#[derive(Clone, Copy, Debug)]
pub struct Scalar;

impl Isa for Scalar {
    type Lanes = f64;
    const WIDTH: usize = 1;

    #[inline(always)]
    fn splat(self, value: f64) -> f64 {
        value
    }
    #[inline(always)]
    fn load(self, values: &[f64], at: usize) -> f64 {
        values[at]
    }
    #[inline(always)]
    fn gather(self, mut lane: impl FnMut(usize) -> f64) -> f64 {
        lane(0)
    }
}

impl Lanes for f64 {
    type Mask = bool;

    #[inline(always)]
    fn constant(self, value: f64) -> f64 {
        value
    }
    #[inline(always)]
    fn constants(self, repeated: &[f64; BLOCK]) -> f64 {
        repeated[0]
    }
    #[inline(always)]
    fn store(self, values: &mut [f64], at: usize) {
        values[at] = self;
    }
    #[inline(always)]
    fn lane(self, _: usize) -> f64 {
        self
    }
    #[inline(always)]
    fn sum(self) -> f64 {
        self
    }
    #[inline(always)]
    fn largest(self) -> f64 {
        self
    }
    #[inline(always)]
    fn fma(self, factor: f64, addend: f64) -> f64 {
        self * factor + addend
    }
    #[inline(always)]
    fn min(self, other: f64) -> f64 {
        if self < other { self } else { other }
    }
    #[inline(always)]
    fn max(self, other: f64) -> f64 {
        if self > other { self } else { other }
    }
    #[inline(always)]
    fn abs(self) -> f64 {
        f64::abs(self)
    }
    #[inline(always)]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn below(self, other: f64) -> bool {
        self < other
    }
    #[inline(always)]
    fn up_to(self, other: f64) -> bool {
        self <= other
    }
    #[inline(always)]
    fn select(mask: bool, yes: f64, no: f64) -> f64 {
        if mask { yes } else { no }
    }
    #[inline(always)]
    fn any(mask: bool) -> bool {
        mask
    }
    #[inline(always)]
    fn shift_right_or(self, by: u32, marker: f64) -> f64 {
        f64::from_bits(self.to_bits() >> by | marker.to_bits())
    }
    #[inline(always)]
    fn shift_left(self, by: u32) -> f64 {
        f64::from_bits(self.to_bits() << by)
    }
}
