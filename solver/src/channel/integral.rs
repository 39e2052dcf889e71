//! What a receiver can decode under any fading law, by quadrature.
//!
//! With `M(y) = E exp(−y·X)` for each link's power gain `X`, the relay adds
//! `∫ Mx(s·z)·(1 − My(r·z))·exp(−z)/z dz` to the direct rate. That integrand and those of the
//! derivatives are written as sums of positive terms, so nothing cancels at any SNR. The lanes
//! run over the nodes of one user's integral.
//!
//! **Error.** Below 1e-13 in `R2` and `R2'`, relative.

use super::combined::Derivatives;
use super::transform::{Transform, is_multiplied_out, is_scattered};
use crate::math::backend::dispatch;
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::exp_and_expm1_within_range;
use crate::math::kappa_mu::Law;
use crate::math::lanes::{BLOCK, Isa, Lanes};
use crate::math::quadrature::{Accuracy, BRIDGED_FROM, Nodes, Room, bridged, rule};

#[derive(Clone, Copy, Debug)]
pub struct Channel {
    /// The mean.
    pub snr: f64,
    pub law: Law,
}

impl Channel {
    const BLOCKED: Self = Self { snr: 0.0, law: Law::RAYLEIGH };
}

/// Above this total SNR, `1 − R2'` is over 0.05 and needs no integral of its own.
const LOW_SNR: f64 = 1.0 / 16.0;
/// For a node of first-order laws, and of any.
const NODE_WORK: [u64; 2] = [5, 12];
/// The blocks of nodes that go through each stage together.
const RUN: usize = 12;

/// Which terms an integral needs. Each gets a loop of its own.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    SingleLink,
    RayleighDirect,
    RicianDirect,
    /// Two links with no steady path, and orders that are multiplied out: the usual antennas.
    Scattered,
    AnyOrder,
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
    Ok(if direct.snr + relayed.snr < LOW_SNR {
        dispatch!(cpu.backend, isa => integrate(isa, Form::LowSnr, direct, relayed, rule))
    } else if is_scattered(direct.law) && is_scattered(relayed.law) {
        dispatch!(cpu.backend, isa => integrate(isa, Form::Scattered, direct, relayed, rule))
    } else if direct.law.order + relayed.law.order > 2.0 {
        dispatch!(cpu.backend, isa => integrate(isa, Form::AnyOrder, direct, relayed, rule))
    } else if direct.law.k == 0.0 {
        dispatch!(cpu.backend, isa => integrate(isa, Form::RayleighDirect, direct, relayed, rule))
    } else {
        dispatch!(cpu.backend, isa => integrate(isa, Form::RicianDirect, direct, relayed, rule))
    })
}

/// One link's rate, as `gain`, and its derivatives. The deficit is not kept to full precision.
#[inline(never)]
pub fn single(cpu: &Cpu, link: Channel, accuracy: Accuracy) -> Result<Derivatives<f64>, Stopped> {
    let mut room = None;
    let rule = paid_rule(cpu, [Channel::BLOCKED, link], accuracy, &mut room)?;
    Ok(
        dispatch!(cpu.backend, isa => integrate(isa, Form::SingleLink, Channel::BLOCKED, link, rule)),
    )
}

#[inline(always)]
fn paid_rule<'a>(
    cpu: &Cpu,
    links: [Channel; 2],
    accuracy: Accuracy,
    room: &'a mut Option<Room>,
) -> Result<&'a [Nodes], Stopped> {
    let snr = links[0].snr + links[1].snr;
    let rule = if snr < BRIDGED_FROM {
        rule(snr, accuracy)
    } else {
        long_rule(cpu, links, accuracy, room)
    };
    let is_of_any_order = links[0].law.order + links[1].law.order > 2.0;
    cpu.spend(rule.len() * BLOCK, NODE_WORK[usize::from(is_of_any_order)]).map(|()| rule)
}

#[inline(never)]
fn long_rule<'a>(
    cpu: &Cpu,
    links: [Channel; 2],
    accuracy: Accuracy,
    room: &'a mut Option<Room>,
) -> &'a [Nodes] {
    let room = room.insert([Nodes::default(); _]);
    // `M(y)` has its pole at `y = −1/spread`, and outside that circle its exponent's real part is negative.
    // An order that is not multiplied out may have a branch point there, and gets no bridge.
    let factor = |Channel { snr, law }| {
        let pole = if is_multiplied_out(law) { snr / (law.order * (1.0 + law.k)) } else { 0.0 };
        [snr, pole]
    };
    let factors = [factor(links[0]), factor(links[1])];
    dispatch!(cpu.backend, isa => bridged(isa, factors, accuracy, room))
}

/// A node's chain of steps is too long for a processor to overlap with the next one's. So a run of
/// nodes goes through the divisions, then through the exponentials, and then through the sums.
/// Without these stages, a Rician street cell takes 36% longer.
#[inline(always)]
fn integrate<I: Isa>(
    isa: I,
    form: Form,
    Channel { snr: s, law: direct }: Channel,
    Channel { snr: r, law: relayed }: Channel,
    rule: &[Nodes],
) -> Derivatives<f64> {
    let [direct, relayed] = match form {
        Form::RayleighDirect | Form::RicianDirect => {
            [Transform::of_first_order(direct.k), Transform::of_first_order(relayed.k)]
        }
        Form::Scattered => {
            [Transform::of_scattered(direct.order), Transform::of_scattered(relayed.order)]
        }
        Form::SingleLink | Form::AnyOrder | Form::LowSnr => {
            [Transform::of(direct), Transform::of(relayed)]
        }
    };
    let one = isa.splat(1.0);
    let diffuse = isa.splat(relayed.diffuse);
    let steady = isa.splat(relayed.steady);
    let spread = isa.splat(relayed.spread);
    let [mut gain, mut slope, mut deficit, mut minus_second] = [isa.splat(0.0); 4];
    let mut staged = [[[0.0; BLOCK]; 4]; RUN];
    for run in rule.chunks(RUN) {
        for ([nodes, _], [direct_vs, vs, exponents, _]) in run.iter().zip(&mut staged) {
            for at in isa.steps(BLOCK) {
                let z = isa.load(nodes, at);
                let y = isa.load(nodes, at) * r;
                let x_pole = z.fma(isa.splat(s * direct.spread), one);
                let y_pole = y.fma(spread, one);
                // One division serves both links.
                let both = (x_pole * y_pole).inverse();
                (both * y_pole).store(direct_vs, at);
                (both * x_pole).store(vs, at);
                if relayed.has_exponent {
                    relayed.exponent(y, both * x_pole).store(exponents, at);
                }
            }
        }
        for [_, _, exps, expm1s] in staged[..run.len()].iter_mut().filter(|_| relayed.has_exponent)
        {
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
                    Form::RicianDirect | Form::Scattered | Form::AnyOrder | Form::LowSnr => {
                        direct.at(x, direct_v, direct.exponentials(direct.exponent(x, direct_v)))
                    }
                };
                let exponentials = if relayed.has_exponent {
                    (isa.load(exps, at), isa.load(expm1s, at))
                } else {
                    (one, isa.splat(0.0))
                };
                let (value, complement) = relayed.at(y, v, exponentials);
                // −My'/My, and My''/My.
                let decay = v * v.fma(steady, diffuse);
                let bend = decay.fma(decay, v * spread * v.fma(v * steady, decay));

                let weight_x =
                    if form == Form::SingleLink { weight } else { weight * direct_value };
                let both_z = weight_x * z * value;
                gain = complement.fma(weight_x, gain);
                slope = decay.fma(both_z, slope);
                minus_second = (bend * z).fma(both_z, minus_second);
                if form == Form::LowSnr {
                    let decay_complement = y * v * spread * v.fma(steady, one);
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
        let alone = combined(&Cpu::new(backend), Channel::BLOCKED, direct, Accuracy::Full).unwrap();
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
                    let [direct, relayed] = [s, r].map(|snr| Channel { snr, law: Law::rician(k) });
                    assert_close(rate_and_slope(backend, direct, relayed), [rate, slope]);
                }
            }
        }
    }

    #[test]
    fn bridges_leave_the_integral_as_it_is() {
        let snrs = || (-6..=80).map(|step| 10f64.powf(f64::from(step) / 2.03)).chain([0.0]);
        let ks =
            [[0.0, 1e-3], [0.0, 3.0], [0.0, 1000.0], [1.0, 0.0], [8.0, 30.0], [1000.0, 1000.0]];
        let rician = ks.map(|ks| ks.map(Law::rician));
        let law = |k, order| Law { k, order };
        let combining =
            [[law(0.0, 2.0); 2], [law(0.0, 8.0), law(5.0, 4.0)], [law(0.0, 1.5), law(0.0, 3.0)]];
        for (s, r) in snrs().flat_map(|s| snrs().map(move |r| (s, r))).filter(|(s, r)| s + r > 1.0)
        {
            for laws in rician.iter().chain(&combining) {
                let direct = Channel { snr: s, law: laws[0] };
                let relayed = Channel { snr: r, law: laws[1] };
                let plain = rule(s + r, Accuracy::Full);
                let want = integrate(Scalar, Form::AnyOrder, direct, relayed, plain);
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
                let link = Channel { snr, law: Law::rician(k) };
                assert_close(rate_and_slope(backend, Channel::BLOCKED, link), [rate, slope]);
                let alone = single(&Cpu::new(backend), link, Accuracy::Full).unwrap();
                assert_close([alone.gain, alone.slope], [rate, slope]);
            }
        }
    }

    #[test]
    fn matches_the_integral_over_the_density_at_higher_orders() {
        let cases: Vec<[f64; 5]> =
            serde_json::from_str(include_str!("../../../tests/cases/kappa_mu_rates.json")).unwrap();
        assert!(cases.len() > 30);
        for backend in Backend::available() {
            for &[snr, k, order, rate, slope] in &cases {
                let link = Channel { snr, law: Law { k, order } };
                assert_close(rate_and_slope(backend, Channel::BLOCKED, link), [rate, slope]);
                let alone = single(&Cpu::new(backend), link, Accuracy::Full).unwrap();
                assert_close([alone.gain, alone.slope], [rate, slope]);
                // The sum of two equal links has twice the order of each.
                let half = Channel { snr: snr / 2.0, law: Law { k, order: order / 2.0 } };
                if half.law.order >= 1.0 {
                    assert_close(rate_and_slope(backend, half, half), [rate, slope]);
                }
            }
        }
    }
}
