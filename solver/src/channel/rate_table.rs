//! One link's rate under one fading law, from a table. A cell's users mostly share their laws, and a
//! look-up costs a thirtieth of an integral.
//!
//! **Method.** The rate divided by `ln(1 + t)` is near 1 and analytic within `π` of the real `ln t` axis.
//! It is interpolated at Chebyshev points, on panels of width 1 in `ln t`. A panel is made when it is
//! first needed, and does not depend on which others have been.
//!
//! **Error.** Below 1e-14 in the rate, relative, beside the integral's own.

use std::sync::OnceLock;

use super::integral::{self, Channel};
use crate::math::chebyshev::{self, piecewise};
use crate::math::cpu::{Cpu, Stopped};
use crate::math::elementary::{ln, ln_1p};
use crate::math::kappa_mu::Law;
use crate::math::lanes::{BLOCK, Isa, Lanes, refill};
use crate::math::quadrature::Accuracy;

const POINTS: usize = 13;
/// Below this `ln t` the ratio is 1 to its last digit.
const FIRST: f64 = -40.0;
/// They reach an SNR of 1e40, which a measured gain can give.
const PANELS: usize = 133;

#[derive(Debug, Default)]
pub struct RateTable {
    law: Law,
    panels: Vec<OnceLock<[f64; POINTS]>>,
}

impl RateTable {
    pub fn select(&mut self, law: Law) {
        if self.law != law || self.panels.is_empty() {
            self.law = law;
            refill(&mut self.panels, PANELS, OnceLock::new());
        }
    }

    /// The rate `g`, `t·g'` and `t²·g''`.
    #[inline(always)]
    pub fn at<I: Isa>(&self, isa: I, cpu: &Cpu, snr: I::Lanes) -> Result<[I::Lanes; 3], Stopped> {
        let place = (ln(snr.at_least(1e-300)) - FIRST).within(0.0, PANELS as f64);
        let (indices, t) = chebyshev::locate(isa, place, PANELS);
        let mut rows = [&[0.0; POINTS]; BLOCK];
        for (row, index) in rows.iter_mut().zip(indices).take(I::WIDTH) {
            *row = match self.panels[index].get() {
                Some(row) => row,
                None => self.make(cpu, index)?,
            };
        }
        // These are derivatives in `ln t`.
        let [ratio, slope, bend] = piecewise(isa, rows, t);
        let unfaded = ln_1p(snr);
        let rise = snr / (snr + 1.0);
        let first = slope.fma(unfaded, ratio * rise);
        let second = bend.fma(unfaded, rise * (slope + slope + ratio * (-rise + 1.0)));
        Ok([ratio * unfaded, first, second - first])
    }

    #[cold]
    fn make(&self, cpu: &Cpu, index: usize) -> Result<&[f64; POINTS], Stopped> {
        let ratio = |part: f64| {
            let link = Channel { snr: (FIRST + index as f64 + part).exp(), law: self.law };
            Ok(integral::single(cpu, link, Accuracy::Full)?.gain / link.snr.ln_1p())
        };
        let series = chebyshev::interpolate(ratio)?;
        Ok(self.panels[index].get_or_init(|| chebyshev::to_powers(series)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::backend::{Backend, dispatch};

    #[test]
    fn matches_the_integral() {
        let mut table = RateTable::default();
        let rician = [1e-6, 0.7, 3.0, 40.0, 1000.0].map(Law::rician);
        let combining =
            [[0.0, 1.3], [0.0, 4.0], [9.0, 2.0], [2.0, 1024.0]].map(|[k, order]| Law { k, order });
        let laws = rician.into_iter().chain(combining);
        for (law, cpu) in laws.flat_map(|law| Backend::available().map(move |b| (law, Cpu::new(b))))
        {
            table.select(law);
            for snr in (-900..=1200).map(|i| 10f64.powf(f64::from(i) / 30.0)).chain([0.0]) {
                let want = integral::single(&cpu, Channel { snr, law }, Accuracy::Full).unwrap();
                let got = dispatch!(cpu.backend, isa => {
                    let [rate, first, second] = table.at(isa, &cpu, isa.gather(|lane| [snr, 1.0, 0.0, 1e9][lane])).unwrap();
                    [rate.lane(0), first.lane(0), second.lane(0)]
                });
                assert!((got[0] - want.gain).abs() <= 1e-14 * want.gain, "{law:?}, {snr:e}");
                assert!((got[1] - want.slope * snr).abs() <= 1e-9 * got[1], "{law:?}, {snr:e}");
                assert!(
                    (got[2] + want.minus_second * snr * snr).abs() <= 1e-6 * got[1],
                    "{law:?}, {snr:e}"
                );
            }
        }
    }
}
