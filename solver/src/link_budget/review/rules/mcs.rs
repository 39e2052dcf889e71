//! MCS tables that no modem has, and what a modem must be told.

use std::f64::consts::LN_2;

use super::rates::{is_a_constellation, is_a_prb};
use super::subject::{Finding, Subject, at_top};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::task::Task;
use crate::math::elementary::{from_decibels, ln_1p};
use crate::problem::error::Location;
use crate::problem::mcs::Mcs;
use crate::text::short;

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
            table.bits().any(is_a_constellation)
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

pub fn other_column(subject: &Subject<'_>) -> Finding {
    let gap = from_decibels(subject.inputs.number(Field::SNR_GAP_DB));
    let is_past_capacity = |mcs: &Mcs| ln_1p(mcs.snr * gap * PAST_CAPACITY) < mcs.bits * LN_2;
    let rows = &subject.problem.cell.scheduling.get()?.table[..];
    let table = Table { rows, past_capacity: rows.iter().position(is_past_capacity) };
    if let Some(OtherColumn { holds, cure, .. }) =
        OTHER_COLUMNS.iter().find(|other| (other.fits)(&table))
    {
        return Some((Location::top(Field::MCS_BITS), format!("looks like {holds}; {cure}")));
    }
    let index = table.past_capacity?;
    let detail = format!(
        "is too low for any code to carry the {} bits a symbol of MCS {index}; give SNRs and not received powers, in the order of the table, and check that `mcs_bits` is not in Mbit/s",
        short(rows[index].bits)
    );
    Some((Location::top(Field::MCS_SNR_DB), detail))
}

/// Self-interference says that the relay is full duplex.
fn lacks_duplex(subject: &Subject<'_>) -> bool {
    let is_relayed = |user| {
        [Link::SourceRelay, Link::RelayDestination]
            .iter()
            .all(|&link| subject.open_way(user, link).is_some())
    };
    !subject.inputs.has_any(&[Field::DUPLEX, Field::SELF_INTERFERENCE_DB])
        && subject.users().any(is_relayed)
}

pub fn no_duplex(subject: &Subject<'_>) -> Finding {
    let detail = "is required by an MCS table, since it nearly halves a relayed block; give \"half\" for a usual relay, or \"full\" for one that listens while it sends";
    at_top(lacks_duplex(subject), Field::DUPLEX, detail)
}

pub fn no_overheads(subject: &Subject<'_>) -> Finding {
    let inputs = subject.inputs;
    let detail = "is required by an NR table with `bandwidth_hz`, since the cyclic prefix, DMRS and control take 11 to 29% of the rate; give `scs_khz` in place of `bandwidth_hz` for NR's own sizes, or else an `efficiency` such as 0.8, or 1 for no overheads";
    at_top(
        inputs.has(Field::BANDWIDTH_HZ) && !inputs.has(Field::EFFICIENCY),
        Field::EFFICIENCY,
        detail,
    )
}

pub fn no_prbs_width(subject: &Subject<'_>) -> Finding {
    let cure = "but a subchannel of an NR band is one PRB; give 180e3 times a power of two, as in 360e3 at 30 kHz, or for another radio give its table as `mcs_bits`";
    subject
        .suspect(Field::BANDWIDTH_HZ, |hz| !is_a_prb(hz), cure)
        .filter(|_| subject.inputs.has(Field::TOTAL_SUBCHANNELS))
}

pub fn plan_with_no_modem(subject: &Subject<'_>) -> Finding {
    let inputs = Some(subject.inputs).filter(|_| subject.role.task() == Some(Task::Cover))?;
    let lacking = [
        (Field::DUPLEX, lacks_duplex(subject)),
        (Field::EFFICIENCY, !inputs.has_any(&[Field::EFFICIENCY, Field::SCS_KHZ])),
        (Field::SNR_GAP_DB, !inputs.has_any(&[Field::SNR_GAP_DB, Field::MCS_SNR_DB])),
    ];
    let (field, _) = lacking.into_iter().find(|&(_, is_lacking)| is_lacking)?;
    let detail = "is required by a plan, which would otherwise be for an ideal radio; a typical one has a `duplex` of \"half\", an `efficiency` of 0.8 and an `snr_gap_db` of 3, and an ideal one \"full\", 1 and 0";
    at_top(true, field, detail)
}
