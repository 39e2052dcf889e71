//! The paper's Table I: `g(r) ≈ (a + b·r)/(1 + c·r)`, one row for each 15 dB of `r`.
//!
//! The first three rows are the printed constants, on the ranges that they were fitted to, which
//! are 15 dB from the printed ones. The paper lacks the fourth. The test below refits all four by
//! the paper's Appendix A.

#[derive(Clone, Copy, Debug)]
pub struct TableRow {
    pub a: f64,
    pub b: f64,
    pub c: f64,
}

/// For `1/r` in −30…−15, −15…0, 0…15 and 15…30 dB.
const ROWS: [TableRow; 4] = [
    TableRow { a: 2.4989, b: 0.0364, c: 0.005416 },
    TableRow { a: 0.3495, b: 0.3698, c: 0.0985 },
    TableRow { a: 0.003246, b: 0.9306, c: 0.583 },
    TableRow { a: 8.56e-7, b: 0.99958, c: 0.96029 },
];
const FIFTEEN_DB: f64 = 31.622_776_601_683_793;

/// The row for a relay SNR. The end rows serve beyond ±30 dB, and at 0.
pub fn row(r: f64) -> TableRow {
    ROWS[[FIFTEEN_DB, 1.0, 1.0 / FIFTEEN_DB].iter().filter(|&&edge| r <= edge).count()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::scaled_e1::scaled_e1;

    /// `(r, g(r))` at 10,000 points, evenly spaced in dB over one row's range.
    fn points(index: usize) -> Vec<(f64, f64)> {
        let decibels = |i| 30.0 - 15.0 * (index as f64 + f64::from(i) / 9999.0);
        (0..10_000)
            .map(|i| 10f64.powf(decibels(i) / 10.0))
            .map(|r| (r, scaled_e1(r).value))
            .collect()
    }

    fn rmse(TableRow { a, b, c }: TableRow, points: &[(f64, f64)]) -> f64 {
        let squares = points.iter().map(|(r, g)| ((a + b * r) / (1.0 + c * r) - g).powi(2));
        (squares.sum::<f64>() / points.len() as f64).sqrt()
    }

    /// Least squares: for a given `c` the fit is linear in `a` and `b`, and `c` is found by
    /// ternary search.
    fn refit(points: &[(f64, f64)]) -> TableRow {
        let best_for = |c: f64| {
            let sum = |term: &dyn Fn(f64, f64, f64) -> f64| -> f64 {
                points.iter().map(|&(r, g)| term(1.0 / (1.0 + c * r), r / (1.0 + c * r), g)).sum()
            };
            let uu = sum(&|u, _, _| u * u);
            let uv = sum(&|u, v, _| u * v);
            let vv = sum(&|_, v, _| v * v);
            let ug = sum(&|u, _, g| u * g);
            let vg = sum(&|_, v, g| v * g);
            let determinant = uu * vv - uv * uv;
            TableRow {
                a: (ug * vv - vg * uv) / determinant,
                b: (vg * uu - ug * uv) / determinant,
                c,
            }
        };
        let mut low = 1e-3;
        let mut high = 2.0;
        for _ in 0..50 {
            let left = low + (high - low) / 3.0;
            let right = high - (high - low) / 3.0;
            if rmse(best_for(left), points) < rmse(best_for(right), points) {
                high = right;
            } else {
                low = left;
            }
        }
        best_for(low)
    }

    #[test]
    fn each_row_is_the_fit_on_its_range_and_holds_its_error() {
        for (index, bound) in [9.6e-2, 2.8e-2, 1.4e-3, 1e-6].into_iter().enumerate() {
            let points = points(index);
            let used = row(points[5000].0);
            let fit = refit(&points);
            assert!(rmse(used, &points) < bound, "row {index}");
            assert!(rmse(fit, &points) <= rmse(used, &points), "row {index}");
            assert!((used.b / fit.b - 1.0).abs() < 0.01, "row {index}");
        }
    }
}
