//! The outage kernels against a separate integration in SciPy.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::channel::gain::Gain;
use crate::math::backend::Backend;
use crate::math::cpu::Cpu;
use crate::math::kappa_mu::{Distribution, Law};

/// `[q, s, r, K to the relay (−1 if known), K direct, K from the relay, the three orders, listen share
/// (1 in full duplex), rate in nats, outage]`.
fn for_each_case(check: impl Fn(&SlotLinks<'_>, &Cpu, f64, f64)) {
    let cases: Vec<[f64; 12]> =
        serde_json::from_str(include_str!("../../../../tests/cases/outage.json")).unwrap();
    assert!(cases.iter().filter(|case| case[11] < 2e-6).count() > 10);
    assert!(cases.iter().filter(|case| case[1] == case[2]).count() > 10);
    assert!(cases.iter().filter(|case| case[7].fract() > 0.0).count() > 10);
    for case @ [q, s, r, .., listen, rate, outage] in cases {
        let laws = [0, 1, 2].map(|link| Law { k: case[3 + link], order: case[6 + link] });
        let tables = laws.map(|law| Distribution::new(Law { k: law.k.max(0.0), ..law }));
        let gains = [0, 1, 2].map(|link| match laws[link] {
            Law::RAYLEIGH => Gain::Rayleigh,
            Law { k: -1.0, .. } => Gain::Known,
            _ => Gain::KappaMu(&tables[link]),
        });
        let shares =
            if listen < 1.0 { TimeShares::half_duplex(listen) } else { TimeShares::FULL_DUPLEX };
        println!("{case:?}");
        for cpu in Backend::available().map(Cpu::new) {
            check(&SlotLinks { snr: [q, s, r], gains, shares }, &cpu, rate, outage);
        }
    }
}

fn is_closed_form(slot: &SlotLinks<'_>) -> bool {
    slot.shares == TimeShares::FULL_DUPLEX && slot.gains.iter().all(|l| matches!(l, Gain::Rayleigh))
}

#[test]
fn the_outage_holds_its_error_bound() {
    for_each_case(|slot, cpu, rate, outage| {
        let error = (slot.outage(cpu, rate, outage).unwrap() / outage - 1.0).abs();
        assert!(error < if is_closed_form(slot) { 1e-11 } else { 1e-9 }, "off by {error:e}");
    });
}

#[test]
fn the_searches_invert_it() {
    for_each_case(|slot, cpu, rate, outage| {
        let error = (slot.reliable_rate(cpu, outage).unwrap() / rate - 1.0).abs();
        assert!(error < 1e-9, "the rate is off by {error:e}");
        let [q, s, r] = slot.snr;
        if is_closed_form(slot) {
            let threshold = RayleighSlot::new(q, s, r).threshold(outage).unwrap();
            assert!((threshold.ln_1p() / rate - 1.0).abs() < 1e-11);
        }
        // The outage can be flat in `r`, so the SNR that is found is judged by its outage.
        let target = outage * (1.0 + 1e-8);
        let needed = slot.snr_for(cpu, rate, target).unwrap().unwrap();
        let reached = SlotLinks { snr: [q, s, needed], ..*slot }.outage(cpu, rate, target).unwrap();
        assert!(needed <= r && reached <= target * (1.0 + 1e-8), "{needed:e} gives {reached:e}");
    });
}

/// Newton's rate, or NaN. Its other lanes hold other users.
fn by_newton(slot: &SlotLinks<'_>, cpu: &Cpu, target: f64) -> f64 {
    dispatch!(cpu.backend, isa => {
        let snr = slot.snr.map(|first| isa.gather(|lane| [first, 3.0, 1e4, 0.01][lane]));
        newton::reliable_rates(isa, cpu, snr, slot.gains, slot.shares, isa.splat(target)).unwrap().lane(0)
    })
}

#[test]
fn newtons_rate_has_the_target_as_its_outage_wherever_it_serves() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let rician = [0.5, 3.0, 10.0, 100.0].map(Law::rician);
    let combining =
        [[0.0, 2.0], [0.0, 4.0], [3.0, 8.0], [0.0, 50.0]].map(|[k, order]| Law { k, order });
    let tables = Vec::from_iter(rician.into_iter().chain(combining).map(Distribution::new));
    let mut settled = 0;
    for round in 0..10_000 {
        let gains = [0; 3]
            .map(|_| tables.get(rng.random_range(0..12)).map_or(Gain::Rayleigh, Gain::KappaMu));
        let reach = [2.0, 4.0, 12.0][round % 3];
        let mut snr = [0; 3].map(|_| 10f64.powf(1.0 + rng.random_range(-reach..reach)));
        snr[1] *= f64::from(round % 7 > 0);
        let shares = [
            TimeShares::FULL_DUPLEX,
            TimeShares::half_duplex([0.1, 0.5, 0.9][rng.random_range(0..3)]),
        ][round % 2];
        let slot = SlotLinks { snr, gains, shares };
        let target = 0.5 * 10f64.powf(rng.random_range(-5.7..0.0));
        for cpu in Backend::available().map(Cpu::new) {
            let rate = by_newton(&slot, &cpu, target);
            if !rate.is_nan() {
                let error = (slot.outage(&cpu, rate, target).unwrap() / target - 1.0).abs();
                assert!(error < 1e-9, "round {round}: off by {error:e}");
                settled += 1;
            }
        }
    }
    assert!(settled > 8000 * Backend::available().len(), "{settled}");
}
