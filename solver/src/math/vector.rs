//! [`Lanes`] on the vector registers, through `fearless_simd`.

use fearless_simd::{Select, Simd, SimdBase, SimdFloat, SimdMask, f64x4, mask64x4};

use super::lanes::{Isa, Lanes};

/// Four lanes of the instruction set `S`: one AVX2 register, or two of NEON.
#[derive(Clone, Copy, Debug)]
pub struct Vector<S>(pub S);

impl<S: Simd> Isa for Vector<S> {
    type Lanes = f64x4<S>;
    const WIDTH: usize = 4;

    #[inline(always)]
    fn splat(self, value: f64) -> f64x4<S> {
        f64x4::splat(self.0, value)
    }
    #[inline(always)]
    fn load(self, values: &[f64], at: usize) -> f64x4<S> {
        f64x4::from_slice(self.0, &values.as_chunks::<4>().0[at])
    }
    #[inline(always)]
    fn gather(self, lane: impl FnMut(usize) -> f64) -> f64x4<S> {
        f64x4::from_fn(self.0, lane)
    }
}

impl<S: Simd> Lanes for f64x4<S> {
    type Mask = mask64x4<S>;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }
    #[inline(always)]
    fn constants(self, repeated: &[f64; 4]) -> Self {
        Self::from_slice(self.simd, repeated)
    }
    #[inline(always)]
    fn store(self, values: &mut [f64], at: usize) {
        self.store_slice(&mut values.as_chunks_mut::<4>().0[at]);
    }
    #[inline(always)]
    fn lane(self, index: usize) -> f64 {
        self[index]
    }
    #[inline(always)]
    fn sum(self) -> f64 {
        self.reduce_sum()
    }
    #[inline(always)]
    fn largest(self) -> f64 {
        self.reduce_max()
    }
    #[inline(always)]
    fn fma(self, factor: Self, addend: Self) -> Self {
        self.mul_add(factor, addend)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        SimdBase::min(self, other)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        SimdBase::max(self, other)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        SimdBase::abs(self)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        SimdFloat::sqrt(self)
    }
    #[inline(always)]
    fn below(self, other: Self) -> mask64x4<S> {
        self.simd_lt(other)
    }
    #[inline(always)]
    fn up_to(self, other: Self) -> mask64x4<S> {
        self.simd_le(other)
    }
    #[inline(always)]
    fn select(mask: mask64x4<S>, yes: Self, no: Self) -> Self {
        mask.select(yes, no)
    }
    #[inline(always)]
    fn any(mask: mask64x4<S>) -> bool {
        mask.any_true()
    }
    #[inline(always)]
    fn shift_right_or(self, by: u32, marker: f64) -> Self {
        Self::from_bits(self.to_bits() >> by | marker.to_bits())
    }
    #[inline(always)]
    fn shift_left(self, by: u32) -> Self {
        Self::from_bits(self.to_bits() << by)
    }
}
