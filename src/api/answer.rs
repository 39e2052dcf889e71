//! The bodies of successful answers. The spec is derived from these same types.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::refusal::{Details, Refusal};
use super::request::Request;
use crate::simulate::fading::Measured;
use crate::{Allocation, Scheme, Status};

pub const MAX_ID_CHARS: usize = 256;

/// A caller's name for a user.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(untagged)]
pub enum Id {
    Integer(i128),
    /// At most 256 characters.
    #[schema(value_type = String)]
    Text(Arc<str>),
}

impl Id {
    /// The bytes that it takes as JSON, at most.
    pub fn json_len(&self) -> usize {
        let escaped = |byte: &u8| matches!(byte, 0..0x20 | b'"' | b'\\');
        match self {
            Id::Integer(_) => 20,
            Id::Text(text) => 2 + text.len() + 5 * text.bytes().filter(escaped).count(),
        }
    }
}

fn status_names<S: Serializer>(status: &&[Status], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(status.iter().map(|status| status.name()))
}

/// The powers and what they achieve. Vectors have one entry a user, in the request's order.
#[derive(Serialize, ToSchema)]
#[schema(as = Allocation)]
pub struct Answer<'a> {
    /// The scheme that was used.
    scheme: &'static str,
    /// The ids as given, where any was.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    id: &'a [Option<Id>],
    /// Relay power, in mW.
    power: &'a [f64],
    /// The same in dBm, where `pr_dbm` was given; `null` for no power.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    power_dbm: Option<Vec<Option<f64>>>,
    /// The exact long-run rate of that power, in bit/s per Hz of one subchannel.
    rate: &'a [f64],
    /// The first that holds of `direct` (the relay cannot help), `at_decode_cap`, `at_max_power`,
    /// `idle` (no power), `at_min_rate` and `relayed`. More values may be added.
    #[serde(serialize_with = "status_names")]
    #[schema(value_type = Vec<String>)]
    status: &'a [Status],
    /// Unweighted.
    sum_rate: f64,
    /// The sum rate with the relay off.
    direct_sum_rate: f64,
    /// `sum_rate` times `bandwidth_hz`.
    throughput_bps: f64,
    /// The part of the budget that is not spent, in mW.
    power_unused: f64,
    /// `pas0` with `fairness` 0: what one more mW would add to the weighted sum rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    power_price: Option<f64>,
    /// `pas0` with `fairness` 0: the proven relative distance to the best weighted sum rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, minimum = 0, maximum = 1e-9)]
    optimality_gap: Option<f64>,
}

impl<'a> Answer<'a> {
    pub fn new(request: &'a Request, scheme: Scheme, allocation: &'a Allocation) -> Self {
        let power = allocation.power();
        let dbm = |&mw: &f64| (mw > 0.0).then(|| 10.0 * mw.log10());
        Self {
            scheme: scheme.name(),
            id: &request.ids,
            power,
            power_dbm: request.budget_in_dbm().then(|| power.iter().map(dbm).collect()),
            rate: allocation.rate(),
            status: allocation.status(),
            sum_rate: allocation.sum_rate(),
            direct_sum_rate: allocation.direct_sum_rate(),
            throughput_bps: allocation.throughput_bps(),
            power_unused: allocation.power_unused(),
            power_price: allocation.power_price(),
            optimality_gap: allocation.optimality_gap(),
        }
    }
}

/// One result for each request, in order.
#[derive(ToSchema)]
#[expect(dead_code, reason = "for the spec: entries are written one by one, in parallel")]
pub struct BatchResults<'a> {
    results: Vec<BatchEntry<'a>>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum BatchEntry<'a> {
    #[expect(dead_code, reason = "for the spec: being untagged, an answer is written as it is")]
    Answer(Answer<'a>),
    /// Pointers in it start at the batch's root: `/requests/3/pr`.
    Failed {
        #[schema(value_type = Details)]
        error: Refusal,
    },
}

/// Every scheme on one request.
#[derive(Serialize, ToSchema)]
pub struct Comparison<'a> {
    pub results: Vec<Compared<'a>>,
    pub skipped: Vec<Skipped>,
}

#[derive(Serialize, ToSchema)]
pub struct Compared<'a> {
    #[serde(flatten)]
    pub answer: Answer<'a>,
    /// 1 − its weighted sum rate over that of `pas0`. Left out where `fairness` is not 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub loss: Option<f64>,
    /// The time of this one solve, so it is noisy.
    pub solve_seconds: f64,
}

/// A scheme that cannot honour a field of the request.
#[derive(Serialize, ToSchema)]
pub struct Skipped {
    pub scheme: &'static str,
    pub reason: String,
}

/// What the caller's own powers achieve.
#[derive(Serialize, ToSchema)]
pub struct Evaluation<'a> {
    /// The ids as given, where any was.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub id: &'a [Option<Id>],
    pub rate: &'a [f64],
    /// As in an allocation.
    #[serde(serialize_with = "status_names")]
    #[schema(value_type = Vec<String>)]
    pub status: &'a [Status],
    pub sum_rate: f64,
    /// 1 − the weighted sum rate over that of `pas0`. Left out where `fairness` is not 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub loss: Option<f64>,
}

/// An allocation, and each user's rates over drawn fading.
#[derive(Serialize, ToSchema)]
pub struct Simulation<'a> {
    #[serde(flatten)]
    answer: Answer<'a>,
    /// The mean of what the relay can decode, `R1`.
    decode_rate: Vec<f64>,
    decode_rate_stderr: Vec<f64>,
    /// The mean of what the destination can decode, `R2`.
    combined_rate: Vec<f64>,
    combined_rate_stderr: Vec<f64>,
    /// The mean of `max(direct, min(R1, R2))`, taken draw by draw.
    instantaneous_rate: Vec<f64>,
    /// The share of draws where that is below `outage_rate`.
    outage: Vec<f64>,
}

impl<'a> Simulation<'a> {
    pub fn new(answer: Answer<'a>, users: &[Measured]) -> Self {
        let column = |value: fn(&Measured) -> f64| users.iter().map(value).collect();
        Self {
            answer,
            decode_rate: column(|user| user.decode.mean),
            decode_rate_stderr: column(|user| user.decode.standard_error),
            combined_rate: column(|user| user.combined.mean),
            combined_rate_stderr: column(|user| user.combined.standard_error),
            instantaneous_rate: column(|user| user.instantaneous),
            outage: column(|user| user.outage),
        }
    }
}
