//! The problem's settings, and each user's demands and fading.

use super::links::{Way, linear};
use crate::link_budget::fields::table::{self as field, Field};
use crate::link_budget::inputs::{Inputs, given};
use crate::math::lanes::{BLOCK, refill};
use crate::problem::Problem;
use crate::problem::settings::{
    Duplex, DuplexName, Fading, Fairness, Link, Objective, ObjectiveName,
};

/// A power at the top, in mW.
fn power(inputs: &Inputs, spellings: field::Spellings) -> f64 {
    inputs.first_at_top(spellings).map_or(0.0, |(field, value)| in_milliwatts(field, value))
}

/// Powers that can come back in an answer use the standard library, for which 20 dBm is exactly
/// 100 mW. Adding zero turns −0 into 0.
fn in_milliwatts(field: Field, value: f64) -> f64 {
    if field.row().unit == "dBm" { linear(value) } else { value + 0.0 }
}

/// A floor or a demand in bit/s/Hz.
#[inline]
pub fn per_hertz(field: Field, rate: f64, bandwidth_hz: f64) -> f64 {
    match field {
        field::MIN_RATE_BPS => (rate / bandwidth_hz).min(f64::MAX),
        field::MAX_RATE_BPS => rate / bandwidth_hz + 0.0,
        _ => rate + 0.0,
    }
}

pub fn settings(inputs: &Inputs, problem: &mut Problem) {
    problem.budget = power(inputs, field::RELAY_POWER);
    problem.bandwidth_hz = inputs.number(field::BANDWIDTH);
    problem.efficiency = inputs.number(field::EFFICIENCY);
    problem.fairness = match inputs.word(field::FAIRNESS) {
        Some(_) => Fairness::MaxMin,
        None => Fairness::Alpha(inputs.number(field::FAIRNESS)),
    };
    problem.objective = match inputs.choice(field::OBJECTIVE).unwrap_or_default() {
        ObjectiveName::Rate => Objective::Rate,
        ObjectiveName::LeastPower => Objective::LeastPower,
        ObjectiveName::EnergyEfficiency => {
            Objective::EnergyEfficiency { circuit_power: power(inputs, field::CIRCUIT) }
        }
    };
    problem.if_infeasible = inputs.choice(field::IF_INFEASIBLE).unwrap_or_default();
    let duplex = inputs.choice(field::DUPLEX).unwrap_or_default();
    problem.duplex = match (duplex, inputs.word(field::LISTEN_SHARE)) {
        (DuplexName::Full, _) => Duplex::Full,
        (DuplexName::Half, None) => Duplex::Half(inputs.number(field::LISTEN_SHARE)),
        (DuplexName::Half, Some(_)) => Duplex::HalfAtBestShare,
    };
}

/// Fills `out` with the value in force for each user, converted from the field that gave it, and
/// pads it with zeros.
#[inline]
pub fn fill<T: Copy + Default>(
    inputs: &Inputs,
    users: usize,
    fields: &[Field],
    default: T,
    out: &mut Vec<T>,
    convert: impl Fn(Field, f64) -> T,
) {
    let shared =
        inputs.first_at_top(fields).map_or(default, |(field, value)| convert(field, value));
    refill(out, users.next_multiple_of(BLOCK), shared);
    out[users..].fill(T::default());
    for &field in fields {
        for (slot, &value) in out[..users].iter_mut().zip(inputs.column(field)) {
            *slot = given(value).map_or(*slot, |value| convert(field, value));
        }
    }
}

pub fn demands(inputs: &Inputs, problem: &mut Problem) {
    let (users, bandwidth) = (problem.users, problem.bandwidth_hz);
    for (field, out) in
        [(field::SUBCHANNELS, &mut problem.subchannels), (field::WEIGHT, &mut problem.weight)]
    {
        fill(inputs, users, &[field], inputs.number(field), out, |_, value| value + 0.0);
    }
    if let Some(links) = problem
        .spreads_power
        .switch(inputs.has_any(&[field::SUBCHANNELS, field::TOTAL_SUBCHANNELS]))
    {
        for (spreads, spellings) in links.iter_mut().zip(field::LINKS) {
            fill(inputs, users, spellings, true, spreads, |way, _| {
                way != spellings[Way::Snr as usize]
            });
        }
    }
    fill(inputs, users, field::POWER_LIMIT, f64::INFINITY, &mut problem.max_power, in_milliwatts);

    let per_hertz = |field, rate| per_hertz(field, rate, bandwidth);
    if let Some(floors) = problem.min_rate.switch(inputs.has_any(field::FLOOR)) {
        fill(inputs, users, field::FLOOR, 0.0, floors, per_hertz);
        for (floor, &subchannels) in floors.iter_mut().zip(&problem.subchannels) {
            *floor = if subchannels > 0.0 { *floor } else { 0.0 };
        }
        let any = floors.iter().any(|&floor| floor > 0.0);
        problem.min_rate.switch(any);
    }
    let limited = inputs.has_any(field::DEMAND) || inputs.has(field::MAX_SPECTRAL_EFFICIENCY);
    if let Some(tops) = problem.top_rate.switch(limited) {
        fill(inputs, users, field::DEMAND, f64::INFINITY, tops, per_hertz);
        if inputs.has(field::MAX_SPECTRAL_EFFICIENCY) {
            for (user, top) in tops[..users].iter_mut().enumerate() {
                if let Some((_, of_one)) = inputs.in_force(user, &[field::MAX_SPECTRAL_EFFICIENCY])
                {
                    *top = f64::min(*top, of_one * problem.subchannels[user].max(1.0) + 0.0);
                }
            }
        }
    }
    let has_reliable_rates = inputs.has(field::OUTAGE_TARGET) && !inputs.has_any(field::TABLE);
    if let Some(targets) = problem.outage_target.switch(has_reliable_rates) {
        refill(targets, users, inputs.top(field::OUTAGE_TARGET));
        for (target, &own) in targets.iter_mut().zip(inputs.column(field::OUTAGE_TARGET)) {
            *target = given(own).or(*target);
        }
    }
}

pub fn fading(inputs: &Inputs, problem: &mut Problem) {
    let is_used =
        |&field: &Field| inputs.has_column(field) || inputs.top(field).is_some_and(|k| k > 0.0);
    let varied =
        field::RICIAN_KS.as_flattened().iter().any(is_used) || inputs.has(field::MEASURED_GAIN);
    problem.is_unfaded = false;
    let Some(fading) = problem.fading.switch(varied) else { return };
    let shared =
        field::RICIAN_KS.map(|fields| inputs.first_at_top(&fields).map_or(0.0, |(_, k)| k));
    let has_column = |&field: &Field| inputs.has_column(field);
    let differs =
        field::RICIAN_KS.as_flattened().iter().any(has_column) || has_column(&field::MEASURED_GAIN);
    let entries = if differs { problem.users } else { problem.users.min(1) };
    refill(fading, entries, shared.map(Fading::with_k));
    for (link, fields) in field::RICIAN_KS.iter().enumerate() {
        for &field in fields.iter().rev() {
            for (fading, &k) in fading.iter_mut().zip(inputs.column(field)) {
                fading[link] = given(k).map_or(fading[link], Fading::with_k);
            }
        }
    }
    if inputs.has(field::MEASURED_GAIN) {
        for (user, fading) in fading.iter_mut().enumerate() {
            if inputs.in_force(user, &[field::MEASURED_GAIN]).is_some() {
                fading[Link::SourceRelay as usize] = Fading::Known;
            }
        }
    }
    let any = fading.iter().any(|links| *links != [Fading::Rayleigh; 3]);
    problem.is_unfaded = any && fading.iter().all(|[_, rest @ ..]| *rest == [Fading::Known; 2]);
    problem.fading.switch(any);
}
