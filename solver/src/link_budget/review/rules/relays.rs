//! The rules for a list of relays, and for one relay's own fields.

use std::collections::HashMap;
use std::hash::Hash;

use super::hidden::by_every_user;
use super::rule::Findings;
use super::rule::Verdict::{self, Refuse, Warn};
use super::subject::Finding;
use super::users::null_in;
use crate::choices::Link;
use crate::fields::{Field, Quantity};
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::convert::demands::budget;
use crate::link_budget::inputs::Inputs;
use crate::link_budget::relay::{Overlay, replaced_by, takes};
use crate::problem::error::{Error, Location};
use crate::problem::warning::Warning;
use crate::problem::warning::WarningKind::{EmptyLink, Unused};

/// The relay at fault, if it is not the request, and what is wrong.
type Found = Option<(Option<usize>, Finding)>;
type OfAList = fn(&ProblemBuilder, &[Overlay<'_>]) -> Found;
/// It gets the relay and its cell.
type OfARelay = fn(&Overlay<'_>, &Inputs) -> Finding;

const OF_A_LIST: [(Verdict, OfAList); 7] = [
    (Refuse, same_place),
    (Refuse, same_id),
    (Refuse, short_column),
    (Refuse, inherited_snr),
    (Refuse, one_link_for_all_places),
    (Refuse, gains_under_every_relays),
    (Warn(Unused), gains_under_one_relays),
];

const OF_A_RELAY: [(Verdict, OfARelay); 4] = [
    (Refuse, |relay, cell| hidden_by_users(relay, cell, true)),
    (Warn(Unused), |relay, cell| hidden_by_users(relay, cell, false)),
    (Warn(EmptyLink), |relay, cell| null_in(&relay.fields.inputs, cell, Link::SourceRelay)),
    (Warn(EmptyLink), |relay, cell| null_in(&relay.fields.inputs, cell, Link::RelayDestination)),
];

/// The list's warnings.
pub fn review_list(
    request: &ProblemBuilder,
    relays: &[Overlay<'_>],
) -> Result<Vec<Warning>, Error> {
    let mut warnings = Vec::new();
    let mut findings = Findings::new(&mut warnings);
    for (verdict, test) in OF_A_LIST {
        let (relay, finding) = test(request, relays).unwrap_or_default();
        findings.add(verdict, relay, finding);
    }
    findings.finish().map(|()| warnings)
}

pub fn review_one(
    relay: &Overlay<'_>,
    cell: &ProblemBuilder,
    warnings: &mut Vec<Warning>,
) -> Result<(), Error> {
    let mut findings = Findings::new(warnings);
    for (verdict, test) in OF_A_RELAY {
        findings.add(verdict, None, test(relay, &cell.inputs));
    }
    findings.finish()
}

fn of_relay(index: usize, location: Location, detail: String) -> Found {
    Some((Some(index), Some((location, detail))))
}

/// The two indices of the first key that comes again.
fn first_repeat<K: Eq + Hash>(keys: impl Iterator<Item = Option<K>>) -> Option<[usize; 2]> {
    let mut seen = HashMap::new();
    keys.enumerate().find_map(|(index, key)| Some([seen.insert(key?, index)?, index]))
}

fn same_place(request: &ProblemBuilder, relays: &[Overlay<'_>]) -> Found {
    // Adding zero turns −0 into 0.
    let site = |relay: &Overlay<'_>| {
        Some(relay.fields.position_as_a_relay(request)?.map(|at| (at + 0.0).to_bits()))
    };
    let [first, again] = first_repeat(relays.iter().map(site))?;
    let detail = format!(
        "puts this relay where relay {first} stands, so that site would have two budgets; list it once, or give two radios on one mast their own `z`"
    );
    of_relay(again, Location::top(relays[again].fields.coordinates().source[0]), detail)
}

fn same_id(_: &ProblemBuilder, relays: &[Overlay<'_>]) -> Found {
    let [first, again] = first_repeat(relays.iter().map(|relay| relay.id))?;
    let detail =
        format!("is also the id of relay {first}; list each relay once, with an id of its own");
    of_relay(again, Location::top(Field::ID), detail)
}

fn short_column(request: &ProblemBuilder, relays: &[Overlay<'_>]) -> Found {
    let users = Some(request.users()).filter(|&users| users > 1)?;
    let fields = || Link::SourceRelay.fields().iter().copied();
    let lists_all = |relay: &Overlay<'_>| {
        fields().any(|field| relay.fields.inputs.has_column(field) && !relay.singles.has(field))
    };
    // MATLAB and R write an array of one as a bare value, which only another relay's column gives away.
    let is_any_full = relays.iter().any(lists_all);
    relays.iter().enumerate().find_map(|(index, relay)| {
        let short = if is_any_full { relay.singles } else { relay.arrays_of_one };
        let is_heard = |field: &Field| relay.fields.list(*field).first().is_some_and(|value| value.is_finite());
        let field = fields().filter(|&field| short.has(field)).find(is_heard)?;
        let detail = format!(
            "has one entry for {users} users; list every user, with \"blocked\" for those that this relay does not hear, or give one number for all beside the relay's `users`"
        );
        of_relay(index, Location::of(0, field), detail)
    })
}

/// The words for a budget that is not the one for which `snr_rd_db` was written.
pub fn other_budget(cure: &str) -> String {
    format!(
        "differs from the budget for which `snr_rd_db` was given, which is the SNR at the whole budget and so would not follow; {cure}"
    )
}

/// Whether two budgets in mW differ by more than writing one of them in dBm explains.
pub fn differ(one: f64, other: f64) -> bool {
    (one - other).abs() > 2e-3 * one.max(other)
}

fn inherited_snr(request: &ProblemBuilder, relays: &[Overlay<'_>]) -> Found {
    request.find(Field::SNR_RD_DB, f64::is_finite)?;
    let heirs = relays.iter().map(|relay| &relay.fields.inputs).enumerate();
    let mut heirs = heirs.filter(|(_, relay)| !relay.has_any(Link::RelayDestination.fields()));
    let written_for =
        budget(&request.inputs).or_else(|| heirs.clone().find_map(|(_, relay)| budget(relay)))?;
    let (index, relay) =
        heirs.find(|(_, relay)| budget(relay).is_some_and(|own| differ(own, written_for)))?;
    let (field, _) = relay.first_at_top(Quantity::Budget.fields())?;
    of_relay(index, Location::top(field), other_budget("give this relay its own `snr_rd_db`"))
}

fn one_link_for_all_places(request: &ProblemBuilder, relays: &[Overlay<'_>]) -> Found {
    let fields = Link::SourceRelay.fields().iter().chain(&[Field::D_RD, Field::LOSS_RD_DB]);
    let mut given = fields.filter_map(|&field| request.find(field, f64::is_finite));
    let (location, _) = given.find(|(location, _)| {
        let is_heir = |relay: &&Overlay<'_>| {
            relay.fields.position_as_a_relay(request).is_some()
                && !relay.fields.inputs.has_any(location.field.spellings())
        };
        relays.iter().filter(is_heir).nth(1).is_some()
    })?;
    let detail = "would hold for every relay, wherever it stands; leave it out, so that the positions give the link, or give each relay its own, or a shared backhaul as `snr_rd_db`";
    Some((None, Some((location, detail.to_owned()))))
}

/// Where a relay has one gain, with none for the backhaul beside it.
fn single_gain(relay: &Overlay<'_>) -> bool {
    let inputs = &relay.fields.inputs;
    inputs.top(Field::ANTENNA_GAIN_DB).is_some() && !inputs.has(Field::ANTENNA_GAIN_DB_RD)
}

fn gains_under_one_relays(request: &ProblemBuilder, relays: &[Overlay<'_>]) -> Found {
    let [sr, rd] =
        [Field::ANTENNA_GAIN_DB_SR, Field::ANTENNA_GAIN_DB_RD].map(|part| request.inputs.top(part));
    let index = relays.iter().position(single_gain).filter(|_| sr != rd)?;
    let detail = "replaces the request's gains on `sr` and `rd`, and is not added to them; give each link's two ends together, as `antenna_gain_db/sr` and `antenna_gain_db/rd`";
    of_relay(index, Location::top(Field::ANTENNA_GAIN_DB), detail.to_owned())
}

fn gains_under_every_relays(request: &ProblemBuilder, relays: &[Overlay<'_>]) -> Found {
    gains_under_one_relays(request, relays).filter(|_| relays.iter().all(single_gain))
}

/// A relay's value that the request's users replace on all its links, or else on some.
fn hidden_by_users(relay: &Overlay<'_>, cell: &Inputs, on_all_links: bool) -> Finding {
    let own = &relay.fields.inputs;
    own.fields().iter().filter(|&field| own.top(field).is_some() && takes(field, true)).find_map(|field| {
        let hider = |laid| by_every_user(cell, laid, |at| relay.field_for(at).is_none());
        let winner = replaced_by(field).find_map(hider)?;
        let detail = format!(
            "is replaced by each user's own `{}`, not combined with it; give each user's value for this relay in the relay's `users`, or leave the users' own out",
            winner.name()
        );
        (replaced_by(field).all(|laid| hider(laid).is_some()) == on_all_links).then_some((Location::top(field), detail))
    })
}
