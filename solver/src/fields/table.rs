//! Every field of a request, one row each. The decoders, the checks, the hints, the spec and the
//! manual's tables all come from here.

use super::field::Field;
use super::range::{
    COORDINATE, DECIBELS, LATITUDE, LONGITUDE, NOT_NEGATIVE, POSITIVE, POSITIVE_OR_ZERO, Range,
};
use super::row::Entries::{Interval, PerMcs, PerUser};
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
    ($($(#[doc = $line:literal])* $constant:ident $name:literal $row:expr;)*) => {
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
        static ROWS: [(&str, Row); COUNT] = [$(($name, $row.described(concat!($($line),*))),)*];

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

const fn distance(link: Link) -> Row {
    Row::user(POSITIVE.unbounded(), Length).or_words(&[BLOCKED]).gives_link(link).in_user()
}

const fn loss(link: Link) -> Row {
    Row::user(DECIBELS.unbounded(), Db).or_words(&[BLOCKED]).gives_link(link).in_user()
}

const fn snr(link: Link) -> Row {
    let range = Range { low: f64::NEG_INFINITY, ..DECIBELS };
    Row::user(range, Db).or_words(&[BLOCKED]).gives_link(link).in_user()
}

const fn coordinate() -> Row {
    Row::top(COORDINATE, Length)
}

const fn side(range: Range, unit: Unit) -> Row {
    Row::new(FieldKind::List(range, Interval), unit).only_for(ON_A_GRID)
}

/// Rows that a field shares with its parts.
macro_rules! shared_rows {
    ($($(#[doc = $line:literal])* $constant:ident $row:expr;)*) => {
        $(const $constant: Row = $row.described(concat!($($line),*));)*
    };
}

shared_rows! {
    /// With `scs_khz`, the resource elements of a PRB that carry no data in one transmission. `sd`
    /// is for a direct block, and `sr` and `rd` for the two hops of a relayed one.
    DMRS_ROW Row::top(Range::whole(0.0, 168.0), Unit::None).default(12.0).of_a_relay();
    /// The path-loss exponent of links given by a length.
    ALPHA_ROW Row::top(POSITIVE, Unit::None).default(2.0).of_a_relay();

    /// Such a link's loss at a length of 1.
    REFERENCE_LOSS_ROW Row::top(DECIBELS, Db).default(0.0).of_a_relay();

    /// A model in place of `alpha` and `reference_loss_db`. Lengths are then in metres. Needs
    /// `frequency_hz`.
    PATH_LOSS_ROW Row::choice(PathLossModel::WORDS).of_a_relay();

    /// Both ends' gains together, taken off the loss of a link that is not given as an SNR. A
    /// user's one number is for `sr` and `sd`.
    ANTENNA_GAIN_ROW Row::user(DECIBELS, Db).default(0.0).of_a_relay();

    /// The Rician K. 0 is Rayleigh fading, and `inf` a link that does not fade.
    RICIAN_K_ROW Row::user(Range { infinite: true, ..Range::between(0.0, 1000.0) }, Linear)
        .or_words(&["inf"])
        .default(0.0)
        .honoured_by(OPTIMUM_AND_BASELINES)
        .of_a_relay();

    /// The independent antennas that the link's receiver combines, by maximal-ratio combining. They
    /// are the relay's or the destination's, never the UE's. They also multiply the mean SNR of a
    /// link that is not given as an SNR.
    ANTENNAS_ROW Row::user(Range::whole(1.0, 64.0), Unit::None)
        .default(1.0)
        .honoured_by(OPTIMUM_AND_BASELINES)
        .of_a_relay();

    /// The Nakagami order of each antenna's fading. It can also stand for the frequency diversity
    /// of a wide grant.
    NAKAGAMI_ROW Row::user(Range::between(1.0, 16.0), Unit::None)
        .default(1.0)
        .honoured_by(OPTIMUM_AND_BASELINES)
        .of_a_relay();

    /// The latitude, in place of `y`.
    LATITUDE_ROW Row::top(LATITUDE, Degrees);

    /// The longitude, in place of `x`.
    LONGITUDE_ROW Row::top(LONGITUDE, Degrees);
}

const NOISE_FIGURE: Range = Range::between(0.0, 1000.0);
const LIMIT: Range = NOT_NEGATIVE.unbounded();

// A row's doc comment is its description in the spec and the manual.
fields! {
    /// The relay's budget. This or `pr_dbm` is required.
    PR "pr" Row::top(POSITIVE_OR_ZERO, Milliwatts).gives(Budget).of_a_relay();

    /// The relay's budget.
    PR_DBM "pr_dbm" Row::top(DECIBELS, Dbm)
        .also_called(&["relay_power_dbm", "budget_dbm"])
        .gives(Budget)
        .of_a_relay();

    /// How to split the power. `pas0`, also called `optimal`, is the optimum, with a proven gap.
    SCHEME "scheme" Row::choice(&SCHEMES)
        .default_word("pas0")
        .only_for(&[Task::Allocate, Task::Simulate, Task::Place, Task::Assign, Task::Cover]);

    /// A string of up to 256 characters, or an integer. It is returned as given.
    ID "id" Row { stands: Stands::User, ..Row::new(FieldKind::Id, Unit::None) }
        .also_called(&["user_id", "ue_id", "rnti", "c_rnti"]);

    /// The width of one subchannel. A noise figure and a rate in bit/s need it to be given.
    BANDWIDTH_HZ "bandwidth_hz" Row::top(POSITIVE, Hertz).default(1e6);

    /// The length of a slot, for `buffer_bytes` and `block_bytes`. It needs `bandwidth_hz` to be
    /// given.
    SLOT_SECONDS "slot_seconds" Row::top(POSITIVE, Seconds)
        .also_called(&["slot_duration_s", "tti_s"]);

    /// NR's subcarrier spacing: 15, 30, 60, 120, 480 or 960. It sets `bandwidth_hz` and
    /// `slot_seconds`, and gives every block its size by TS 38.214. It needs `mcs_table`.
    SCS_KHZ "scs_khz" Row::top(Range::whole(15.0, 960.0), Unit::None);

    /// With `scs_khz`, the OFDM symbols of the slot that the uplink has.
    SYMBOLS "symbols" Row::top(Range::whole(2.0, 14.0), Unit::None).default(14.0);

    DMRS_ELEMENTS "dmrs_elements" DMRS_ROW;
    DMRS_ELEMENTS_SR "dmrs_elements/sr" DMRS_ROW.part_for_link(Field::DMRS_ELEMENTS, SR);
    DMRS_ELEMENTS_SD "dmrs_elements/sd" DMRS_ROW.part_for_link(Field::DMRS_ELEMENTS, SD);
    DMRS_ELEMENTS_RD "dmrs_elements/rd" DMRS_ROW.part_for_link(Field::DMRS_ELEMENTS, RD);

    /// With `scs_khz` in half duplex, the symbols in which the relay listens: by default half of
    /// `symbols`, rounded down. For `allocate`, `optimal` tries every split.
    LISTEN_SYMBOLS "listen_symbols" Row::top(Range::whole(1.0, 13.0), Unit::None)
        .or_words(&[OPTIMAL])
        .of_a_relay();

    /// The distance from source to relay.
    D_SR "d_sr" distance(SR).also_called(&["distance_sr", "dist_sr"]);

    /// The whole mean loss from source to relay.
    LOSS_SR_DB "loss_sr_db" loss(SR).also_called(&["path_loss_sr_db", "pl_sr_db"]);

    /// The mean SNR at the relay, on each of the user's subchannels.
    SNR_SR_DB "snr_sr_db" snr(SR).also_called(&["sinr_sr_db"]);

    /// The distance from source to destination.
    D_SD "d_sd" distance(SD).also_called(&["distance_sd", "dist_sd"]);

    /// The whole mean loss from source to destination.
    LOSS_SD_DB "loss_sd_db" loss(SD).also_called(&["path_loss_sd_db", "pl_sd_db"]);

    /// The source's mean SNR at the destination, on each of its subchannels.
    SNR_SD_DB "snr_sd_db" snr(SD).also_called(&["sinr_sd_db"]);

    /// The distance from relay to destination.
    D_RD "d_rd" distance(RD).also_called(&["distance_rd", "dist_rd"]);

    /// The whole mean loss from relay to destination.
    LOSS_RD_DB "loss_rd_db" loss(RD).also_called(&["path_loss_rd_db", "pl_rd_db"]);

    /// The relay's mean SNR at the destination, with the whole budget on one subchannel.
    SNR_RD_DB "snr_rd_db" snr(RD).also_called(&["sinr_rd_db"]);

    /// The source's position, for the links that no other field gives.
    X "x" Row::user(COORDINATE, Length).in_user();

    /// Its second coordinate.
    Y "y" Row::user(COORDINATE, Length).in_user();

    /// Its latitude on WGS 84. With `lon` it stands in place of `x` and `y`, and lengths are then
    /// metres.
    LAT "lat" Row::user(LATITUDE, Degrees).also_called(&["latitude"]).in_user();

    /// Its longitude.
    LON "lon" Row::user(LONGITUDE, Degrees)
        .also_called(&["longitude", "lng", "long"])
        .in_user();

    /// Its height above the ground. The 3GPP models need it to be given.
    Z "z" Row::user(COORDINATE, Length).default(0.0).also_called(&["height"]).in_user();

    /// The relay's position, as `x` and `y` or as `lat` and `lon`, and the height `z`.
    RELAY "relay" Row::new(FieldKind::Group, Length);

    /// The first coordinate.
    RELAY_X "relay/x" coordinate().part_of(Field::RELAY, Part::X);

    /// The second coordinate.
    RELAY_Y "relay/y" coordinate().part_of(Field::RELAY, Part::Y);
    RELAY_LAT "relay/lat" LATITUDE_ROW.part_of(Field::RELAY, Part::Lat);
    RELAY_LON "relay/lon" LONGITUDE_ROW.part_of(Field::RELAY, Part::Lon);

    /// The height above the ground.
    RELAY_Z "relay/z" coordinate().default(0.0).part_of(Field::RELAY, Part::Z);

    /// The destination's position, likewise.
    DESTINATION "destination" Row::new(FieldKind::Group, Length).also_called(&["dest"]);

    /// The first coordinate.
    DESTINATION_X "destination/x" coordinate().part_of(Field::DESTINATION, Part::X);

    /// The second coordinate.
    DESTINATION_Y "destination/y" coordinate().part_of(Field::DESTINATION, Part::Y);
    DESTINATION_LAT "destination/lat" LATITUDE_ROW.part_of(Field::DESTINATION, Part::Lat);
    DESTINATION_LON "destination/lon" LONGITUDE_ROW.part_of(Field::DESTINATION, Part::Lon);

    /// The height above the ground.
    DESTINATION_Z "destination/z" coordinate().default(0.0).part_of(Field::DESTINATION, Part::Z);

    ALPHA "alpha" ALPHA_ROW.also_called(&["path_loss_exponent"]);
    ALPHA_SR "alpha/sr" ALPHA_ROW.part_for_link(Field::ALPHA, SR);
    ALPHA_SD "alpha/sd" ALPHA_ROW.part_for_link(Field::ALPHA, SD);
    ALPHA_RD "alpha/rd" ALPHA_ROW.part_for_link(Field::ALPHA, RD);

    REFERENCE_LOSS_DB "reference_loss_db" REFERENCE_LOSS_ROW.also_called(&["ref_loss_db"]);
    REFERENCE_LOSS_DB_SR "reference_loss_db/sr" REFERENCE_LOSS_ROW
        .part_for_link(Field::REFERENCE_LOSS_DB, SR);
    REFERENCE_LOSS_DB_SD "reference_loss_db/sd" REFERENCE_LOSS_ROW
        .part_for_link(Field::REFERENCE_LOSS_DB, SD);
    REFERENCE_LOSS_DB_RD "reference_loss_db/rd" REFERENCE_LOSS_ROW
        .part_for_link(Field::REFERENCE_LOSS_DB, RD);

    PATH_LOSS "path_loss" PATH_LOSS_ROW.also_called(&["path_loss_model"]);
    PATH_LOSS_SR "path_loss/sr" PATH_LOSS_ROW.part_for_link(Field::PATH_LOSS, SR);
    PATH_LOSS_SD "path_loss/sd" PATH_LOSS_ROW.part_for_link(Field::PATH_LOSS, SD);
    PATH_LOSS_RD "path_loss/rd" PATH_LOSS_ROW.part_for_link(Field::PATH_LOSS, RD);

    /// The carrier frequency, for `path_loss`.
    FREQUENCY_HZ "frequency_hz" Row::top(Range::between(1e-3, 1e18), Hertz)
        .also_called(&["freq_hz", "carrier_hz", "carrier_frequency_hz", "fc_hz"]);

    ANTENNA_GAIN_DB "antenna_gain_db" ANTENNA_GAIN_ROW;
    ANTENNA_GAIN_DB_SR "antenna_gain_db/sr" ANTENNA_GAIN_ROW
        .part_for_link(Field::ANTENNA_GAIN_DB, SR);
    ANTENNA_GAIN_DB_SD "antenna_gain_db/sd" ANTENNA_GAIN_ROW
        .part_for_link(Field::ANTENNA_GAIN_DB, SD);
    ANTENNA_GAIN_DB_RD "antenna_gain_db/rd" ANTENNA_GAIN_ROW
        .part_for_link(Field::ANTENNA_GAIN_DB, RD);

    /// The source's power. This or `ps_dbm` is required unless its links are SNRs. 0 is a silent
    /// source.
    PS "ps" Row::user(POSITIVE_OR_ZERO, Milliwatts).gives(SourcePower).in_user();

    /// The source's power.
    PS_DBM "ps_dbm" Row::user(DECIBELS, Dbm)
        .also_called(&["source_power_dbm"])
        .gives(SourcePower)
        .in_user();

    /// Noise and interference on one subchannel at the relay. It has no default once any power is
    /// in dBm.
    NOISE_RELAY "noise_relay" Row::user(POSITIVE, Milliwatts)
        .default(1.0)
        .gives(RelayNoise)
        .of_a_relay()
        .in_user();

    /// Noise and interference on one subchannel at the relay.
    NOISE_RELAY_DBM "noise_relay_dbm" Row::user(DECIBELS, Dbm)
        .gives(RelayNoise)
        .of_a_relay()
        .in_user();

    /// The relay's noise, above −174 dBm/Hz over `bandwidth_hz`.
    NOISE_FIGURE_RELAY_DB "noise_figure_relay_db" Row::user(NOISE_FIGURE, Db)
        .also_called(&["nf_relay_db"])
        .gives(RelayNoise)
        .of_a_relay();

    /// Noise and interference on one subchannel at the destination. It has no default once any
    /// power is in dBm.
    NOISE_DEST "noise_dest" Row::user(POSITIVE, Milliwatts)
        .default(1.0)
        .also_called(&["noise_destination"])
        .gives(DestinationNoise)
        .in_user();

    /// Noise and interference on one subchannel at the destination.
    NOISE_DEST_DBM "noise_dest_dbm" Row::user(DECIBELS, Dbm)
        .also_called(&["noise_destination_dbm"])
        .gives(DestinationNoise)
        .in_user();

    /// The destination's noise, above −174 dBm/Hz over `bandwidth_hz`.
    NOISE_FIGURE_DEST_DB "noise_figure_dest_db" Row::user(NOISE_FIGURE, Db)
        .also_called(&["nf_dest_db", "noise_figure_destination_db"])
        .gives(DestinationNoise);

    RICIAN_K "rician_k" RICIAN_K_ROW;
    RICIAN_K_SR "rician_k/sr" RICIAN_K_ROW.part_for_link(Field::RICIAN_K, SR).in_user();
    RICIAN_K_SD "rician_k/sd" RICIAN_K_ROW.part_for_link(Field::RICIAN_K, SD).in_user();
    RICIAN_K_RD "rician_k/rd" RICIAN_K_ROW.part_for_link(Field::RICIAN_K, RD).in_user();

    ANTENNAS "antennas" ANTENNAS_ROW.of_the_receiver();
    ANTENNAS_SR "antennas/sr" ANTENNAS_ROW.part_for_link(Field::ANTENNAS, SR).in_user();
    ANTENNAS_SD "antennas/sd" ANTENNAS_ROW.part_for_link(Field::ANTENNAS, SD).in_user();
    ANTENNAS_RD "antennas/rd" ANTENNAS_ROW.part_for_link(Field::ANTENNAS, RD).in_user();

    NAKAGAMI_M "nakagami_m" NAKAGAMI_ROW;
    NAKAGAMI_M_SR "nakagami_m/sr" NAKAGAMI_ROW.part_for_link(Field::NAKAGAMI_M, SR);
    NAKAGAMI_M_SD "nakagami_m/sd" NAKAGAMI_ROW.part_for_link(Field::NAKAGAMI_M, SD);
    NAKAGAMI_M_RD "nakagami_m/rd" NAKAGAMI_ROW.part_for_link(Field::NAKAGAMI_M, RD);

    /// It is added to all three of the user's mean SNRs. A scheduler puts its outer loop's (OLLA)
    /// offset here, and a planner a shadowing margin, as a negative number.
    SNR_OFFSET_DB "snr_offset_db" Row::user(Range::between(-60.0, 60.0), Db)
        .default(0.0)
        .in_user();

    /// The fade from source to relay, where the relay has measured it: a power gain whose mean is
    /// 1.
    H2_SR "h2_sr" Row::user(Range::between(0.0, 1e20), Linear).of_a_relay().in_user();

    /// The share of a full-duplex relay's signal that leaks into its receiver, such as −110.
    SELF_INTERFERENCE_DB "self_interference_db" Row::top(Range::between(-1000.0, 300.0), Db)
        .of_a_relay();

    /// How far the codes are from capacity. Beside `mcs_snr_db` it is a margin.
    SNR_GAP_DB "snr_gap_db" Row::top(Range::between(0.0, 100.0), Db)
        .default(0.0)
        .also_called(&["gap_db", "shannon_gap_db"]);

    /// The share of the rate that is left after overheads.
    EFFICIENCY "efficiency" Row::top(Range { high: 1.0, ..POSITIVE }, Share).default(1.0);

    /// The top rate on one subchannel, after overheads. An MCS table has its own top. With none,
    /// for 64-QAM it is 5.5547 times `efficiency`; for a relayed user in half duplex, multiply that
    /// by the shorter of the two shares of time.
    MAX_SPECTRAL_EFFICIENCY "max_spectral_efficiency" Row::user(LIMIT, BitsPerHertz)
        .honoured_by(OPTIMUM_AND_BASELINES)
        .neutral_at(NO_LIMIT);

    /// Whether the relay listens while it sends. An MCS table and a real plan need it to be given.
    DUPLEX "duplex" Row::choice(DuplexName::WORDS)
        .default_word("full")
        .honoured_by(OPTIMUM_AND_BASELINES)
        .of_a_relay();

    /// The share of the time in which a half-duplex relay listens.
    LISTEN_SHARE "listen_share" Row::top(Range::between(1e-9, 1.0 - 1e-9), Share)
        .or_words(&[OPTIMAL])
        .default(0.5)
        .honoured_by(OPTIMUM)
        .neutral_at_any_number()
        .of_a_relay();

    /// With an MCS table, the highest block error rate from end to end, and 0.1 by default. With
    /// none, the share of the slots that may miss the user's `reliable_rate`, to which its floor
    /// then applies.
    OUTAGE_TARGET "outage_target" Row::user(Range::between(1e-6, 0.5), Share)
        .also_called(&["bler_target", "target_bler"]);

    /// Asks for grants, from Table 5.1.3.1-1, -2 or -3 of 3GPP TS 38.214, which RRC calls `qam64`,
    /// `qam256` and `qam64LowSE`. Either name is taken. Needs `snr_gap_db` or `mcs_snr_db`.
    MCS_TABLE "mcs_table" Row::choice(choices::McsTable::WORDS)
        .also_written(&["qam64", "qam256", "qam64LowSE"])
        .honoured_by(OPTIMUM_AND_BASELINES)
        .gives(McsTable);

    /// In its place, a table of your own: the information bits a symbol of each of 1 to 64 MCS, in
    /// any order. An entry of 0, `null` or NaN is a reserved row, which keeps its index and is
    /// never chosen.
    MCS_BITS "mcs_bits" Row::new(FieldKind::List(Range { zero: true, ..Range::between(1e-9, 100.0) }, PerMcs), Unit::None)
        .honoured_by(OPTIMUM_AND_BASELINES)
        .gives(McsTable);

    /// The SNR that each MCS needs, one for each. Reserved rows may have `null`, or all be left
    /// out. By default it is that of an ideal code. `snr_gap_db` is added to either.
    MCS_SNR_DB "mcs_snr_db" Row::new(FieldKind::List(Range::between(-200.0, 200.0), PerMcs), Db);

    /// The highest index at which the user's source may send. The relay may use any.
    MAX_MCS "max_mcs" Row::user(Range::whole(0.0, (MOST_MCS - 1) as f64), Unit::None)
        .also_called(&["max_ue_mcs", "max_ul_mcs"]);

    /// The band to share out. Each user's subchannels are then chosen, and sum to at most this. A
    /// user for whom `subchannels` is given gets that many or none.
    TOTAL_SUBCHANNELS "total_subchannels" Row::top(Range::whole(0.0, WIDEST_BAND as f64), Subchannels)
        .honoured_by(OPTIMUM)
        .only_for(CHOOSING);

    /// The most subchannels that may be chosen for the user. It needs `total_subchannels`, and
    /// `subchannels` at the top wins over it.
    MAX_SUBCHANNELS "max_subchannels" Row::user(Range::whole(0.0, u32::MAX as f64), Subchannels)
        .only_for(CHOOSING)
        .in_user();

    /// The fewest subchannels that a user with a block may get. It needs `total_subchannels`, and
    /// `subchannels` wins over it. A user whose `max_subchannels` is lower gets no block.
    MIN_SUBCHANNELS "min_subchannels" Row::user(Range::whole(0.0, u32::MAX as f64), Subchannels)
        .only_for(CHOOSING)
        .in_user();

    /// The most users that may get a block, direct or relayed: what the control channel (PDCCH) can
    /// signal in a slot. It needs `total_subchannels`.
    MAX_GRANTS "max_grants" Row::top(Range::whole(0.0, u32::MAX as f64), Unit::None)
        .only_for(CHOOSING);

    /// The user's priority. With 0 it gets just the power that its floor needs.
    WEIGHT "weight" Row::user(POSITIVE_OR_ZERO, Unit::None)
        .default(1.0)
        .honoured_by(OPTIMUM)
        .scored_for(BASELINES)
        .neutral_at(&[0.0])
        .in_user();

    /// The user spreads its powers over this many subchannels. With 0 it has no power and
    /// no rate.
    SUBCHANNELS "subchannels" Row::user(Range::whole(0.0, u32::MAX as f64), Subchannels)
        .default(1.0)
        .also_called(&["num_subchannels", "n_subchannels"])
        .honoured_by(OPTIMUM_AND_BASELINES)
        .neutral_at(&[0.0])
        .in_user();

    /// A guaranteed rate: the user's floor.
    MIN_RATE "min_rate" Row::user(NOT_NEGATIVE, BitsPerHertz)
        .default(0.0)
        .honoured_by(OPTIMUM)
        .gives(Floor)
        .in_user();

    /// A guaranteed rate: the user's floor.
    MIN_RATE_BPS "min_rate_bps" Row::user(NOT_NEGATIVE, BitsPerSecond)
        .also_called(&["gbr_bps", "gfbr_bps", "required_rate_bps", "guaranteed_rate_bps"])
        .honoured_by(OPTIMUM)
        .neutral_at(&[0.0])
        .gives(Floor);

    /// The user's demand or limit. No power is spent on a rate above it.
    MAX_RATE "max_rate" Row::user(LIMIT, BitsPerHertz)
        .honoured_by(OPTIMUM_AND_BASELINES)
        .neutral_at(NO_LIMIT)
        .gives(Demand);

    /// The user's demand or limit.
    MAX_RATE_BPS "max_rate_bps" Row::user(LIMIT, BitsPerSecond)
        .also_called(&["mbr_bps", "mfbr_bps", "ambr_bps"])
        .honoured_by(OPTIMUM_AND_BASELINES)
        .neutral_at(NO_LIMIT)
        .gives(Demand);

    /// The data that is waiting, as in a buffer status report (BSR). It limits the rate to what
    /// empties the buffer in one slot, and lowers a higher floor to that rate. It needs
    /// `slot_seconds`.
    BUFFER_BYTES "buffer_bytes" Row::user(LIMIT, Bytes)
        .also_called(&["buffer_size_bytes", "queue_bytes", "backlog_bytes"])
        .honoured_by(OPTIMUM_AND_BASELINES)
        .neutral_at(NO_LIMIT)
        .in_user();

    /// The most relay power that the user may get.
    MAX_POWER "max_power" Row::user(LIMIT, Milliwatts)
        .honoured_by(CAPPING)
        .neutral_at(NO_LIMIT)
        .gives(PowerLimit)
        .of_a_relay()
        .in_user();

    /// The most relay power that the user may get.
    MAX_POWER_DBM "max_power_dbm" Row::user(DECIBELS, Dbm)
        .honoured_by(CAPPING)
        .neutral_at(NO_LIMIT)
        .gives(PowerLimit)
        .of_a_relay()
        .in_user();

    /// 0 maximises the weighted sum rate, and 1 is proportional fairness. `max_min` raises the
    /// lowest rate/weight first.
    FAIRNESS "fairness" Row::top(Range::between(0.0, 20.0), Unit::None)
        .or_words(&[MAX_MIN])
        .default(0.0)
        .honoured_by(OPTIMUM)
        .scored_for(BASELINES);

    /// What becomes of floors that cannot all be met.
    IF_INFEASIBLE "if_infeasible" Row::choice(IfInfeasible::WORDS)
        .default_word("refuse")
        .honoured_by(OPTIMUM)
        .only_for(REFUSING);

    /// What to optimise above the floors.
    OBJECTIVE "objective" Row::choice(ObjectiveName::WORDS)
        .default_word("rate")
        .honoured_by(OPTIMUM);

    /// What the relay draws besides its transmit power. `energy_efficiency` needs this or
    /// `circuit_power_dbm`.
    CIRCUIT_POWER "circuit_power" Row::top(POSITIVE, Milliwatts).gives(CircuitPower);

    /// What the relay draws besides its transmit power.
    CIRCUIT_POWER_DBM "circuit_power_dbm" Row::top(DECIBELS, Dbm).gives(CircuitPower);

    /// The caller's own powers, one a user. Required.
    POWER "power" Row::new(FieldKind::List(NOT_NEGATIVE, PerUser), Milliwatts)
        .only_for(&[Task::Evaluate]);

    /// Fading draws for each user.
    DRAWS "draws" Row::new(FieldKind::Count(2), Unit::None)
        .default(2000.0)
        .only_for(&[Task::Simulate]);

    /// The same seed gives the same draws.
    SEED "seed" Row::new(FieldKind::Count(0), Unit::None).default(0.0).only_for(&[Task::Simulate]);

    /// A draw below this rate is an outage. It is refused with an MCS table, where an outage is a
    /// lost block.
    OUTAGE_RATE "outage_rate" Row::top(NOT_NEGATIVE, BitsPerHertz)
        .default(1.0)
        .only_for(&[Task::Simulate]);

    /// Where the relay may stand, as `x` and `y` or as `lat` and `lon`, each `[min, max]`. By
    /// default, a box around the users and the destination.
    AREA "area" Row::new(FieldKind::Group, Length).only_for(ON_A_GRID);

    /// The least and the greatest `x`.
    AREA_X "area/x" side(COORDINATE, Length).part_of(Field::AREA, Part::X);

    /// The least and the greatest `y`.
    AREA_Y "area/y" side(COORDINATE, Length).part_of(Field::AREA, Part::Y);

    /// The least and the greatest `lat`.
    AREA_LAT "area/lat" side(LATITUDE, Degrees).part_of(Field::AREA, Part::Lat);

    /// The western and the eastern `lon`. If the first is above the second, the area crosses the
    /// date line.
    AREA_LON "area/lon" side(LONGITUDE, Degrees).part_of(Field::AREA, Part::Lon);

    /// Points on each side of the map. For `cover` they are the sites, and at most 64.
    GRID "grid" Row::top(Range::whole(2.0, 1024.0), Unit::None).default(64.0).only_for(ON_A_GRID);

    /// The most relays that `cover` may use. It then meets as many floors as they can.
    MAX_RELAYS "max_relays" Row::top(Range::whole(0.0, u32::MAX as f64), Unit::None)
        .only_for(&[Task::Cover]);
}
