//! The real roots of a quartic, in closed form.
//!
//! **Method.** Ferrari's: `x⁴ + a·x³ + b·x² + c·x + d` is a difference of two squares,
//! `(x² + a·x/2 + y/2)² − (e·x + f)²`, where `y` is the largest root of the resolvent cubic
//! `y³ − b·y² + (a·c − 4d)·y + 4·b·d − c² − a²·d`. That splits it into two quadratics. The quartic
//! is not depressed first, since the shift would drown roots that are small beside the others.
//! Newton's method then polishes each root.
//!
//! **Error.** A root of multiplicity `m` is found to about the `m`-th root of the rounding error,
//! which is all that its coefficients determine. A double root may be reported once or twice.

/// The real roots of the quartic with these coefficients, highest power first, in no order.
/// The leading one must not be zero.
pub fn real_roots(coefficients: [f64; 5]) -> impl Iterator<Item = f64> {
    let scale = coefficients[0].recip();
    let monic = [1, 2, 3, 4].map(|i| coefficients[i] * scale);
    let [first, second] = factor(monic);
    first
        .roots(monic)
        .into_iter()
        .chain(second.roots(monic))
        .flatten()
        .map(move |x| polish(monic, x))
}

/// `x² + linear·x + constant`.
#[derive(Clone, Copy)]
struct Quadratic {
    linear: f64,
    constant: f64,
}

impl Quadratic {
    fn roots(self, monic: [f64; 4]) -> [Option<f64>; 2] {
        let centre = -0.5 * self.linear;
        let discriminant = centre * centre - self.constant;
        if discriminant < 0.0 {
            // Rounding can push a repeated root off the real line.
            return [vanishes(monic, centre).then_some(centre), None];
        }
        let outer = centre + discriminant.sqrt().copysign(centre);
        [Some(outer), Some(if outer == 0.0 { 0.0 } else { self.constant / outer })]
    }
}

fn factor([a, b, c, d]: [f64; 4]) -> [Quadratic; 2] {
    let y = largest_cubic_root(-b, a * c - 4.0 * d, 4.0 * b * d - c * c - a * a * d);
    let e_squared = (0.25 * a * a - b + y).max(0.0);
    let f_squared = (0.25 * y * y - d).max(0.0);
    let e_times_f = 0.25 * a * y - 0.5 * c;
    // Take the square root of whichever lost fewer digits, and the other from their product.
    let e_terms = 0.25 * a * a + b.abs() + y.abs();
    let f_terms = 0.25 * y * y + d.abs();
    let (e, f) = if e_squared * f_terms > f_squared * e_terms {
        (e_squared.sqrt(), e_times_f / e_squared.sqrt())
    } else if f_squared > 0.0 {
        (e_times_f / f_squared.sqrt(), f_squared.sqrt())
    } else {
        (e_squared.sqrt(), 0.0)
    };
    let mut major = Quadratic { linear: 0.5 * a + e, constant: 0.5 * y + f };
    let mut minor = Quadratic { linear: 0.5 * a - e, constant: 0.5 * y - f };
    if minor.constant.abs() > major.constant.abs() {
        (major, minor) = (minor, major);
    }
    // The factor with the small roots came from differences; the low coefficients give it better.
    if minor.constant.abs() < 0.01 * major.constant.abs() {
        minor.constant = d / major.constant;
        if minor.linear.abs() < 0.01 * major.linear.abs() {
            minor.linear = (c - major.linear * minor.constant) / major.constant;
        }
    }
    [major, minor]
}

/// The largest real root of `y³ + a·y² + b·y + c`.
fn largest_cubic_root(a: f64, b: f64, c: f64) -> f64 {
    let shift = a / 3.0;
    let q = shift * shift - b / 3.0;
    let r = shift * (0.5 * b - shift * shift) - 0.5 * c;
    let discriminant = r * r - q * q * q;
    let depressed = if discriminant < 0.0 {
        let radius = q.sqrt();
        2.0 * radius * ((r / (q * radius)).clamp(-1.0, 1.0).acos() / 3.0).cos()
    } else {
        let u = (r + discriminant.sqrt().copysign(r)).cbrt();
        if u == 0.0 { 0.0 } else { u + q / u }
    };
    depressed - shift
}

fn value([a, b, c, d]: [f64; 4], x: f64) -> f64 {
    (((x + a) * x + b) * x + c) * x + d
}

/// Whether the quartic is zero at `x`, as far as rounding lets one tell.
fn vanishes(monic: [f64; 4], x: f64) -> bool {
    value(monic, x).abs() <= 8.0 * f64::EPSILON * value(monic.map(f64::abs), x.abs())
}

fn polish(monic: [f64; 4], mut x: f64) -> f64 {
    let [a, b, c, _] = monic;
    for _ in 0..12 {
        if vanishes(monic, x) {
            break;
        }
        let residual = value(monic, x);
        let next = x - residual / (((4.0 * x + 3.0 * a) * x + 2.0 * b) * x + c);
        if value(monic, next).abs() < residual.abs() { x = next } else { break }
    }
    x
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The product of two monic quadratics, each given as its linear and constant terms, times 3.
    fn product([p, q]: [f64; 2], [r, s]: [f64; 2]) -> [f64; 5] {
        [1.0, p + r, q + s + p * r, p * s + q * r, q * s].map(|c| 3.0 * c)
    }

    fn with_roots([a, b, c, d]: [f64; 4]) -> [f64; 5] {
        product([-a - b, a * b], [-c - d, c * d])
    }

    fn assert_roots(coefficients: [f64; 5], want: &[f64], tolerance: f64) {
        let got: Vec<f64> = real_roots(coefficients).collect();
        let near = |x: f64, y: f64| (x - y).abs() <= tolerance * y.abs();
        assert!(want.iter().all(|&y| got.iter().any(|&x| near(x, y))), "{got:?} lacks {want:?}");
        assert!(got.iter().all(|&x| want.iter().any(|&y| near(x, y))), "{got:?} exceeds {want:?}");
    }

    #[test]
    fn distinct_roots() {
        for roots in [
            [1.0, 2.0, 3.0, 4.0],
            [-2.0, -1.0, 1.0, 2.0],
            [0.0, -1.0, 2.0, 5.0],
            [1e-6, 1e-2, -1e2, 1e6],
            [1e-9, 1.0, 2.0, -3.0],
            [1e9, 1.0, 2.0, -3.0],
        ] {
            assert_roots(with_roots(roots), &roots, 1e-12);
        }
    }

    #[test]
    fn close_roots() {
        for roots in [[1.0, 1.0001, -3.0, 7.0], [5.0, 5.0001, -0.1, -0.10001]] {
            assert_roots(with_roots(roots), &roots, 1e-9);
        }
    }

    #[test]
    fn repeated_roots() {
        assert_roots(with_roots([0.3, 0.3, -1.0, 4.0]), &[0.3, -1.0, 4.0], 1e-7);
        assert_roots(with_roots([0.3, 0.3, 1.7, 1.7]), &[0.3, 1.7], 1e-7);
        assert_roots(with_roots([0.3, 0.3, 0.3, 4.0]), &[0.3, 4.0], 1e-4);
        assert_roots(with_roots([0.3; 4]), &[0.3], 1e-3);
        assert_roots(with_roots([0.0; 4]), &[0.0], 0.0);
    }

    #[test]
    fn complex_roots_are_left_out() {
        assert_roots(product([0.0, 1.0], [-5.0, 6.0]), &[2.0, 3.0], 1e-13);
        assert_roots(product([-2.0, 1.000001], [1.0, -6.0]), &[2.0, -3.0], 1e-13);
        assert_roots(product([0.0, 1.0], [2.0, 5.0]), &[], 0.0);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5000,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn roots_of_any_size(steps in [0.05..3.0f64, 0.05..3.0, 0.05..3.0], signs in 0..16u32) {
            let mut exponent = -4.0;
            let roots = [0, 1, 2, 3].map(|i| {
                exponent += if i == 0 { 0.0 } else { steps[i - 1] };
                10f64.powf(exponent) * if signs >> i & 1 == 1 { -1.0 } else { 1.0 }
            });
            assert_roots(with_roots(roots), &roots, 1e-10);
        }
    }
}
