//! What the rules look at: a link budget, and the problem that was made of it.

use std::cell::RefCell;
use std::ops::{Range, RangeInclusive};

use crate::choices::Link;
use crate::fields::relations::Way;
use crate::fields::task::Task;
use crate::fields::{Field, Quantity};
use crate::link_budget::convert::demands::most_subchannels;
use crate::link_budget::convert::links::{Links, Remarks, spelled};
use crate::link_budget::inputs::Inputs;
use crate::problem::Problem;
use crate::problem::error::Location;
use crate::text::short;

/// No receiver's noise is above this, in dBm and in mW. The paper's is 1 mW.
pub const MOST_REAL_NOISE_DBM: f64 = -40.0;
const MOST_REAL_NOISE: f64 = 1e-4;
pub const NOISES: [&[Field]; 2] =
    [Quantity::RelayNoise.fields(), Quantity::DestinationNoise.fields()];

/// Where a likely mistake lies, and the words for it and its cure.
pub type Finding = Option<(Location, String)>;

/// The part that a link budget's relay plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The request's one relay.
    Alone,
    /// One of a list. It may well stand far from all users, or on top of one.
    Listed(Task),
    /// It is tried all over an area.
    Moving(Task),
}

impl Role {
    pub fn task(self) -> Option<Task> {
        if let Self::Listed(task) | Self::Moving(task) = self { Some(task) } else { None }
    }
}

pub struct Subject<'a> {
    pub links: &'a Links<'a>,
    pub inputs: &'a Inputs,
    pub problem: &'a Problem,
    pub remarks: [Remarks; 3],
    pub role: Role,
    /// Whether it has a receiver's real noise, or a named path-loss model.
    pub is_physical: bool,
    /// Room to sort the users in.
    pub order: RefCell<&'a mut Vec<usize>>,
}

impl<'a> Subject<'a> {
    pub fn new(
        links: &'a Links<'a>,
        remarks: [Remarks; 3],
        problem: &'a Problem,
        role: Role,
        order: &'a mut Vec<usize>,
    ) -> Self {
        let inputs = links.inputs;
        let is_physical = inputs.has_any(Field::PATH_LOSS.with_parts()) || has_real_noise(inputs);
        Self { links, inputs, problem, remarks, role, is_physical, order: RefCell::new(order) }
    }

    pub fn users(&self) -> Range<usize> {
        0..self.problem.cell.users
    }

    /// Whether the link says something of the request, and not just of one place for its relay.
    pub fn is_settled(&self, link: Link) -> bool {
        self.role == Role::Alone || link == Link::SourceDestination
    }

    /// How a user's link is given, unless it is blocked or the user may not send.
    #[inline]
    pub fn open_way(&self, user: usize, link: Link) -> Option<Way> {
        match spelled(self.inputs, user, link) {
            _ if most_subchannels(self.inputs, user) == Some(0.0) => None,
            Some((way, _, value)) => value.is_finite().then_some(way),
            None => Some(Way::Positions),
        }
    }

    /// The first user whose link is given in one of these ways.
    pub fn first_given(&self, link: Link, ways: &[Way]) -> Option<usize> {
        let is_possible = |way: &Way| match way {
            Way::Positions => self.inputs.has(self.links.coordinates.ends(link)[1][1]),
            _ => self.inputs.has(way.of(link)),
        };
        let is_given =
            |&user: &usize| self.open_way(user, link).is_some_and(|way| ways.contains(&way));
        ways.iter().any(is_possible).then(|| self.users().find(is_given))?
    }

    pub fn has_lengths(&self, link: Link) -> bool {
        self.first_given(link, &[Way::Distance, Way::Positions]).is_some()
    }

    pub fn has_model(&self, link: Link) -> bool {
        self.inputs.has_any(&Field::PATH_LOSS.for_link(link))
    }

    /// Whether a user's rates depend on a power or a noise, which an SNR includes.
    pub fn needs(&self, user: usize, quantity: Quantity) -> bool {
        let links: &[Link] = match quantity {
            Quantity::RelayNoise if self.inputs.has(Field::SELF_INTERFERENCE_DB) => return true,
            Quantity::RelayNoise => &[Link::SourceRelay],
            Quantity::SourcePower => &[Link::SourceRelay, Link::SourceDestination],
            Quantity::DestinationNoise => &[Link::SourceDestination, Link::RelayDestination],
            _ => return true,
        };
        links.iter().any(|&link| self.open_way(user, link).is_some_and(|way| way != Way::Snr))
    }

    /// Whether the answer depends on the value at `location`.
    pub fn uses(&self, location: Location) -> bool {
        let field = location.field;
        let gives_lengths = |&link: &Link| self.has_lengths(link);
        if field == Field::FREQUENCY_HZ {
            return Link::ALL.iter().filter(|&&link| self.has_model(link)).any(gives_lengths);
        } else if field.whole() == Field::REFERENCE_LOSS_DB {
            let applies = |&&link: &&Link| {
                let first = self.inputs.first_at_top(&field.whole().for_link(link));
                !self.has_model(link) && first.is_some_and(|(first, _)| first == field)
            };
            return Link::ALL.iter().filter(applies).any(gives_lengths);
        }
        let holds_for = |user: usize| {
            self.inputs.in_force(user, field.spellings()).is_some_and(|(at, _)| at == location)
                && (field.link().is_none() || most_subchannels(self.inputs, user) != Some(0.0))
                && field.row().quantity.is_none_or(|quantity| self.needs(user, quantity))
        };
        !field.is_per_user() || location.user.map_or_else(|| self.users().any(holds_for), holds_for)
    }

    /// The first value of `field` in `range` that the answer uses. `cure` follows the value.
    #[inline]
    pub fn within(&self, field: Field, range: RangeInclusive<f64>, cure: &str) -> Finding {
        let (low, high) = range.into_inner();
        self.suspect(field, |value| (low <= value) & (value <= high), cure)
    }

    /// Likewise for the first that passes `test`.
    #[inline]
    pub fn suspect(&self, field: Field, test: impl Fn(f64) -> bool, cure: &str) -> Finding {
        // With no early exit, the usual look at a sound column runs on vector lanes.
        let in_column =
            self.inputs.column(field).iter().fold(false, |any, &value| any | test(value));
        if !in_column && !self.inputs.top(field).is_some_and(&test) {
            return None;
        }
        let (location, value) = self.inputs.find_all(field, test).find(|&(at, _)| self.uses(at))?;
        Some((location, format!("is {}, {cure}", short(value))))
    }
}

pub fn has_real_noise(inputs: &Inputs) -> bool {
    NOISES.iter().any(|noise| {
        let has_below =
            |field, most| inputs.has(field) && inputs.find(field, |it| it < most).is_some();
        inputs.has(noise[2])
            || has_below(noise[1], MOST_REAL_NOISE_DBM)
            || has_below(noise[0], MOST_REAL_NOISE)
    })
}

/// The finding that a field at the top is at fault, if that `holds`.
pub fn at_top(holds: bool, field: Field, detail: &str) -> Finding {
    holds.then(|| (Location::top(field), detail.to_owned()))
}
