//! MCS tables that no modem has, and rates that no transport block has.

use std::f64::consts::LN_2;

use super::Finder;
use crate::fields::Field;
use crate::math::elementary::{from_decibels, ln_1p};
use crate::problem::error::Location;
use crate::problem::mcs::Mcs;
use crate::problem::warning::WarningKind;
use crate::text::short;

/// The points of a constellation, as in 64-QAM.
pub const CONSTELLATIONS: [f64; 5] = [16.0, 32.0, 64.0, 256.0, 1024.0];
/// The coded bits a symbol of BPSK, and of QPSK to 4096-QAM.
const ORDERS: [f64; 7] = [1.0, 2.0, 4.0, 6.0, 8.0, 10.0, 12.0];
const HIGHEST_ORDER: f64 = ORDERS[ORDERS.len() - 1];
/// A threshold this far below an ideal code's, 3 dB, is more than a short block or a rough table explains.
const PAST_CAPACITY: f64 = 2.0;

/// A caller's own table.
struct Table<'a> {
    rows: &'a [Mcs],
    /// The first MCS whose threshold is too low for any code.
    past_capacity: Option<usize>,
}

/// A column of a standard's table that passes for `mcs_bits`.
struct OtherColumn {
    fits: fn(&Table<'_>) -> bool,
    holds: &'static str,
    cure: &'static str,
}

const TIMES_THE_RATE: &str =
    "give the modulation order times the code rate, which for 64-QAM is at most 5.5547";

const OTHER_COLUMNS: &[OtherColumn] = &[
    OtherColumn {
        fits: |table| {
            table.bits().any(|bits| CONSTELLATIONS.contains(&bits))
                && table.bits().all(|bits| bits.log2().fract() == 0.0)
        },
        holds: "the points of each constellation",
        cure: TIMES_THE_RATE,
    },
    OtherColumn {
        fits: |table| table.bits().any(|bits| bits > HIGHEST_ORDER),
        holds: "rates, such as Mbit/s, since no modulation carries more than 12 bits a symbol",
        cure: "divide each rate by the symbols a second, or give the modulation order times the code rate",
    },
    // A short table of uncoded modulations has whole numbers too, but each only once.
    OtherColumn {
        fits: |table| {
            let repeats = table.steps().any(|[from, to]| from == to);
            let is_too_fast = table.past_capacity.is_some() && table.bits().any(|bits| bits >= 6.0);
            table.bits().all(|bits| ORDERS.contains(&bits))
                && table.steps().any(|[from, to]| from != to)
                && (repeats || is_too_fast)
        },
        holds: "modulation orders",
        cure: TIMES_THE_RATE,
    },
    // The code rate drops wherever the modulation steps up. A spreading code's bits are low too, but only rise.
    OtherColumn {
        fits: |table| {
            table.bits().all(|bits| bits < 1.0)
                && table.bits().any(|bits| bits >= 0.5)
                && table.steps().any(|[from, to]| to < from)
                && table.steps().any(|[from, to]| to > from)
        },
        holds: "code rates",
        cure: TIMES_THE_RATE,
    },
];

impl Table<'_> {
    /// Those of the rows that are not reserved.
    fn bits(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().map(|mcs| mcs.bits).filter(|&bits| bits > 0.0)
    }

    /// Each row's bits, and the next row's.
    fn steps(&self) -> impl Iterator<Item = [f64; 2]> {
        self.bits().zip(self.bits().skip(1)).map(<[f64; 2]>::from)
    }
}

impl Finder<'_> {
    pub fn mcs_table(&mut self) {
        let inputs = self.inputs;
        let Some(scheduling) = self.problem.cell.scheduling.get() else { return };
        if inputs.has(Field::MCS_TABLE)
            && inputs.has(Field::BANDWIDTH_HZ)
            && !inputs.has(Field::EFFICIENCY)
        {
            let detail = "is not given, so the rates in bit/s leave no room for the cyclic prefix, DMRS and control, and are 12 to 41% above the transport block's; give the data's resource elements in a PRB and slot over 180, such as 156/180 = 0.867";
            self.warn(
                WarningKind::NoOverheads,
                Location::top(Field::EFFICIENCY),
                detail.to_owned(),
            );
        }
        if !inputs.has_any(&[Field::MCS_BITS, Field::MCS_SNR_DB]) {
            return;
        }
        let gap = from_decibels(inputs.number(Field::SNR_GAP_DB));
        let is_past_capacity = |mcs: &Mcs| ln_1p(mcs.snr * gap * PAST_CAPACITY) < mcs.bits * LN_2;
        let rows = &scheduling.table[..];
        let table = Table { rows, past_capacity: rows.iter().position(is_past_capacity) };
        if let Some(OtherColumn { holds, cure, .. }) =
            OTHER_COLUMNS.iter().find(|other| (other.fits)(&table))
        {
            let detail = format!("looks like {holds}; {cure}");
            self.warn(WarningKind::WrongUnit, Location::top(Field::MCS_BITS), detail);
        } else if let Some(index) = table.past_capacity {
            let detail = format!(
                "is too low for any code to carry the {} bits a symbol of MCS {index}; give SNRs and not received powers, in the order of the table, and check that `mcs_bits` is not in Mbit/s",
                short(rows[index].bits)
            );
            self.warn(WarningKind::WrongUnit, Location::top(Field::MCS_SNR_DB), detail);
        }
    }
}
