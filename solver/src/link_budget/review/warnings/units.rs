//! Values that look as if they had another sign or unit.

use super::table::CONSTELLATIONS;
use super::{Finder, MOST_REAL_NOISE};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::Quantity;
use crate::fields::relations::Way;
use crate::link_budget::convert::links::THERMAL_NOISE;
use crate::link_budget::review::checks::uses_dbm;
use crate::math::scan::all_within;
use crate::problem::warning::WarningKind;

/// A noise this far below thermal, in dB, is more than a cold antenna explains.
const COLD_MARGIN: f64 = 3.0;
/// The narrowest subchannel to expect where none is given, in Hz.
const NARROWEST_HZ: f64 = 100.0;
/// More bit/s/Hz than 200 dB carries, by far.
const UNREAL_EFFICIENCY: f64 = 200.0;

impl Finder<'_> {
    pub fn signs_and_units(&mut self) {
        use WarningKind::{WrongSign, WrongUnit};
        let inputs = self.inputs;
        let physical = self.physical;
        if physical {
            let losses = Link::ALL.map(|link| Way::Loss.of(link));
            for &field in losses.iter().chain(Field::REFERENCE_LOSS_DB.with_parts()) {
                // One look on vector lanes spares a column of ordinary losses both searches.
                if inputs.has_column(field)
                    && inputs.top(field).is_none()
                    && all_within(self.links.backend, inputs.column(field), 1.0, f64::INFINITY)
                {
                    continue;
                }
                self.suspect(WrongSign, field, |db| db < 0.0, "so the link would amplify; a loss is positive, so negate a gain in dB, and give \"blocked\" for no link");
                let least = if losses.contains(&field) { 0.0 } else { f64::MIN_POSITIVE };
                self.suspect(
                    WrongUnit,
                    field,
                    |db| (least <= db) & (db < 1.0),
                    "which looks like a linear gain; give −10·log10 of it",
                );
            }
        }
        let least_leak = if physical { 0.0 } else { 60.0 };
        self.suspect(WrongSign, Field::SELF_INTERFERENCE_DB, |db| db >= least_leak, "so the relay would hear all that it sends, or more; negate a cancellation in dB, as in −110");
        for field in Link::ALL.map(|link| Way::Snr.of(link)) {
            self.suspect(
                WrongUnit,
                field,
                |db| db >= 100.0,
                "which is more than a receiver measures; if it is linear, give 10·log10 of it",
            );
        }
        self.suspect(
            WrongUnit,
            Field::FREQUENCY_HZ,
            |hz| hz < 1e6,
            "which looks like GHz or MHz; give it in Hz, as in 3.5e9",
        );
        self.suspect(
            WrongUnit,
            Field::SLOT_SECONDS,
            |seconds| seconds >= 0.1,
            "which looks like milliseconds; give it in seconds, as in 0.0005",
        );
        if physical || self.problem.given.rates_in_bps {
            self.suspect(
                WrongUnit,
                Field::BANDWIDTH_HZ,
                |hz| hz <= NARROWEST_HZ,
                "which looks like MHz or kHz; give it in Hz, as in 180e3",
            );
        }
        for (per_hertz, bps) in
            [(Field::MIN_RATE, Field::MIN_RATE_BPS), (Field::MAX_RATE, Field::MAX_RATE_BPS)]
        {
            if inputs.has(per_hertz) {
                let most = UNREAL_EFFICIENCY
                    * self.problem.cell.subchannels.iter().fold(1.0, |most, &n| f64::max(most, n));
                self.suspect(
                    WrongUnit,
                    per_hertz,
                    |rate| (most < rate) & (rate < 1e12),
                    "but the field is in bit/s/Hz; for bit/s, add `_bps` to its name",
                );
            }
            if self.problem.cell.bandwidth_hz >= 1e4 {
                self.suspect(
                    WrongUnit,
                    bps,
                    |rate| (0.0 < rate) & (rate < 100.0),
                    "which looks like Mbit/s or bit/s/Hz; give it in bit/s",
                );
            }
        }
        self.suspect(
            WrongUnit,
            Field::MAX_SPECTRAL_EFFICIENCY,
            |rate| CONSTELLATIONS.contains(&rate),
            "which looks like a modulation's order; give bit/s/Hz, which for 64-QAM is at most 5.5547",
        );
    }

    pub fn noises(&mut self) {
        let inputs = self.inputs;
        if !uses_dbm(inputs) {
            return;
        }
        let bandwidth = inputs.top(Field::BANDWIDTH_HZ);
        let thermal =
            THERMAL_NOISE + 10.0 * bandwidth.unwrap_or(NARROWEST_HZ).log10() - COLD_MARGIN;
        for noises in [Quantity::RelayNoise.fields(), Quantity::DestinationNoise.fields()] {
            self.suspect(WarningKind::NoiseBelowThermal, noises[1], |dbm| dbm < thermal, "which is below thermal noise; for a density in dBm/Hz add 10·log10 of `bandwidth_hz`, or give a noise figure");
            self.suspect(WarningKind::WrongSign, noises[1], |dbm| dbm > -MOST_REAL_NOISE, "which is more than most transmitters send; a receiver's noise in dBm is negative, as in −94");
            if inputs.has(noises[0]) {
                let least = if bandwidth.is_some() { 10f64.powf(thermal / 10.0) } else { 1e-12 };
                self.suspect(
                    WarningKind::WrongUnit,
                    noises[0],
                    |mw| mw < least,
                    "which looks like watts or a density; give mW on one subchannel",
                );
            }
        }
        let noise_in_dbm = inputs.has_any(&Quantity::RelayNoise.fields()[1..])
            || inputs.has_any(&Quantity::DestinationNoise.fields()[1..]);
        if self.physical && noise_in_dbm {
            let in_watts = |mw: f64| (0.0 < mw) & (mw < 1.0);
            let cure = "which looks like watts beside a noise in dBm; give mW, or add `_dbm` to its name and give dBm";
            self.suspect(WarningKind::WrongUnit, Field::PS, in_watts, cure);
            if !inputs.has(Field::SNR_RD_DB) {
                self.suspect(WarningKind::WrongUnit, Field::PR, in_watts, cure);
            }
        }
    }
}
