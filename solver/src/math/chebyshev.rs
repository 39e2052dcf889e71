//! Piecewise polynomials through Chebyshev points, on panels of width 1.
//!
//! A panel's variable `t` runs from −1 to 1. For a function that is analytic well beyond its panel
//! the series falls quickly, so turning it into powers of `t` loses nothing.

use std::f64::consts::PI;

use super::lanes::{BLOCK, Isa, Lanes};

/// The Chebyshev series through `N` points of a panel. `function` takes the part of the way across.
pub fn interpolate<const N: usize, E>(
    function: impl Fn(f64) -> Result<f64, E>,
) -> Result<[f64; N], E> {
    let points: [f64; N] =
        std::array::from_fn(|point| (PI * (point as f64 + 0.5) / N as f64).cos());
    let mut values = points;
    for value in &mut values {
        *value = function(0.5 * (1.0 + *value))?;
    }
    // Without its mean the rounding of the higher terms is that much smaller.
    let mean = values.iter().sum::<f64>() / N as f64;
    let mut series = [0.0; N];
    for (t, value) in points.into_iter().zip(values) {
        let mut before = 1.0;
        let mut current = t;
        for term in &mut series[1..] {
            *term += (value - mean) * current * (2.0 / N as f64);
            (before, current) = (current, 2.0 * t * current - before);
        }
    }
    series[0] = mean;
    Ok(series)
}

/// The series of the integral across the panel, from its start. Its last term is dropped.
pub fn integrate<const N: usize>(series: [f64; N]) -> [f64; N] {
    let term = |n: usize| series.get(n).map_or(0.0, |&term| if n == 0 { 2.0 * term } else { term });
    let mut integral = std::array::from_fn(|n| {
        if n == 0 { 0.0 } else { (term(n - 1) - term(n + 1)) / (4 * n) as f64 }
    });
    integral[0] = (1..N).map(|n| if n % 2 == 1 { integral[n] } else { -integral[n] }).sum();
    integral
}

/// The same polynomial by the powers of `t`, lowest first.
pub fn to_powers<const N: usize>(series: [f64; N]) -> [f64; N] {
    let [mut powers, mut before, mut current] = [[0.0; N]; 3];
    powers[0] = series[0];
    before[0] = 1.0;
    current[1] = 1.0;
    for term in &series[1..] {
        powers.iter_mut().zip(current).for_each(|(sum, of_t)| *sum += term * of_t);
        let raised = |power: usize| power.checked_sub(1).map_or(0.0, |lower| current[lower]);
        (before, current) =
            (current, std::array::from_fn(|power| 2.0 * raised(power) - before[power]));
    }
    powers
}

/// Each lane's panel, and its `t` there. `place` runs from 0 to `panels`.
#[inline(always)]
pub fn locate<I: Isa>(isa: I, place: I::Lanes, panels: usize) -> ([usize; BLOCK], I::Lanes) {
    let mut indices = [0; BLOCK];
    for (lane, index) in indices.iter_mut().enumerate().take(I::WIDTH) {
        *index = (place.lane(lane) as i32).clamp(0, panels as i32 - 1) as usize;
    }
    (indices, (place - isa.gather(|lane| f64::from(indices[lane] as i32))) * 2.0 - 1.0)
}

/// Each lane's own polynomial at `t`, and its first two derivatives across the panel.
#[inline(always)]
pub fn piecewise<I: Isa, const N: usize>(
    isa: I,
    rows: [&[f64; N]; BLOCK],
    t: I::Lanes,
) -> [I::Lanes; 3] {
    let [mut value, mut first, mut half_second] = [isa.splat(0.0); 3];
    for power in (0..N).rev() {
        half_second = half_second.fma(t, first);
        first = first.fma(t, value);
        value = value.fma(t, isa.gather(|lane| rows[lane][power]));
    }
    [value, first * 2.0, half_second * 8.0]
}
