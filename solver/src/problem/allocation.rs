//! The answer: powers, and the exact rates and statuses that follow from them.

use super::optional::Optional;
use super::settings::TimeShares;
use crate::choices::Scheme;

/// Why a user has the power that it has.
///
/// A user whose power is set by a floor on its reliable rate is `AtMinRate`. Any other has the
/// first that holds of `Direct`, `AtMaxRate`, `AtDecodeCap`, `AtMaxPower`, `Idle`, `AtMinRate` and
/// `Relayed`.
///
/// With an MCS table it is the path of the user's block: `Relayed`, `Direct`, or `Idle` for no block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The relay cannot raise its mean rate: it hears the source no better than the destination
    /// does, or cannot reach the destination, or the user sends nothing.
    Direct,
    /// More power would pass its top rate.
    AtMaxRate,
    /// At or past the power at which the destination decodes all that the relay can.
    AtDecodeCap,
    /// At its own power limit.
    AtMaxPower,
    /// The relay could help, but gives it no power.
    Idle,
    /// It has just the power that its minimum rate needs.
    AtMinRate,
    /// Between its bounds.
    Relayed,
}

impl Status {
    /// In the enum's order. From `Idle` on, more power would raise the rate.
    pub(crate) const ALL: [Self; 7] = [
        Self::Direct,
        Self::AtMaxRate,
        Self::AtDecodeCap,
        Self::AtMaxPower,
        Self::Idle,
        Self::AtMinRate,
        Self::Relayed,
    ];
    /// The name in the HTTP API, such as `at_decode_cap`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::AtDecodeCap => "at_decode_cap",
            Self::AtMaxPower => "at_max_power",
            Self::Idle => "idle",
            Self::AtMinRate => "at_min_rate",
            Self::Relayed => "relayed",
            Self::AtMaxRate => "at_max_rate",
        }
    }
}

/// A power for each user, and what it achieves.
///
/// Powers are in mW. Rates are in bit/s per Hz of one subchannel, and are long-run means unless
/// they are called reliable. With an MCS table, a rate is that of the user's block.
#[derive(Clone, Debug, Default)]
pub struct Allocation {
    // Padded like the problem's arrays.
    pub(crate) power: Vec<f64>,
    pub(crate) rate: Vec<f64>,
    pub(crate) power_dbm: Optional<Vec<f64>>,
    pub(crate) rate_bps: Optional<Vec<f64>>,
    pub(crate) reliable_rate: Optional<Vec<f64>>,

    pub(crate) status: Vec<Status>,
    pub(crate) blocks: Optional<Blocks>,
    pub(crate) block_bytes: Optional<Vec<usize>>,
    pub(crate) subchannels: Optional<Vec<usize>>,
    pub(crate) tbs_bytes: Optional<Vec<usize>>,
    pub(crate) first_subchannel: Optional<Vec<Option<usize>>>,
    pub(crate) out_of_reach: Optional<Vec<usize>>,
    pub(crate) listen_symbols: Option<usize>,
    pub(crate) unmet: Optional<Vec<usize>>,
    /// `None` for a caller's own powers.
    pub(crate) floors: usize,
    pub(crate) scheme: Option<Scheme>,
    pub(crate) sum_rate: f64,
    pub(crate) weighted_sum_rate: f64,
    pub(crate) direct_sum_rate: f64,
    pub(crate) throughput_bps: f64,
    pub(crate) power_spent: f64,
    pub(crate) power_unused: f64,
    pub(crate) listen_share: Option<f64>,
    pub(crate) bits_per_joule: Option<f64>,
    pub(crate) power_price: Option<f64>,
    pub(crate) optimality_gap: Option<f64>,
}

/// Each user's block, where there is an MCS table.
#[derive(Clone, Debug, Default)]
pub struct Blocks {
    pub mcs: Vec<Option<usize>>,
    pub relay_mcs: Vec<Option<usize>>,
    pub error_rate: Vec<f64>,
}

impl Allocation {
    /// Each user's relay power. The sum is within the budget, to a rounding error of 1e-12.
    pub fn power(&self) -> &[f64] {
        &self.power[..self.status.len()]
    }

    /// The same in dBm, where the budget was given in dBm. It is −∞ for a user with no power.
    pub fn power_dbm(&self) -> Option<&[f64]> {
        self.unpadded(&self.power_dbm)
    }

    /// Each user's exact rate at that power.
    pub fn rate(&self) -> &[f64] {
        &self.rate[..self.status.len()]
    }

    /// The same in bit/s, where `slot_seconds` was given, or any floor or top rate in bit/s.
    pub fn rate_bps(&self) -> Option<&[f64]> {
        self.unpadded(&self.rate_bps)
    }

    /// The scheme that chose the powers. It is `None` for a caller's own.
    pub fn scheme(&self) -> Option<Scheme> {
        self.scheme
    }

    /// Each user's status.
    pub fn status(&self) -> &[Status] {
        &self.status
    }

    /// With an MCS table, the index in it at which each source sends, or `None` for no block.
    pub fn mcs(&self) -> Option<&[Option<usize>]> {
        self.blocks.get().map(|blocks| &blocks.mcs[..])
    }

    /// Likewise the index at which the relay forwards each block, or `None` where it does not.
    pub fn relay_mcs(&self) -> Option<&[Option<usize>]> {
        self.blocks.get().map(|blocks| &blocks.relay_mcs[..])
    }

    /// Likewise the predicted share of each user's blocks that are lost. It is NaN for no block.
    pub fn block_error_rate(&self) -> Option<&[f64]> {
        self.blocks.get().map(|blocks| &blocks.error_rate[..])
    }

    /// With an MCS table and `slot_seconds`, the payload of each user's block. It is at most the user's
    /// `buffer_bytes`, and 0 for no block. It is not rounded to a transport block size.
    pub fn block_bytes(&self) -> Option<&[usize]> {
        self.block_bytes.get().map(Vec::as_slice)
    }

    /// With `total_subchannels`, each user's subchannels. It is 0 for no block.
    pub fn subchannels(&self) -> Option<&[usize]> {
        self.subchannels.get().map(Vec::as_slice)
    }

    /// The ε-outage rate: what an ideal code carries in all but the user's `outage_target` of the
    /// slots. It is given where any user has a target and there is no MCS table, and is NaN for a
    /// user with none.
    pub fn reliable_rate(&self) -> Option<&[f64]> {
        self.unpadded(&self.reliable_rate)
    }

    /// The users that are more than 1e-6, relative, below their `min_rate`, where `if_infeasible`
    /// is not `refuse`.
    pub fn unmet(&self) -> Option<&[usize]> {
        self.unmet.get().map(Vec::as_slice)
    }

    /// The share of the time in which a half-duplex relay listens.
    pub fn listen_share(&self) -> Option<f64> {
        self.listen_share
    }

    /// The sum of the rates.
    pub fn sum_rate(&self) -> f64 {
        self.sum_rate
    }

    /// The sum of each rate times its user's weight.
    pub fn weighted_sum_rate(&self) -> f64 {
        self.weighted_sum_rate
    }

    /// The sum of the rates with the relay off.
    pub fn direct_sum_rate(&self) -> f64 {
        self.direct_sum_rate
    }

    /// The sum rate times the bandwidth, in bit/s.
    pub fn throughput_bps(&self) -> f64 {
        self.throughput_bps
    }

    /// For the objective `energy_efficiency`: the throughput over the relay's mean power in watts.
    pub fn bits_per_joule(&self) -> Option<f64> {
        self.bits_per_joule
    }

    /// The part of the budget that is not spent.
    pub fn power_unused(&self) -> f64 {
        self.power_unused
    }

    /// What one more mW of budget would add to the weighted sum rate, over the same links. Given only by
    /// [`Scheme::Pas0`], for the objective `rate` at a fairness of 0, with no MCS table.
    pub fn power_price(&self) -> Option<f64> {
        self.power_price
    }

    /// The proven relative distance to the best score, from [`Scheme::Pas0`] for any objective but
    /// `least_power`. It is at most 1e-9 for a sum of mean rates, and nearly always
    /// below 1e-3 for grants on given subchannels.
    pub fn optimality_gap(&self) -> Option<f64> {
        self.optimality_gap
    }

    /// With `scs_khz`, the size of each source's transport block, or 0.
    pub fn tbs_bytes(&self) -> Option<&[usize]> {
        self.tbs_bytes.get().map(Vec::as_slice)
    }

    /// On a shared band, where each grant starts, from 0.
    pub fn first_subchannel(&self) -> Option<&[Option<usize>]> {
        self.first_subchannel.get().map(Vec::as_slice)
    }

    /// From [`Solver::solve`](crate::Solver::solve) with an MCS table: the users who have data and may have
    /// subchannels, but for whom no block meets the target at any power within the budget.
    pub fn out_of_reach(&self) -> Option<&[usize]> {
        self.out_of_reach.get().map(Vec::as_slice)
    }

    /// With `scs_khz` in half duplex, the symbols in which the relay listens.
    pub fn listen_symbols(&self) -> Option<usize> {
        self.listen_symbols
    }

    /// How many users have a floor. An empty buffer leaves none.
    pub fn floors(&self) -> usize {
        self.floors
    }

    fn unpadded<'a>(&self, column: &'a Optional<Vec<f64>>) -> Option<&'a [f64]> {
        column.get().map(|values| &values[..self.status.len()])
    }

    /// Notes the sum of the powers, and what that leaves of the budget.
    pub(crate) fn set_spent(&mut self, spent: f64, budget: f64) {
        // A remainder below this share of the budget is the rounding of a sum.
        const ROUNDING: f64 = 1e-12;
        self.power_spent = spent;
        self.power_unused = if budget - spent <= ROUNDING * budget { 0.0 } else { budget - spent };
    }

    /// What the relay draws on average, in mW.
    pub(crate) fn power_drawn(&self, circuit_power: f64) -> f64 {
        let shares = self.listen_share.map_or(TimeShares::FULL_DUPLEX, TimeShares::half_duplex);
        shares.power_drawn(circuit_power, self.power_spent)
    }

    /// The rate that a user's floor is held against.
    pub(crate) fn guaranteed_rate(&self, user: usize) -> f64 {
        let reliable = self.reliable_rate.get().map(|rates| rates[user]);
        reliable.filter(|rate| !rate.is_nan()).unwrap_or(self.rate[user])
    }
}
