//! Rates, names and counts as a planner says them, for the table and the maps.

use relay_power_solver::fields::value::IdRef;
use relay_power_solver::text::{echo, four_digits};

use crate::api::answer::Answer;
use crate::{Assignment, Cover, Id, ProblemBuilder};

/// The unit in which some rates are shown.
#[derive(Clone, Copy)]
pub struct RateUnit {
    pub name: &'static str,
    /// From bit/s/Hz.
    pub factor: f64,
}

impl RateUnit {
    /// The multiple of bit/s that suits rates up to `highest`, or bit/s/Hz where no bandwidth is given.
    pub fn of(builder: &ProblemBuilder, highest: f64) -> Self {
        if let Some(bandwidth_hz) = builder.given_bandwidth_hz() {
            Self::per_second(bandwidth_hz, highest)
        } else {
            Self { name: "bit/s/Hz", factor: 1.0 }
        }
    }

    pub fn per_second(bandwidth_hz: f64, highest: f64) -> Self {
        let multiples = [("Gbit/s", 1e9), ("Mbit/s", 1e6), ("kbit/s", 1e3)];
        let fitting = multiples.into_iter().find(|&(_, size)| highest * bandwidth_hz >= size);
        let (name, size) = fitting.unwrap_or(("bit/s", 1.0));
        Self { name, factor: bandwidth_hz / size }
    }

    /// Four digits and the unit.
    pub fn show(self, rate: f64) -> String {
        let value = rate * self.factor;
        let digits = match value {
            0.0 => "0".to_owned(),
            1e-3..1e6 => format!("{value:.*}", (3.0 - value.log10().floor()).max(0.0) as usize),
            _ => format!("{value:.3e}"),
        };
        format!("{digits} {}", self.name)
    }
}

/// A rate in bit/s/Hz, in the unit that suits it.
pub fn rate(builder: &ProblemBuilder, rate: f64) -> String {
    RateUnit::of(builder, rate).show(rate)
}

/// A user's or a relay's id, or else its index.
pub fn name(id: Option<&Id>, index: usize) -> String {
    match id.map(IdRef::from) {
        Some(IdRef::Text(text)) => echo(text),
        Some(IdRef::Integer(number)) => number.to_string(),
        None => index.to_string(),
    }
}

pub fn user_name(builder: &ProblemBuilder, user: usize) -> String {
    name(builder.ids().get(user).and_then(Option::as_ref), user)
}

/// Such as "1 relay" or "3 relays".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Such as "38 of 40", where any user has a floor.
pub fn floors_met(answer: Answer<'_>) -> Option<String> {
    let allocation = answer.outcome.allocation()?;
    let floors = Some(allocation.floors()).filter(|&floors| floors > 0)?;
    let unmet = allocation.unmet().map_or(0, <[usize]>::len);
    Some(format!("{} of {floors}", floors - unmet))
}

/// For each relay, how many of its users are below their floors.
pub fn unmet_by_relay(found: &Assignment) -> Vec<usize> {
    let mut counts = vec![0; found.relays.len()];
    let unmet = found.allocation.unmet().unwrap_or_default();
    for relay in unmet.iter().filter_map(|&user| found.relay_index[user]) {
        counts[relay] += 1;
    }
    counts
}

/// The subchannels of all users together, and their width where that is given.
pub fn spectrum(builder: &ProblemBuilder) -> String {
    let subchannels = builder.subchannels_in_all();
    let count = counted(subchannels, "subchannel");
    let Some(bandwidth_hz) = builder.given_bandwidth_hz() else { return count };
    let megahertz = subchannels as f64 * bandwidth_hz / 1e6;
    format!("{count}, {} MHz", four_digits(megahertz, f64::round))
}

/// The lowest rate, and whose it is.
pub fn lowest_rate(answer: Answer<'_>) -> Option<String> {
    let builder = &answer.request.builder;
    let rates = answer.outcome.allocation()?.rate().iter().enumerate();
    let (user, &lowest) = rates.min_by(|a, b| a.1.total_cmp(b.1))?;
    Some(format!("{} (user {})", rate(builder, lowest), user_name(builder, user)))
}

/// What is proven of a cover's count.
pub fn proof(found: &Cover) -> String {
    match found.relays_at_least {
        fewest if fewest == found.sites.len() => "the fewest possible".to_owned(),
        fewest => format!("and at least {fewest} are needed"),
    }
}
