//! What a receiver can decode under Rician fading, by quadrature.
//!
//! With `M(y) = E exp(−y·X)` for each link's power gain `X`, the relay adds
//! `∫ Mx(s·z)·(1 − My(r·z))·exp(−z)/z dz` to the direct rate. That integrand and those of the
//! derivatives are written as sums of positive terms, so nothing cancels at any SNR. The lanes
//! run over the nodes of one user's integral.
//!
//! **Error.** Below 1e-13 in `R2` and `R2'`, relative.

use super::combined::Derivatives;
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::exp_and_expm1_within_range;
use crate::math::lanes::{BLOCK, Isa, Lanes};
use crate::math::quadrature::{Accuracy, BRIDGED_FROM, Nodes, Room, bridged, rule};

/// A link's mean SNR and its K, which is infinite where it does not fade.
pub type Channel = [f64; 2];

/// Above this total SNR, `1 − R2'` is over 0.05 and needs no integral of its own.
const LOW_SNR: f64 = 1.0 / 16.0;
/// Below this exponent a factor is negligible, and its products would be slow subnormal numbers.
const LEAST_EXPONENT: f64 = -200.0;
const NODE_WORK: u64 = 5;
/// The blocks of nodes that go through each stage together.
const RUN: usize = 12;

/// Which terms an integral needs. Each gets a loop of its own.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    SingleLink,
    RayleighDirect,
    RicianDirect,
    LowSnr,
}

/// `R2 − R2(0)` and its derivatives in the `relayed` link's SNR.
#[inline(never)]
pub fn combined(
    cpu: &Cpu,
    direct: Channel,
    relayed: Channel,
    accuracy: Accuracy,
) -> Result<Derivatives<f64>, Stopped> {
    let mut room = None;
    let rule = paid_rule(cpu, [direct, relayed], accuracy, &mut room)?;
    Ok(if direct[0] + relayed[0] < LOW_SNR {
        dispatch!(cpu.backend, isa => integrate(isa, Form::LowSnr, direct, relayed, rule))
    } else if direct[1] == 0.0 {
        dispatch!(cpu.backend, isa => integrate(isa, Form::RayleighDirect, direct, relayed, rule))
    } else {
        dispatch!(cpu.backend, isa => integrate(isa, Form::RicianDirect, direct, relayed, rule))
    })
}

/// One link's rate, as `gain`, and its derivatives. The deficit is not kept to full precision.
#[inline(never)]
pub fn single(cpu: &Cpu, link: Channel, accuracy: Accuracy) -> Result<Derivatives<f64>, Stopped> {
    let mut room = None;
    let rule = paid_rule(cpu, [[0.0; 2], link], accuracy, &mut room)?;
    Ok(dispatch!(cpu.backend, isa => integrate(isa, Form::SingleLink, [0.0; 2], link, rule)))
}

#[inline(always)]
fn paid_rule<'a>(
    cpu: &Cpu,
    links: [Channel; 2],
    accuracy: Accuracy,
    room: &'a mut Option<Room>,
) -> Result<&'a [Nodes], Stopped> {
    let snr = links[0][0] + links[1][0];
    let rule = if snr < BRIDGED_FROM {
        rule(snr, accuracy)
    } else {
        long_rule(cpu, links, accuracy, room)
    };
    cpu.spend(rule.len() * BLOCK, NODE_WORK).map(|()| rule)
}

#[inline(never)]
fn long_rule<'a>(
    cpu: &Cpu,
    links: [Channel; 2],
    accuracy: Accuracy,
    room: &'a mut Option<Room>,
) -> &'a [Nodes] {
    let room = room.insert([Nodes::default(); _]);
    // `M(y)` has its pole at `y = −(1 + K)`, and outside that circle its exponent's real part is negative.
    let factors = links.map(|[snr, k]| [snr, snr / (1.0 + k)]);
    dispatch!(cpu.backend, isa => bridged(isa, factors, accuracy, room))
}

/// A link's power, as the share that is scattered and the share on the steady path.
#[derive(Clone, Copy)]
struct Shares {
    diffuse: f64,
    steady: f64,
}

impl Shares {
    #[inline(always)]
    fn of(k: f64) -> Self {
        let diffuse = 1.0 / (1.0 + k);
        Self { diffuse, steady: if k.is_finite() { k * diffuse } else { 1.0 } }
    }

    /// The exponent in `M(y) = v·exp(−steady·y·v)`, where `v = 1/(1 + diffuse·y)`.
    #[inline(always)]
    fn exponent<L: Lanes>(self, y: L, v: L) -> L {
        (y * v * -self.steady).at_least(LEAST_EXPONENT)
    }

    /// `M(y)` and `1 − M(y)`, from `exp` and `exp − 1` of that exponent.
    #[inline(always)]
    fn transform<L: Lanes>(self, y: L, v: L, (exp, expm1): (L, L)) -> (L, L) {
        (v * exp, v * y.fma(y.constant(self.diffuse), -expm1))
    }
}

/// A node's chain of steps is too long for a processor to overlap with the next one's. So a run of
/// nodes goes through the divisions, then through the exponentials, and then through the sums.
/// Without these stages, a Rician street cell takes 36% longer.
#[inline(always)]
fn integrate<I: Isa>(
    isa: I,
    form: Form,
    [s, direct_k]: Channel,
    [r, relayed_k]: Channel,
    rule: &[Nodes],
) -> Derivatives<f64> {
    let direct = Shares::of(direct_k);
    let relayed = Shares::of(relayed_k);
    let one = isa.splat(1.0);
    let [diffuse, steady] = [isa.splat(relayed.diffuse), isa.splat(relayed.steady)];
    let [mut gain, mut slope, mut deficit, mut minus_second] = [isa.splat(0.0); 4];
    let mut staged = [[[0.0; BLOCK]; 4]; RUN];
    for run in rule.chunks(RUN) {
        for ([nodes, _], [direct_vs, vs, exponents, _]) in run.iter().zip(&mut staged) {
            for at in isa.steps(BLOCK) {
                let z = isa.load(nodes, at);
                let y = isa.load(nodes, at) * r;
                let x_pole = z.fma(isa.splat(s * direct.diffuse), one);
                let y_pole = y.fma(diffuse, one);
                // One division serves both links.
                let both = (x_pole * y_pole).inverse();
                (both * y_pole).store(direct_vs, at);
                (both * x_pole).store(vs, at);
                relayed.exponent(y, both * x_pole).store(exponents, at);
            }
        }
        for [_, _, exps, expm1s] in &mut staged[..run.len()] {
            for at in isa.steps(BLOCK) {
                let (exp, expm1) = exp_and_expm1_within_range(isa.load(exps, at));
                exp.store(exps, at);
                expm1.store(expm1s, at);
            }
        }
        for ([nodes, weights], [direct_vs, vs, exps, expm1s]) in run.iter().zip(&staged) {
            for at in isa.steps(BLOCK) {
                let z = isa.load(nodes, at);
                let weight = isa.load(weights, at);
                let x = z * s;
                let y = z * r;
                let direct_v = isa.load(direct_vs, at);
                let v = isa.load(vs, at);
                let (direct_value, direct_complement) = match form {
                    Form::SingleLink | Form::RayleighDirect => (direct_v, x * direct_v),
                    Form::RicianDirect | Form::LowSnr => direct.transform(
                        x,
                        direct_v,
                        exp_and_expm1_within_range(direct.exponent(x, direct_v)),
                    ),
                };
                let (value, complement) =
                    relayed.transform(y, v, (isa.load(exps, at), isa.load(expm1s, at)));
                // −My'/My, and My''/My.
                let decay = v * v.fma(steady, diffuse);
                let bend = decay.fma(decay, v * diffuse * v.fma(v * steady, decay));

                let weight_x =
                    if form == Form::SingleLink { weight } else { weight * direct_value };
                let both_z = weight_x * z * value;
                gain = complement.fma(weight_x, gain);
                slope = decay.fma(both_z, slope);
                minus_second = (bend * z).fma(both_z, minus_second);
                if form == Form::LowSnr {
                    let decay_complement = y * v * diffuse * v.fma(steady, one);
                    let lost = direct_value.fma(complement, direct_complement);
                    deficit = decay_complement.fma(both_z, lost.fma(z * weight, deficit));
                }
            }
        }
    }
    let slope = slope.sum();
    let deficit = if form == Form::LowSnr { deficit.sum() } else { 1.0 - slope };
    Derivatives { gain: gain.sum(), slope, deficit, minus_second: minus_second.sum() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::rayleigh::tests::cases;
    use crate::math::backend::Backend;
    use crate::math::lanes::Scalar;

    fn rate_and_slope(backend: Backend, direct: Channel, relayed: Channel) -> [f64; 2] {
        let alone = combined(&Cpu::new(backend), [0.0, 0.0], direct, Accuracy::Full).unwrap();
        let both = combined(&Cpu::new(backend), direct, relayed, Accuracy::Full).unwrap();
        [alone.gain + both.gain, both.slope]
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
    fn bridges_leave_the_integral_as_it_is() {
        let snrs = || (-6..=80).map(|step| 10f64.powf(f64::from(step) / 2.03)).chain([0.0]);
        let ks =
            [[0.0, 1e-3], [0.0, 3.0], [0.0, 1000.0], [1.0, 0.0], [8.0, 30.0], [1000.0, 1000.0]];
        for (s, r) in snrs().flat_map(|s| snrs().map(move |r| (s, r))).filter(|(s, r)| s + r > 1.0)
        {
            for [direct, relayed] in ks.map(|ks| [[s, ks[0]], [r, ks[1]]]) {
                let plain = rule(s + r, Accuracy::Full);
                let want = integrate(Scalar, Form::RicianDirect, direct, relayed, plain);
                for (accuracy, bound) in [(Accuracy::Full, 3e-14), (Accuracy::Rough, 1e-3)] {
                    let got =
                        combined(&Cpu::new(Backend::detect()), direct, relayed, accuracy).unwrap();
                    for (got, want) in [(got.gain, want.gain), (got.slope, want.slope)] {
                        assert!(
                            (got - want).abs() <= bound * want,
                            "{direct:?}, {relayed:?}: {:e}",
                            got / want - 1.0
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn matches_the_integral_over_the_rice_density() {
        let cases: Vec<[f64; 4]> =
            serde_json::from_str(include_str!("../../../tests/cases/rician.json")).unwrap();
        assert_eq!(cases.len(), 28);
        for backend in Backend::available() {
            for &[snr, k, rate, slope] in &cases {
                assert_close(rate_and_slope(backend, [0.0, 0.0], [snr, k]), [rate, slope]);
                let alone = single(&Cpu::new(backend), [snr, k], Accuracy::Full).unwrap();
                assert_close([alone.gain, alone.slope], [rate, slope]);
            }
        }
    }
}
