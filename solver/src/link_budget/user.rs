//! One user's link budget, as a library caller gives it.

use super::fields::set::FieldSet;
use super::fields::table::{
    self as field, COUNT, DEST_NOISE, Field, LINKS, POWER_LIMIT, RELAY_NOISE, RICIAN_KS,
    SOURCE_POWER, Spellings,
};
use crate::problem::settings::Link;

/// The fields that a [`User`] can hold. With no room for the others, it is cheap to make one for
/// each user in each slot.
pub(super) const HELD: [Field; 21] = [
    field::PS,
    field::PS_DBM,
    field::D_SR,
    field::D_SD,
    field::D_RD,
    field::LOSS_SR,
    field::LOSS_SD,
    field::LOSS_RD,
    field::NOISE_RELAY,
    field::NOISE_RELAY_DBM,
    field::NOISE_DEST,
    field::NOISE_DEST_DBM,
    field::SUBCHANNELS,
    field::RICIAN_K_SR,
    field::RICIAN_K_SD,
    field::RICIAN_K_RD,
    field::WEIGHT,
    field::MIN_RATE,
    field::MAX_POWER,
    field::MAX_POWER_DBM,
    field::MEASURED_GAIN,
];

/// The index in [`HELD`] of each field that is there.
const SLOTS: [usize; COUNT] = {
    let (mut slots, mut slot) = ([usize::MAX; COUNT], 0);
    while slot < HELD.len() {
        slots[HELD[slot].index()] = slot;
        slot += 1;
    }
    slots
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
    #[inline]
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
/// [`ProblemBuilder::set_for_user`](crate::ProblemBuilder::set_for_user) takes every field by name.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct User {
    given: FieldSet,
    values: [f64; HELD.len()],
}

impl Default for User {
    #[inline]
    fn default() -> Self {
        Self { given: FieldSet::default(), values: [0.0; HELD.len()] }
    }
}

impl User {
    /// A user with nothing given yet.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// The source's transmit power, the paper's `Ps`. Required. Field `ps` or `ps_dbm`.
    #[inline]
    pub fn source_power(self, power: Power) -> Self {
        self.with_either(SOURCE_POWER, power.spelled())
    }

    /// A link's length. Each link needs this or [`loss_db`](Self::loss_db). Field `d_sr` and so on.
    #[inline]
    pub fn distance(self, link: Link, distance: f64) -> Self {
        self.with_either(LINKS[link as usize], [Some(distance), None])
    }

    /// A link's whole mean loss, in place of its length. Field `loss_sr_db` and so on.
    #[inline]
    pub fn loss_db(self, link: Link, loss_db: f64) -> Self {
        self.with_either(LINKS[link as usize], [None, Some(loss_db)])
    }

    /// Noise and interference on one subchannel at the relay: 1 mW by default, but required once
    /// any power is in dBm. Field `noise_relay` or `noise_relay_dbm`.
    #[inline]
    pub fn noise_at_relay(self, noise: Power) -> Self {
        self.with_either(RELAY_NOISE, noise.spelled())
    }

    /// The same at the destination. Field `noise_dest` or `noise_dest_dbm`.
    #[inline]
    pub fn noise_at_destination(self, noise: Power) -> Self {
        self.with_either(DEST_NOISE, noise.spelled())
    }

    /// How many subchannels the user spreads its powers over; 1 by default. Field `subchannels`.
    #[inline]
    pub fn subchannels(self, count: u32) -> Self {
        self.with(field::SUBCHANNELS, count.into())
    }

    /// A link's linear Rician K, up to 1,000; the default, 0, is Rayleigh. Field `rician_k/sr` and
    /// so on.
    #[inline]
    pub fn rician_k(self, link: Link, k: f64) -> Self {
        self.with(RICIAN_KS[link as usize][0], k)
    }

    /// The user's priority; 1 by default. Field `weight`.
    #[inline]
    pub fn weight(self, weight: f64) -> Self {
        self.with(field::WEIGHT, weight)
    }

    /// A guaranteed rate, in bit/s per Hz of one subchannel. Field `min_rate`.
    #[inline]
    pub fn min_rate(self, rate: f64) -> Self {
        self.with(field::MIN_RATE, rate)
    }

    /// The most relay power that the user may get. Field `max_power` or `max_power_dbm`.
    #[inline]
    pub fn max_power(self, power: Power) -> Self {
        self.with_either(POWER_LIMIT, power.spelled())
    }

    /// The power gain `|h|²` that the relay has measured on the link from the source, which then
    /// counts as not fading. Field `h2_sr`.
    #[inline]
    pub fn measured_gain(self, gain: f64) -> Self {
        self.with(field::MEASURED_GAIN, gain)
    }

    #[inline]
    pub(super) fn values(&self) -> impl Iterator<Item = (Field, f64)> {
        self.given.iter().map(|field| (field, self.values[SLOTS[field.index()]]))
    }

    #[inline]
    fn with(mut self, field: Field, value: f64) -> Self {
        self.put(field, Some(value));
        self
    }

    #[inline]
    fn with_either(mut self, fields: Spellings, values: [Option<f64>; 2]) -> Self {
        self.put(fields[0], values[0]);
        self.put(fields[1], values[1]);
        self
    }

    #[inline]
    fn put(&mut self, field: Field, value: Option<f64>) {
        self.given.set(field, value.is_some());
        self.values[SLOTS[field.index()]] = value.unwrap_or(0.0);
    }
}
