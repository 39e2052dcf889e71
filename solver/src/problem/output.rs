//! One row of an output table: a name, a unit and a getter. JSON, the spec, the table, CSV, Python and C all read an
//! answer through rows of this kind, so none of them names an output.

use super::allocation::Status;

/// One part of an answer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Output<'a> {
    /// One number for the whole cell.
    Number(f64),
    /// One count for the whole cell, or for one relay.
    Count(usize),
    /// A name, such as the scheme's.
    Word(&'static str),
    /// One number a user. Where JSON has `null`, a power in dBm is −∞ and anything else NaN.
    Numbers(&'a [f64]),
    /// One status a user.
    Statuses(&'a [Status]),
    /// Some users, by their indices.
    Users(&'a [usize]),
    /// One index or none for each user, such as its place in the MCS table.
    Indices(&'a [Option<usize>]),
    /// One count a user.
    Counts(&'a [usize]),
}

/// An output's kind, and how to read it from a `T`. It is `None` where that answer lacks it.
pub enum Read<T> {
    Number(fn(&T) -> Option<f64>),
    Count(fn(&T) -> Option<usize>),
    Word(fn(&T) -> Option<&'static str>),
    Numbers(fn(&T) -> Option<&[f64]>),
    Statuses(fn(&T) -> &[Status]),
    Users(fn(&T) -> Option<&[usize]>),
    Indices(fn(&T) -> Option<&[Option<usize>]>),
    Counts(fn(&T) -> Option<&[usize]>),
}

#[derive(Clone, Copy, Debug)]
pub struct About {
    pub name: &'static str,
    /// Its words in the command's table. A column with none is left out there.
    pub label: &'static str,
    pub unit: &'static str,
    pub measure: Measure,
    /// For the spec.
    pub description: &'static str,
    /// Whether every answer has it.
    pub is_always: bool,
    /// Whether a user's entry can be `null`.
    pub has_nulls: bool,
    /// Whether the JSON of an evaluation has it. That leaves out what only a scheme's answer means.
    pub is_evaluated: bool,
    /// Whether the command's table of a comparison shows it for each scheme.
    pub is_compared: bool,
    /// Whether the table leaves it out where the subchannels are chosen, since it would mislead there.
    pub needs_given_subchannels: bool,
}

/// What the table needs to know of an output, to show it as people would say it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Other,
    /// In bit/s/Hz.
    Rate,
    /// Another output's rate again, in bit/s.
    RateInBps,
    /// A place in `relays`.
    Relay,
}

pub struct OutputRow<T> {
    pub about: About,
    pub read: Read<T>,
}

/// An output that an answer has.
#[derive(Clone, Copy)]
pub struct OutputPart<'a> {
    pub about: &'static About,
    pub value: Output<'a>,
}

impl<T> OutputRow<T> {
    pub const fn new(name: &'static str, read: Read<T>, description: &'static str) -> Self {
        let about = About {
            name,
            label: "",
            unit: "",
            measure: Measure::Other,
            description,
            is_always: false,
            has_nulls: false,
            is_evaluated: true,
            is_compared: false,
            needs_given_subchannels: false,
        };
        Self { about, read }
    }

    pub const fn shown_as(mut self, label: &'static str, unit: &'static str) -> Self {
        self.about.label = label;
        self.about.unit = unit;
        self
    }

    pub const fn measuring(mut self, measure: Measure) -> Self {
        self.about.measure = measure;
        self
    }

    pub const fn needs_given_subchannels(mut self) -> Self {
        self.about.needs_given_subchannels = true;
        self
    }

    pub const fn always(mut self) -> Self {
        self.about.is_always = true;
        self
    }

    pub const fn with_nulls(mut self) -> Self {
        self.about.has_nulls = true;
        self
    }

    pub const fn not_evaluated(mut self) -> Self {
        self.about.is_evaluated = false;
        self
    }

    pub const fn compared(mut self) -> Self {
        self.about.is_compared = true;
        self
    }

    #[inline]
    pub fn of<'a>(&self, answer: &'a T) -> Option<Output<'a>> {
        match self.read {
            Read::Number(read) => read(answer).map(Output::Number),
            Read::Count(read) => read(answer).map(Output::Count),
            Read::Word(read) => read(answer).map(Output::Word),
            Read::Numbers(read) => read(answer).map(Output::Numbers),
            Read::Statuses(read) => Some(Output::Statuses(read(answer))),
            Read::Users(read) => read(answer).map(Output::Users),
            Read::Indices(read) => read(answer).map(Output::Indices),
            Read::Counts(read) => read(answer).map(Output::Counts),
        }
    }
}

/// Each of the rows by its name, with `None` for one that the answer lacks.
pub fn by_name<'a, T>(
    rows: &'static [OutputRow<T>],
    answer: &'a T,
) -> impl Iterator<Item = (&'static str, Option<Output<'a>>)> {
    rows.iter().map(move |row| (row.about.name, row.of(answer)))
}

/// Those of the rows that the answer has.
pub fn parts<'a, T>(
    rows: &'static [OutputRow<T>],
    answer: &'a T,
) -> impl Iterator<Item = OutputPart<'a>> {
    rows.iter()
        .filter_map(move |row| Some(OutputPart { about: &row.about, value: row.of(answer)? }))
}

impl Output<'_> {
    /// Whether it says something of each user.
    #[doc(hidden)]
    pub fn is_column(self) -> bool {
        match self {
            Self::Number(_) | Self::Count(_) | Self::Word(_) => false,
            Self::Numbers(_)
            | Self::Statuses(_)
            | Self::Users(_)
            | Self::Indices(_)
            | Self::Counts(_) => true,
        }
    }
}
