//! Every field of a request, one row each. The decoders, the checks, the hints, the spec and the
//! manual's tables all come from here.

use super::field::Field;
use super::range::{
    COORDINATE, DECIBELS, LATITUDE, LONGITUDE, NOT_NEGATIVE, POSITIVE, POSITIVE_OR_ZERO, Range,
};
use super::row::Entries::{Interval, PerMcs, PerUser};
use super::row::InUser::{Kept, Reset};
use super::row::Quantity::{
    Budget, CircuitPower, Demand, DestinationNoise, Floor, McsTable, PowerLimit, RelayNoise,
    SourcePower,
};
use super::row::{Entries, FieldKind, Part, Row, Stands};
use super::task::Task;
use super::unit::Unit::{
    self, BitsPerHertz, BitsPerSecond, Bytes, Db, Dbm, Degrees, Hertz, Length, Linear, Milliwatts,
    Seconds, Share, Subchannels,
};
use crate::choices::{
    self, Choice, DuplexName, IfInfeasible, Link, MOST_MCS, ObjectiveName, PathLossModel, Scheme,
    WIDEST_BAND,
};

macro_rules! fields {
    ($($constant:ident $name:literal $row:expr;)*) => {
        #[expect(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Index { $($constant,)* }

        impl Field {
            $(
                #[doc = concat!("The field `", $name, "`.")]
                pub const $constant: Field = Field(Index::$constant as u16);
            )*
        }

        pub const ALL: &[Field] = &[$(Field::$constant,)*];
        pub const COUNT: usize = ALL.len();
        static ROWS: [(&str, Row); COUNT] = [$(($name, $row),)*];

        /// The field with exactly this name.
        #[inline]
        pub fn exactly(name: &str) -> Option<Field> {
            match name { $($name => Some(Field::$constant),)* _ => None }
        }
    };
}

impl Field {
    #[doc(hidden)]
    #[inline]
    pub const fn row(self) -> &'static Row {
        &ROWS[self.index()].1
    }

    /// The name in the HTTP API, with a slash before a part's.
    #[inline]
    pub fn name(self) -> &'static str {
        ROWS[self.index()].0
    }
}

impl Field {
    /// Every field and every part of one, in no promised order.
    pub fn all() -> impl Iterator<Item = Field> {
        ALL.iter().copied()
    }

    /// Whether `task` takes it.
    #[inline]
    pub fn is_for(self, task: Task) -> bool {
        self.row().tasks.contains(&task)
    }

    /// Whether each user can have a value of its own.
    #[inline]
    pub fn is_per_user(self) -> bool {
        self.row().stands != Stands::Top
    }

    /// Whether its value is an array although it is not a user's field, as `power` and `mcs_bits` are.
    pub fn is_list(self) -> bool {
        matches!(self.row().kind, FieldKind::List(..))
    }

    /// Whether it is a list of any length, where the others are a pair.
    #[inline]
    #[doc(hidden)]
    pub fn is_long_list(self) -> bool {
        matches!(self.row().kind, FieldKind::List(_, Entries::PerMcs | Entries::PerUser))
    }

    /// Whether it is a list with an entry for each row of an MCS table.
    #[inline]
    #[doc(hidden)]
    pub fn is_per_mcs(self) -> bool {
        matches!(self.row().kind, FieldKind::List(_, Entries::PerMcs))
    }

    /// Clean names are matched as they stand; only a miss pays for folding the case.
    #[inline]
    #[doc(hidden)]
    pub fn find(name: &str) -> Option<Field> {
        exactly(name).or_else(|| Self::all().find(|f| f.name().eq_ignore_ascii_case(name)))
    }
}

impl std::fmt::Debug for Field {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

pub const BLOCKED: &str = "blocked";
pub const MAX_MIN: &str = "max_min";
pub const OPTIMAL: &str = "optimal";

/// Every scheme's name, and the other name of the first.
const SCHEMES: [&str; Scheme::ALL.len() + 1] = {
    let mut names = [OPTIMAL; Scheme::ALL.len() + 1];
    let mut i = 0;
    while i < Scheme::ALL.len() {
        names[i] = Scheme::ALL[i].name();
        i += 1;
    }
    names
};

const OPTIMUM: &[Scheme] = &[Scheme::Pas0];
/// The schemes that stop at each user's cap.
const CAPPING: &[Scheme] = &[Scheme::Pas0, Scheme::Pas1, Scheme::Pas2];
/// The baselines choose their powers without looking at such a field, and their rates are exact for it.
const OPTIMUM_AND_BASELINES: &[Scheme] =
    &[Scheme::Pas0, Scheme::Subop, Scheme::Waterfill, Scheme::Equal];
const BASELINES: &[Scheme] = &[Scheme::Subop, Scheme::Waterfill, Scheme::Equal];
/// The tasks in which the solver can choose the subchannels.
const CHOOSING: &[Task] = &[Task::Allocate, Task::Compare, Task::Simulate, Task::Place];
/// The tasks that try the relay at each point of a grid.
const ON_A_GRID: &[Task] = &[Task::Place, Task::Cover];
/// The tasks that a floor can make fail.
const REFUSING: &[Task] =
    &[Task::Allocate, Task::Compare, Task::Evaluate, Task::Simulate, Task::Place, Task::Assign];
const NO_LIMIT: &[f64] = &[f64::INFINITY];

const SR: Link = Link::SourceRelay;
const SD: Link = Link::SourceDestination;
const RD: Link = Link::RelayDestination;

const fn distance(link: Link, description: &'static str) -> Row {
    Row::user(POSITIVE.unbounded(), Length, description)
        .or_words(&[BLOCKED])
        .gives_link(link)
        .in_user(Reset)
}

const fn loss(link: Link, description: &'static str) -> Row {
    Row::user(DECIBELS.unbounded(), Db, description)
        .or_words(&[BLOCKED])
        .gives_link(link)
        .in_user(Reset)
}

const fn snr(link: Link, description: &'static str) -> Row {
    let range = Range { low: f64::NEG_INFINITY, ..DECIBELS };
    Row::user(range, Db, description).or_words(&[BLOCKED]).gives_link(link).in_user(Kept)
}

const fn coordinate(description: &'static str) -> Row {
    Row::top(COORDINATE, Length, description)
}

const fn side(range: Range, unit: Unit, description: &'static str) -> Row {
    Row::new(FieldKind::List(range, Interval), unit, description).only_for(ON_A_GRID)
}

const ALPHA_ROW: Row =
    Row::top(POSITIVE, Unit::None, "The path-loss exponent of links given by a length.")
        .default(2.0)
        .of_a_relay();
const REFERENCE_LOSS_ROW: Row =
    Row::top(DECIBELS, Db, "Such a link's loss at a length of 1.").default(0.0).of_a_relay();
const PATH_LOSS_ROW: Row = Row::choice(
    PathLossModel::WORDS,
    "A model in place of `alpha` and `reference_loss_db`. Lengths are then in metres. Needs `frequency_hz`.",
).of_a_relay();
const ANTENNA_GAIN_ROW: Row = Row::user(
    DECIBELS,
    Db,
    "Both ends' gains together, taken off the loss of a link that is not given as an SNR.",
)
.default(0.0)
.of_a_relay();
const RICIAN_K_ROW: Row = Row::user(
    Range { infinite: true, ..Range::between(0.0, 1000.0) },
    Linear,
    "The Rician K. 0 is Rayleigh fading, and `inf` a link that does not fade.",
)
.or_words(&["inf"])
.default(0.0)
.honoured_by(OPTIMUM_AND_BASELINES)
.of_a_relay();
const ANTENNAS_ROW: Row = Row::user(
    Range::whole(1.0, 64.0),
    Unit::None,
    "The independent antennas that the link's receiver combines, by maximal-ratio combining. They are the relay's or the destination's, never the UE's. They also multiply the mean SNR of a link that is not given as an SNR.",
)
.default(1.0)
.honoured_by(OPTIMUM_AND_BASELINES)
.of_a_relay();
const NAKAGAMI_ROW: Row = Row::user(
    Range::between(1.0, 16.0),
    Unit::None,
    "The Nakagami order of each antenna's fading. It can also stand for the frequency diversity of a wide grant.",
)
.default(1.0)
.honoured_by(OPTIMUM_AND_BASELINES)
.of_a_relay();
const LATITUDE_ROW: Row = Row::top(LATITUDE, Degrees, "The latitude, in place of `y`.");
const LONGITUDE_ROW: Row = Row::top(LONGITUDE, Degrees, "The longitude, in place of `x`.");
const NOISE_FIGURE: Range = Range::between(0.0, 1000.0);
const LIMIT: Range = NOT_NEGATIVE.unbounded();

fields! {
    PR "pr" Row::top(POSITIVE_OR_ZERO, Milliwatts, "The relay's budget. This or `pr_dbm` is required.").gives(Budget).of_a_relay();
    PR_DBM "pr_dbm" Row::top(DECIBELS, Dbm, "The relay's budget.").also_called(&["relay_power_dbm", "budget_dbm"]).gives(Budget).of_a_relay();
    SCHEME "scheme" Row::choice(&SCHEMES, "How to split the power. `pas0`, also called `optimal`, is the optimum, with a proven gap.").default_word("pas0").only_for(&[Task::Allocate, Task::Simulate, Task::Place, Task::Assign, Task::Cover]);
    ID "id" Row { stands: Stands::User, ..Row::new(FieldKind::Id, Unit::None, "A string of up to 256 characters, or an integer. It is returned as given.") }.also_called(&["user_id", "ue_id", "rnti", "c_rnti"]);
    BANDWIDTH_HZ "bandwidth_hz" Row::top(POSITIVE, Hertz, "The width of one subchannel. A noise figure and a rate in bit/s need it to be given.").default(1e6);
    SLOT_SECONDS "slot_seconds" Row::top(POSITIVE, Seconds, "The length of a slot, for `buffer_bytes` and `block_bytes`. It needs `bandwidth_hz` to be given.").also_called(&["slot_duration_s", "tti_s"]);

    D_SR "d_sr" distance(SR, "The distance from source to relay.").also_called(&["distance_sr", "dist_sr"]);
    LOSS_SR_DB "loss_sr_db" loss(SR, "The whole mean loss from source to relay.").also_called(&["path_loss_sr_db", "pl_sr_db"]);
    SNR_SR_DB "snr_sr_db" snr(SR, "The mean SNR at the relay, on each of the user's subchannels.").also_called(&["sinr_sr_db"]);
    D_SD "d_sd" distance(SD, "The distance from source to destination.").also_called(&["distance_sd", "dist_sd"]);
    LOSS_SD_DB "loss_sd_db" loss(SD, "The whole mean loss from source to destination.").also_called(&["path_loss_sd_db", "pl_sd_db"]);
    SNR_SD_DB "snr_sd_db" snr(SD, "The source's mean SNR at the destination, on each of its subchannels.").also_called(&["sinr_sd_db"]);
    D_RD "d_rd" distance(RD, "The distance from relay to destination.").also_called(&["distance_rd", "dist_rd"]);
    LOSS_RD_DB "loss_rd_db" loss(RD, "The whole mean loss from relay to destination.").also_called(&["path_loss_rd_db", "pl_rd_db"]);
    SNR_RD_DB "snr_rd_db" snr(RD, "The relay's mean SNR at the destination, with the whole budget on one subchannel.").also_called(&["sinr_rd_db"]);
    X "x" Row::user(COORDINATE, Length, "The source's position, for the links that no other field gives.").in_user(Kept);
    Y "y" Row::user(COORDINATE, Length, "Its second coordinate.").in_user(Kept);
    LAT "lat" Row::user(LATITUDE, Degrees, "Its latitude on WGS 84. With `lon` it stands in place of `x` and `y`, and lengths are then metres.").also_called(&["latitude"]).in_user(Kept);
    LON "lon" Row::user(LONGITUDE, Degrees, "Its longitude.").also_called(&["longitude", "lng", "long"]).in_user(Kept);
    Z "z" Row::user(COORDINATE, Length, "Its height above the ground. The 3GPP models need it to be given.").default(0.0).also_called(&["height"]).in_user(Kept);
    RELAY "relay" Row::new(FieldKind::Group, Length, "The relay's position, as `x` and `y` or as `lat` and `lon`, and the height `z`.");
    RELAY_X "relay/x" coordinate("The first coordinate.").part_of(Field::RELAY, Part::X);
    RELAY_Y "relay/y" coordinate("The second coordinate.").part_of(Field::RELAY, Part::Y);
    RELAY_LAT "relay/lat" LATITUDE_ROW.part_of(Field::RELAY, Part::Lat);
    RELAY_LON "relay/lon" LONGITUDE_ROW.part_of(Field::RELAY, Part::Lon);
    RELAY_Z "relay/z" coordinate("The height above the ground.").default(0.0).part_of(Field::RELAY, Part::Z);
    DESTINATION "destination" Row::new(FieldKind::Group, Length, "The destination's position, likewise.").also_called(&["dest"]);
    DESTINATION_X "destination/x" coordinate("The first coordinate.").part_of(Field::DESTINATION, Part::X);
    DESTINATION_Y "destination/y" coordinate("The second coordinate.").part_of(Field::DESTINATION, Part::Y);
    DESTINATION_LAT "destination/lat" LATITUDE_ROW.part_of(Field::DESTINATION, Part::Lat);
    DESTINATION_LON "destination/lon" LONGITUDE_ROW.part_of(Field::DESTINATION, Part::Lon);
    DESTINATION_Z "destination/z" coordinate("The height above the ground.").default(0.0).part_of(Field::DESTINATION, Part::Z);

    ALPHA "alpha" ALPHA_ROW.also_called(&["path_loss_exponent"]);
    ALPHA_SR "alpha/sr" ALPHA_ROW.part_for_link(Field::ALPHA, SR);
    ALPHA_SD "alpha/sd" ALPHA_ROW.part_for_link(Field::ALPHA, SD);
    ALPHA_RD "alpha/rd" ALPHA_ROW.part_for_link(Field::ALPHA, RD);
    REFERENCE_LOSS_DB "reference_loss_db" REFERENCE_LOSS_ROW.also_called(&["ref_loss_db"]);
    REFERENCE_LOSS_DB_SR "reference_loss_db/sr" REFERENCE_LOSS_ROW.part_for_link(Field::REFERENCE_LOSS_DB, SR);
    REFERENCE_LOSS_DB_SD "reference_loss_db/sd" REFERENCE_LOSS_ROW.part_for_link(Field::REFERENCE_LOSS_DB, SD);
    REFERENCE_LOSS_DB_RD "reference_loss_db/rd" REFERENCE_LOSS_ROW.part_for_link(Field::REFERENCE_LOSS_DB, RD);
    PATH_LOSS "path_loss" PATH_LOSS_ROW.also_called(&["path_loss_model"]);
    PATH_LOSS_SR "path_loss/sr" PATH_LOSS_ROW.part_for_link(Field::PATH_LOSS, SR);
    PATH_LOSS_SD "path_loss/sd" PATH_LOSS_ROW.part_for_link(Field::PATH_LOSS, SD);
    PATH_LOSS_RD "path_loss/rd" PATH_LOSS_ROW.part_for_link(Field::PATH_LOSS, RD);
    FREQUENCY_HZ "frequency_hz" Row::top(Range::between(1e-3, 1e18), Hertz, "The carrier frequency, for `path_loss`.").also_called(&["freq_hz", "carrier_hz", "carrier_frequency_hz", "fc_hz"]);
    ANTENNA_GAIN_DB "antenna_gain_db" ANTENNA_GAIN_ROW;
    ANTENNA_GAIN_DB_SR "antenna_gain_db/sr" ANTENNA_GAIN_ROW.part_for_link(Field::ANTENNA_GAIN_DB, SR);
    ANTENNA_GAIN_DB_SD "antenna_gain_db/sd" ANTENNA_GAIN_ROW.part_for_link(Field::ANTENNA_GAIN_DB, SD);
    ANTENNA_GAIN_DB_RD "antenna_gain_db/rd" ANTENNA_GAIN_ROW.part_for_link(Field::ANTENNA_GAIN_DB, RD);

    PS "ps" Row::user(POSITIVE_OR_ZERO, Milliwatts, "The source's power. This or `ps_dbm` is required unless its links are SNRs. 0 is a silent source.").gives(SourcePower).in_user(Reset);
    PS_DBM "ps_dbm" Row::user(DECIBELS, Dbm, "The source's power.").also_called(&["source_power_dbm"]).gives(SourcePower).in_user(Reset);
    NOISE_RELAY "noise_relay" Row::user(POSITIVE, Milliwatts, "Noise and interference on one subchannel at the relay. It has no default once any power is in dBm.").default(1.0).gives(RelayNoise).of_a_relay().in_user(Reset);
    NOISE_RELAY_DBM "noise_relay_dbm" Row::user(DECIBELS, Dbm, "Noise and interference on one subchannel at the relay.").gives(RelayNoise).of_a_relay().in_user(Reset);
    NOISE_FIGURE_RELAY_DB "noise_figure_relay_db" Row::user(NOISE_FIGURE, Db, "The relay's noise, above −174 dBm/Hz over `bandwidth_hz`.").also_called(&["nf_relay_db"]).gives(RelayNoise).of_a_relay();
    NOISE_DEST "noise_dest" Row::user(POSITIVE, Milliwatts, "Noise and interference on one subchannel at the destination. It has no default once any power is in dBm.").default(1.0).also_called(&["noise_destination"]).gives(DestinationNoise).in_user(Reset);
    NOISE_DEST_DBM "noise_dest_dbm" Row::user(DECIBELS, Dbm, "Noise and interference on one subchannel at the destination.").also_called(&["noise_destination_dbm"]).gives(DestinationNoise).in_user(Reset);
    NOISE_FIGURE_DEST_DB "noise_figure_dest_db" Row::user(NOISE_FIGURE, Db, "The destination's noise, above −174 dBm/Hz over `bandwidth_hz`.").also_called(&["nf_dest_db", "noise_figure_destination_db"]).gives(DestinationNoise);
    RICIAN_K "rician_k" RICIAN_K_ROW;
    RICIAN_K_SR "rician_k/sr" RICIAN_K_ROW.part_for_link(Field::RICIAN_K, SR).in_user(Reset);
    RICIAN_K_SD "rician_k/sd" RICIAN_K_ROW.part_for_link(Field::RICIAN_K, SD).in_user(Reset);
    RICIAN_K_RD "rician_k/rd" RICIAN_K_ROW.part_for_link(Field::RICIAN_K, RD).in_user(Reset);
    ANTENNAS "antennas" ANTENNAS_ROW.of_the_receiver();
    ANTENNAS_SR "antennas/sr" ANTENNAS_ROW.part_for_link(Field::ANTENNAS, SR).in_user(Kept);
    ANTENNAS_SD "antennas/sd" ANTENNAS_ROW.part_for_link(Field::ANTENNAS, SD).in_user(Kept);
    ANTENNAS_RD "antennas/rd" ANTENNAS_ROW.part_for_link(Field::ANTENNAS, RD).in_user(Kept);
    NAKAGAMI_M "nakagami_m" NAKAGAMI_ROW;
    NAKAGAMI_M_SR "nakagami_m/sr" NAKAGAMI_ROW.part_for_link(Field::NAKAGAMI_M, SR);
    NAKAGAMI_M_SD "nakagami_m/sd" NAKAGAMI_ROW.part_for_link(Field::NAKAGAMI_M, SD);
    NAKAGAMI_M_RD "nakagami_m/rd" NAKAGAMI_ROW.part_for_link(Field::NAKAGAMI_M, RD);
    SNR_OFFSET_DB "snr_offset_db" Row::user(Range::between(-60.0, 60.0), Db, "It is added to all three of the user's mean SNRs. A scheduler puts its outer loop's (OLLA) offset here, and a planner a shadowing margin, as a negative number.").default(0.0).in_user(Kept);
    H2_SR "h2_sr" Row::user(Range::between(0.0, 1e20), Linear, "The fade from source to relay, where the relay has measured it: a power gain whose mean is 1.").of_a_relay().in_user(Reset);
    SELF_INTERFERENCE_DB "self_interference_db" Row::top(Range::between(-1000.0, 300.0), Db, "The share of a full-duplex relay's signal that leaks into its receiver, such as −110.").of_a_relay();

    SNR_GAP_DB "snr_gap_db" Row::top(Range::between(0.0, 100.0), Db, "How far the codes are from capacity. Beside `mcs_snr_db` it is a margin.").default(0.0).also_called(&["gap_db", "shannon_gap_db"]);
    EFFICIENCY "efficiency" Row::top(Range { high: 1.0, ..POSITIVE }, Share, "The share of the rate that is left after overheads.").default(1.0);
    MAX_SPECTRAL_EFFICIENCY "max_spectral_efficiency" Row::user(LIMIT, BitsPerHertz, "The top rate on one subchannel, after overheads. An MCS table has its own top. With none, for 64-QAM it is 5.5547 times `efficiency`; for a relayed user in half duplex, multiply that by the shorter of the two shares of time.").honoured_by(OPTIMUM_AND_BASELINES).neutral_at(NO_LIMIT);
    DUPLEX "duplex" Row::choice(DuplexName::WORDS, "Whether the relay listens while it sends.").default_word("full").honoured_by(OPTIMUM_AND_BASELINES).of_a_relay();
    LISTEN_SHARE "listen_share" Row::top(Range::between(1e-9, 1.0 - 1e-9), Share, "The share of the time in which a half-duplex relay listens.").or_words(&[OPTIMAL]).default(0.5).honoured_by(OPTIMUM).neutral_at_any_number().of_a_relay();
    OUTAGE_TARGET "outage_target" Row::user(Range::between(1e-6, 0.5), Share, "With an MCS table, the highest block error rate from end to end, and 0.1 by default. With none, the share of the slots that may miss the user's `reliable_rate`, to which its floor then applies.").also_called(&["bler_target", "target_bler"]);

    MCS_TABLE "mcs_table" Row::choice(choices::McsTable::WORDS, "Asks for grants, from Table 5.1.3.1-1, -2 or -3 of 3GPP TS 38.214, which RRC calls `qam64`, `qam256` and `qam64LowSE`. Either name is taken. Needs `snr_gap_db` or `mcs_snr_db`.").also_written(&["qam64", "qam256", "qam64LowSE"]).honoured_by(OPTIMUM_AND_BASELINES).gives(McsTable);
    MCS_BITS "mcs_bits" Row::new(FieldKind::List(Range { zero: true, ..Range::between(1e-9, 100.0) }, PerMcs), Unit::None, "In its place, a table of your own: the information bits a symbol of each of 1 to 64 MCS, in any order. An entry of 0, `null` or NaN is a reserved row, which keeps its index and is never chosen.").honoured_by(OPTIMUM_AND_BASELINES).gives(McsTable);
    MCS_SNR_DB "mcs_snr_db" Row::new(FieldKind::List(Range::between(-200.0, 200.0), PerMcs), Db, "The SNR that each MCS needs, one for each. Reserved rows may have `null`, or all be left out. By default it is that of an ideal code. `snr_gap_db` is added to either.");
    MAX_MCS "max_mcs" Row::user(Range::whole(0.0, (MOST_MCS - 1) as f64), Unit::None, "The highest index at which the user's source may send. The relay may use any.").also_called(&["max_ue_mcs", "max_ul_mcs"]);
    TOTAL_SUBCHANNELS "total_subchannels" Row::top(Range::whole(0.0, WIDEST_BAND as f64), Subchannels, "The band to share out. Each user's subchannels are then chosen, and sum to at most this. A user for whom `subchannels` is given gets that many or none.").honoured_by(OPTIMUM).only_for(CHOOSING);
    MAX_SUBCHANNELS "max_subchannels" Row::user(Range::whole(0.0, u32::MAX as f64), Subchannels, "The most subchannels that may be chosen for the user. It needs `total_subchannels`, and `subchannels` wins over it. With 0 the user has no floor.").only_for(CHOOSING).in_user(Kept);
    MIN_SUBCHANNELS "min_subchannels" Row::user(Range::whole(0.0, u32::MAX as f64), Subchannels, "The fewest subchannels that a user with a block may get. It needs `total_subchannels`, and `subchannels` wins over it. A user whose `max_subchannels` is lower gets no block.").only_for(CHOOSING).in_user(Kept);
    MAX_GRANTS "max_grants" Row::top(Range::whole(0.0, u32::MAX as f64), Unit::None, "The most users that may get a block, direct or relayed: what the control channel (PDCCH) can signal in a slot. It needs `total_subchannels`.").only_for(CHOOSING);

    WEIGHT "weight" Row::user(POSITIVE_OR_ZERO, Unit::None, "The user's priority. With 0 it gets just the power that its floor needs.").default(1.0).honoured_by(OPTIMUM).scored_for(BASELINES).neutral_at(&[0.0]).in_user(Reset);
    SUBCHANNELS "subchannels" Row::user(Range::whole(0.0, u32::MAX as f64), Subchannels, "The user spreads its powers over this many subchannels. With 0 it has no floor, no power and no rate.").default(1.0).also_called(&["num_subchannels", "n_subchannels"]).honoured_by(OPTIMUM_AND_BASELINES).neutral_at(&[0.0]).in_user(Reset);
    MIN_RATE "min_rate" Row::user(NOT_NEGATIVE, BitsPerHertz, "A guaranteed rate: the user's floor.").default(0.0).honoured_by(OPTIMUM).gives(Floor).in_user(Reset);
    MIN_RATE_BPS "min_rate_bps" Row::user(NOT_NEGATIVE, BitsPerSecond, "A guaranteed rate: the user's floor.").also_called(&["gbr_bps", "gfbr_bps", "required_rate_bps", "guaranteed_rate_bps"]).honoured_by(OPTIMUM).neutral_at(&[0.0]).gives(Floor);
    MAX_RATE "max_rate" Row::user(LIMIT, BitsPerHertz, "The user's demand or limit. No power is spent on a rate above it.").honoured_by(OPTIMUM_AND_BASELINES).neutral_at(NO_LIMIT).gives(Demand);
    MAX_RATE_BPS "max_rate_bps" Row::user(LIMIT, BitsPerSecond, "The user's demand or limit.").also_called(&["mbr_bps", "mfbr_bps", "ambr_bps"]).honoured_by(OPTIMUM_AND_BASELINES).neutral_at(NO_LIMIT).gives(Demand);
    BUFFER_BYTES "buffer_bytes" Row::user(LIMIT, Bytes, "The data that is waiting, as in a buffer status report (BSR). It limits the rate to what empties the buffer in one slot, and lowers a higher floor to that rate. It needs `slot_seconds`.").also_called(&["buffer_size_bytes", "queue_bytes", "backlog_bytes"]).honoured_by(OPTIMUM_AND_BASELINES).neutral_at(NO_LIMIT).in_user(Kept);
    MAX_POWER "max_power" Row::user(LIMIT, Milliwatts, "The most relay power that the user may get.").honoured_by(CAPPING).neutral_at(NO_LIMIT).gives(PowerLimit).of_a_relay().in_user(Reset);
    MAX_POWER_DBM "max_power_dbm" Row::user(DECIBELS, Dbm, "The most relay power that the user may get.").honoured_by(CAPPING).neutral_at(NO_LIMIT).gives(PowerLimit).of_a_relay().in_user(Reset);
    FAIRNESS "fairness" Row::top(Range::between(0.0, 20.0), Unit::None, "0 maximises the weighted sum rate, and 1 is proportional fairness. `max_min` raises the lowest rate/weight first.").or_words(&[MAX_MIN]).default(0.0).honoured_by(OPTIMUM).scored_for(BASELINES);
    IF_INFEASIBLE "if_infeasible" Row::choice(IfInfeasible::WORDS, "What becomes of floors that cannot all be met.").default_word("refuse").honoured_by(OPTIMUM).only_for(REFUSING);
    OBJECTIVE "objective" Row::choice(ObjectiveName::WORDS, "What to optimise above the floors.").default_word("rate").honoured_by(OPTIMUM);
    CIRCUIT_POWER "circuit_power" Row::top(POSITIVE, Milliwatts, "What the relay draws besides its transmit power. `energy_efficiency` needs this or `circuit_power_dbm`.").gives(CircuitPower);
    CIRCUIT_POWER_DBM "circuit_power_dbm" Row::top(DECIBELS, Dbm, "What the relay draws besides its transmit power.").gives(CircuitPower);

    POWER "power" Row::new(FieldKind::List(NOT_NEGATIVE, PerUser), Milliwatts, "The caller's own powers, one a user. Required.").only_for(&[Task::Evaluate]);
    DRAWS "draws" Row::new(FieldKind::Count(2), Unit::None, "Fading draws for each user.").default(2000.0).only_for(&[Task::Simulate]);
    SEED "seed" Row::new(FieldKind::Count(0), Unit::None, "The same seed gives the same draws.").default(0.0).only_for(&[Task::Simulate]);
    OUTAGE_RATE "outage_rate" Row::top(NOT_NEGATIVE, BitsPerHertz, "A draw below this rate is an outage. It is refused with an MCS table, where an outage is a lost block.").default(1.0).only_for(&[Task::Simulate]);
    AREA "area" Row::new(FieldKind::Group, Length, "Where the relay may stand, as `x` and `y` or as `lat` and `lon`, each `[min, max]`. By default, a box around the users and the destination.").only_for(ON_A_GRID);
    AREA_X "area/x" side(COORDINATE, Length, "The least and the greatest `x`.").part_of(Field::AREA, Part::X);
    AREA_Y "area/y" side(COORDINATE, Length, "The least and the greatest `y`.").part_of(Field::AREA, Part::Y);
    AREA_LAT "area/lat" side(LATITUDE, Degrees, "The least and the greatest `lat`.").part_of(Field::AREA, Part::Lat);
    AREA_LON "area/lon" side(LONGITUDE, Degrees, "The western and the eastern `lon`. If the first is above the second, the area crosses the date line.").part_of(Field::AREA, Part::Lon);
    GRID "grid" Row::top(Range::whole(2.0, 1024.0), Unit::None, "Points on each side of the map. For `cover` they are the sites, and at most 64.").default(64.0).only_for(ON_A_GRID);
    MAX_RELAYS "max_relays" Row::top(Range::whole(0.0, u32::MAX as f64), Unit::None, "The most relays that `cover` may use. It then meets as many floors as they can.").only_for(&[Task::Cover]);
}
