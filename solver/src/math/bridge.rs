//! Gauss's rule for a long stretch of geometric nodes, over which the integrand has no feature.
//!
//! **Method.** Between a singularity far below and one far above, `f` is a short series in `z` and
//! `1/z`. Pair each node `z` with its mirror image `ρ/z`, where the nodes fall from 1 to `ρ`.
//! Then `f(z) + f(ρ/z)` is a polynomial in `w = z + ρ/z`, and Gauss's rule for the sum over the
//! `w`s needs the same few points however long the stretch is.

use super::bracket::Bracket;

/// They size arrays on the stack, since a solve may be the first to need a bridge.
const MOST_NODES: usize = 576;
const MOST_PAIRS: usize = 8;

/// Fills `points` with the `[node, weight]`s that stand for the sum over an even `count` of nodes,
/// which fall geometrically from `node(0) = 1`. It is exact for `zᵏ` with `|k|` below their number.
pub fn bridge(node: impl Fn(usize) -> f64, count: usize, points: &mut [[f64; 2]]) {
    let last = node(count - 1);
    let pairs = points.len() / 2;
    let folded = &mut [0.0; MOST_NODES / 2][..count / 2];
    folded.iter_mut().enumerate().for_each(|(i, w)| *w = node(i) + last / node(i));
    let recurrence = &recurrence(folded)[..pairs];
    for (index, pair) in points.as_chunks_mut().0.iter_mut().enumerate() {
        let w = root(recurrence, index);
        // Christoffel's formula.
        let weight =
            folded.len() as f64 / values(recurrence, w).take(pairs).map(|p| p * p).sum::<f64>();
        let z = w.midpoint((w * w - 4.0 * last).max(0.0).sqrt());
        *pair = [[z, weight], [last / z, weight]];
    }
}

/// Each `[a, b]` in `b·pₙ₊₁ = (w − a)·pₙ − b₋₁·pₙ₋₁`, for the polynomials that are orthonormal over
/// `points`, by Stieltjes' procedure.
fn recurrence(points: &[f64]) -> [[f64; 2]; MOST_PAIRS] {
    let mean = |of: &dyn Fn(usize) -> f64| {
        (0..points.len()).rev().map(of).sum::<f64>() / points.len() as f64
    };
    let mut before = [0.0; MOST_NODES / 2];
    let mut now = [1.0; MOST_NODES / 2];
    let mut b = 0.0;
    std::array::from_fn(|_| {
        let a = mean(&|i| points[i] * now[i] * now[i]);
        for (i, w) in points.iter().enumerate() {
            (before[i], now[i]) = (now[i], (w - a) * now[i] - b * before[i]);
        }
        b = mean(&|i| now[i] * now[i]).sqrt();
        now.iter_mut().for_each(|p| *p /= b);
        [a, b]
    })
}

/// Those polynomials at `w`, from `p₀ = 1` up.
fn values(recurrence: &[[f64; 2]], w: f64) -> impl Iterator<Item = f64> {
    let higher = recurrence.iter().scan((0.0, 1.0), move |(term, now), &[a, b]| {
        (*term, *now) = (b * *now, ((w - a) * *now - *term) / b);
        Some(*now)
    });
    [1.0].into_iter().chain(higher)
}

/// The highest polynomial's root that has `index` roots above it. By Sturm's theorem the values at
/// `w` change sign once for each root above `w`.
fn root(recurrence: &[[f64; 2]], index: usize) -> f64 {
    let mut bracket = Bracket::new(0.0, 2.0);
    while let Some(w) = bracket.bisect() {
        let neighbours = values(recurrence, w).zip(values(recurrence, w).skip(1));
        let above = neighbours.filter(|(p, next)| (*p < 0.0) != (*next < 0.0)).count();
        bracket.narrow(w, if above > index { -1.0 } else { 1.0 });
    }
    bracket.low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_powers_as_the_geometric_series_does() {
        let ratio = 0.75f64;
        for count in [24, 28, 60, 200, 570] {
            let mut points = [[0.0; 2]; 16];
            let last = ratio.powi(count as i32 - 1);
            bridge(|i| ratio.powi(i as i32), count, &mut points);
            for k in 0..16 {
                let step = ratio.powi(k);
                let want = if k == 0 {
                    count as f64
                } else {
                    (1.0 - step.powi(count as i32)) / (1.0 - step)
                };
                for mirrored in [false, true] {
                    let term = |&[z, weight]: &[f64; 2]| {
                        weight * if mirrored { last / z } else { z }.powi(k)
                    };
                    let got: f64 = points.iter().map(term).sum();
                    assert!((got / want - 1.0).abs() < 2e-14, "{count} nodes, power {k}: {got}");
                }
            }
        }
    }
}
