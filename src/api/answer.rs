//! The bodies of successful answers. The spec is derived from these same types.

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::id::{Ids, JsonId};
use super::refusal::{Details, Refusal};
use super::request::{JsonWarning, Request};
use crate::{Allocation, Scheme, Status};

fn status_names<S: Serializer>(status: &&[Status], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(status.iter().map(|status| status.name()))
}

/// The powers and what they achieve. Vectors have one entry a user, in the request's order.
// A number that is not finite is written as `null`.
#[derive(Serialize, ToSchema)]
#[schema(as = Allocation)]
pub struct Answer<'a> {
    /// The scheme that was used.
    scheme: &'static str,
    /// The ids as given, where any was.
    #[serde(skip_serializing_if = "Ids::is_empty")]
    #[schema(value_type = Vec<Option<JsonId>>)]
    id: Ids<'a>,
    /// Relay power, in mW.
    power: &'a [f64],
    /// The same in dBm, where `pr_dbm` was given; `null` for no power.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, value_type = Option<Vec<Option<f64>>>)]
    power_dbm: Option<&'a [f64]>,
    /// The exact long-run rate of that power, in bit/s per Hz of one subchannel.
    rate: &'a [f64],
    /// The same in bit/s, where any field was.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    rate_bps: Option<&'a [f64]>,
    /// The rate that is reached in all but `outage_target` of the slots, where any user has a
    /// target; `null` for a user with none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, value_type = Option<Vec<Option<f64>>>)]
    reliable_rate: Option<&'a [f64]>,
    /// `at_min_rate` where a reliable floor sets the power, and otherwise the first that holds of
    /// `direct` (the relay cannot help), `at_max_rate`, `at_decode_cap`, `at_max_power`, `idle` (no
    /// power), `at_min_rate` and `relayed`. More values may be added.
    #[serde(serialize_with = "status_names")]
    #[schema(value_type = Vec<String>)]
    status: &'a [Status],
    /// The indices of the users below their `min_rate`, where `if_infeasible` is not `refuse`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, value_type = Option<Vec<u64>>)]
    unmet: Option<&'a [usize]>,
    /// The share of the time in which a half-duplex relay listens.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    listen_share: Option<f64>,
    /// Unweighted.
    sum_rate: f64,
    /// The sum rate with the relay off.
    direct_sum_rate: f64,
    /// `sum_rate` times `bandwidth_hz`.
    throughput_bps: f64,
    /// For the objective `energy_efficiency`: the throughput over the relay's whole power in watts.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    bits_per_joule: Option<f64>,
    /// The part of the budget that is not spent, in mW.
    power_unused: f64,
    /// `pas0` for the objective `rate` with `fairness` 0: what one more mW would add to the weighted
    /// sum rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    power_price: Option<f64>,
    /// Likewise: the proven relative distance to the best weighted sum rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, minimum = 0, maximum = 1e-9)]
    optimality_gap: Option<f64>,
    /// Only where there are any.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    #[schema(max_items = 20)]
    warnings: &'a [JsonWarning],
}

impl<'a> Answer<'a> {
    pub fn new(
        request: &'a Request,
        allocation: &'a Allocation,
        warnings: &'a [JsonWarning],
    ) -> Self {
        Self {
            scheme: allocation.scheme.map_or("", Scheme::name),
            id: request.ids(),
            power: allocation.power(),
            power_dbm: allocation.unpadded(&allocation.power_dbm),
            rate: allocation.rate(),
            rate_bps: allocation.unpadded(&allocation.rate_bps),
            reliable_rate: allocation.reliable_rate(),
            status: allocation.status(),
            unmet: allocation.unmet(),
            listen_share: allocation.listen_share(),
            sum_rate: allocation.sum_rate(),
            direct_sum_rate: allocation.direct_sum_rate(),
            throughput_bps: allocation.throughput_bps(),
            bits_per_joule: allocation.bits_per_joule,
            power_unused: allocation.power_unused(),
            power_price: allocation.power_price(),
            optimality_gap: allocation.optimality_gap(),
            warnings,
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
#[expect(dead_code, reason = "for the spec: being untagged, each is written as it is")]
pub enum BatchEntry<'a> {
    Answer(Box<Answer<'a>>),
    Failed(BatchFailure<'a>),
}

/// Pointers in it start at the batch's root: `/requests/3/pr`.
#[derive(Serialize, ToSchema)]
pub struct BatchFailure<'a> {
    #[schema(value_type = Details)]
    pub error: &'a Refusal,
}

/// Every scheme on one request.
#[derive(Serialize, ToSchema)]
pub struct Comparison<'a> {
    results: Vec<Compared<'a>>,
    skipped: Vec<Skipped<'a>>,
    /// Only where there are any.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [JsonWarning],
}

#[derive(Serialize, ToSchema)]
pub struct Compared<'a> {
    #[serde(flatten)]
    answer: Answer<'a>,
    /// 1 − its weighted sum rate over that of `pas0`, for the objective `rate` with `fairness` 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    loss: Option<f64>,
    /// The time of this one solve, so it is noisy.
    solve_seconds: f64,
}

/// A scheme that cannot honour a field of the request.
#[derive(Serialize, ToSchema)]
pub struct Skipped<'a> {
    scheme: &'static str,
    reason: &'a str,
}

impl<'a> Comparison<'a> {
    pub fn new(
        request: &'a Request,
        all: &'a crate::Comparison,
        warnings: &'a [JsonWarning],
    ) -> Self {
        let results = all.results.iter().map(|result| Compared {
            answer: Answer::new(request, &result.allocation, &[]),
            loss: result.loss,
            solve_seconds: result.solve_time.as_secs_f64(),
        });
        let skipped =
            all.skipped.iter().map(|(scheme, reason)| Skipped { scheme: scheme.name(), reason });
        Self { results: results.collect(), skipped: skipped.collect(), warnings }
    }
}

/// What the caller's own powers achieve. The fields are as in an allocation.
#[derive(Serialize, ToSchema)]
pub struct Evaluation<'a> {
    #[serde(skip_serializing_if = "Ids::is_empty")]
    #[schema(value_type = Vec<Option<JsonId>>)]
    id: Ids<'a>,
    rate: &'a [f64],
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    rate_bps: Option<&'a [f64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, value_type = Option<Vec<Option<f64>>>)]
    reliable_rate: Option<&'a [f64]>,
    #[serde(serialize_with = "status_names")]
    #[schema(value_type = Vec<String>)]
    status: &'a [Status],
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, value_type = Option<Vec<u64>>)]
    unmet: Option<&'a [usize]>,
    /// Where it was `optimal`, the best share for these powers.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    listen_share: Option<f64>,
    sum_rate: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    bits_per_joule: Option<f64>,
    /// 1 − the weighted sum rate over that of `pas0`, for the objective `rate` with `fairness` 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    loss: Option<f64>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [JsonWarning],
}

impl<'a> Evaluation<'a> {
    pub fn new(
        request: &'a Request,
        own: &'a crate::Evaluation,
        warnings: &'a [JsonWarning],
    ) -> Self {
        let Answer {
            id,
            rate,
            rate_bps,
            reliable_rate,
            status,
            unmet,
            listen_share,
            sum_rate,
            bits_per_joule,
            ..
        } = Answer::new(request, &own.allocation, warnings);
        Self {
            id,
            rate,
            rate_bps,
            reliable_rate,
            status,
            unmet,
            listen_share,
            sum_rate,
            bits_per_joule,
            loss: own.loss,
            warnings,
        }
    }
}

/// An allocation, and each user's rates over drawn fading.
#[derive(Serialize, ToSchema)]
pub struct Simulation<'a> {
    #[serde(flatten)]
    answer: Answer<'a>,
    /// The mean of the rate that the link to the relay allows: in full duplex, `R1`.
    decode_rate: &'a [f64],
    decode_rate_stderr: &'a [f64],
    /// The mean of the rate that the links into the destination allow: in full duplex, `R2`.
    combined_rate: &'a [f64],
    combined_rate_stderr: &'a [f64],
    /// The mean of one slot's rate, taken draw by draw.
    instantaneous_rate: &'a [f64],
    /// The share of draws where that is below `outage_rate`.
    outage: &'a [f64],
}

impl<'a> Simulation<'a> {
    pub fn new(
        request: &'a Request,
        drawn: &'a crate::Simulation,
        warnings: &'a [JsonWarning],
    ) -> Self {
        Self {
            answer: Answer::new(request, &drawn.allocation, warnings),
            decode_rate: &drawn.decode_rate,
            decode_rate_stderr: &drawn.decode_rate_stderr,
            combined_rate: &drawn.combined_rate,
            combined_rate_stderr: &drawn.combined_rate_stderr,
            instantaneous_rate: &drawn.instantaneous_rate,
            outage: &drawn.outage,
        }
    }
}

/// The allocation at the best place for the relay, that place, and the map.
#[derive(Serialize, ToSchema)]
pub struct Placement<'a> {
    #[serde(flatten)]
    answer: Answer<'a>,
    relay: Position,
    map: RateMap<'a>,
}

/// The place with the fewest `unmet`, and among those the best by the request's objective.
#[derive(Serialize, ToSchema)]
pub struct Position {
    x: f64,
    y: f64,
    z: f64,
}

/// The sum rate with the relay at each point of a grid.
#[derive(Serialize, ToSchema)]
pub struct RateMap<'a> {
    x: &'a [f64],
    y: &'a [f64],
    /// A row for each `y`; `null` where the floors cannot be met.
    #[schema(value_type = Vec<Vec<Option<f64>>>)]
    sum_rate: Vec<&'a [f64]>,
}

impl<'a> Placement<'a> {
    pub fn new(
        request: &'a Request,
        found: &'a crate::Placement,
        warnings: &'a [JsonWarning],
    ) -> Self {
        let [x, y, z] = found.relay;
        let sum_rate = found.sum_rate.chunks(found.x.len()).collect();
        Self {
            answer: Answer::new(request, &found.allocation, warnings),
            relay: Position { x, y, z },
            map: RateMap { x: &found.x, y: &found.y, sum_rate },
        }
    }
}
