//! One user's link budget, as a library caller gives it.

use super::position::Position;
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::Quantity;
use crate::fields::relations::Way;
use crate::fields::set::{FieldSet, fields_where};
use crate::fields::table::{ALL, COUNT};

/// The fields that a [`User`] can hold.
const HELD: FieldSet = fields_where!(|row| row.in_user);

/// For each field, how many held fields come before it. That is its slot in a [`User`].
const SLOTS: [usize; COUNT + 1] = {
    let mut slots = [0; COUNT + 1];
    let mut index = 0;
    while index < COUNT {
        slots[index + 1] = slots[index] + HELD.has(ALL[index]) as usize;
        index += 1;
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
    values: [f64; SLOTS[COUNT]],
}

impl Default for User {
    #[inline]
    fn default() -> Self {
        Self { given: FieldSet::default(), values: [0.0; SLOTS[COUNT]] }
    }
}

impl User {
    /// A user with nothing given yet.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// The source's transmit power, the paper's `Ps`. Required unless its links are SNRs.
    /// Field `ps` or `ps_dbm`.
    #[inline]
    pub fn source_power(self, power: Power) -> Self {
        self.with_either(Quantity::SourcePower.fields(), power.spelled())
    }

    /// A link's length. Each link needs this, a loss, an SNR or positions. Field `d_sr` and so on.
    #[inline]
    pub fn distance(self, link: Link, distance: f64) -> Self {
        self.with_link(Way::Distance.of(link), distance)
    }

    /// A link's whole mean loss, in place of its length. Field `loss_sr_db` and so on.
    #[inline]
    pub fn loss_db(self, link: Link, loss_db: f64) -> Self {
        self.with_link(Way::Loss.of(link), loss_db)
    }

    /// A link's mean SNR on each subchannel, as its receiver measures it. The relay's is that at its
    /// whole budget on one subchannel. Field `snr_sr_db` and so on.
    #[inline]
    pub fn snr_db(self, link: Link, snr_db: f64) -> Self {
        self.with_link(Way::Snr.of(link), snr_db)
    }

    /// Where the source stands, for the links that are given in no other way. Fields `x` and so on.
    #[inline]
    pub fn at(mut self, position: Position) -> Self {
        for (field, value) in position.spelled(|kind| kind.source) {
            self.put(field, value);
        }
        self
    }

    /// Noise and interference on one subchannel at the relay: 1 mW by default, but required once
    /// any power is in dBm. Field `noise_relay` or `noise_relay_dbm`.
    #[inline]
    pub fn noise_at_relay(self, noise: Power) -> Self {
        self.with_either(Quantity::RelayNoise.fields(), noise.spelled())
    }

    /// The same at the destination. Field `noise_dest` or `noise_dest_dbm`.
    #[inline]
    pub fn noise_at_destination(self, noise: Power) -> Self {
        self.with_either(Quantity::DestinationNoise.fields(), noise.spelled())
    }

    /// How many subchannels the user spreads its powers over; 1 by default. Field `subchannels`.
    #[inline]
    pub fn subchannels(self, count: u32) -> Self {
        self.with(Field::SUBCHANNELS, count.into())
    }

    /// The most subchannels that the user may get of a shared band. Field `max_subchannels`.
    #[inline]
    pub fn max_subchannels(self, count: u32) -> Self {
        self.with(Field::MAX_SUBCHANNELS, count.into())
    }

    /// The fewest that it may get, if it gets any. Field `min_subchannels`.
    #[inline]
    pub fn min_subchannels(self, count: u32) -> Self {
        self.with(Field::MIN_SUBCHANNELS, count.into())
    }

    /// The antennas that a link's receiver combines, up to 64; 1 by default. Field `antennas/sr` and so on.
    #[inline]
    pub fn antennas(self, link: Link, count: u32) -> Self {
        self.with(Field::ANTENNAS.for_link(link)[0], count.into())
    }

    /// What to add to all three of its mean SNRs, such as an outer loop's offset. Field `snr_offset_db`.
    #[inline]
    pub fn snr_offset_db(self, offset_db: f64) -> Self {
        self.with(Field::SNR_OFFSET_DB, offset_db)
    }

    /// The data that is waiting, which limits its rate and its floor. It needs
    /// [`slot_seconds`](crate::ProblemBuilder::slot_seconds). Field `buffer_bytes`.
    #[inline]
    pub fn buffer_bytes(self, bytes: u64) -> Self {
        self.with(Field::BUFFER_BYTES, bytes as f64)
    }

    /// A link's linear Rician K, up to 1,000; the default, 0, is Rayleigh. Field `rician_k/sr` and
    /// so on.
    #[inline]
    pub fn rician_k(self, link: Link, k: f64) -> Self {
        self.with(Field::RICIAN_K.for_link(link)[0], k)
    }

    /// The user's priority; 1 by default. Field `weight`.
    #[inline]
    pub fn weight(self, weight: f64) -> Self {
        self.with(Field::WEIGHT, weight)
    }

    /// A guaranteed rate, in bit/s per Hz of one subchannel. Field `min_rate`.
    #[inline]
    pub fn min_rate(self, rate: f64) -> Self {
        self.with(Field::MIN_RATE, rate)
    }

    /// The most relay power that the user may get. Field `max_power` or `max_power_dbm`.
    #[inline]
    pub fn max_power(self, power: Power) -> Self {
        self.with_either(Quantity::PowerLimit.fields(), power.spelled())
    }

    /// The power gain `|h|²` that the relay has measured on the link from the source, which then
    /// counts as not fading. Field `h2_sr`.
    #[inline]
    pub fn measured_gain(self, gain: f64) -> Self {
        self.with(Field::H2_SR, gain)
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
    fn with_link(mut self, field: Field, value: f64) -> Self {
        for &spelling in field.spellings() {
            self.put(spelling, (spelling == field).then_some(value));
        }
        self
    }

    #[inline]
    fn with_either(mut self, fields: &'static [Field], values: [Option<f64>; 2]) -> Self {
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
