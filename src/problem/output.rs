//! An answer's parts by their names in the HTTP API, for callers that cannot name Rust's methods.

use super::allocation::{Allocation, Status};

/// One part of an answer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Output<'a> {
    /// One number for the whole cell.
    Number(f64),
    /// A name, such as the scheme's.
    Word(&'static str),
    /// One number a user. Where JSON has `null`, a power in dBm is −∞ and a reliable rate is NaN.
    Numbers(&'a [f64]),
    /// One status a user.
    Statuses(&'a [Status]),
    /// Some users, by their indices.
    Users(&'a [usize]),
}

type Getter = for<'a> fn(&'a Allocation) -> Option<Output<'a>>;

const OUTPUTS: &[(&str, Getter)] = &[
    ("scheme", |a| a.scheme.map(|scheme| Output::Word(scheme.name()))),
    ("power", |a| Some(Output::Numbers(a.power()))),
    ("power_dbm", |a| a.unpadded(&a.power_dbm).map(Output::Numbers)),
    ("rate", |a| Some(Output::Numbers(a.rate()))),
    ("rate_bps", |a| a.unpadded(&a.rate_bps).map(Output::Numbers)),
    ("reliable_rate", |a| a.reliable_rate().map(Output::Numbers)),
    ("status", |a| Some(Output::Statuses(a.status()))),
    ("unmet", |a| a.unmet().map(Output::Users)),
    ("listen_share", |a| a.listen_share.map(Output::Number)),
    ("sum_rate", |a| Some(Output::Number(a.sum_rate))),
    ("direct_sum_rate", |a| Some(Output::Number(a.direct_sum_rate))),
    ("throughput_bps", |a| Some(Output::Number(a.throughput_bps))),
    ("bits_per_joule", |a| a.bits_per_joule.map(Output::Number)),
    ("power_unused", |a| Some(Output::Number(a.power_unused))),
    ("power_price", |a| a.power_price.map(Output::Number)),
    ("optimality_gap", |a| a.optimality_gap.map(Output::Number)),
];

impl Allocation {
    /// Every part that an answer can have, by its name in the HTTP API, such as `power_dbm` or
    /// `bits_per_joule`. A part that this answer lacks is `None`.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Option<Output<'_>>)> {
        OUTPUTS.iter().map(|&(name, get)| (name, get(self)))
    }
}
