//! A problem for each relay, with each fault and warning placed where the caller can mend it.

use crate::choices::Scheme;
use crate::fields::Field;
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::relay::{MOST_RELAYS, Relay};
use crate::link_budget::repeated::repeated_relay;
use crate::problem::Problem;
use crate::problem::error::{Error, Fault, Location, MAX_FAULTS};
use crate::problem::settings::{Duplex, Fairness, Objective};
use crate::problem::warning::{Warning, WarningKind};

/// These say something of a whole request, so one relay's cell alone does not earn them.
const ONLY_IF_OF_ALL: [WarningKind; 3] =
    [WarningKind::Unused, WarningKind::NoSignal, WarningKind::StarvedByFairness];

/// Each relay's problem, of all users, and the warnings of them all.
pub fn build(
    request: &ProblemBuilder,
    relays: &[Relay],
) -> Result<(Vec<Problem>, Vec<Warning>), Error> {
    Error::check(faults_of_form(request, relays))?;
    let mut cell = ProblemBuilder::new();
    let mut problems = Vec::new();
    let mut faults = Vec::new();
    let mut warnings = Vec::new();
    for relay in relays {
        relay.lay_over(request, &mut cell);
        let built = cell
            .build()
            .and_then(|problem| Error::check(unsupported(&cell, &problem)).map(|()| problem));
        let (mut problem, its_faults) = match built {
            Ok(problem) => (problem, Vec::new()),
            Err(Error::Invalid { faults }) => (Problem::default(), faults),
            Err(other) => return Err(other),
        };
        relay.warn(&cell, &mut problem.given.warnings);
        faults.push(its_faults);
        warnings.push(std::mem::take(&mut problem.given.warnings));
        problems.push(problem);
    }
    Error::check(place_faults(relays, &faults))?;
    let warnings =
        repeated_relay(request, relays).into_iter().chain(place_warnings(relays, &warnings));
    Ok((problems, warnings.take(MAX_FAULTS).collect()))
}

fn faults_of_form(request: &ProblemBuilder, relays: &[Relay]) -> Vec<Fault> {
    let mut faults = Vec::new();
    if !(1..=MOST_RELAYS).contains(&relays.len()) {
        let detail = format!(
            "must have 1 to {MOST_RELAYS} relays, but has {}",
            if relays.is_empty() { "none" } else { "more" }
        );
        faults.push(Fault::of_list("relays", detail));
    }
    let placed = request.given_position_of_relay();
    faults.extend(placed.map(|field| {
        Location::top(field)
            .fault("belongs in each of `relays`; at the top, `relay` may hold only a `z` for all")
    }));
    for (index, relay) in relays.iter().enumerate() {
        faults.extend(
            relay
                .faults(request.users())
                .into_iter()
                .map(|fault| Fault { relay: Some(index), ..fault }),
        );
    }
    faults
}

/// What the search among relays cannot honour.
fn unsupported(cell: &ProblemBuilder, problem: &Problem) -> impl Iterator<Item = Fault> {
    let floored =
        (0..problem.cell.users).find(|&user| problem.cell.min_rate_of(user) > 0.0).map(|user| {
            let floor = problem.given.floors.of(user);
            (
                Location { user: floor.user, field: floor.spelling.field },
                "give such users a higher `weight`, or use a `fairness` of 1 or more",
            )
        });
    let settings = [
        (
            problem.cell.fairness == Fairness::MaxMin,
            Field::FAIRNESS,
            "give a number, of which 20 is nearly max-min",
        ),
        (problem.cell.objective != Objective::Rate, Field::OBJECTIVE, "use `rate`"),
        (cell.scheme() != Scheme::Pas0, Field::SCHEME, "use `pas0`"),
        (problem.cell.duplex == Duplex::HalfAtBestShare, Field::LISTEN_SHARE, "give a number"),
        (
            cell.has(Field::TOTAL_SUBCHANNELS),
            Field::TOTAL_SUBCHANNELS,
            "give each user's `subchannels`",
        ),
    ];
    let settings = settings
        .into_iter()
        .filter(|(holds, ..)| *holds)
        .map(|(_, field, cure)| (Location::top(field), cure));
    floored.into_iter().chain(settings).map(|(origin, cure)| {
        origin.fault(format!("cannot be honoured with several relays; {cure}"))
    })
}

/// The end of a message about a field of the request that only some relays' cells give.
fn only_with(relay: usize, is_of_all: bool) -> String {
    if is_of_all { String::new() } else { format!(" (with relay {relay})") }
}

fn place_faults(relays: &[Relay], by_relay: &[Vec<Fault>]) -> Vec<Fault> {
    let place = |index: usize, fault: &Fault| {
        let is_of_all = by_relay
            .iter()
            .all(|faults| faults.iter().any(|other| other.location() == fault.location()));
        // What only some relays lack is theirs to give.
        let owed = match fault.subject.filter(|_| fault.is_missing && !is_of_all) {
            Some(Field::RELAY_Z) => Some(Field::Z),
            other => other.filter(|field| field.row().of_a_relay),
        };
        let given = fault.location().and_then(|location| relays[index].field_for(location));
        match given.or(owed) {
            Some(field) => fault.clone().in_field_of_relay(index, field),
            None => Fault {
                detail: fault.detail.clone() + &only_with(index, is_of_all),
                ..fault.clone()
            },
        }
    };
    each_with_its_relay(by_relay).map(|(index, fault)| place(index, fault)).collect()
}

fn place_warnings(relays: &[Relay], by_relay: &[Vec<Warning>]) -> Vec<Warning> {
    let has = |list: &[Warning], warning: &Warning| {
        let key = |warning: &Warning| (warning.class, warning.relay, warning.location());
        list.iter().any(|other| key(other) == key(warning))
    };
    let mut placed: Vec<Warning> = Vec::new();
    for (index, warning) in each_with_its_relay(by_relay) {
        let is_of_all = by_relay.iter().all(|warnings| has(warnings, warning));
        let warning = match relays[index].field_for(warning.location()) {
            Some(field) => warning.clone().in_field_of_relay(index, field),
            None if !is_of_all && ONLY_IF_OF_ALL.contains(&warning.class) => continue,
            None => Warning {
                detail: warning.detail.clone() + &only_with(index, is_of_all),
                ..warning.clone()
            },
        };
        if placed.len() < MAX_FAULTS && !has(&placed, &warning) {
            placed.push(warning);
        }
    }
    placed
}

fn each_with_its_relay<T>(by_relay: &[Vec<T>]) -> impl Iterator<Item = (usize, &T)> {
    by_relay
        .iter()
        .enumerate()
        .flat_map(|(relay, items)| items.iter().map(move |item| (relay, item)))
}
