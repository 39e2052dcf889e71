//! A problem for each relay, with each fault and warning placed where the caller can mend it.

use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::fields::table::{self as field, Field};
use crate::link_budget::relay::{MOST_RELAYS, Relay};
use crate::problem::Problem;
use crate::problem::error::{Error, Fault, MAX_FAULTS, Origin};
use crate::problem::settings::{Duplex, Fairness, Objective, Scheme};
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
    let (mut cell, mut problems) = (ProblemBuilder::new(), Vec::new());
    let (mut faults, mut warnings) = (Vec::new(), Vec::new());
    for relay in relays {
        relay.lay_over(request, &mut cell);
        let built = cell
            .build()
            .and_then(|problem| Error::check(unsupported(&cell, &problem)).map(|()| problem));
        let (mut problem, own) = match built {
            Ok(problem) => (problem, Vec::new()),
            Err(Error::Invalid { faults }) => (Problem::default(), faults),
            Err(other) => return Err(other),
        };
        relay.warn(&cell, &mut problem.given.warnings);
        faults.push(own);
        warnings.push(std::mem::take(&mut problem.given.warnings));
        problems.push(problem);
    }
    Error::check(place_faults(relays, &faults))?;
    Ok((problems, place_warnings(relays, &warnings)))
}

fn faults_of_form(request: &ProblemBuilder, relays: &[Relay]) -> Vec<Fault> {
    let mut faults = Vec::new();
    if !(1..=MOST_RELAYS).contains(&relays.len()) {
        let detail = format!(
            "must have 1 to {MOST_RELAYS} relays, but has {}",
            if relays.is_empty() { "none" } else { "more" }
        );
        faults.push(Origin::top("relays").fault(detail));
    }
    let placed = request.given_position_of_relay();
    faults.extend(placed.map(|field| {
        Origin::top(field.name())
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
    let floored = (0..problem.users).find(|&user| problem.min_rate_of(user) > 0.0).map(|user| {
        let (floor, is_own) = problem.given.floors.of(user);
        (
            Origin { user: is_own.then_some(user), field: floor.field },
            "give such users a higher `weight`, or use a `fairness` of 1 or more",
        )
    });
    let settings = [
        (
            problem.fairness == Fairness::MaxMin,
            field::FAIRNESS,
            "give a number, of which 20 is nearly max-min",
        ),
        (problem.objective != Objective::Rate, field::OBJECTIVE, "use `rate`"),
        (cell.scheme() != Scheme::Pas0, field::SCHEME, "use `pas0`"),
        (problem.duplex == Duplex::HalfAtBestShare, field::LISTEN_SHARE, "give a number"),
        (
            cell.has(field::TOTAL_SUBCHANNELS),
            field::TOTAL_SUBCHANNELS,
            "give each user's `subchannels`",
        ),
    ];
    let settings = settings
        .into_iter()
        .filter(|(holds, ..)| *holds)
        .map(|(_, field, cure)| (Origin::top(field.name()), cure));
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
            .all(|own| own.iter().any(|it| (it.user, it.field) == (fault.user, fault.field)));
        // What only some relays lack is theirs to give.
        let owed = match Field::find(fault.field).filter(|_| fault.is_missing && !is_of_all) {
            Some(field::RELAY_Z) => Some(field::Z),
            other => other.filter(|field| field::OF_A_RELAY.contains(field)),
        };
        match relays[index]
            .name_for(Origin { user: fault.user, field: fault.field })
            .or(owed.map(Field::name))
        {
            Some(field) => Fault { relay: Some(index), field, ..fault.clone() },
            None => Fault {
                detail: fault.detail.clone() + &only_with(index, is_of_all),
                ..fault.clone()
            },
        }
    };
    by_relay
        .iter()
        .enumerate()
        .flat_map(|(index, own)| own.iter().map(move |fault| place(index, fault)))
        .collect()
}

fn place_warnings(relays: &[Relay], by_relay: &[Vec<Warning>]) -> Vec<Warning> {
    let key = |it: &Warning| (it.kind, it.relay, it.user, it.field);
    let mut placed: Vec<Warning> = Vec::new();
    for (index, warning) in
        by_relay.iter().enumerate().flat_map(|(index, own)| own.iter().map(move |it| (index, it)))
    {
        let is_of_all = by_relay.iter().all(|own| own.iter().any(|it| key(it) == key(warning)));
        let warning = match relays[index]
            .name_for(Origin { user: warning.user, field: warning.field })
        {
            Some(field) => Warning { relay: Some(index), field, ..warning.clone() },
            None if !is_of_all && ONLY_IF_OF_ALL.iter().any(|kind| kind.name() == warning.kind) => {
                continue;
            }
            None => Warning {
                detail: warning.detail.clone() + &only_with(index, is_of_all),
                ..warning.clone()
            },
        };
        if placed.len() < MAX_FAULTS && placed.iter().all(|it| key(it) != key(&warning)) {
            placed.push(warning);
        }
    }
    placed
}
