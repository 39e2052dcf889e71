//! A whole carrier's width, given as that of one subchannel.

use super::Finder;
use crate::fields::Field;
use crate::problem::error::Location;
use crate::problem::warning::WarningKind;
use crate::text::short;

/// A PRB's width at each subcarrier spacing, from 15 to 960 kHz. The first three are used below 7 GHz.
const PRB_HZ: [f64; 7] = [180e3, 360e3, 720e3, 1.44e6, 2.88e6, 5.76e6, 11.52e6];
/// The carriers of LTE and NR are these, or a multiple of the last.
const CARRIER_HZ: [f64; 3] = [1.4e6, 3e6, 5e6];
/// The PRBs of the narrowest.
const FEWEST_PRBS: f64 = 6.0;
/// A carrier with its guard bands is at most so many times as wide as its PRBs.
const WITH_GUARD_BANDS: f64 = 1.35;
/// Only carriers above 52 GHz are wider, and those are made of PRBs.
const WIDEST_HZ: f64 = 400e6;

impl Finder<'_> {
    pub fn carrier_width(&mut self) {
        let inputs = self.inputs;
        let is_wide = |hz: &f64| *hz >= CARRIER_HZ[0] && !PRB_HZ.contains(hz);
        let Some(width) = inputs.top(Field::BANDWIDTH_HZ).filter(is_wide) else { return };
        let of_one_user = || self.problem.cell.subchannels.iter().copied().fold(0.0, f64::max);
        let count = inputs.top(Field::TOTAL_SUBCHANNELS).unwrap_or_else(of_one_user);
        let is_a_carrier = CARRIER_HZ.contains(&width) || width % CARRIER_HZ[2] == 0.0;
        let fills_it = |prb: &f64| (1.0..=WITH_GUARD_BANDS).contains(&(width / (count * prb)));
        let holds_the_prbs = is_a_carrier && PRB_HZ[..3].iter().any(fills_it);
        if count >= FEWEST_PRBS && (holds_the_prbs || width * count > WIDEST_HZ) {
            let detail = format!(
                "is {}, which looks like the carrier's width, since {count} subchannels of it take {} MHz; give the width of one PRB, which is 12 subcarriers, as in 360e3 at 30 kHz",
                short(width),
                short(width * count / 1e6)
            );
            self.warn(WarningKind::WrongUnit, Location::top(Field::BANDWIDTH_HZ), detail);
        }
    }
}
