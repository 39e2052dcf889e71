//! Every output of an allocation, one row each, in the order in which they are written.

use super::allocation::Allocation;
use super::output::Measure::{Rate, RateInBps};
use super::output::Read::{Count, Counts, Indices, Number, Numbers, Statuses, Users, Word};
use super::output::{Output, OutputRow, by_name};
use crate::choices::Scheme;

#[rustfmt::skip]
pub static ALLOCATION: &[OutputRow<Allocation>] = &[
    OutputRow::new("scheme", Word(|a: &Allocation| a.scheme().map(Scheme::name)), "The scheme that was used.")
        .shown_as("scheme", "").always().not_evaluated().compared(),
    OutputRow::new("power", Numbers(|a: &Allocation| Some(a.power())), "The relay's power for each user, in mW.")
        .shown_as("power", "mW").always().not_evaluated(),
    OutputRow::new("power_dbm", Numbers(Allocation::power_dbm), "The same in dBm, where `pr_dbm` was given; `null` for no power.")
        .shown_as("power", "dBm").with_nulls().not_evaluated(),
    OutputRow::new("rate", Numbers(|a: &Allocation| Some(a.rate())), "The exact long-run rate at that power, in bit/s per Hz of one subchannel. With an MCS table, the rate of the block that is sent.")
        .shown_as("rate", "bit/s/Hz").measuring(Rate).always(),
    OutputRow::new("rate_bps", Numbers(Allocation::rate_bps), "The same in bit/s, where any field was, or `scs_khz` or `slot_seconds` was given.")
        .shown_as("rate", "bit/s").measuring(RateInBps),
    OutputRow::new("subchannels", Counts(Allocation::subchannels), "With `total_subchannels`: each user's; 0 for no block.")
        .shown_as("subchannels", "").not_evaluated(),
    OutputRow::new("first_subchannel", Indices(Allocation::first_subchannel), "With `total_subchannels`: where each grant starts, from 0; `null` for no block.")
        .shown_as("first", "").with_nulls().not_evaluated(),
    OutputRow::new("mcs", Indices(Allocation::mcs), "With an MCS table: the index at which the source sends; `null` for no block.")
        .shown_as("MCS", "").with_nulls(),
    OutputRow::new("relay_mcs", Indices(Allocation::relay_mcs), "With an MCS table: the index at which the relay forwards; `null` where it does not.")
        .shown_as("relay MCS", "").with_nulls(),
    OutputRow::new("tbs_bytes", Counts(Allocation::tbs_bytes), "With `scs_khz`: the size of each source's transport block, by TS 38.214; 0 for no block.")
        .shown_as("TBS", "bytes"),
    OutputRow::new("block_bytes", Counts(Allocation::block_bytes), "With an MCS table and `scs_khz` or `slot_seconds`: what each user's block carries from end to end; 0 for no block.")
        .shown_as("block", "bytes"),
    OutputRow::new("block_error_rate", Numbers(Allocation::block_error_rate), "With an MCS table: the predicted share of such blocks that are lost; `null` for no block.")
        .shown_as("error rate", "").with_nulls(),
    OutputRow::new("reliable_rate", Numbers(Allocation::reliable_rate), "The ε-outage rate, which an ideal code carries in all but `outage_target` of the slots, where any user has a target and there is no MCS table; `null` for a user with none.")
        .shown_as("reliable rate", "").measuring(Rate).with_nulls(),
    OutputRow::new("status", Statuses(Allocation::status), "`at_min_rate` where a floor on the reliable rate sets the power, and otherwise the first that holds of `direct` (the relay cannot help), `at_max_rate`, `at_decode_cap`, `at_max_power`, `idle` (no power), `at_min_rate` and `relayed`. With an MCS table it is `relayed`, `direct` for a block with no relay, or `idle` for no block. More values may be added.")
        .shown_as("status", "").always(),
    OutputRow::new("unmet", Users(Allocation::unmet), "The indices of the users below their `min_rate`, where `if_infeasible` is not `refuse`.")
        .shown_as("unmet", ""),
    OutputRow::new("out_of_reach", Users(Allocation::out_of_reach), "From `allocate` with an MCS table: the indices of the users who have data and may have subchannels, but for whom no block meets the target at any power up to `pr`.")
        .shown_as("unreachable", "").not_evaluated(),
    OutputRow::new("floors", Count(|a: &Allocation| a.unmet().map(|_| a.floors())), "With `unmet`: how many users have a floor."),
    OutputRow::new("listen_share", Number(Allocation::listen_share), "The share of the time in which a half-duplex relay listens.")
        .shown_as("listening share", ""),
    OutputRow::new("listen_symbols", Count(Allocation::listen_symbols), "With `scs_khz` in half duplex: the symbols in which the relay listens.")
        .shown_as("listening symbols", ""),
    OutputRow::new("sum_rate", Number(|a: &Allocation| Some(a.sum_rate())), "The sum of the rates, unweighted.")
        .shown_as("sum rate", "bit/s/Hz").measuring(Rate).always().compared(),
    OutputRow::new("direct_sum_rate", Number(|a: &Allocation| Some(a.direct_sum_rate())), "The sum rate with the relay off. With an MCS table, that of each user's best direct block on the subchannels that it has, which with `total_subchannels` is not the optimum with the relay off.")
        .shown_as("without the relay", "bit/s/Hz").measuring(Rate).needs_given_subchannels().always().not_evaluated(),
    OutputRow::new("throughput_bps", Number(|a: &Allocation| Some(a.throughput_bps()).filter(|bps| !bps.is_nan())), "`sum_rate` times `bandwidth_hz`, where that is given or the request is in the paper's units.")
        .shown_as("throughput", "bit/s").measuring(RateInBps).not_evaluated(),
    OutputRow::new("bits_per_joule", Number(Allocation::bits_per_joule), "For the objective `energy_efficiency`: the throughput over the mean power that the relay draws, in watts.")
        .shown_as("energy efficiency", "bit/J"),
    OutputRow::new("power_unused", Number(|a: &Allocation| Some(a.power_unused())), "The part of the budget that is not spent, in mW.")
        .shown_as("unused power", "mW").always().not_evaluated().compared(),
    OutputRow::new("power_price", Number(Allocation::power_price), "From `pas0`, for the objective `rate` with `fairness` 0 and no MCS table: what one more mW would add to the weighted sum rate, over the same links.")
        .shown_as("price of power", "bit/s/Hz per mW").not_evaluated(),
    OutputRow::new("optimality_gap", Number(Allocation::optimality_gap), "From `pas0`, for any objective but `least_power`: the proven relative distance to the best score. It is at most 1e-9 for a sum of mean rates, and nearly always below 1e-3 for grants on given subchannels.")
        .shown_as("optimality gap", "").not_evaluated(),
];

impl Allocation {
    /// Every part that an answer can have, by its name in the HTTP API, such as `power_dbm` or
    /// `bits_per_joule`. A part that this answer lacks is `None`.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Option<Output<'_>>)> {
        by_name(ALLOCATION, self)
    }
}
