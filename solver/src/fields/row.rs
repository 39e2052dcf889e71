//! One row of the field table: a field's unit, range and default, where it may be given, and who honours it.

use super::field::Field;
use super::range::Range;
use super::task::Task;
use super::unit::Unit;
use crate::choices::{Link, Scheme};

/// Something that can be given by more than one field, such as a power in mW or in dBm. Those fields
/// are its *spellings*, and one place in a request may hold only one of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Budget,
    SourcePower,
    RelayNoise,
    DestinationNoise,
    PowerLimit,
    CircuitPower,
    Floor,
    Demand,
    McsTable,
    SourceRelayLink,
    SourceDestinationLink,
    RelayDestinationLink,
}

impl Quantity {
    #[inline]
    pub const fn of_link(link: Link) -> Self {
        match link {
            Link::SourceRelay => Self::SourceRelayLink,
            Link::SourceDestination => Self::SourceDestinationLink,
            Link::RelayDestination => Self::RelayDestinationLink,
        }
    }
}

/// Which part of its parent a field is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Link(Link),
    X,
    Y,
    Lat,
    Lon,
    Z,
}

impl Part {
    /// The key inside the parent's object.
    pub fn name(self) -> &'static str {
        match self {
            Self::Link(link) => link.key(),
            Self::X => "x",
            Self::Y => "y",
            Self::Lat => "lat",
            Self::Lon => "lon",
            Self::Z => "z",
        }
    }
}

/// Where in a request a field may stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stands {
    Top,
    /// With a user, or at the top for the users that do not give it.
    UserOrTop,
    User,
}

#[derive(Clone, Copy, Debug)]
pub enum FieldKind {
    Number(Range),
    /// A whole number of at least this, kept exactly.
    Count(u64),
    /// One of the row's words.
    Word,
    /// An array of numbers that is not a user's column.
    List(Range, Entries),
    /// An object of parts, with no value of its own.
    Group,
    Id,
}

/// What the entries of a list stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entries {
    /// The low and the high end.
    Interval,
    PerMcs,
    PerUser,
}

/// The value of a field that is not given.
#[derive(Clone, Copy, Debug)]
pub enum Fallback {
    None,
    Number(f64),
    Word(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub kind: FieldKind,
    pub stands: Stands,
    pub tasks: &'static [Task],
    pub unit: Unit,
    /// The field that this is a part of, and which part.
    pub parent: Option<(Field, Part)>,
    /// What it gives, where other fields can give the same.
    pub quantity: Option<Quantity>,
    /// Whether one of several relays may give it for itself. That is so for all that leaves the rates
    /// with no relay as they are.
    pub of_a_relay: bool,
    /// Whether it describes a link's receiver. A relay's one value for all links is then for `sr` alone.
    pub of_the_receiver: bool,
    /// Whether a typed `User` has room for it. With none for the others, it is cheap to make one for each
    /// user in each slot.
    pub in_user: bool,
    /// The words that it takes, beside any numbers.
    pub words: &'static [&'static str],
    /// Another spelling of each of those words, in their order.
    pub also_written: &'static [&'static str],
    pub default: Fallback,
    /// What others call the same quantity, with the same sign and unit. A refusal suggests this
    /// field for them.
    pub also_called: &'static [&'static str],
    pub description: &'static str,
    /// The schemes that honour it. The others refuse it, unless it is at its default.
    pub honoured_by: &'static [Scheme],
    /// The schemes that a comparison runs although they do not honour it. It then counts in their loss.
    pub scored_for: &'static [Scheme],
    /// More numbers at which it asks nothing of a scheme. `None` stands for all of them.
    pub neutral: Option<&'static [f64]>,
}

impl Row {
    /// A field at the top of any request.
    pub const fn new(kind: FieldKind, unit: Unit) -> Self {
        Self {
            kind,
            stands: Stands::Top,
            tasks: Task::ALL,
            unit,
            parent: None,
            quantity: None,
            of_a_relay: false,
            of_the_receiver: false,
            in_user: false,
            words: &[],
            also_written: &[],
            default: Fallback::None,
            also_called: &[],
            description: "",
            honoured_by: Scheme::ALL,
            scored_for: &[],
            neutral: Some(&[]),
        }
    }

    pub const fn top(range: Range, unit: Unit) -> Self {
        Self::new(FieldKind::Number(range), unit)
    }

    pub const fn user(range: Range, unit: Unit) -> Self {
        Self { stands: Stands::UserOrTop, ..Self::top(range, unit) }
    }

    /// A choice among words.
    pub const fn choice(words: &'static [&'static str]) -> Self {
        Self::new(FieldKind::Word, Unit::None).or_words(words)
    }

    pub const fn part_of(self, parent: Field, part: Part) -> Self {
        Self { parent: Some((parent, part)), ..self }
    }

    /// No relay gives anything of the direct link.
    pub const fn part_for_link(self, parent: Field, link: Link) -> Self {
        let of_a_relay = self.of_a_relay && !matches!(link, Link::SourceDestination);
        Self { of_a_relay, ..self.part_of(parent, Part::Link(link)) }
    }

    pub const fn gives(self, quantity: Quantity) -> Self {
        Self { quantity: Some(quantity), ..self }
    }

    pub const fn gives_link(self, link: Link) -> Self {
        let of_a_relay = !matches!(link, Link::SourceDestination);
        Self { of_a_relay, ..self.gives(Quantity::of_link(link)) }
    }

    pub const fn of_a_relay(self) -> Self {
        Self { of_a_relay: true, ..self }
    }

    pub const fn of_the_receiver(self) -> Self {
        Self { of_the_receiver: true, ..self }
    }

    pub const fn in_user(self) -> Self {
        Self { in_user: true, ..self }
    }

    /// With no text, it keeps the description of the row that it was made from.
    pub const fn described(self, text: &'static str) -> Self {
        if text.is_empty() { self } else { Self { description: text.trim_ascii_start(), ..self } }
    }

    pub const fn or_words(self, words: &'static [&'static str]) -> Self {
        Self { words, ..self }
    }

    pub const fn also_written(self, also_written: &'static [&'static str]) -> Self {
        Self { also_written, ..self }
    }

    pub const fn default(self, number: f64) -> Self {
        Self { default: Fallback::Number(number), ..self }
    }

    pub const fn default_word(self, word: &'static str) -> Self {
        Self { default: Fallback::Word(word), ..self }
    }

    pub const fn only_for(self, tasks: &'static [Task]) -> Self {
        Self { tasks, ..self }
    }

    pub const fn also_called(self, also_called: &'static [&'static str]) -> Self {
        Self { also_called, ..self }
    }

    pub const fn honoured_by(self, honoured_by: &'static [Scheme]) -> Self {
        Self { honoured_by, ..self }
    }

    pub const fn neutral_at(self, neutral: &'static [f64]) -> Self {
        Self { neutral: Some(neutral), ..self }
    }

    pub const fn neutral_at_any_number(self) -> Self {
        Self { neutral: None, ..self }
    }

    pub const fn scored_for(self, scored_for: &'static [Scheme]) -> Self {
        Self { scored_for, ..self }
    }

    /// Whether every scheme can take this number.
    pub fn is_neutral(&self, number: f64) -> bool {
        matches!(self.default, Fallback::Number(default) if default == number)
            || self.neutral.is_none_or(|numbers| numbers.contains(&number))
    }

    /// The range of its numbers, if it takes any.
    #[inline]
    pub fn range(&self) -> Option<Range> {
        match self.kind {
            FieldKind::Number(range) | FieldKind::List(range, _) => Some(range),
            FieldKind::Count(least) => Some(Range::whole(least as f64, u64::MAX as f64)),
            FieldKind::Word | FieldKind::Group | FieldKind::Id => None,
        }
    }
}
