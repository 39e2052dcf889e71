//! The rules for one link budget, a row each. Of two refusals of one value, the first is told.

use super::rule::Test::{EachField, EachLink, Once, Within};
use super::rule::Verdict::{Refuse, Warn};
use super::rule::{Rule, Test};
use super::subject::NOISES;
use super::{heights, hidden, lengths, mcs, noise, places, rates, snrs, unused, users};
use crate::choices::Link;
use crate::fields::{Field, Quantity};
use crate::problem::warning::WarningKind::{
    self, EmptyLink, NoSignal, NoiseBelowThermal, OutsideModel, SnrTooHigh, StarvedByFairness,
    Unused, WrongSign, WrongUnit,
};

type Fields = &'static [Field];

const ALWAYS: &[Fields] = &[];
const LOSSES: Fields = &[Field::LOSS_SR_DB, Field::LOSS_SD_DB, Field::LOSS_RD_DB];
const LENGTHS: Fields = &[
    Field::D_SR,
    Field::D_SD,
    Field::D_RD,
    Field::RELAY_Y,
    Field::RELAY_LAT,
    Field::Y,
    Field::LAT,
];
const POSITIONS: Fields = &[Field::Y, Field::LAT, Field::RELAY_Y, Field::RELAY_LAT];
const DEGREES: Fields = &[Field::LAT, Field::RELAY_LAT];
const HEIGHTS: Fields = &[Field::Z, Field::RELAY_Z, Field::DESTINATION_Z];
const MODELS: Fields = Field::PATH_LOSS.with_parts();
const REFERENCE_LOSSES: Fields = Field::REFERENCE_LOSS_DB.with_parts();
const GAINS: Fields = Field::ANTENNA_GAIN_DB.with_parts();
const NOISES_IN_DBM: Fields = &[Field::NOISE_RELAY_DBM, Field::NOISE_DEST_DBM];
const NOISES_IN_MW: Fields = &[Field::NOISE_RELAY, Field::NOISE_DEST];
const RATES_IN_BPS: Fields = &[Field::MIN_RATE_BPS, Field::MAX_RATE_BPS];
const TABLES: Fields = Quantity::McsTable.fields();

const NEGATIVE: f64 = -f64::MIN_POSITIVE;
const POSITIVE: f64 = f64::MIN_POSITIVE;

const fn refuse(watched: &[Fields], test: Test) -> Rule {
    Rule::new(Refuse, watched, test)
}

const fn warn(kind: WarningKind, watched: &[Fields], test: Test) -> Rule {
    Rule::new(Warn(kind), watched, test)
}

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    // Signs and units.
    refuse(&[LOSSES, REFERENCE_LOSSES], Within(f64::MIN..=NEGATIVE,
        "so the link would amplify; a loss is positive, so negate a gain in dB")).physical(),
    refuse(&[LOSSES], Within(0.0..=10f64.next_down(),
        "less than any radio link loses; for a linear gain give −10·log10 of it, for an SNR use the link's `snr_` field, and for no link give \"blocked\"")).physical(),
    refuse(&[REFERENCE_LOSSES], Within(POSITIVE..=1f64.next_down(),
        "which looks like a linear gain; give −10·log10 of it, or 0 for no loss")).physical(),
    refuse(&[&[Field::SELF_INTERFERENCE_DB]], Within(0.0..=f64::MAX, LEAKS_ALL)).physical(),
    warn(WrongSign, &[&[Field::SELF_INTERFERENCE_DB]], Within(60.0..=f64::MAX, LEAKS_ALL)),
    refuse(&[&[Field::PS_DBM, Field::PR_DBM]], Within(90.0..=f64::MAX,
        "which is a megawatt or more; for mW, take `_dbm` off the name")).physical(),
    warn(WrongUnit, &[&[Field::PS, Field::PR]], EachField(noise::power_in_watts)).physical(),
    refuse(&[&[Field::SNR_SR_DB, Field::SNR_SD_DB]], Within(100.0..=f64::MAX, LINEAR_SNR)),
    warn(WrongUnit, &[&[Field::SNR_RD_DB]], Within(100.0..=f64::MAX, LINEAR_SNR)),
    refuse(&[&[Field::H2_SR]], Once(snrs::gain_for_a_fade)),
    refuse(&[&[Field::FREQUENCY_HZ]], Within(0.0..=1e6f64.next_down(),
        "which looks like GHz or MHz; give it in Hz, as in 3.5e9")),
    warn(WrongUnit, &[&[Field::SLOT_SECONDS]], Within(0.1..=f64::MAX,
        "which looks like milliseconds; give it in seconds, as in 0.0005")),
    refuse(&[&[Field::SNR_OFFSET_DB]], Once(snrs::positive_margin)).physical(),

    // Noise.
    refuse(&[NOISES_IN_DBM], Within(40f64.next_up()..=f64::MAX,
        "which is more than most transmitters send; a receiver's noise in dBm is negative, as in −94, and one in mW has no `_dbm` in its name")),
    refuse(&[NOISES_IN_DBM], EachField(noise::beside_a_real_one)).physical(),
    refuse(&[NOISES_IN_DBM, NOISES_IN_MW], EachField(noise::far_below_thermal)).physical(),
    warn(NoiseBelowThermal, &[NOISES_IN_DBM], EachField(noise::below_thermal)),
    warn(WrongUnit, &[NOISES_IN_MW], EachField(noise::in_watts)),
    refuse(&[MODELS, NOISES[0], NOISES[1], LOSSES, &[Field::SELF_INTERFERENCE_DB]], EachLink(noise::left_at_default)),

    // Bands and rates.
    refuse(&[&[Field::BANDWIDTH_HZ]], Within(0.0..=100f64.next_down(), rates::NOT_IN_HZ)).physical(),
    warn(WrongUnit, &[RATES_IN_BPS, &[Field::SLOT_SECONDS]], Once(rates::narrow_band)),
    warn(WrongUnit, &[&[Field::BANDWIDTH_HZ]], Once(rates::carriers_width)),
    refuse(&[&[Field::MIN_RATE, Field::MAX_RATE]], EachField(rates::in_bits_a_second)),
    refuse(&[RATES_IN_BPS], EachField(rates::all_in_megabits)),
    warn(WrongUnit, &[RATES_IN_BPS], EachField(rates::one_in_megabits)),
    refuse(&[&[Field::MAX_SPECTRAL_EFFICIENCY]], Once(rates::constellation)),

    // The modem.
    refuse(&[&[Field::MCS_BITS, Field::MCS_SNR_DB]], Once(mcs::other_column)),
    refuse(&[TABLES], Once(mcs::no_duplex)),
    refuse(&[&[Field::MCS_TABLE]], Once(mcs::no_overheads)),
    refuse(&[&[Field::MCS_TABLE]], Once(mcs::no_prbs_width)),
    refuse(ALWAYS, Once(mcs::plan_with_no_modem)).physical(),

    // Lengths and places.
    refuse(&[&[Field::Y]], Once(places::degrees_as_lengths)).physical(),
    refuse(&[DEGREES], Once(places::misplaced)),
    warn(OutsideModel, &[DEGREES], Once(places::far)),
    refuse(&[&[Field::AREA_LON]], Once(places::long_way_round)),
    refuse(&[LENGTHS], EachLink(lengths::no_reference_loss)).physical(),
    refuse(&[LENGTHS], EachLink(lengths::no_exponent)).physical(),
    refuse(&[Field::ALPHA.with_parts(), REFERENCE_LOSSES], EachField(hidden::by_a_model)).physical(),
    refuse(&[REFERENCE_LOSSES], EachLink(lengths::metres_for_kilometres)).physical(),
    refuse(&[MODELS], Once(lengths::kilometres_for_metres)),
    warn(WrongUnit, &[LENGTHS], EachLink(lengths::all_below_a_metre)).physical(),
    refuse(&[MODELS], EachLink(lengths::all_past_the_model)),
    warn(OutsideModel, &[MODELS], EachLink(lengths::one_outside_the_model)),
    refuse(&[MODELS], EachLink(lengths::frequency_past_the_model)),
    warn(OutsideModel, &[MODELS], EachLink(lengths::frequency_outside_the_model)),
    refuse(&[HEIGHTS], EachLink(heights::above_the_sea)).physical(),
    warn(OutsideModel, &[POSITIONS], EachLink(heights::outside_the_model)).physical(),
    refuse(&[Link::SourceRelay.fields(), &[Field::D_RD, Field::LOSS_RD_DB]], EachField(places::fixed_for_a_moving_relay)),

    // What the links come to.
    refuse(ALWAYS, EachLink(snrs::unreal)).physical(),
    warn(SnrTooHigh, ALWAYS, EachLink(snrs::all_very_high)).physical(),
    warn(NoSignal, ALWAYS, Once(snrs::none_heard)),
    warn(StarvedByFairness, &[&[Field::FAIRNESS]], Once(snrs::starved)),

    // The table of users.
    refuse(ALWAYS, Once(users::shared_id)),
    refuse(&[&[Field::MAX_SUBCHANNELS]], Once(users::above_their_most)),
    warn(EmptyLink, ALWAYS, EachLink(users::empty_link)),

    // Values with no effect.
    refuse(&[&[Field::ANTENNA_GAIN_DB]], Once(hidden::gains_under_every_users)),
    warn(Unused, &[&[Field::ANTENNA_GAIN_DB]], Once(hidden::gains_under_one_users)),
    warn(Unused, &[&[Field::FREQUENCY_HZ]], Once(unused::frequency)),
    warn(Unused, &[Quantity::CircuitPower.fields()], EachField(unused::circuit_power)),
    warn(Unused, &[GAINS], Once(unused::gain)),
    warn(Unused, &[MODELS], Once(unused::power_law)),
];

const LEAKS_ALL: &str =
    "so the relay would hear all that it sends, or more; negate a cancellation in dB, as in −110";
const LINEAR_SNR: &str = "which is more than a receiver measures; if it is linear, give 10·log10 of it, and if it is a loss, use the link's `loss_` field";
