//! The cell's settings, and each user's demands.

use super::links::linear;
use crate::choices::{DuplexName, Link, ObjectiveName};
use crate::fields::Field;
use crate::fields::Quantity;
use crate::fields::relations::Way;
use crate::fields::unit::Unit;
use crate::link_budget::inputs::{Inputs, given};
use crate::math::lanes::{BLOCK, refill};
use crate::problem::cell::Cell;
use crate::problem::frame::{BYTE_RATE, Frame};
use crate::problem::settings::{Duplex, Fairness, Objective};

/// Bytes that are this near a whole number, relative, are that number.
const WHOLE: f64 = 1e-9;

/// A power at the top, in mW.
fn power(inputs: &Inputs, spellings: &'static [Field]) -> f64 {
    inputs.first_at_top(spellings).map_or(0.0, |(field, value)| in_milliwatts(field, value))
}

/// The budget in mW, if it is given.
pub fn budget(inputs: &Inputs) -> Option<f64> {
    let fields = Quantity::Budget.fields();
    inputs.has_any(fields).then(|| power(inputs, fields))
}

/// Powers that can come back in an answer use the standard library, for which 20 dBm is exactly
/// 100 mW. Adding zero turns −0 into 0.
fn in_milliwatts(field: Field, value: f64) -> f64 {
    if field.row().unit == Unit::Dbm { linear(value) } else { value + 0.0 }
}

/// A floor or a demand in bit/s/Hz.
#[inline]
pub fn per_hertz(field: Field, rate: f64, bandwidth_hz: f64) -> f64 {
    match field {
        Field::MIN_RATE_BPS => (rate / bandwidth_hz).min(f64::MAX),
        Field::MAX_RATE_BPS => rate / bandwidth_hz + 0.0,
        _ => rate + 0.0,
    }
}

/// The rate, in bit/s/Hz, that empties a user's buffer in one slot.
#[inline]
pub fn buffer_rate(inputs: &Inputs, user: usize) -> f64 {
    let Some((_, bytes)) = inputs.in_force(user, &[Field::BUFFER_BYTES]) else {
        return f64::INFINITY;
    };
    8.0 * bytes / inputs.slot_seconds().unwrap_or(1.0) / inputs.bandwidth_or_default() + 0.0
}

/// A top rate, rounded down to whole bytes where blocks have NR's sizes.
#[inline]
pub fn in_whole_bytes(inputs: &Inputs, rate: f64) -> f64 {
    if inputs.has(Field::SCS_KHZ) {
        (rate / BYTE_RATE * (1.0 + WHOLE)).floor() * BYTE_RATE
    } else {
        rate
    }
}

/// With the even split where the best is asked for.
pub fn frame(inputs: &Inputs) -> Option<Frame> {
    let table = inputs.choice(Field::MCS_TABLE).filter(|_| inputs.has(Field::SCS_KHZ))?;
    let symbols = inputs.number(Field::SYMBOLS) as usize;
    let dmrs = |link| {
        let [part, whole] = Field::DMRS_ELEMENTS.for_link(link);
        inputs.top(part).unwrap_or(inputs.number(whole)) as usize
    };
    let listen = inputs.top(Field::LISTEN_SYMBOLS).map_or(symbols / 2, |listen| listen as usize);
    let is_half = inputs.choice(Field::DUPLEX) == Some(DuplexName::Half);
    Some(Frame {
        table,
        symbols,
        dmrs_elements: Link::ALL.map(dmrs),
        listen_symbols: is_half.then_some(listen),
    })
}

/// A user's `max_rate` in bit/s/Hz.
#[inline]
pub fn max_rate(inputs: &Inputs, user: usize) -> f64 {
    let Some((location, rate)) = inputs.in_force(user, Quantity::Demand.fields()) else {
        return f64::INFINITY;
    };
    per_hertz(location.field, rate, inputs.bandwidth_or_default())
}

/// The most subchannels that a user may get, if it has a limit. A fixed number wins over `max_subchannels`.
#[inline]
pub fn most_subchannels(inputs: &Inputs, user: usize) -> Option<f64> {
    let given = |field| inputs.in_force(user, &[field]).map(|(_, count)| count);
    given(Field::SUBCHANNELS).or_else(|| given(Field::MAX_SUBCHANNELS))
}

pub fn settings(inputs: &Inputs, cell: &mut Cell) {
    cell.budget = power(inputs, Quantity::Budget.fields());
    cell.bandwidth_hz = inputs.bandwidth_or_default();
    cell.efficiency = inputs.number(Field::EFFICIENCY);
    cell.fairness = match inputs.word(Field::FAIRNESS) {
        Some(_) => Fairness::MaxMin,
        None => Fairness::Alpha(inputs.number(Field::FAIRNESS)),
    };
    cell.objective = match inputs.choice(Field::OBJECTIVE).unwrap_or_default() {
        ObjectiveName::Rate => Objective::Rate,
        ObjectiveName::LeastPower => Objective::LeastPower,
        ObjectiveName::EnergyEfficiency => Objective::EnergyEfficiency {
            circuit_power: power(inputs, Quantity::CircuitPower.fields()),
        },
    };
    cell.if_infeasible = inputs.choice(Field::IF_INFEASIBLE).unwrap_or_default();
    let duplex = inputs.choice(Field::DUPLEX).unwrap_or_default();
    let share =
        frame(inputs).and_then(Frame::listen_share).unwrap_or(inputs.number(Field::LISTEN_SHARE));
    cell.duplex =
        match (duplex, inputs.word(Field::LISTEN_SHARE).or(inputs.word(Field::LISTEN_SYMBOLS))) {
            (DuplexName::Full, _) => Duplex::Full,
            (DuplexName::Half, None) => Duplex::Half(share),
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

pub fn demands(inputs: &Inputs, cell: &mut Cell) {
    let users = cell.users;
    let bandwidth = cell.bandwidth_hz;
    for (field, out) in
        [(Field::SUBCHANNELS, &mut cell.subchannels), (Field::WEIGHT, &mut cell.weight)]
    {
        fill(inputs, users, &[field], inputs.number(field), out, |_, value| value + 0.0);
    }
    if let Some(links) =
        cell.spreads_power.switch(inputs.has_any(&[Field::SUBCHANNELS, Field::TOTAL_SUBCHANNELS]))
    {
        for (spreads, link) in links.iter_mut().zip(Link::ALL) {
            let spellings = link.fields();
            fill(inputs, users, spellings, true, spreads, |way, _| {
                way != spellings[Way::Snr as usize]
            });
        }
    }
    fill(
        inputs,
        users,
        Quantity::PowerLimit.fields(),
        f64::INFINITY,
        &mut cell.max_power,
        in_milliwatts,
    );

    let per_hertz = |field, rate| per_hertz(field, rate, bandwidth);
    let lower_to_buffers = |rates: &mut [f64]| {
        if inputs.has(Field::BUFFER_BYTES) {
            for (user, rate) in rates[..users].iter_mut().enumerate() {
                *rate = rate.min(buffer_rate(inputs, user));
            }
        }
    };
    if let Some(floors) = cell.min_rate.switch(inputs.has_any(Quantity::Floor.fields())) {
        fill(inputs, users, Quantity::Floor.fields(), 0.0, floors, per_hertz);
        lower_to_buffers(floors);
        // In an NR block a floor is met by its bytes, or by all that the top rate allows.
        for (user, floor) in
            floors[..users].iter_mut().enumerate().filter(|_| inputs.has(Field::SCS_KHZ))
        {
            let top = in_whole_bytes(inputs, max_rate(inputs, user).min(buffer_rate(inputs, user)));
            *floor = top.min((*floor / BYTE_RATE * (1.0 - WHOLE)).ceil() * BYTE_RATE);
        }
        let any = floors.iter().any(|&floor| floor > 0.0);
        cell.min_rate.switch(any);
    }
    let limited = inputs.has_any(Quantity::Demand.fields())
        || inputs.has_any(&[Field::MAX_SPECTRAL_EFFICIENCY, Field::BUFFER_BYTES]);
    if let Some(tops) = cell.top_rate.switch(limited) {
        fill(inputs, users, Quantity::Demand.fields(), f64::INFINITY, tops, per_hertz);
        lower_to_buffers(tops);
        tops.iter_mut().for_each(|top| *top = in_whole_bytes(inputs, *top));
        if inputs.has(Field::MAX_SPECTRAL_EFFICIENCY) {
            for (user, top) in tops[..users].iter_mut().enumerate() {
                if let Some((_, of_one)) = inputs.in_force(user, &[Field::MAX_SPECTRAL_EFFICIENCY])
                {
                    *top = f64::min(*top, of_one * cell.subchannels[user].max(1.0) + 0.0);
                }
            }
        }
    }
    let has_reliable_rates =
        inputs.has(Field::OUTAGE_TARGET) && !inputs.has_any(Quantity::McsTable.fields());
    if let Some(targets) = cell.outage_target.switch(has_reliable_rates) {
        refill(targets, users, inputs.top(Field::OUTAGE_TARGET));
        for (target, &by_user) in targets.iter_mut().zip(inputs.column(Field::OUTAGE_TARGET)) {
            *target = given(by_user).or(*target);
        }
    }
}
