//! What there is to know about one field.

use super::range::Range;
use crate::problem::settings::Scheme;

/// What a caller asks for. Some fields belong to only one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Task {
    /// Split the power by one scheme.
    Allocate,
    /// Run every scheme.
    Compare,
    /// Rate the caller's own powers.
    Evaluate,
    /// Check an allocation against drawn fading.
    Simulate,
    /// Find where the relay should stand.
    Place,
    /// Choose which of several relays each user goes through.
    Assign,
}

impl Task {
    pub(crate) const ALL: &[Task] =
        &[Self::Allocate, Self::Compare, Self::Evaluate, Self::Simulate, Self::Place, Self::Assign];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Allocate => "allocate",
            Self::Compare => "compare",
            Self::Evaluate => "evaluate",
            Self::Simulate => "simulate",
            Self::Place => "place",
            Self::Assign => "assign",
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
pub enum Kind {
    Number(Range),
    /// A whole number of at least this, kept exactly.
    Count(u64),
    /// One of the row's words.
    Word,
    /// An array of numbers that is not a user's column.
    List(Range),
    /// An object of parts, with no value of its own.
    Group,
    Id,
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
    pub kind: Kind,
    pub stands: Stands,
    pub tasks: &'static [Task],
    pub unit: &'static str,
    /// The words that it takes, beside any numbers.
    pub words: &'static [&'static str],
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
    pub const fn new(kind: Kind, unit: &'static str, description: &'static str) -> Self {
        let (stands, tasks, default) = (Stands::Top, Task::ALL, Fallback::None);
        Self {
            kind,
            stands,
            tasks,
            unit,
            words: &[],
            default,
            also_called: &[],
            description,
            honoured_by: Scheme::ALL,
            scored_for: &[],
            neutral: Some(&[]),
        }
    }

    pub const fn top(range: Range, unit: &'static str, description: &'static str) -> Self {
        Self::new(Kind::Number(range), unit, description)
    }

    pub const fn user(range: Range, unit: &'static str, description: &'static str) -> Self {
        Self { stands: Stands::UserOrTop, ..Self::top(range, unit, description) }
    }

    /// A choice among words.
    pub const fn choice(words: &'static [&'static str], description: &'static str) -> Self {
        Self::new(Kind::Word, "", description).or_words(words)
    }

    pub const fn or_words(self, words: &'static [&'static str]) -> Self {
        Self { words, ..self }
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
            Kind::Number(range) | Kind::List(range) => Some(range),
            Kind::Count(least) => Some(Range::whole(least as f64, u64::MAX as f64)),
            Kind::Word | Kind::Group | Kind::Id => None,
        }
    }
}
