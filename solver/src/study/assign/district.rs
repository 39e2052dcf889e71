//! A problem for each relay, with each fault and warning placed where the caller can mend it.

use crate::choices::{IfInfeasible, Scheme};
use crate::fields::Field;
use crate::fields::task::Task;
use crate::fields::value::Id;
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::relay::{MOST_RELAYS, Overlay, not_one_to};
use crate::link_budget::review::rules::relays::{review_list, review_one};
use crate::link_budget::review::rules::subject::Role;
use crate::problem::Problem;
use crate::problem::error::{Error, Fault, Location};
use crate::problem::settings::{Duplex, Fairness, Objective};
use crate::problem::warning::{Warning, WarningKind};

/// These say something of a whole request, so one relay's cell alone does not earn them.
const ONLY_IF_OF_ALL: [WarningKind; 3] =
    [WarningKind::Unused, WarningKind::NoSignal, WarningKind::StarvedByFairness];

/// Each relay's problem, of all users, and the warnings of them all.
pub fn build(
    request: &ProblemBuilder,
    relays: &[Overlay<'_>],
) -> Result<(Vec<Problem>, Vec<Warning>), Error> {
    Error::check(faults_of_form(request, relays, MOST_RELAYS))?;
    let mut warnings = review_list(request, relays)?;
    let built = relays.iter().map(|relay| problem_of(request, relay, Task::Assign));
    let mut problems = all_valid(relays, built.collect())?;
    let by_relay = problems.iter_mut().map(|problem| std::mem::take(&mut problem.given.warnings));
    add_warnings(relays, &by_relay.enumerate().collect::<Vec<_>>(), &mut warnings);
    Ok((problems, warnings))
}

/// One relay's problem. Its faults and warnings are still those of its cell.
pub fn problem_of(
    request: &ProblemBuilder,
    relay: &Overlay<'_>,
    task: Task,
) -> Result<Problem, Error> {
    let mut cell = ProblemBuilder::new();
    relay.lay_over(request, &mut cell);
    let mut problem = Problem::default();
    let conversion = cell.convert(&mut problem)?;
    Error::check(unsupported(&cell, &problem))?;
    conversion.finish(Role::Listed(task), &mut problem)?;
    review_one(relay, &cell, &mut problem.given.warnings)?;
    Ok(problem)
}

/// What was made of each relay's problem, or else the faults of them all.
pub fn all_valid<T>(
    relays: &[Overlay<'_>],
    outcomes: Vec<Result<T, Error>>,
) -> Result<Vec<T>, Error> {
    let mut made = Vec::new();
    let mut by_relay = vec![Vec::new(); relays.len()];
    for (outcome, of_relay) in outcomes.into_iter().zip(&mut by_relay) {
        match outcome {
            Ok(one) => made.push(one),
            Err(Error::Invalid { faults }) => *of_relay = faults,
            Err(other) => return Err(other),
        }
    }
    Error::check(place_faults(relays, &by_relay)).map(|()| made)
}

/// The faults that show before any cell is built, where there may be so many relays.
pub fn faults_of_form(request: &ProblemBuilder, relays: &[Overlay<'_>], most: usize) -> Vec<Fault> {
    let mut faults = Vec::new();
    if !(1..=most).contains(&relays.len()) {
        faults.push(not_one_to(most, relays.len()));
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
pub fn unsupported(cell: &ProblemBuilder, problem: &Problem) -> impl Iterator<Item = Fault> {
    let listening =
        if cell.has(Field::SCS_KHZ) { Field::LISTEN_SYMBOLS } else { Field::LISTEN_SHARE };
    let settings = [
        (
            problem.cell.min_rate.is_on() && problem.cell.if_infeasible == IfInfeasible::Scale,
            Field::IF_INFEASIBLE,
            "use `drop` in place of `scale`",
        ),
        (
            problem.cell.fairness == Fairness::MaxMin,
            Field::FAIRNESS,
            "give a number, of which 20 is nearly max-min",
        ),
        (problem.cell.objective != Objective::Rate, Field::OBJECTIVE, "use `rate`"),
        (cell.scheme() != Scheme::Pas0, Field::SCHEME, "use `pas0`"),
        (problem.cell.duplex == Duplex::HalfAtBestShare, listening, "give a number"),
        (
            cell.has(Field::TOTAL_SUBCHANNELS),
            Field::TOTAL_SUBCHANNELS,
            "give each user's `subchannels`",
        ),
    ];
    settings.into_iter().filter(|(holds, ..)| *holds).map(|(_, field, cure)| {
        Location::top(field).fault(format!("cannot be honoured with several relays; {cure}"))
    })
}

/// The end of a message about a field of the request that only some relays' cells give.
fn only_with(relays: &[Overlay<'_>], index: usize, is_of_all: bool) -> String {
    if is_of_all {
        return String::new();
    }
    format!(" (with relay {})", Id::or_index(relays[index].id, index))
}

fn place_faults(relays: &[Overlay<'_>], by_relay: &[Vec<Fault>]) -> Vec<Fault> {
    let is_alike = |a: &Fault, b: &Fault| a.location() == b.location();
    let of_all = common_to_all(by_relay, is_alike);
    let place = |index: usize, fault: &Fault| {
        let is_of_all = of_all.iter().any(|other| is_alike(other, fault));
        // What only some relays lack is theirs to give.
        let owed = match Field::find(fault.field).filter(|_| fault.is_missing && !is_of_all) {
            Some(Field::RELAY_Z) => Some(Field::Z),
            other => other.filter(|field| field.row().of_a_relay),
        };
        let given = fault.location().and_then(|location| relays[index].field_for(location));
        match given.or(owed) {
            Some(field) => fault.clone().in_field_of_relay(index, field),
            None => Fault {
                detail: fault.detail.clone() + &only_with(relays, index, is_of_all),
                ..fault.clone()
            },
        }
    };
    each_with_its_relay(by_relay).map(|(index, fault)| place(index, fault)).collect()
}

/// Adds the warnings of these relays' cells, each after its relay's index.
pub fn add_warnings(
    relays: &[Overlay<'_>],
    by_relay: &[(usize, Vec<Warning>)],
    placed: &mut Vec<Warning>,
) {
    let key = |warning: &Warning| (warning.kind, warning.user, warning.field);
    for (index, warnings) in by_relay {
        for warning in warnings {
            let is_of_all = by_relay
                .iter()
                .all(|(_, others)| others.iter().any(|other| key(other) == key(warning)));
            let warning = match relays[*index].field_for(warning.location()) {
                Some(field) => warning.clone().in_field_of_relay(*index, field),
                None if !is_of_all
                    && ONLY_IF_OF_ALL.map(WarningKind::name).contains(&warning.kind) =>
                {
                    continue;
                }
                None => Warning {
                    detail: warning.detail.clone() + &only_with(relays, *index, is_of_all),
                    ..warning.clone()
                },
            };
            warning.join(placed);
        }
    }
}

/// The first relay's items that every relay has the like of.
fn common_to_all<T>(by_relay: &[Vec<T>], is_alike: impl Fn(&T, &T) -> bool) -> Vec<&T> {
    let is_of_all =
        |item: &&T| by_relay.iter().all(|items| items.iter().any(|other| is_alike(item, other)));
    by_relay.iter().take(1).flatten().filter(is_of_all).collect()
}

fn each_with_its_relay<T>(by_relay: &[Vec<T>]) -> impl Iterator<Item = (usize, &T)> {
    by_relay
        .iter()
        .enumerate()
        .flat_map(|(relay, items)| items.iter().map(move |item| (relay, item)))
}
