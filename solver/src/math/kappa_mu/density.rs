//! The amplitude's density, from which a table is made.
//!
//! With `a² = 2μK` and `ν = μ − 1`, the density at `b` is `b·(b/a)^ν·exp(−(a² + b²)/2)·I_ν(a·b)`.
//!
//! **Method.** Where `w = √(ν² + a²b²)` is small, the Bessel function is its power series. Elsewhere it is
//! Debye's expansion in `1/w`, with the exponents gathered by hand so that no large terms cancel.
//!
//! **Error.** About 1e-14, relative, where the density is not negligible.

use std::f64::consts::TAU;

use super::law::Law;

/// From this `w` on, Debye's terms fall below 1e-17.
const DEBYE_FROM: f64 = 40.0;
const DEBYE_TERMS: usize = 14;

/// Debye's polynomials, by their recurrence (DLMF 10.41.9). Row `k` is `U_k(p)/p^k`, by the powers of `p²`.
const DEBYE: [[f64; DEBYE_TERMS]; DEBYE_TERMS] = {
    let mut rows = [[0.0; DEBYE_TERMS]; DEBYE_TERMS];
    rows[0][0] = 1.0;
    let mut k = 0;
    while k + 1 < DEBYE_TERMS {
        let mut j = 0;
        while j <= k {
            let power = (k + 2 * j) as f64;
            rows[k + 1][j] += rows[k][j] * (power / 2.0 + 1.0 / (8.0 * (power + 1.0)));
            rows[k + 1][j + 1] -= rows[k][j] * (power / 2.0 + 5.0 / (8.0 * (power + 3.0)));
            j += 1;
        }
        k += 1;
    }
    rows
};

pub fn density(law: Law, b: f64) -> f64 {
    let nu = law.order - 1.0;
    let w = (nu * nu + law.non_centrality() * b * b).sqrt();
    if w < DEBYE_FROM { by_power_series(law, b) } else { by_debye(law, b, w) }
}

fn by_power_series(law: Law, b: f64) -> f64 {
    let nu = law.order - 1.0;
    let half_square = 0.5 * b * b;
    let half_centrality = 0.5 * law.non_centrality();
    let mut sum = 1.0;
    let mut term = 1.0;
    let mut n = 1.0;
    while term > 1e-17 * sum {
        term *= half_square * half_centrality / (n * (n + nu));
        sum += term;
        n += 1.0;
    }
    let fall = (-half_square).exp() * (-half_centrality).exp();
    b * half_square.powf(nu) / libm::tgamma(law.order) * fall * sum
}

fn by_debye(law: Law, b: f64, w: f64) -> f64 {
    let nu = law.order - 1.0;
    let a_squared = law.non_centrality();
    let centre = law.centre();
    // The exponent is `ν·(ln t − u) − a²u²/2` with `u = t − 1`, and `t` is 1 at the centre.
    let t = b * b / (nu + w);
    let u = (b - centre) * (b + centre) / (a_squared * (t + 1.0) + 2.0 * nu);
    let ln_t = if u > -0.5 { u.ln_1p() } else { t.ln() };
    let exponent = nu * (ln_t - u) - 0.5 * a_squared * u * u;

    let p_squared = (nu / w).powi(2);
    let polynomial = |k: usize| DEBYE[k][..=k].iter().rfold(0.0, |sum, c| sum * p_squared + c);
    let per_w = w.recip();
    let series = (0..DEBYE_TERMS).rfold(0.0, |sum, k| sum * per_w + polynomial(k));
    b * exponent.exp() * series / (TAU * w).sqrt()
}

/// The probability of an amplitude below `b`, over `b^(2μ)`, for `b` up to 1. It is smooth at any order.
///
/// The χ² variable is a Poisson mixture of gamma variables, and this sums their power series.
pub fn smooth_part_of_distribution(law: Law, b: f64) -> f64 {
    let half_square = 0.5 * b * b;
    let poisson_mean = 0.5 * law.non_centrality();
    let mut poisson_term = (-poisson_mean).exp();
    let mut poisson_sum = poisson_term;
    let mut gamma_term = 1.0;
    let mut sum = poisson_sum;
    let mut n = 1.0;
    while gamma_term * poisson_sum > 1e-17 * sum {
        poisson_term *= poisson_mean / n;
        poisson_sum += poisson_term;
        gamma_term *= half_square / (law.order + n);
        sum += gamma_term * poisson_sum;
        n += 1.0;
    }
    sum * (-half_square).exp() / (law.order.exp2() * libm::tgamma(law.order + 1.0))
}
