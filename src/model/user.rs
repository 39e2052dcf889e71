//! One user's link budget, as a library caller gives it.

use super::field::{
    Field, LOSSES, Link, MAX_POWER, NOISE_DEST, NOISE_RELAY, SOURCE_POWER, Spellings,
};

/// A power, in either unit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Power {
    /// Milliwatts.
    Mw(f64),
    /// Decibels above one milliwatt.
    Dbm(f64),
}

impl Power {
    /// The value under each of its quantity's two spellings.
    pub(super) fn spelled(self) -> [Option<f64>; 2] {
        match self {
            Power::Mw(mw) => [Some(mw), None],
            Power::Dbm(dbm) => [None, Some(dbm)],
        }
    }
}

/// One source, its three links and its demands.
///
/// What a user leaves out comes from [`ProblemBuilder::defaults`](crate::ProblemBuilder::defaults).
/// Each method names the field that a [`Fault`](crate::Fault) reports for it.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct User {
    pub(super) values: [Option<f64>; Field::PER_USER],
}

impl User {
    /// A user with nothing given yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The source's transmit power, the paper's `Ps`. Required. Field `ps` or `ps_dbm`.
    pub fn source_power(self, power: Power) -> Self {
        self.with_either(SOURCE_POWER, power.spelled())
    }

    /// A link's length. Each link needs this or [`loss_db`](Self::loss_db). Field `d_sr` and so on.
    pub fn distance(self, link: Link, distance: f64) -> Self {
        self.with_either(LOSSES[link as usize], [Some(distance), None])
    }

    /// A link's whole mean loss, in place of its length. Field `loss_sr_db` and so on.
    pub fn loss_db(self, link: Link, loss_db: f64) -> Self {
        self.with_either(LOSSES[link as usize], [None, Some(loss_db)])
    }

    /// Noise and interference on one subchannel at the relay: 1 mW by default, but required once
    /// any power is in dBm. Field `noise_relay` or `noise_relay_dbm`.
    pub fn noise_at_relay(self, noise: Power) -> Self {
        self.with_either(NOISE_RELAY, noise.spelled())
    }

    /// The same at the destination. Field `noise_dest` or `noise_dest_dbm`.
    pub fn noise_at_destination(self, noise: Power) -> Self {
        self.with_either(NOISE_DEST, noise.spelled())
    }

    /// How many subchannels the user spreads its powers over; 1 by default. Field `subchannels`.
    pub fn subchannels(self, count: u32) -> Self {
        self.with(Field::Subchannels, count.into())
    }

    /// A link's linear Rician K, up to 1,000; the default, 0, is Rayleigh. Field `rician_k/sr` and
    /// so on.
    pub fn rician_k(self, link: Link, k: f64) -> Self {
        self.with(Field::RicianK.of_link(link), k)
    }

    /// The user's priority, above 0; 1 by default. Field `weight`.
    pub fn weight(self, weight: f64) -> Self {
        self.with(Field::Weight, weight)
    }

    /// A guaranteed rate, in bit/s per Hz of one subchannel. Field `min_rate`.
    pub fn min_rate(self, rate: f64) -> Self {
        self.with(Field::MinRate, rate)
    }

    /// The most relay power that the user may get. Field `max_power` or `max_power_dbm`.
    pub fn max_power(self, power: Power) -> Self {
        self.with_either(MAX_POWER, power.spelled())
    }

    /// The power gain `|h|²` that the relay has measured on the link from the source, which then
    /// counts as not fading. Field `h2_sr`.
    pub fn measured_gain(self, gain: f64) -> Self {
        self.with(Field::MeasuredGain, gain)
    }

    fn with(mut self, field: Field, value: f64) -> Self {
        self.values[field as usize] = Some(value);
        self
    }

    fn with_either(mut self, fields: Spellings, values: [Option<f64>; 2]) -> Self {
        for (field, value) in fields.into_iter().zip(values) {
            self.values[field as usize] = value;
        }
        self
    }
}
