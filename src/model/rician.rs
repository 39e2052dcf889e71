//! What the destination can decode under Rician fading, by quadrature.
//!
//! With `M(y) = E exp(−y·X)` for each link's power gain `X`, the relay adds
//! `∫ Mx(s·z)·(1 − My(r·z))·exp(−z)/z dz` to the direct rate. That integrand and those of the
//! derivatives are written as sums of positive terms, so nothing cancels at any SNR. The lanes
//! run over the nodes of one user's integral.
//!
//! **Error.** Below 1e-13 in `R2` and `R2'`, relative.

use super::rayleigh::{Combined, Derivatives};
use crate::math::elementary::exp_and_expm1;
use crate::math::lanes::{Isa, Lanes};
use crate::math::quadrature::rule;

/// A link's mean SNR and its K.
pub type Channel = [f64; 2];

/// `M(y) = v·exp(−steady·y·v)` with `v = 1/(1 + diffuse·y)`, where the two shares of the power
/// add up to 1.
struct Transform<L> {
    diffuse: f64,
    steady: f64,
    v: L,
    value: L,
    /// `1 − value`.
    complement: L,
}

#[inline(always)]
fn transform<L: Lanes>([snr, k]: Channel, z: L) -> Transform<L> {
    let (diffuse, steady) = (1.0 / (1.0 + k), k / (1.0 + k));
    let y = z * snr;
    let v = (y * diffuse + 1.0).inverse();
    if k == 0.0 {
        return Transform { diffuse, steady, v, value: v, complement: y * v };
    }
    // Beyond this the factor is negligible, and its products would be slow subnormal numbers.
    let exponent = (y * v * -steady).max(z.constant(-200.0));
    let (exp, expm1) = exp_and_expm1(exponent);
    Transform { diffuse, steady, v, value: v * exp, complement: v * (y * diffuse - expm1) }
}

/// With a direct SNR of 0, the gain is the rate of the `relayed` link alone.
#[inline(always)]
pub fn combined<I: Isa>(isa: I, direct: Channel, relayed: Channel) -> Combined<f64> {
    let (nodes, weights) = rule(direct[0].max(relayed[0]));
    let [mut gain, mut slope, mut deficit, mut curvature] = [isa.splat(0.0); 4];
    for at in isa.steps(nodes.len()) {
        let (z, weight) = (isa.load(nodes, at), isa.load(weights, at));
        let x = transform(direct, z);
        let Transform { diffuse, steady, v, value, complement } = transform(relayed, z);
        // −My'/My, one minus it, and My''/My.
        let decay = v * (v * steady + diffuse);
        let decay_complement = z * v * (relayed[0] * diffuse) * (v * steady + 1.0);
        let bend = decay.fma(decay, v * v * diffuse * (v * (2.0 * steady) + diffuse));

        let both = x.value * value;
        let lost = both.fma(decay_complement, x.value.fma(complement, x.complement));
        let z_weight = z * weight;
        gain = (x.value * complement).fma(weight, gain);
        slope = (both * decay).fma(z_weight, slope);
        deficit = lost.fma(z_weight, deficit);
        curvature = (both * bend * z).fma(z_weight, curvature);
    }
    let (gain, slope) = (gain.sum(), slope.sum());
    Derivatives { gain, slope, deficit: deficit.sum(), curvature: curvature.sum() }.inverted()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::backend::{Backend, dispatch};
    use crate::model::rayleigh::tests::cases;

    fn rate_and_slope(backend: Backend, direct: Channel, relayed: Channel) -> [f64; 2] {
        let alone = dispatch!(backend, isa => combined(isa, [0.0, 0.0], direct));
        let both = dispatch!(backend, isa => combined(isa, direct, relayed));
        [alone.gain + both.gain, 1.0 / (1.0 + both.excess)]
    }

    fn assert_close(got: [f64; 2], want: [f64; 2]) {
        let close = |i: usize| (got[i] / want[i] - 1.0).abs() < 1e-13;
        assert!(close(0) && close(1), "{got:?}, not {want:?}");
    }

    #[test]
    fn meets_rayleigh_as_k_vanishes() {
        for backend in Backend::available() {
            for [s, r, rate, slope] in cases() {
                for k in [0.0, 1e-9] {
                    assert_close(rate_and_slope(backend, [s, k], [r, k]), [rate, slope]);
                }
            }
        }
    }

    #[test]
    fn matches_the_integral_over_the_rice_density() {
        let cases: Vec<[f64; 4]> =
            serde_json::from_str(include_str!("../../tests/cases/rician.json")).unwrap();
        assert_eq!(cases.len(), 28);
        for backend in Backend::available() {
            for &[snr, k, rate, slope] in &cases {
                assert_close(rate_and_slope(backend, [0.0, 0.0], [snr, k]), [rate, slope]);
            }
        }
    }
}
