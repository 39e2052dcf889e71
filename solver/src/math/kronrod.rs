//! Adaptive integration by the 15-point Gauss–Kronrod rule, with the nodes on lanes.
//!
//! **Method.** An interval is halved until its 7-point Gauss sum agrees with the Kronrod sum.
//!
//! **Error.** On a smooth integrand, the Kronrod sum's relative error is then about the power 1.6
//! of that disagreement. A feature within 0.4% of an interval's end can be missed, so callers
//! split the range where they know of one.

use super::cpu::{Cpu, Stopped};
use super::lanes::{Isa, Lanes};

/// `[node, Kronrod weight, Gauss weight]` on one half of [−1, 1]. The centre's weights are halved,
/// since both halves hold it, which makes whole blocks of 16.
const HALF_RULE: [[f64; 3]; 8] = [
    [0.991_455_371_120_812_6, 0.022_935_322_010_529_224, 0.0],
    [0.949_107_912_342_758_5, 0.063_092_092_629_978_56, 0.129_484_966_168_869_7],
    [0.864_864_423_359_769_1, 0.104_790_010_322_250_19, 0.0],
    [0.741_531_185_599_394_5, 0.140_653_259_715_525_92, 0.279_705_391_489_276_64],
    [0.586_087_235_467_691_1, 0.169_004_726_639_267_9, 0.0],
    [0.405_845_151_377_397_2, 0.190_350_578_064_785_42, 0.381_830_050_505_118_9],
    [0.207_784_955_007_898_48, 0.204_432_940_075_298_89, 0.0],
    [0.0, 0.209_482_141_084_727_82 / 2.0, 0.417_959_183_673_469_4 / 2.0],
];
const POINTS: usize = 2 * HALF_RULE.len();
const RULE: [[f64; POINTS]; 3] = {
    let mut rule = [[0.0; POINTS]; 3];
    let mut i = 0;
    while i < POINTS {
        let [node, kronrod, gauss] = HALF_RULE[i / 2];
        rule[0][i] = if i % 2 == 0 { node } else { -node };
        rule[1][i] = kronrod;
        rule[2][i] = gauss;
        i += 1;
    }
    rule
};
const MAX_DEPTH: usize = 24;
/// An integrand that is only rounding noise would otherwise be halved everywhere, to the full depth.
const MAX_HALVINGS: usize = 200;

/// The 31-point rule, in the same form, for a caller that has other things on its lanes. Here the centre's weights are whole.
const WIDE_HALF_RULE: [[f64; 3]; 16] = [
    [0.9980022986933971, 0.005377479872923349, 0.0],
    [0.9879925180204854, 0.015007947329316122, 0.03075324199611727],
    [0.9677390756791391, 0.02546084732671532, 0.0],
    [0.937273392400706, 0.03534636079137585, 0.07036604748810812],
    [0.8972645323440819, 0.04458975132476488, 0.0],
    [0.8482065834104272, 0.05348152469092809, 0.10715922046717194],
    [0.790418501442466, 0.06200956780067064, 0.0],
    [0.7244177313601701, 0.06985412131872826, 0.13957067792615432],
    [0.650996741297417, 0.07684968075772038, 0.0],
    [0.5709721726085388, 0.08308050282313302, 0.16626920581699392],
    [0.4850818636402397, 0.08856444305621176, 0.0],
    [0.3941513470775634, 0.09312659817082532, 0.1861610000155622],
    [0.29918000715316884, 0.09664272698362368, 0.0],
    [0.20119409399743451, 0.09917359872179196, 0.19843148532711158],
    [0.1011420669187175, 0.10076984552387559, 0.0],
    [0.0, 0.10133000701479154, 0.2025782419255613],
];

/// `[node, Kronrod weight, Gauss weight]` of the 31-point rule on [−1, 1], the 15 Gauss nodes first.
pub const WIDE_RULE: [[f64; 3]; 31] = {
    let mut rule = [[0.0; 3]; 31];
    let mut i = 0;
    while i < rule.len() {
        let (row, is_mirrored) =
            if i < 15 { (i / 2 * 2 + 1, i % 2 == 1) } else { ((i - 15) / 2 * 2, i % 2 == 0) };
        rule[i] = WIDE_HALF_RULE[row];
        rule[i][0] *= if is_mirrored { -1.0 } else { 1.0 };
        i += 1;
    }
    rule
};
pub const WIDE_GAUSS_POINTS: usize = 15;

/// A function on lanes. A closure cannot be generic, nor be sure to be inlined.
pub trait Integrand {
    /// For one point.
    fn work(&self) -> u64;
    fn at<I: Isa>(&self, isa: I, x: I::Lanes) -> I::Lanes;
}

/// How far the two sums may disagree on each interval.
#[derive(Clone, Copy)]
pub struct Tolerance {
    pub absolute: f64,
    pub relative: f64,
}

#[inline(always)]
pub fn integrate<I: Isa>(
    isa: I,
    cpu: &Cpu,
    integrand: &impl Integrand,
    [from, to]: [f64; 2],
    tolerance: Tolerance,
) -> Result<f64, Stopped> {
    // The right ends of the intervals that remain, the nearest last.
    let mut ends = [to; MAX_DEPTH + 1];
    let mut halvings = 0;
    let mut depth = 0;
    let mut start = from;
    let mut total = 0.0;
    loop {
        cpu.spend(POINTS, integrand.work())?;
        let centre = 0.5 * (start + ends[depth]);
        let radius = 0.5 * (ends[depth] - start);
        let [mut kronrod, mut gauss] = [isa.splat(0.0); 2];
        for at in isa.steps(POINTS) {
            let value = integrand.at(isa, isa.load(&RULE[0], at) * radius + centre);
            kronrod = value.fma(isa.load(&RULE[1], at), kronrod);
            gauss = value.fma(isa.load(&RULE[2], at), gauss);
        }
        let kronrod = kronrod.sum() * radius;
        let gauss = gauss.sum() * radius;
        let allowed = f64::max(tolerance.absolute, tolerance.relative * (total + kronrod));
        if (kronrod - gauss).abs() > allowed && depth < MAX_DEPTH && halvings < MAX_HALVINGS {
            halvings += 1;
            depth += 1;
            ends[depth] = centre;
        } else if depth > 0 {
            start = ends[depth];
            total += kronrod;
            depth -= 1;
        } else {
            return Ok(total + kronrod);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::backend::{Backend, dispatch};

    /// `1/(1 + x²)`, whose integral is the arctangent.
    struct Peak;

    impl Integrand for Peak {
        fn work(&self) -> u64 {
            1
        }
        #[inline(always)]
        fn at<I: Isa>(&self, _: I, x: I::Lanes) -> I::Lanes {
            (x * x + 1.0).inverse()
        }
    }

    #[test]
    fn the_wide_rules_are_exact_for_polynomials() {
        for (rule, weight, degrees) in
            [(&WIDE_RULE[..], 1, 0..=46), (&WIDE_RULE[..WIDE_GAUSS_POINTS], 2, 0..=29)]
        {
            for degree in degrees {
                let sum: f64 = rule.iter().map(|row| row[weight] * row[0].powi(degree)).sum();
                let want = if degree % 2 == 0 { 2.0 / f64::from(degree + 1) } else { 0.0 };
                assert!((sum - want).abs() < 1e-15, "{degree}: {sum}");
            }
        }
    }

    /// Between 0 and 1, and different at every point.
    struct Noise;

    impl Integrand for Noise {
        fn work(&self) -> u64 {
            1
        }
        #[inline(always)]
        fn at<I: Isa>(&self, isa: I, x: I::Lanes) -> I::Lanes {
            isa.gather(|lane| (1e12 * x.lane(lane)).sin().abs())
        }
    }

    #[test]
    fn noise_takes_bounded_work() {
        let cpu = Cpu::new(Backend::Scalar);
        cpu.allowance.set_left(10_000);
        let tolerance = Tolerance { absolute: 1e-30, relative: 0.0 };
        let got =
            dispatch!(cpu.backend, isa => integrate(isa, &cpu, &Noise, [1.0, 2.0], tolerance));
        assert!((0.0..1.0).contains(&got.unwrap()));
    }

    #[test]
    fn integrates_a_narrow_peak() {
        let tolerance = Tolerance { absolute: 1e-9, relative: 0.0 };
        for cpu in Backend::available().map(Cpu::new) {
            for [from, to] in [[0.0, 0.1], [-30.0, 500.0], [-1e4, 2.0]] {
                let got = dispatch!(cpu.backend, isa => {
                    integrate(isa, &cpu, &Peak, [from, to], tolerance).unwrap()
                });
                assert!((got - (f64::atan(to) - f64::atan(from))).abs() < 1e-13, "{got}");
            }
        }
    }
}
