//! Polynomials on lanes. Coefficients are given lowest power first, and are odd in number.

use std::hint::black_box;

use super::lanes::{BLOCK, Lanes};

#[inline(always)]
pub fn polynomial<L: Lanes, const N: usize>(coefficients: &[f64; N], x: L) -> L {
    horner(
        coefficients,
        x,
        #[inline(always)]
        |&coefficient| x.constant(coefficient),
    )
}

/// Coefficients that are repeated for every lane, for a loop with more of them than registers.
#[repr(align(32))]
pub struct Repeated<const N: usize>([[f64; BLOCK]; N]);

impl<const N: usize> Repeated<N> {
    pub const fn new(coefficients: [f64; N]) -> Self {
        let mut repeated = [[0.0; BLOCK]; N];
        let mut power = 0;
        while power < N {
            repeated[power] = [coefficients[power]; BLOCK];
            power += 1;
        }
        Self(repeated)
    }

    /// The same value as [`polynomial`] gives.
    #[inline(always)]
    pub fn at<L: Lanes>(&self, x: L) -> L {
        // Where the compiler sees that the lanes are equal it broadcasts each coefficient, which on
        // AVX2 is an instruction of its own. Hidden, a coefficient is an operand of its multiply-add.
        let table = if size_of::<L>() > size_of::<f64>() { black_box(&self.0) } else { &self.0 };
        horner(
            table,
            x,
            #[inline(always)]
            |repeated| x.constants(repeated),
        )
    }
}

/// Two Horner chains that run side by side.
#[inline(always)]
fn horner<L: Lanes, T, const N: usize>(table: &[T; N], x: L, load: impl Fn(&T) -> L) -> L {
    const { assert!(N % 2 == 1 && N >= 3) };
    let square = x * x;
    let mut even = load(&table[N - 1]);
    let mut odd = load(&table[N - 2]);
    for pair in (1..N / 2).rev() {
        even = even.fma(square, load(&table[2 * pair]));
        odd = odd.fma(square, load(&table[2 * pair - 1]));
    }
    even.fma(square, odd.fma(x, load(&table[0])))
}
