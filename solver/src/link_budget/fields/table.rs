//! Every field of a request, one row each. The decoders, the checks, the hints, the spec and the
//! manual's tables all come from here. A name with a slash is a part of the field before the slash.

use super::range::{
    COORDINATE, DECIBELS, LATITUDE, LONGITUDE, NOT_NEGATIVE, POSITIVE, POSITIVE_OR_ZERO, Range,
};
use super::row::{Kind, Row, Stands, Task};
use crate::link_budget::convert::path_loss::Model;
use crate::problem::choice::Choice;
use crate::problem::mcs::{MOST_MCS, NrTable};
use crate::problem::settings::{DuplexName, IfInfeasible, ObjectiveName, Scheme};

/// A field of a request, such as `d_sr`, or one part of it, such as `rician_k/rd`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Field(u16);

macro_rules! fields {
    ($($constant:ident $name:literal $row:expr;)*) => {
        #[expect(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Index { $($constant,)* }
        $(pub const $constant: Field = Field(Index::$constant as u16);)*
        pub const ALL: &[Field] = &[$($constant,)*];
        pub const COUNT: usize = ALL.len();
        static ROWS: [(&str, Row); COUNT] = [$(($name, $row),)*];

        /// The field with exactly this name.
        #[inline]
        pub fn exactly(name: &str) -> Option<Field> {
            match name { $($name => Some($constant),)* _ => None }
        }
    };
}

impl Field {
    /// A number below [`COUNT`], for arrays by field. It means nothing else.
    #[inline]
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    #[doc(hidden)]
    pub const fn row(self) -> &'static Row {
        &ROWS[self.index()].1
    }

    /// The name in the HTTP API, with a slash before a part's.
    #[inline]
    pub fn name(self) -> &'static str {
        ROWS[self.index()].0
    }
}

pub const BLOCKED: &str = "blocked";
pub const MAX_MIN: &str = "max_min";
pub const OPTIMAL: &str = "optimal";

/// Every scheme's name, and the other name of the first.
const SCHEMES: [&str; Scheme::ALL.len() + 1] = {
    let (mut names, mut i) = ([OPTIMAL; Scheme::ALL.len() + 1], 0);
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
const NO_LIMIT: &[f64] = &[f64::INFINITY];

const fn distance(description: &'static str) -> Row {
    Row::user(POSITIVE.unbounded(), "length", description).or_words(&[BLOCKED])
}

const fn loss(description: &'static str) -> Row {
    Row::user(DECIBELS.unbounded(), "dB", description).or_words(&[BLOCKED])
}

const fn snr(description: &'static str) -> Row {
    Row::user(Range { low: f64::NEG_INFINITY, ..DECIBELS }, "dB", description).or_words(&[BLOCKED])
}

const fn coordinate(description: &'static str) -> Row {
    Row::top(COORDINATE, "length", description)
}

const fn side(range: Range, unit: &'static str, description: &'static str) -> Row {
    Row::new(Kind::List(range), unit, description).only_for(&[Task::Place])
}

const ALPHA_ROW: Row =
    Row::top(POSITIVE, "", "The path-loss exponent of links given by a length.").default(2.0);
const REFERENCE_LOSS_ROW: Row =
    Row::top(DECIBELS, "dB", "Such a link's loss at a length of 1.").default(0.0);
const PATH_LOSS_ROW: Row = Row::choice(
    Model::WORDS,
    "A model in place of `alpha` and `reference_loss_db`. Lengths are then in metres. Needs `frequency_hz`.",
);
const ANTENNA_GAIN_ROW: Row = Row::user(
    DECIBELS,
    "dB",
    "Both ends' gains together, taken off the loss of a link that is not given as an SNR.",
)
.default(0.0);
const RICIAN_K_ROW: Row = Row::user(
    Range { infinite: true, ..Range::between(0.0, 1000.0) },
    "linear",
    "The Rician K. 0 is Rayleigh fading, and `inf` a link that does not fade.",
)
.or_words(&["inf"])
.default(0.0)
.honoured_by(OPTIMUM_AND_BASELINES);
const LATITUDE_ROW: Row = Row::top(LATITUDE, "degrees", "The latitude, in place of `y`.");
const LONGITUDE_ROW: Row = Row::top(LONGITUDE, "degrees", "The longitude, in place of `x`.");
const NOISE_FIGURE: Range = Range::between(0.0, 1000.0);
const LIMIT: Range = NOT_NEGATIVE.unbounded();

fields! {
    PR "pr" Row::top(POSITIVE_OR_ZERO, "mW", "The relay's budget. This or `pr_dbm` is required.");
    PR_DBM "pr_dbm" Row::top(DECIBELS, "dBm", "The relay's budget.").also_called(&["relay_power_dbm", "budget_dbm"]);
    SCHEME "scheme" Row::choice(&SCHEMES, "How to split the power. `pas0`, also called `optimal`, is the exact optimum.").default_word("pas0").only_for(&[Task::Allocate, Task::Simulate, Task::Place, Task::Assign]);
    ID "id" Row { stands: Stands::User, ..Row::new(Kind::Id, "", "A string of up to 256 characters, or an integer. It is returned as given.") }.also_called(&["user_id", "ue_id"]);
    BANDWIDTH "bandwidth_hz" Row::top(POSITIVE, "Hz", "The width of one subchannel. A noise figure and a rate in bit/s need it to be given.").default(1e6);

    D_SR "d_sr" distance("The distance from source to relay.").also_called(&["distance_sr", "dist_sr"]);
    D_SD "d_sd" distance("The distance from source to destination.").also_called(&["distance_sd", "dist_sd"]);
    D_RD "d_rd" distance("The distance from relay to destination.").also_called(&["distance_rd", "dist_rd"]);
    LOSS_SR "loss_sr_db" loss("The whole mean loss from source to relay.").also_called(&["path_loss_sr_db", "pl_sr_db"]);
    LOSS_SD "loss_sd_db" loss("The whole mean loss from source to destination.").also_called(&["path_loss_sd_db", "pl_sd_db"]);
    LOSS_RD "loss_rd_db" loss("The whole mean loss from relay to destination.").also_called(&["path_loss_rd_db", "pl_rd_db"]);
    SNR_SR "snr_sr_db" snr("The mean SNR at the relay, on each of the user's subchannels.").also_called(&["sinr_sr_db"]);
    SNR_SD "snr_sd_db" snr("The source's mean SNR at the destination, on each of its subchannels.").also_called(&["sinr_sd_db"]);
    SNR_RD "snr_rd_db" snr("The relay's mean SNR at the destination, with the whole budget on one subchannel.").also_called(&["sinr_rd_db"]);
    X "x" Row::user(COORDINATE, "length", "The source's position, for the links that no other field gives.");
    Y "y" Row::user(COORDINATE, "length", "Its second coordinate.");
    LAT "lat" Row::user(LATITUDE, "degrees", "Its latitude on WGS 84. With `lon` it stands in place of `x` and `y`, and lengths are then metres.").also_called(&["latitude"]);
    LON "lon" Row::user(LONGITUDE, "degrees", "Its longitude.").also_called(&["longitude", "lng", "long"]);
    Z "z" Row::user(COORDINATE, "length", "Its height above the ground. The 3GPP models need it to be given.").default(0.0).also_called(&["height"]);
    RELAY "relay" Row::new(Kind::Group, "length", "The relay's position, as `x` and `y` or as `lat` and `lon`, and the height `z`.");
    RELAY_X "relay/x" coordinate("The first coordinate.");
    RELAY_Y "relay/y" coordinate("The second coordinate.");
    RELAY_LAT "relay/lat" LATITUDE_ROW;
    RELAY_LON "relay/lon" LONGITUDE_ROW;
    RELAY_Z "relay/z" coordinate("The height above the ground.").default(0.0);
    DESTINATION "destination" Row::new(Kind::Group, "length", "The destination's position, likewise.").also_called(&["dest"]);
    DESTINATION_X "destination/x" coordinate("The first coordinate.");
    DESTINATION_Y "destination/y" coordinate("The second coordinate.");
    DESTINATION_LAT "destination/lat" LATITUDE_ROW;
    DESTINATION_LON "destination/lon" LONGITUDE_ROW;
    DESTINATION_Z "destination/z" coordinate("The height above the ground.").default(0.0);

    ALPHA "alpha" ALPHA_ROW.also_called(&["path_loss_exponent"]);
    ALPHA_SR "alpha/sr" ALPHA_ROW;
    ALPHA_SD "alpha/sd" ALPHA_ROW;
    ALPHA_RD "alpha/rd" ALPHA_ROW;
    REFERENCE_LOSS "reference_loss_db" REFERENCE_LOSS_ROW.also_called(&["ref_loss_db"]);
    REFERENCE_LOSS_SR "reference_loss_db/sr" REFERENCE_LOSS_ROW;
    REFERENCE_LOSS_SD "reference_loss_db/sd" REFERENCE_LOSS_ROW;
    REFERENCE_LOSS_RD "reference_loss_db/rd" REFERENCE_LOSS_ROW;
    PATH_LOSS "path_loss" PATH_LOSS_ROW.also_called(&["path_loss_model"]);
    PATH_LOSS_SR "path_loss/sr" PATH_LOSS_ROW;
    PATH_LOSS_SD "path_loss/sd" PATH_LOSS_ROW;
    PATH_LOSS_RD "path_loss/rd" PATH_LOSS_ROW;
    FREQUENCY "frequency_hz" Row::top(Range::between(1e-3, 1e18), "Hz", "The carrier frequency, for `path_loss`.").also_called(&["freq_hz", "carrier_hz", "carrier_frequency_hz", "fc_hz"]);
    ANTENNA_GAIN "antenna_gain_db" ANTENNA_GAIN_ROW;
    ANTENNA_GAIN_SR "antenna_gain_db/sr" ANTENNA_GAIN_ROW;
    ANTENNA_GAIN_SD "antenna_gain_db/sd" ANTENNA_GAIN_ROW;
    ANTENNA_GAIN_RD "antenna_gain_db/rd" ANTENNA_GAIN_ROW;

    PS "ps" Row::user(POSITIVE_OR_ZERO, "mW", "The source's power. This or `ps_dbm` is required unless its links are SNRs. 0 is a silent source.");
    PS_DBM "ps_dbm" Row::user(DECIBELS, "dBm", "The source's power.").also_called(&["source_power_dbm"]);
    NOISE_RELAY "noise_relay" Row::user(POSITIVE, "mW", "Noise and interference on one subchannel at the relay. It has no default once any power is in dBm.").default(1.0);
    NOISE_RELAY_DBM "noise_relay_dbm" Row::user(DECIBELS, "dBm", "Noise and interference on one subchannel at the relay.");
    NOISE_FIGURE_RELAY "noise_figure_relay_db" Row::user(NOISE_FIGURE, "dB", "The relay's noise, above −174 dBm/Hz over `bandwidth_hz`.").also_called(&["nf_relay_db"]);
    NOISE_DEST "noise_dest" Row::user(POSITIVE, "mW", "Noise and interference on one subchannel at the destination. It has no default once any power is in dBm.").default(1.0).also_called(&["noise_destination"]);
    NOISE_DEST_DBM "noise_dest_dbm" Row::user(DECIBELS, "dBm", "Noise and interference on one subchannel at the destination.").also_called(&["noise_destination_dbm"]);
    NOISE_FIGURE_DEST "noise_figure_dest_db" Row::user(NOISE_FIGURE, "dB", "The destination's noise, above −174 dBm/Hz over `bandwidth_hz`.").also_called(&["nf_dest_db", "noise_figure_destination_db"]);
    RICIAN_K "rician_k" RICIAN_K_ROW;
    RICIAN_K_SR "rician_k/sr" RICIAN_K_ROW;
    RICIAN_K_SD "rician_k/sd" RICIAN_K_ROW;
    RICIAN_K_RD "rician_k/rd" RICIAN_K_ROW;
    MEASURED_GAIN "h2_sr" Row::user(Range::between(0.0, 1e20), "linear", "The fade from source to relay, where the relay has measured it: a power gain whose mean is 1.");
    SELF_INTERFERENCE "self_interference_db" Row::top(Range::between(-1000.0, 300.0), "dB", "The share of a full-duplex relay's signal that leaks into its receiver, such as −110.");

    SNR_GAP "snr_gap_db" Row::top(Range::between(0.0, 100.0), "dB", "How far the codes are from capacity. Beside `mcs_snr_db` it is a margin.").default(0.0).also_called(&["gap_db", "shannon_gap_db"]);
    EFFICIENCY "efficiency" Row::top(Range { high: 1.0, ..POSITIVE }, "share", "The share of the rate that is left after overheads.").default(1.0);
    MAX_SPECTRAL_EFFICIENCY "max_spectral_efficiency" Row::user(LIMIT, "bit/s/Hz", "The top rate on one subchannel, after overheads. An MCS table has its own top. With none, for 64-QAM it is 5.5547 times `efficiency`; for a relayed user in half duplex, multiply that by the shorter of the two shares of time.").honoured_by(OPTIMUM_AND_BASELINES).neutral_at(NO_LIMIT);
    DUPLEX "duplex" Row::choice(DuplexName::WORDS, "Whether the relay listens while it sends.").default_word("full").honoured_by(OPTIMUM_AND_BASELINES);
    LISTEN_SHARE "listen_share" Row::top(Range::between(1e-9, 1.0 - 1e-9), "share", "The share of the time in which a half-duplex relay listens.").or_words(&[OPTIMAL]).default(0.5).honoured_by(OPTIMUM).neutral_at_any_number();
    OUTAGE_TARGET "outage_target" Row::user(Range::between(1e-6, 0.5), "share", "With an MCS table, the highest block error rate from end to end, and 0.1 by default. With none, the share of the slots that may miss the user's `reliable_rate`, to which its floor then applies.").also_called(&["bler_target", "target_bler"]);

    MCS_TABLE "mcs_table" Row::choice(NrTable::WORDS, "Asks for grants, from Table 5.1.3.1-1, -2 or -3 of 3GPP TS 38.214. Needs `snr_gap_db` or `mcs_snr_db`.").honoured_by(OPTIMUM_AND_BASELINES);
    MCS_BITS "mcs_bits" Row::new(Kind::List(Range::between(1e-9, 100.0)), "", "In its place, a table of your own: the information bits a symbol of each of 1 to 64 MCS, in any order.").honoured_by(OPTIMUM_AND_BASELINES);
    MCS_SNR "mcs_snr_db" Row::new(Kind::List(Range::between(-200.0, 200.0)), "dB", "The SNR that each MCS needs, one for each. By default it is that of an ideal code. `snr_gap_db` is added to either.");
    MAX_MCS "max_mcs" Row::user(Range::whole(0.0, (MOST_MCS - 1) as f64), "", "The highest index at which the user's source may send. The relay may use any.");
    TOTAL_SUBCHANNELS "total_subchannels" Row::top(Range::whole(0.0, 4096.0), "", "The band to share out. Each user's subchannels are then chosen, and sum to at most this. A user for whom `subchannels` is given gets that many or none.").honoured_by(OPTIMUM).only_for(CHOOSING);
    MAX_SUBCHANNELS "max_subchannels" Row::user(Range::whole(0.0, u32::MAX as f64), "", "The most subchannels that may be chosen for the user. It needs `total_subchannels`, and `subchannels` wins over it.").only_for(CHOOSING);

    WEIGHT "weight" Row::user(POSITIVE_OR_ZERO, "", "The user's priority. With 0 it gets just the power that its floor needs.").default(1.0).honoured_by(OPTIMUM).scored_for(BASELINES).neutral_at(&[0.0]);
    SUBCHANNELS "subchannels" Row::user(Range::whole(0.0, u32::MAX as f64), "", "The user spreads its powers over this many subchannels. With 0 it has no floor, no power and no rate.").default(1.0).also_called(&["num_subchannels", "n_subchannels"]).honoured_by(OPTIMUM_AND_BASELINES).neutral_at(&[0.0]);
    MIN_RATE "min_rate" Row::user(NOT_NEGATIVE, "bit/s/Hz", "A guaranteed rate: the user's floor.").default(0.0).honoured_by(OPTIMUM);
    MIN_RATE_BPS "min_rate_bps" Row::user(NOT_NEGATIVE, "bit/s", "A guaranteed rate: the user's floor.").honoured_by(OPTIMUM).neutral_at(&[0.0]);
    MAX_RATE "max_rate" Row::user(LIMIT, "bit/s/Hz", "The user's demand or limit. No power is spent on a rate above it.").honoured_by(OPTIMUM_AND_BASELINES).neutral_at(NO_LIMIT);
    MAX_RATE_BPS "max_rate_bps" Row::user(LIMIT, "bit/s", "The user's demand or limit.").honoured_by(OPTIMUM_AND_BASELINES).neutral_at(NO_LIMIT);
    MAX_POWER "max_power" Row::user(LIMIT, "mW", "The most relay power that the user may get.").honoured_by(CAPPING).neutral_at(NO_LIMIT);
    MAX_POWER_DBM "max_power_dbm" Row::user(DECIBELS, "dBm", "The most relay power that the user may get.").honoured_by(CAPPING).neutral_at(NO_LIMIT);
    FAIRNESS "fairness" Row::top(Range::between(0.0, 20.0), "", "0 maximises the weighted sum rate, and 1 is proportional fairness. `max_min` raises the lowest rate/weight first.").or_words(&[MAX_MIN]).default(0.0).honoured_by(OPTIMUM).scored_for(BASELINES);
    IF_INFEASIBLE "if_infeasible" Row::choice(IfInfeasible::WORDS, "What becomes of floors that cannot all be met.").default_word("refuse").honoured_by(OPTIMUM);
    OBJECTIVE "objective" Row::choice(ObjectiveName::WORDS, "What to optimise above the floors.").default_word("rate").honoured_by(OPTIMUM);
    CIRCUIT_POWER "circuit_power" Row::top(POSITIVE, "mW", "What the relay draws besides its transmit power. `energy_efficiency` needs this or `circuit_power_dbm`.");
    CIRCUIT_POWER_DBM "circuit_power_dbm" Row::top(DECIBELS, "dBm", "What the relay draws besides its transmit power.");

    POWER "power" Row::new(Kind::List(NOT_NEGATIVE), "mW", "The caller's own powers, one a user. Required.").only_for(&[Task::Evaluate]);
    DRAWS "draws" Row::new(Kind::Count(2), "", "Fading draws for each user.").default(2000.0).only_for(&[Task::Simulate]);
    SEED "seed" Row::new(Kind::Count(0), "", "The same seed gives the same draws.").default(0.0).only_for(&[Task::Simulate]);
    OUTAGE_RATE "outage_rate" Row::top(NOT_NEGATIVE, "bit/s/Hz", "A draw below this rate is an outage. It is refused with an MCS table, where an outage is a lost block.").default(1.0).only_for(&[Task::Simulate]);
    AREA "area" Row::new(Kind::Group, "length", "Where the relay may stand, as `x` and `y` or as `lat` and `lon`, each `[min, max]`. By default, a box around the users and the destination.").only_for(&[Task::Place]);
    AREA_X "area/x" side(COORDINATE, "length", "The least and the greatest `x`.");
    AREA_Y "area/y" side(COORDINATE, "length", "The least and the greatest `y`.");
    AREA_LAT "area/lat" side(LATITUDE, "degrees", "The least and the greatest `lat`.");
    AREA_LON "area/lon" side(LONGITUDE, "degrees", "The western and the eastern `lon`. If the first is above the second, the area crosses the date line.");
    GRID "grid" Row::top(Range::whole(2.0, 1024.0), "", "Points on each side of the map.").default(64.0).only_for(&[Task::Place]);
}

/// The ways to give one quantity, of which one place may hold one. The linear one is first.
pub type Spellings = &'static [Field];

pub const SOURCE_POWER: Spellings = &[PS, PS_DBM];
pub const RELAY_POWER: Spellings = &[PR, PR_DBM];
pub const RELAY_NOISE: Spellings = &[NOISE_RELAY, NOISE_RELAY_DBM, NOISE_FIGURE_RELAY];
pub const DEST_NOISE: Spellings = &[NOISE_DEST, NOISE_DEST_DBM, NOISE_FIGURE_DEST];
pub const POWER_LIMIT: Spellings = &[MAX_POWER, MAX_POWER_DBM];
pub const CIRCUIT: Spellings = &[CIRCUIT_POWER, CIRCUIT_POWER_DBM];
pub const FLOOR: Spellings = &[MIN_RATE, MIN_RATE_BPS];
pub const DEMAND: Spellings = &[MAX_RATE, MAX_RATE_BPS];
pub const TABLE: Spellings = &[MCS_TABLE, MCS_BITS];
pub const POWERS: [Spellings; 6] =
    [SOURCE_POWER, RELAY_POWER, RELAY_NOISE, DEST_NOISE, POWER_LIMIT, CIRCUIT];

// These are in the order of `Link`. Where a link has a part of a field, the part comes first.
/// A distance, a loss and an SNR.
pub const LINKS: [Spellings; 3] =
    [&[D_SR, LOSS_SR, SNR_SR], &[D_SD, LOSS_SD, SNR_SD], &[D_RD, LOSS_RD, SNR_RD]];
pub const ALPHAS: [[Field; 2]; 3] = [[ALPHA_SR, ALPHA], [ALPHA_SD, ALPHA], [ALPHA_RD, ALPHA]];
pub const REFERENCE_LOSSES: [[Field; 2]; 3] = [
    [REFERENCE_LOSS_SR, REFERENCE_LOSS],
    [REFERENCE_LOSS_SD, REFERENCE_LOSS],
    [REFERENCE_LOSS_RD, REFERENCE_LOSS],
];
pub const PATH_LOSSES: [[Field; 2]; 3] =
    [[PATH_LOSS_SR, PATH_LOSS], [PATH_LOSS_SD, PATH_LOSS], [PATH_LOSS_RD, PATH_LOSS]];
pub const ANTENNA_GAINS: [[Field; 2]; 3] = [
    [ANTENNA_GAIN_SR, ANTENNA_GAIN],
    [ANTENNA_GAIN_SD, ANTENNA_GAIN],
    [ANTENNA_GAIN_RD, ANTENNA_GAIN],
];
pub const RICIAN_KS: [[Field; 2]; 3] =
    [[RICIAN_K_SR, RICIAN_K], [RICIAN_K_SD, RICIAN_K], [RICIAN_K_RD, RICIAN_K]];

/// What one of several relays may give for itself: all that leaves a rate with no relay as it is.
#[rustfmt::skip]
pub const OF_A_RELAY: &[Field] = &[
    PR, PR_DBM, NOISE_RELAY, NOISE_RELAY_DBM, NOISE_FIGURE_RELAY, SELF_INTERFERENCE, DUPLEX, LISTEN_SHARE,
    MAX_POWER, MAX_POWER_DBM, MEASURED_GAIN, D_SR, LOSS_SR, SNR_SR, D_RD, LOSS_RD, SNR_RD,
    ALPHA, ALPHA_SR, ALPHA_RD, REFERENCE_LOSS, REFERENCE_LOSS_SR, REFERENCE_LOSS_RD,
    PATH_LOSS, PATH_LOSS_SR, PATH_LOSS_RD, ANTENNA_GAIN, ANTENNA_GAIN_SR, ANTENNA_GAIN_RD,
    RICIAN_K, RICIAN_K_SR, RICIAN_K_RD,
];

/// Every quantity that has more than one spelling.
pub const QUANTITIES: [Spellings; 12] = [
    SOURCE_POWER,
    RELAY_POWER,
    RELAY_NOISE,
    DEST_NOISE,
    POWER_LIMIT,
    CIRCUIT,
    FLOOR,
    DEMAND,
    TABLE,
    LINKS[0],
    LINKS[1],
    LINKS[2],
];

impl std::fmt::Debug for Field {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

impl Field {
    /// The field that this is a part of, or else itself.
    #[doc(hidden)]
    pub fn whole(self) -> Field {
        self.name().split_once('/').and_then(|(whole, _)| exactly(whole)).unwrap_or(self)
    }

    /// Its parts, each with the name that follows the slash.
    #[doc(hidden)]
    pub fn parts(self) -> impl Iterator<Item = (&'static str, Field)> {
        let part = move |&field: &Field| {
            Some((field.name().strip_prefix(self.name())?.strip_prefix('/')?, field))
        };
        ALL.iter().filter_map(part)
    }

    /// Every way to give its quantity, if there is more than one.
    #[doc(hidden)]
    pub fn spellings(self) -> Option<Spellings> {
        QUANTITIES.into_iter().find(|spellings| spellings.contains(&self))
    }
}
