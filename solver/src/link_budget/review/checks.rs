//! The faults that a link budget can have, each with the field to name.

use super::cures::likely_cure;
use super::faults::Faults;
use super::grants;
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::Quantity;
use crate::fields::coordinates::BOTH;
use crate::fields::relations::Way;
use crate::fields::set::{FieldSet, fields_where};
use crate::fields::unit::Unit;
use crate::fields::value::how_to_block;
use crate::link_budget::convert::links::{Links, spelled};
use crate::link_budget::convert::path_loss::PathLoss;
use crate::link_budget::inputs::Inputs;
use crate::link_budget::mcs_rows::is_reserved;
use crate::math::backend::Backend;
use crate::math::scan::all_within;
use crate::problem::Problem;
use crate::problem::cell::Cell;
use crate::problem::error::{Error, Fault, Location, MAX_FAULTS};
use crate::problem::settings::{Duplex, Fairness, Objective};
use crate::text::short;

/// Whether some power is in dBm, which leaves a noise of 1 mW no likely meaning.
pub fn uses_dbm(inputs: &Inputs) -> bool {
    let in_decibels = fields_where!(|row| {
        matches!(row.unit, Unit::Dbm)
            || matches!(row.unit, Unit::Db)
                && matches!(row.quantity, Some(Quantity::RelayNoise | Quantity::DestinationNoise))
    });
    inputs.fields().intersection(in_decibels) != FieldSet::EMPTY
}

/// Checks each value's range, and that all that is needed is given once.
pub fn of_inputs(links: &Links<'_>, users: usize) -> Result<(), Error> {
    let inputs = links.inputs;
    let mut faults = Faults::default();
    for (field, length) in inputs.whole_columns().filter(|&(_, length)| length != users) {
        faults.add(Location::top(field), || {
            format!("has {length} entries, but there are {users} users; columns need equal length")
        });
    }
    if links.coordinates.are_degrees {
        degrees_beside_lengths(inputs, &mut faults);
    }
    if !faults.is_empty() {
        return faults.finish();
    }
    out_of_range(links.backend, inputs, &mut faults);
    given_twice(inputs, &mut faults);
    missing_settings(inputs, &mut faults);
    grants::of_table(inputs, &mut faults);
    super::frame::of_frame(inputs, &mut faults);
    if users > 0 {
        missing_powers(
            inputs,
            users,
            Quantity::SourcePower.fields(),
            &[Link::SourceRelay, Link::SourceDestination],
            &mut faults,
        );
        Link::ALL.into_iter().for_each(|link| missing_link(links, users, link, &mut faults));
        if uses_dbm(inputs) {
            missing_powers(
                inputs,
                users,
                Quantity::RelayNoise.fields(),
                &[Link::SourceRelay],
                &mut faults,
            );
            let into_destination = [Link::SourceDestination, Link::RelayDestination];
            missing_powers(
                inputs,
                users,
                Quantity::DestinationNoise.fields(),
                &into_destination,
                &mut faults,
            );
        }
    }
    faults.finish()
}

fn degrees_beside_lengths(inputs: &Inputs, faults: &mut Faults) {
    let first =
        |fields: [Field; 8]| fields.into_iter().find_map(|field| inputs.find(field, |_| true));
    if let [Some((length, _)), Some((degrees, _))] = BOTH.map(|kind| first(kind.on_ground())) {
        faults.add(Location { user: length.user.filter(|_| length.field.is_per_user()), ..length }, || {
            format!("cannot stand beside `{}`; give all positions as `x` and `y`, or all as `lat` and `lon`", degrees.field.name())
        });
    }
}

fn out_of_range(backend: Backend, inputs: &Inputs, faults: &mut Faults) {
    for field in inputs.fields().iter() {
        let Some(range) = field.row().range() else { continue };
        let column = inputs.column(field);
        if inputs.top(field).is_none_or(|value| range.holds(value))
            && (column.is_empty()
                || !range.whole && all_within(backend, column, range.low, range.high))
        {
            continue;
        }
        let outside = inputs.find_all(field, |value| !range.holds(value));
        let refused = outside.filter(|&(location, value)| !is_reserved(inputs, location, value));
        for (location, value) in refused.take(MAX_FAULTS) {
            faults.add(location, || range.complaint(value) + &likely_cure(field, value));
        }
    }
}

fn given_twice(inputs: &Inputs, faults: &mut Faults) {
    for first in inputs.fields().intersection(fields_where!(|row| row.quantity.is_some())).iter() {
        let later = first.spellings().iter().skip_while(|&&field| field != first).skip(1);
        for &second in later.filter(|&&field| inputs.has(field)) {
            let overlap = inputs.column(first).len().min(inputs.column(second).len());
            let has_both = |&user: &Option<usize>| {
                [first, second].iter().all(|&field| inputs.get(Location { user, field }).is_some())
            };
            let places = [None].into_iter().chain((0..overlap).map(Some));
            for user in places.filter(has_both).take(MAX_FAULTS) {
                faults.add(Location { user, field: second }, || {
                    format!("give `{}` or `{}`, not both", first.name(), second.name())
                });
            }
        }
    }
}

fn missing_settings(inputs: &Inputs, faults: &mut Faults) {
    if !inputs.has_any(Quantity::Budget.fields()) {
        faults.require(Location::top(Field::PR), || {
            format!(": {}", one_of(Quantity::Budget.fields()))
        });
    }
    let by_bandwidth = [
        Field::NOISE_FIGURE_RELAY_DB,
        Field::NOISE_FIGURE_DEST_DB,
        Field::MIN_RATE_BPS,
        Field::MAX_RATE_BPS,
        Field::SLOT_SECONDS,
    ];
    for (needed, users) in [
        (Field::BANDWIDTH_HZ, &by_bandwidth[..]),
        (Field::SLOT_SECONDS, &[Field::BUFFER_BYTES]),
        (Field::FREQUENCY_HZ, Field::PATH_LOSS.with_parts()),
    ] {
        let is_implied = needed != Field::FREQUENCY_HZ && inputs.has(Field::SCS_KHZ);
        if !inputs.has(needed)
            && !is_implied
            && let Some(user) = users.iter().find(|&&field| inputs.has(field))
        {
            faults.require(Location::top(needed), || format!(" by `{}`", user.whole().name()));
        }
    }
    if inputs.top(Field::PR) == Some(0.0)
        && let Some((location, _)) = inputs.find(Field::SNR_RD_DB, f64::is_finite)
    {
        faults.add(location, || {
            "is the SNR at the whole budget, so it needs a `pr` above 0".to_owned()
        });
    }
}

fn one_of(spellings: &'static [Field]) -> String {
    let names: Vec<&str> = spellings.iter().map(|field| field.name()).collect();
    format!("give `{}`", names.join("` or `"))
}

/// Reports `spellings` for each user that lacks them and has one of `links` that is no SNR.
fn missing_powers(
    inputs: &Inputs,
    users: usize,
    spellings: &'static [Field],
    links: &[Link],
    faults: &mut Faults,
) {
    let for_leak =
        spellings == Quantity::RelayNoise.fields() && inputs.has(Field::SELF_INTERFERENCE_DB);
    let by_snr = Link::ALL.into_iter().any(|link| inputs.has(Way::Snr.of(link)));
    let positioned = inputs.has_any(&[Field::X, Field::RELAY_Y, Field::LON, Field::RELAY_LAT]);
    // Where no link is given at all, the power is most likely missing too.
    let unspelled_needs = positioned || !by_snr;
    let may_need =
        |&link: &Link| unspelled_needs || inputs.has_any(&link.fields()[..Way::Snr as usize]);
    if !(for_leak || links.iter().any(may_need)) || inputs.covers(users, spellings) {
        return;
    }
    let needs = |user: usize, link: Link| match spelled(inputs, user, link) {
        Some((way, _, value)) => way != Way::Snr && value != f64::INFINITY,
        None => unspelled_needs,
    };
    let lacks = |&user: &usize| {
        inputs.in_force(user, spellings).is_none()
            && (for_leak || links.iter().any(|&link| needs(user, link)))
    };
    // Where nobody gives it, point to where it usually stands.
    let at_top = spellings.iter().all(|&field| inputs.column(field).is_empty());
    for user in (0..users).filter(lacks).take(if at_top { 1 } else { MAX_FAULTS }) {
        let when = if spellings == Quantity::SourcePower.fields() {
            ""
        } else {
            " once any power is in dBm"
        };
        let location =
            Location { user: (!at_top).then_some(user), field: as_written(inputs, spellings) };
        faults.require(location, || format!("{when}: {}", one_of(spellings)));
    }
}

/// The spelling that other users have, or else the first.
fn as_written(inputs: &Inputs, spellings: &'static [Field]) -> Field {
    spellings
        .iter()
        .copied()
        .find(|&field| !inputs.column(field).is_empty())
        .unwrap_or(spellings[0])
}

fn missing_link(links: &Links<'_>, users: usize, link: Link, faults: &mut Faults) {
    let inputs = links.inputs;
    let spellings = link.fields();
    let ends = links.coordinates.ends(link);
    if inputs.covers(users, spellings) {
        return;
    }
    let least_height = match links.path_losses[link as usize] {
        PathLoss::Standard(model) => Some(model.least_height()),
        PathLoss::Power { .. } => None,
    };
    let needed = ends.iter().flat_map(|end| &end[..if least_height.is_some() { 3 } else { 2 }]);
    let too_low = |height: f64| least_height.is_some_and(|least| height <= least);
    if needed.clone().all(|&field| inputs.covers(users, &[field]))
        && ends.iter().all(|end| inputs.find(end[2], too_low).is_none())
    {
        return;
    }
    let started =
        |end: &[Field; 3]| end[..2].iter().any(|&f| inputs.has(f) || !inputs.column(f).is_empty());
    let unwritten = spellings.iter().all(|&field| inputs.column(field).is_empty());
    let by_position = ends.iter().all(started) || unwritten && ends.iter().any(started);
    let usually_at_top = link == Link::RelayDestination && unwritten;
    for user in (0..users).filter(|&user| spelled(inputs, user, link).is_none()) {
        if faults.is_full() {
            return;
        } else if !by_position {
            let location = Location {
                user: (!usually_at_top).then_some(user),
                field: as_written(inputs, spellings),
            };
            faults.require(location, || {
                format!(": {}, or positions{}", one_of(spellings), how_to_block(spellings[0]))
            });
            continue;
        }
        for &field in needed.clone() {
            let is_height = ends.iter().any(|end| end[2] == field);
            match inputs.in_force(user, &[field]) {
                None => {
                    let is_users =
                        field.is_per_user() && !(is_height && inputs.column(field).is_empty());
                    faults.require(Location { user: is_users.then_some(user), field }, || {
                        match is_height {
                            true => ": the 3GPP models need each end's height".to_owned(),
                            false => format!(
                                " to place the link from {}; or {}{}",
                                link.in_words(),
                                one_of(spellings),
                                how_to_block(spellings[0])
                            ),
                        }
                    });
                }
                Some((location, height)) if is_height && too_low(height) => {
                    faults.add(location, || {
                        let least = short(least_height.unwrap_or(0.0));
                        format!(
                            "must be above {least} m for this `path_loss`, got {}",
                            short(height)
                        )
                    })
                }
                Some(_) => {}
            }
        }
    }
}

/// Checks the settings that exclude each other.
pub fn of_settings(inputs: &Inputs, cell: &Cell) -> Result<(), Error> {
    let mut faults = Faults::default();
    grants::of_settings(inputs, cell, &mut faults);
    let half = cell.duplex != Duplex::Full;
    let leaks = cell.leak.is_on();
    faults.refuse(
        half && leaks,
        Field::SELF_INTERFERENCE_DB,
        "cannot be given with half duplex, where the relay never hears itself",
    );
    let shared =
        inputs.word(Field::LISTEN_SHARE).is_some() || inputs.number(Field::LISTEN_SHARE) != 0.5;
    faults.refuse(shared && !half, Field::LISTEN_SHARE, "needs `duplex` to be `half`");
    let searchable = !cell.min_rate.is_on()
        && cell.fairness != Fairness::MaxMin
        && cell.objective == Objective::Rate;
    faults.refuse(
        inputs.word(Field::LISTEN_SHARE).is_some() && half && !searchable,
        Field::LISTEN_SHARE,
        "cannot be `optimal` with floors, max-min fairness or an `objective` other than `rate`; give a number",
    );
    let efficient = matches!(cell.objective, Objective::EnergyEfficiency { .. });
    faults.refuse(
        efficient && !inputs.has_any(Quantity::CircuitPower.fields()),
        Field::CIRCUIT_POWER,
        "is required by `energy_efficiency`: give `circuit_power` or `circuit_power_dbm`",
    );
    faults.refuse(
        efficient && cell.fairness != Fairness::default(),
        Field::FAIRNESS,
        "must be 0 for `energy_efficiency`",
    );
    if let (true, Some(floors)) = (leaks, cell.min_rate.get())
        && let Some(user) =
            (0..cell.users).find(|&u| floors[u] > 0.0 && cell.outage_target_of(u).is_some())
        && let Some((location, _)) = inputs.in_force(user, Quantity::Floor.fields())
    {
        faults.add(location, || {
            "cannot be held to an `outage_target` with `self_interference_db`".to_owned()
        });
    }
    faults.finish()
}

/// Names the SNRs of a link that were past the limit.
#[cold]
pub fn snrs_too_high(
    links: &Links<'_>,
    link: Link,
    problem: &Problem,
) -> impl Iterator<Item = Fault> {
    (0..problem.cell.users)
        .filter(move |&user| links.is_cut(user, link, problem))
        .take(MAX_FAULTS)
        .map(move |user| {
            let decibels = links.uncut_decibels(user, link, problem);
            let name = link.in_words();
            let size =
                if decibels.is_finite() { format!("{decibels:.1} dB,") } else { "far".to_owned() };
            let when = if link == Link::RelayDestination { ", at the whole budget," } else { "" };
            links.way(user, link).1.fault(match links.geometry(user, link) {
                Some(geometry) if geometry.length == 0.0 => {
                    format!("puts both ends of the link from {name} at one point")
                }
                _ => format!("makes the mean SNR from {name}{when} {size} outside ±200 dB"),
            })
        })
}
