//! From distances, decibels and noises to a checked [`Problem`].

use super::builder::ProblemBuilder;
use super::error::{Error, Fault};
use super::field::{
    Field, LINKS, LOSSES, Link, MAX_POWER, NOISE_DEST, NOISE_RELAY, POWERS, RELAY_POWER,
    SOURCE_POWER, Spellings,
};
use super::problem::{Extension, Fading, Fairness, Problem};
use super::table::{Place, Table};
use crate::math::lanes::BLOCK;

/// ±200 dB, with a hair of slack so that rounding cannot refuse the ends themselves.
const SNR_LIMIT: f64 = 1.000_000_001e20;
/// With no budget there is no SNR to bound `k`; this is what a budget would allow at most.
const UNIT_POWER_LIMIT: f64 = 1e120;

pub fn convert(builder: &ProblemBuilder, problem: &mut Problem) -> Result<(), Error> {
    let table = &builder.table;
    let pairs =
        POWERS.iter().chain(&LOSSES).filter(|pair| table.has(pair[1]) && table.has(pair[0]));
    let twice = pairs.flat_map(|&pair| table.given_twice(pair));
    Error::check(table.out_of_range().chain(twice).chain(missing(table)))?;

    problem.users = table.users;
    problem.budget = table.top(Field::Pr).or(table.top(Field::PrDbm).map(linear)).unwrap_or(0.0);
    problem.bandwidth_hz = table.top(Field::Bandwidth).unwrap_or(1e6);
    problem.fairness = match table.top(Field::Fairness) {
        _ if builder.max_min => Fairness::MaxMin,
        alpha => Fairness::Alpha(alpha.unwrap_or(0.0)),
    };
    fill(table, &[Field::Subchannels], 1.0, &mut problem.subchannels, |_, n| n);
    fill(table, &[Field::Weight], 1.0, &mut problem.weight, |_, weight| weight);
    fill_power(table, MAX_POWER, f64::INFINITY, &mut problem.max_power);
    problem.min_rate.clear();
    if table.has(Field::MinRate) {
        fill(table, &[Field::MinRate], 0.0, &mut problem.min_rate, |_, rate| rate);
    }
    if problem.min_rate.iter().all(|&rate| rate == 0.0) {
        problem.min_rate.clear();
    }
    mean_snrs(table, problem);
    check_snrs(table, problem)?;
    fading(table, problem);
    note_extensions(table, problem);

    let padded = table.users.next_multiple_of(BLOCK);
    problem.relay_snr.resize(padded, 2.0);
    problem.direct_snr.resize(padded, 4.0);
    problem.unit_power.resize(padded, 1.0);
    problem.subchannels.resize(padded, 0.0);
    problem.weight.resize(padded, 1.0);
    problem.max_power.resize(padded, 0.0);
    Ok(())
}

fn linear(decibels: f64) -> f64 {
    10f64.powf(decibels / 10.0)
}

fn missing(table: &Table) -> impl Iterator<Item = Fault> {
    let in_dbm = POWERS.iter().any(|&[_, dbm]| table.has(dbm));
    let noises = [NOISE_RELAY, NOISE_DEST].into_iter().filter(move |_| in_dbm);
    let required = [RELAY_POWER, SOURCE_POWER].into_iter().chain(LOSSES).chain(noises);
    required.filter(|pair| !pair.iter().any(|&f| table.is_complete(f))).flat_map(move |pair| {
        let [field, other] = pair;
        // Where nobody gives it, point to where it usually stands.
        let at_top = !LOSSES[..2].contains(&pair)
            && pair.iter().all(|&field| table.column(field).is_empty());
        let top = (at_top && (table.users > 0 || pair == RELAY_POWER)).then_some(Place::top(field));
        let users = (0..if at_top { 0 } else { table.users })
            .filter(move |&user| pair.iter().all(|&f| table.get(Place::of(user, f)).is_none()));
        top.into_iter().chain(users.map(move |user| Place::of(user, field))).map(move |place| {
            let when = match pair {
                NOISE_RELAY | NOISE_DEST => " once any power is in dBm",
                _ => "",
            };
            place.fault(format!("is required{when}: give `{}` or `{}`", field.name(), other.name()))
        })
    })
}

/// Fills `out` with the value in force for each user, converted from the field that gave it.
fn fill(
    table: &Table,
    fields: &[Field],
    default: f64,
    out: &mut Vec<f64>,
    convert: impl Fn(Field, f64) -> f64,
) {
    let shared = fields.iter().find_map(|&field| Some(convert(field, table.top(field)?)));
    out.clear();
    out.reserve(table.users + BLOCK);
    out.resize(table.users, shared.unwrap_or(default));
    for &field in fields {
        for (slot, &value) in out.iter_mut().zip(table.column(field)) {
            // After validation, the only NaN left is the mark of a gap.
            if !value.is_nan() {
                *slot = convert(field, value);
            }
        }
    }
}

fn fill_power(table: &Table, pair: Spellings, default: f64, out: &mut Vec<f64>) {
    // Adding zero turns −0 into 0, which keeps the sign out of answers.
    fill(table, &pair, default, out, |field, v| if field == pair[0] { v + 0.0 } else { linear(v) });
}

fn fill_loss(table: &Table, link: Link, out: &mut Vec<f64>) {
    let of_link = |field: Field| table.top(field.of_link(link)).or(table.top(field));
    let exponent = of_link(Field::Alpha).unwrap_or(2.0);
    let reference = of_link(Field::ReferenceLoss).map_or(1.0, linear);
    let pair = LOSSES[link as usize];
    fill(table, &pair, f64::NAN, out, |field, value| match exponent {
        _ if field == pair[1] => linear(value),
        2.0 => reference * (value * value),
        _ => reference * value.powf(exponent),
    });
}

fn mean_snrs(table: &Table, problem: &mut Problem) {
    let Problem { relay_snr, direct_snr, unit_power, subchannels, leak, scratch, .. } = problem;
    let times = |values: &mut [f64], factors: &[f64]| {
        values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
    };
    fill_loss(table, Link::SourceRelay, relay_snr);
    fill_loss(table, Link::SourceDestination, direct_snr);
    fill_loss(table, Link::RelayDestination, unit_power);

    fill_power(table, NOISE_RELAY, 1.0, scratch);
    times(scratch, subchannels);
    times(relay_snr, scratch);
    leak.clear();
    if let Some(share) = table.top(Field::SelfInterference).map(linear) {
        leak.extend(scratch.iter().map(|noise| share / noise));
    }

    fill_power(table, NOISE_DEST, 1.0, scratch);
    times(scratch, subchannels);
    times(direct_snr, scratch);
    times(unit_power, scratch);

    fill_power(table, SOURCE_POWER, f64::NAN, scratch);
    for snr in [relay_snr, direct_snr] {
        snr.iter_mut().zip(&*scratch).for_each(|(loss, power)| *loss = power / *loss);
    }
}

fn check_snrs(table: &Table, problem: &Problem) -> Result<(), Error> {
    let budget = problem.budget;
    let unit_powers = match budget {
        0.0 => 1.0 / UNIT_POWER_LIMIT..=UNIT_POWER_LIMIT,
        _ => budget / SNR_LIMIT..=budget * SNR_LIMIT,
    };
    let snrs = 1.0 / SNR_LIMIT..=SNR_LIMIT;
    let links = [
        (&problem.relay_snr, &snrs, "source to relay"),
        (&problem.direct_snr, &snrs, "source to destination"),
        (&problem.unit_power, &unit_powers, "relay to destination, at the whole budget,"),
    ];
    if links.iter().all(|(values, range, _)| {
        values
            .iter()
            .fold(true, |all, value| all & (range.start() <= value) & (value <= range.end()))
    }) {
        return Ok(());
    }
    Error::check(links.into_iter().zip(LINKS).flat_map(|((values, range, name), link)| {
        let outside = values.iter().enumerate().filter(|(_, value)| !range.contains(value));
        outside.filter_map(move |(user, &value)| {
            let (place, _) = table.in_force(user, &LOSSES[link as usize])?;
            let snr = if link == Link::RelayDestination { budget / value } else { value };
            let decibels = 10.0 * snr.log10();
            let size =
                if decibels.is_finite() { format!("{decibels:.1} dB,") } else { "far".to_owned() };
            Some(place.fault(format!("makes the mean SNR from {name} {size} outside ±200 dB")))
        })
    }))
}

fn rician_k(table: &Table, user: usize, link: Link) -> Option<(Place, f64)> {
    table.in_force(user, &[Field::RicianK.of_link(link), Field::RicianK])
}

fn fading(table: &Table, problem: &mut Problem) {
    problem.fading.clear();
    if !table.has_rician_k() && !table.has(Field::MeasuredGain) {
        return;
    }
    for user in 0..table.users {
        let [mut to_relay, direct, from_relay] =
            LINKS.map(|link| rician_k(table, user, link).map_or(0.0, |(_, k)| k));
        if let Some((_, gain)) = table.in_force(user, &[Field::MeasuredGain]) {
            problem.relay_snr[user] *= gain;
            to_relay = f64::INFINITY;
        }
        problem.fading.push(Fading { to_relay, direct, from_relay });
    }
    if problem.fading.iter().all(|&fading| fading == Fading::RAYLEIGH) {
        problem.fading.clear();
    }
}

fn note_extensions(table: &Table, problem: &mut Problem) {
    let first = |fields: &[Field], values: &[f64], default: f64| {
        fields.iter().find(|&&field| table.has(field))?;
        let user = values.iter().position(|&value| value != default)?;
        Some(table.in_force(user, fields)?.0)
    };
    let rician = (0..problem.fading.len()).find_map(|user| {
        LINKS.iter().find_map(|&link| rician_k(table, user, link).filter(|(_, k)| *k != 0.0))
    });
    let places = [
        (Extension::Weight, first(&[Field::Weight], &problem.weight, 1.0)),
        (Extension::MinRate, first(&[Field::MinRate], &problem.min_rate, 0.0)),
        (
            Extension::Fairness,
            (!problem.maximises_sum_rate()).then_some(Place::top(Field::Fairness)),
        ),
        (Extension::Subchannels, first(&[Field::Subchannels], &problem.subchannels, 1.0)),
        (Extension::MaxPower, first(&MAX_POWER, &problem.max_power, f64::INFINITY)),
        (Extension::Rician, rician.map(|(place, _)| place)),
    ];
    problem.extensions.clear();
    problem.extensions.extend(places.into_iter().filter_map(|(used, place)| Some((used, place?))));
}
